// A host that keeps a pack of blocks in one array (block, variable, k, j, i) on a device. The
// blocks lie around a spinning black hole in Cartesian Kerr-Schild coordinates, each with its own
// spacing.
#pragma once

#include <vector>

#include "m1rad/block/device/memory.hpp"
#include "m1rad/host.hpp"
#include "m1rad/metric/kerr.hpp"

namespace pack_host {

using namespace m1rad;

constexpr int ghosts = 3, cells[]{6, 4, 3}, extent[]{12, 10, 9};

// The first variables of the fields. A set of fluxes has 7.
enum {
  rho,
  thermal,
  u,
  B = 5,
  moments = 8,
  mass = 12,
  energy,
  momentum,
  conserved_B = 17,
  radiation = 20,
  entropy = 24,
  source,
  handed = 29,
  flags = 33,
  marked,
  fluxes,
  variables = fluxes + 21
};

struct SpacingAt {
  M1RAD_HD Vec3<double> operator()(int block, int /*i*/, int /*j*/, int /*k*/) const {
    return (1.0 / (1 + block)) * Vec3<double>{0.5, 0.4, 0.3};
  }
};

// Block 0 starts at `corner`, and the others lie further out.
struct GeometryAt {
  double corner = 4;

  [[nodiscard]] M1RAD_HD Vec3<double> position(int where, int block, int i, int j, int k) const {
    const Vec3<double> dx = SpacingAt{}(block, i, j, k);
    const auto along = [&](int d, int n) {
      return corner + 3 * block + dx[d] * (n - ghosts + (d == where ? 0 : 0.5));
    };
    return {along(0, i), along(1, j), along(2, k)};
  }

  M1RAD_HD host::Geometry<double> operator()(int where, int block, int i, int j, int k) const {
    return host::geometry(CartesianKerrSchild{0.7}(position(where, block, i, j, k)));
  }
};

struct FloorAt {
  M1RAD_HD host::CellFloor operator()(int block, int /*i*/, int /*j*/, int /*k*/) const {
    return {0.6 + 0.1 * block, 1e-12, 1e-12};
  }
};

inline const host::Radiation<OpacityPerLength> grey{{{4.0 / 3}, 1, {2, 3}}, host::harm};
inline const host::BlockOptions options{{cells[0], cells[1], cells[2]}};

// The numbers on the host, and a copy on the device during `visit`.
class Arrays {
 public:
  // Smooth, magnetised gas, which is cold in the last block.
  explicit Arrays(int count) : blocks(count), numbers(count * stride(0)) {
    for_each_cell([this](int block, int i, int j, int k) {
      const double wave = std::sin(i + 2 * j + 3 * k + block);
      const auto set = [&](int variable, double x) { (*this)(block, variable, i, j, k) = x; };
      set(rho, 1 + 0.4 * wave), set(thermal, block == 2 ? 1e-7 : 0.1), set(u, 0.2),
          set(u + 1, 0.01 * k);
      set(moments, (block == 2 ? 1e-9 : 0.1) * (1.5 + wave)), set(moments + 2, 0.3 * wave);
      set(B + 2, 0.01), set(conserved_B + 2, 0.01);
      for (int d = 0; d < 3; ++d) set(fluxes + 7 * d + 5, 0.1 * wave);
    });
  }

  double& operator()(int block, int variable, int i, int j, int k) {
    return numbers[block * stride(0) + variable * stride(1) + k * stride(2) + j * stride(3) + i];
  }

  template <class F>
  void for_each_cell(const F& f) {
    for (int block = 0; block < blocks; ++block)
      detail::Box{{}, {extent[0], extent[1], extent[2]}}.for_each(
          [&](auto at) { f(block, at[0], at[1], at[2]); });
  }

  // As of a Kokkos::View.
  [[nodiscard]] double* data() const { return there_; }
  [[nodiscard]] static std::size_t stride(int n) {
    return n == 4 ? 1 : stride(n + 1) * (n == 0 ? variables : extent[3 - n]);
  }

  // Calls f(fields).
  template <class Device, class F>
  void visit(const Device& device, const F& f) {
    const std::size_t bytes = numbers.size() * sizeof(double);
    if constexpr (std::is_same_v<Device, Cpu>) {
      there_ = numbers.data(), f(fields());
    } else {
      there_ = static_cast<double*>(device.allocate(bytes));
      device.upload(there_, numbers.data(), bytes), f(fields());
      device.download(numbers.data(), there_, bytes), device.release(there_);
    }
  }

  int blocks;
  std::vector<double> numbers;

 private:
  [[nodiscard]] host::PackFields fields() const {
    const auto at = [this](int variable) { return host::field_of(*this, variable); };
    const auto faces = [&](int d) {
      const int first = fluxes + 7 * d;
      return host::PackFields::Faces{at(first), at(first + 4), at(first + 5), at(first + 6)};
    };
    return {{at(rho), at(thermal), at(u), at(B), at(moments)},
            {at(mass), at(energy), at(momentum), at(conserved_B), at(radiation), at(entropy)},
            {faces(0), faces(1), faces(2)},
            {},
            at(handed),
            at(flags)};
  }

  double* there_ = nullptr;
};

// Two stages' worth of all calls, on a Block or a BlockPack.
template <class AnyBlock, class Fields>
host::Tally make_calls(AnyBlock& block, const Fields& fields) {
  host::Tally tally;
  block.to_conserved(fields);
  for (const double carry : {0.0, 0.5}) {
    tally += block.fluxes(fields, 0.02);
    block.entropy_fluxes(fields), block.add_source(fields, 0.02);
    tally += block.exchange(fields, 0.02, carry);
    tally += block.invert(fields, {}, {ghosts, extent[1], extent[2]});
  }
  return tally;
}

struct Result {
  Arrays arrays;
  host::Tally tally;
  const char* error;
};

// Those calls on three blocks, after a regrid from one.
template <class Device>
Result result_on() {
  host::BlockPack pack(Device{}, grey, options);
  pack.set_metric(1, GeometryAt{7}, SpacingAt{});
  pack.set_metric(3, GeometryAt{}, SpacingAt{}), pack.set_floors(FloorAt{});
  Result result{Arrays(3), {}, nullptr};
  result.arrays.visit(Device{},
                      [&](const auto& fields) { result.tally = make_calls(pack, fields); });
  return result.error = pack.error(), result;
}

// The largest difference of a variable in a block, over its largest value there; or of a count.
inline double difference(const Result& a, const Result& b) {
  double most = std::abs(a.tally.added_mass / b.tally.added_mass - 1) +
                std::abs(a.tally.courant / b.tally.courant - 1);
  for (const auto& count : detail::blocks::counts)
    most += static_cast<double>(std::abs(a.tally.*count.member - b.tally.*count.member));
  const auto &x = a.arrays.numbers, &y = b.arrays.numbers;
  for (std::size_t first = 0; first < x.size(); first += Arrays::stride(1)) {
    double scale = 1e-9, sum = 0;
    for (std::size_t n = first; n < first + Arrays::stride(1); ++n)
      scale += std::abs(x[n]), sum += std::abs(x[n] - y[n]);
    if (std::isnan(most + sum)) return NAN;
    most = std::max(most, sum / scale);
  }
  return most;
}

}  // namespace pack_host
