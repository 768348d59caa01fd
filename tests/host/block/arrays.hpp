// A host that only keeps arrays, laid out as [variable][k][j][i], and moves the radiation.
#pragma once

#include <functional>
#include <vector>

#include "spacetime.hpp"
#include "support/catch.hpp"

using GreyBlock = m1rad::host::Block<m1rad::OpacityPerLength>;
extern template class m1rad::host::Block<m1rad::OpacityPerLength>;

using Place = std::array<int, 3>;

inline double& at(const m1rad_field& field, const Place& p, int component = 0) {
  return field.data[p[0] * field.stride[0] + p[1] * field.stride[1] + p[2] * field.stride[2] +
                    component * field.component];
}

inline Place above(Place p, int d, int by = 1) { return p[d] += by, p; }

inline m1rad::host::Geometry<double> flat(int /*where*/, int /*i*/, int /*j*/, int /*k*/) {
  return m1rad::host::geometry(m1rad::Sym4<double>{-1, {}, {1, 0, 0, 1, 0, 1}});
}

class Arrays : public m1rad_fields {
 public:
  explicit Arrays(const m1rad::host::BlockOptions& its_options, int radiation_variables = 4)
      : m1rad_fields{}, options(its_options), count(radiation_variables) {
    for (int d = 0; d < 3; ++d) {
      ghosts[d] = options.cells[d] > 1 ? options.ghosts : 0;
      extent[d] = options.cells[d] + 2 * ghosts[d];
    }
    primitives = {field(1), field(1), field(3), field(3), field(count)};
    conserved = {field(1), field(1), field(3), field(3), field(count), field(1)};
    for (m1rad_face_fields& faces : fluxes) faces = {field(count), field(1), field(1), field(1)};
    source = field(count), handed = field(4), flags = field(1), start_ = field(count);
    for_all([this](const Place& p) { set(p, {{1, 1, {}}, {1, {}}}); });
  }
  Arrays(const Arrays&) = delete;

  m1rad_field field(int components) {
    const int size = extent[0] * extent[1] * extent[2];
    double* data = memory_.emplace_back(components * size).data();
    return m1rad_field_of(data, extent[0], extent[1], extent[2], 0);
  }

  void for_all(const std::function<void(const Place&)>& f) const { within({}, f); }
  void for_own(const std::function<void(const Place&)>& f) const { within(ghosts, f); }

  // The coordinate along d of a cell's centre or of its face `where`. The block starts at 0.
  [[nodiscard]] double x(int d, const Place& p, int where = M1RAD_CENTRE) const {
    return (p[d] - ghosts[d] + (where == d ? 0 : 0.5)) * options.spacing[d];
  }

  void set(const Place& p, const m1rad::host::Primitives<double>& P) const {
    at(primitives.rho, p) = P.gas.rho, at(primitives.thermal, p) = P.gas.thermal;
    at(primitives.radiation, p) = P.radiation.E;
    for (int c = 0; c < 3; ++c)
      at(primitives.u, p, c) = P.gas.u[c], at(primitives.radiation, p, 1 + c) = P.radiation.f[c];
  }

  [[nodiscard]] double E(const Place& p) const { return at(primitives.radiation, p); }

  // dU/dt of one of the radiation's variables.
  [[nodiscard]] double rate(const Place& p, int c) const {
    double sum = at(source, p, c);
    for (int d = 0; d < 3; ++d) {
      const m1rad_field& F = fluxes[d].radiation;
      if (ghosts[d] > 0) sum += (at(F, p, c) - at(F, above(p, d), c)) / options.spacing[d];
    }
    return sum;
  }

  // Makes the first axis periodic.
  void wrap() const {
    for_all([this](const Place& p) {
      const int n = options.cells[0];
      const Place image{(p[0] - 3 + n) % n + 3, p[1], p[2]};
      for (int c = 0; c < count; ++c)
        at(primitives.radiation, p, c) = at(primitives.radiation, image, c);
    });
  }

  // Heun's step. move_to(t) sets the metric, and fill() the ghost cells.
  template <class Block>
  m1rad::host::Tally step(Block& block, double t, double dt, const std::function<void()>& fill,
                          const std::function<void(double)>& move_to = {}) {
    m1rad::host::Tally tally;
    conserved.entropy = {};  // the gas has no fluxes
    for (const double weight : {1.0, 0.5}) {
      fill();
      tally += block.fluxes(*this, dt);
      for_own([&](const Place& p) {
        for (int c = 0; c < count; ++c) {
          double& U = at(conserved.radiation, p, c);
          if (weight == 1) at(start_, p, c) = U;
          U = (1 - weight) * at(start_, p, c) + weight * (U + dt * rate(p, c));
        }
      });
      if (move_to && weight == 1) move_to(t + dt);
      tally += block.exchange(*this, weight * dt);
    }
    return tally;
  }

  const m1rad::host::BlockOptions options;
  const int count;
  Place ghosts{}, extent{};

 private:
  void within(const Place& margin, const std::function<void(const Place&)>& f) const {
    for (int k = margin[2]; k < extent[2] - margin[2]; ++k) {
      for (int j = margin[1]; j < extent[1] - margin[1]; ++j) {
        for (int i = margin[0]; i < extent[0] - margin[0]; ++i) f({i, j, k});
      }
    }
  }

  std::vector<std::vector<double>> memory_;
  m1rad_field start_{};
};

inline mhd::Radiation grey(double absorption = 0, double scattering = 0,
                           m1rad::host::Conventions as = m1rad::host::harm) {
  return {{{1.4}, 300, {absorption, scattering}}, as};
}

inline long long repairs_in(const m1rad_tally& tally) {
  return tally.flux_limited + tally.radiation_repaired + tally.gas_repaired + tally.approximate +
         tally.entropy_fallback + tally.invalid_input + tally.failed;
}
