// The magnetic flux through the faces at t = 0, and its divergence.
#pragma once

#include "m1rad/solver/field/induction.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

// Stands in for a vector potential that is not given.
struct NoPotential {};

// The field of the initial State, and the curl of a vector potential beside it.
template <class Metric, class Initial, class Potential>
struct InitialField {
  const Metric& metric;
  const Domain& domain;
  const Initial& initial;
  const Potential& potential;

  // sqrt(gamma) B^d at the lower face of a cell. The two ends of a periodic axis are one face.
  [[nodiscard]] double through(int d, Index cell) const {
    for (const int e : domain.directions) {
      if (domain.grid[e].lower_edge == Boundary::periodic) cell[e] %= domain.grid[e].cells;
    }
    const Vec3<double> x = position(cell, on_faces(d));
    const Frame<double> frame = frame_of(metric(x));
    double flux = volume_element(frame) * contravariant(frame, initial(Point(metric, x)).B)[d];
    if constexpr (!std::is_same_v<Potential, NoPotential>) {
      flux += curl_along<double>(
          domain, d, [&](int k, int e) { return along(k, e < 0 ? cell : shifted(cell, e, 1)); });
    }
    return flux;
  }

  // State::B of a cell, from flux(d, cell) at its faces.
  template <class FluxAt>
  [[nodiscard]] Vec3<double> in(const Index& cell, const FluxAt& flux) const {
    const auto mean = [&](int d) {
      return (flux(d, cell) + flux(d, shifted(cell, d, domain.grid.evolves(d) ? 1 : 0))) / 2;
    };
    return field_of(frame_of(metric(domain.grid.centre(cell))), {mean(0), mean(1), mean(2)});
  }

 private:
  // At a mirror, a hair inside the grid: the metric is singular on a pole.
  [[nodiscard]] Vec3<double> position(const Index& cell, const Centring& centring) const {
    Vec3<double> x = domain.grid.centre(cell);
    for (const int d : domain.directions) {
      if (centring[d] == 0) continue;
      const bool pole = is_pole(metric, domain.grid, d, cell);
      x[d] = face_position(domain.grid, d, cell, pole ? off_pole : 0)[d];
    }
    return x;
  }

  // The grid's A_k on a cell's lower edge along k.
  [[nodiscard]] double along(int k, const Index& cell) const {
    const Vec3<double> x = position(cell, on_edges(k));
    const auto X = physical_coordinates(metric, varied_along(x, k));
    return inner<double>(potential(Point(metric, x)), {X.x.slope[0], X.y.slope[0], X.z.slope[0]});
  }
};

// The net flux out of a cell, and the largest through any face, per unit of coordinate volume.
struct Divergence {
  double most = 0, scale = 0;
  Index where{};
};

// This block's largest.
template <class AnySystem>
Divergence divergence_in(const Domain& domain, const GridState<AnySystem>& state) {
  Divergence found;
  domain.block.for_each([&](const Index& cell) {
    double sum = 0;
    for (int d = 0; d < 3; ++d) {
      const double below = state.faces[d].get(cell).B;
      if (domain.grid.evolves(d))
        sum += (state.faces[d].get(shifted(cell, d, 1)).B - below) * domain.inverse_spacing[d];
      found.scale = std::max(found.scale, abs(below) * domain.inverse_spacing[d]);
    }
    if (abs(sum) > found.most) found.most = abs(sum), found.where = cell;
  });
  return found;
}

// The share of the largest flux that is round-off, in a field that a user has computed.
inline constexpr double negligible_flux = 1e-9;

// Refuses a field with monopoles, and finds the mirrors that it crosses. It is collective.
template <class AnySystem, class Metric>
void check_field(const Metric& metric, const Domain& domain, const GridState<AnySystem>& state,
                 Ghosts& ghosts) {
  const Divergence found = divergence_in(domain, state);
  const double scale = domain.ranks.max(found.scale);
  domain.ranks.together<InputError>([&] {
    require(found.most <= negligible_flux * scale,
            "the initial field has a divergence: the net flux out of {} is {:.2g} of the largest "
            "through a face. Give the field by a vector potential, whose curl is exact on the grid",
            describe(found.where, Point(metric, domain.grid.centre(found.where))),
            found.most / scale);
  });
  for (const int d : domain.directions) {
    for (const bool upper : {false, true}) {
      if (domain.edge(d, upper) != Boundary::mirror) continue;
      double most = 0;
      const Box faces =
          intersection(domain.faces(d), layers(domain.block, d, upper ? domain.grid[d].cells : 0));
      faces.for_each([&](const Index& face) {
        if (!is_pole(metric, domain.grid, d, face))
          most = std::max(most, abs(state.faces[d].get(face).B));
      });
      ghosts.threaded[d][upper ? 1 : 0] =
          domain.ranks.max(most) * domain.inverse_spacing[d] > negligible_flux * scale;
    }
  }
}

}  // namespace m1rad::detail
