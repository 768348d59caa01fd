// A state on another number of cells, interpolated to this rank's. docs/clusters.md has the method.
#pragma once

#include "m1rad/block/cpu/memory.hpp"
#include "m1rad/recon/minmod.hpp"
#include "m1rad/solver/any_solver.hpp"
#include "m1rad/solver/driver/stored.hpp"
#include "m1rad/solver/regrid/remap.hpp"

namespace m1rad::detail {

// Calls f(the variable by which its mean is weighted, or null, members...) for all that is
// interpolated of States. In these, Fhat stands for Fhat/Ehat.
template <class F, class... States>
void for_each_interpolated(const F& f, States&... s) {
  f(nullptr, s.rho...), f(nullptr, s.p...), f(nullptr, s.Ehat...), f(&State::Ehat, s.T_colour...);
  for (int d = 0; d < 3; ++d) f(&State::rho, s.u[d]...), f(&State::Ehat, s.Fhat[d]...);
  for (int n = 0; n < most_tracers; ++n) f(&State::rho, s.tracers[n]...);
}

// The primitives are interpolated, and not the conserved variables: in cold or magnetised gas their
// errors would exceed the heat.
class Interpolation {
 public:
  // It reads the source's cells about the block, and throws InputError.
  M1RAD_COLD Interpolation(const Passes& passes, const Spacetime& metric, const Domain& domain,
                           const SourceGrid& source)
      : passes_(passes), metric_(metric), domain_(domain), grid_(domain.grid) {
    for (int d = 0; d < 3; ++d) {
      require(!passes.has(trait::field) || domain.evolves(d) || domain.periodic[d] ||
                  source.cells[d] == 1,
              "a field cannot be averaged over axis {}, which is not periodic", d);
      grid_[d].cells = source.cells[d];
      const Remap& map = maps_[d] = {source.cells[d], domain.extent[d], domain.periodic[d]};
      std::tie(box_.lower[d], box_.upper[d]) =
          map.reach(domain.block.lower[d], domain.block.upper[d]);
      for (int n = domain.block.lower[d]; n < domain.block.upper[d]; ++n)
        overlaps_[d].push_back(map.overlaps(n)), means_[d].push_back(map.over_cell(n));
      for (int n = domain.block.lower[d]; n <= domain.block.upper[d]; ++n)
        nodes_[d].push_back(domain.evolves(d) ? map.at_face(n) : map.over_cell(0));
    }
    read(source);
  }

  // sqrt(gamma) B^d on a lower face.
  [[nodiscard]] double flux(int d, const Index& face) const {
    const auto along = [&](int e) -> const SourceWeights& {
      return (e == d ? nodes_ : means_)[e][face[e] - domain_.block.lower[e]];
    };
    double sum = 0;
    for_each_source(along(0), along(1), along(2), [&](Index from, double weight, auto /*offsets*/) {
      if (!grid_.evolves(d)) from[d] = 0;
      sum += weight * faces_[d](from);
    });
    return sum;
  }

  // The mean over a cell of the source's piecewise linear state, without the field.
  [[nodiscard]] State state(const Index& cell) const {
    State sum, weights;
    for_each_overlap(cell, [&](const Index& from, double size, auto offsets) {
      const State there = state_at(from, offsets);
      const auto add = [&](double State::*by, double& total, double& weight, double x) {
        const double own = size * volumes_(from) * (by == nullptr ? 1 : there.*by);
        total += own * x, weight += own;
      };
      for_each_interpolated(add, sum, weights, there);
    });
    for_each_interpolated([](auto /*by*/, double& x, double w) { x = w > 0 ? x / w : 0; }, sum,
                          weights);
    return sum.Fhat = sum.Ehat * realizable(M1{}, sum.Fhat), sum;
  }

  // The mean over a cell of one of the source's variables, as if that were piecewise constant.
  [[nodiscard]] double mean(const Index& cell, int variable) const {
    double sum = 0, weight = 0;
    for_each_overlap(cell, [&](const Index& from, double size, auto /*offsets*/) {
      sum += size * volumes_(from) * cells_(from, variable), weight += size * volumes_(from);
    });
    return sum / weight;
  }

  // The source's cells that begin in the block, of which the ranks have each once.
  [[nodiscard]] std::vector<Totals> totals() const {
    Box own;
    for (int d = 0; d < 3; ++d) {
      own.lower[d] = static_cast<int>(std::ceil(maps_[d].place(domain_.block.lower[d])));
      own.upper[d] = static_cast<int>(std::ceil(maps_[d].place(domain_.block.upper[d])));
    }
    std::vector<Totals> all;
    own.for_each([&](const Index& cell) {
      all.push_back(totals_in(passes_, metric_, grid_, conserved_, cell));
    });
    return all;
  }

 private:
  template <class F>
  void for_each_overlap(const Index& cell, const F& f) const {
    const auto along = [&](int d) -> const SourceWeights& {
      return overlaps_[d][cell[d] - domain_.block.lower[d]];
    };
    for_each_source(along(0), along(1), along(2), f);
  }

  void read(const SourceGrid& source) {
    Allocator allocate{&cpu_memory(), box_.lower[0]};
    const Box all = grown(grown(grown(box_, 0, 0, 1), 1, 0, 1), 2, 0, 1);
    const auto size = [](const std::vector<Variable>& list) {
      return static_cast<int>(list.size());
    };
    cells_ = allocate(box_, size(passes_.cell), Layout::rows);
    conserved_ = allocate(box_, size(passes_.conserved), Layout::tiles);
    volumes_ = allocate(box_, 1, Layout::rows);
    for (int d = 0; d < 3; ++d) faces_[d] = allocate(all, size(passes_.on_faces), Layout::rows);
    Box{{-2, -2, -2}, {3, 3, 3}}.for_each([&](const Index& periods) {
      Box image = box_;
      for (int d = 0; d < 3; ++d)
        image = grown(image, d, periods[d] * source.cells[d], -periods[d] * source.cells[d]);
      source.read(intersection(image, grid_.box()), [&](Index cell, const double* values) {
        const double volume = volume_element(frame_of(metric_(grid_.centre(cell))));
        for (int d = 0; d < 3; ++d) cell[d] += periods[d] * source.cells[d];
        load_stored(passes_, domain_, {cells_, conserved_, faces_}, cell, values);
        volumes_(cell) = volume;
      });
    });
  }

  [[nodiscard]] State source_state(const Index& cell) const {
    State state = passes_.state(cells_, cell);
    if (passes_.radiative()) state.Fhat = (1 / state.Ehat) * state.Fhat;
    return state;
  }

  // With minmod's slopes, and within the range of the cell and its neighbours.
  [[nodiscard]] State state_at(const Index& cell, const Vec3<double>& offsets) const {
    const State own = source_state(cell);
    State state = own, least = own, most = own;
    for (int d = 0; d < 3; ++d) {
      const Index before = shifted(cell, d, -1), after = shifted(cell, d, 1);
      if (offsets[d] == 0 || !box_.contains(before) || !box_.contains(after)) continue;
      const State below = source_state(before), above = source_state(after);
      const auto slope = [&](auto /*by*/, double& x, double& low, double& high, double a, double b,
                             double c) {
        x += 2 * offsets[d] * (Minmod{}(a, b, c) - b);
        low = std::min({low, a, c}), high = std::max({high, a, c});
      };
      for_each_interpolated(slope, state, least, most, below, own, above);
    }
    for_each_interpolated(
        [](auto /*by*/, double& x, double low, double high) { x = std::clamp(x, low, high); },
        state, least, most);
    return state;
  }

  const Passes& passes_;
  const Spacetime& metric_;
  const Domain& domain_;
  Grid grid_;  // the source's
  Box box_;    // of its cells that are held
  Remap maps_[3]{};
  std::vector<SourceWeights> overlaps_[3], means_[3], nodes_[3];  // for the block's indices
  Array cells_, conserved_, volumes_;
  PerAxis<Array> faces_;
};

}  // namespace m1rad::detail
