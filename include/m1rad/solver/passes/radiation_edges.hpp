// The radiation in the ghost cells of an end that has a RadiationBoundary of its own. They are
// transparent, so the face is the surface of the matter, and lets out whatever arrives.
#pragma once

#include <vector>

#include "m1rad/scheme/light/relit.hpp"
#include "m1rad/solver/mesh/ghosts.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

// A vacuum is this much fainter than the nearest cell. It has that cell's direction, and so adds no
// signal speed: light that runs along the boundary does not leak through it.
inline constexpr double vacuum_contrast = 0x1p-100;
inline constexpr double least_lit = 1e-250;  // below which that would underflow

// The normal observer's (E, F) beyond a boundary whose inward unit normal is n.
template <class Closure>
FourMomentum<double> light_beyond(const RadiationBoundary& boundary, double a_rad,
                                  const Vec3<double>& n, const FourMomentum<double>& nearest) {
  using Kind = RadiationBoundary::Kind;
  const double x = boundary.value;
  if (boundary.kind == Kind::temperature && x > 0) return {a_rad * square(square(x)), {}};
  // A wave that only enters has F = E times its speed.
  if (boundary.kind == Kind::flux && x > 0) return {x / fastest_wave(Closure{}), x * n};
  return (nearest.energy > least_lit ? vacuum_contrast : 1) * nearest;
}

class RadiationEdges {
 public:
  RadiationEdges() = default;

  template <class Metric>
  RadiationEdges(const Metric& metric, const Domain& domain) {
    for (const int d : domain.directions) {
      for (const bool upper : {false, true}) {
        const Axis& axis = domain.grid[d];
        const RadiationBoundary& boundary = upper ? axis.upper_radiation : axis.lower_radiation;
        if (boundary.kind == RadiationBoundary::Kind::as_gas || !domain.at_edge(d, upper)) continue;
        layers(domain.block, d, upper ? axis.cells - 1 : 0).for_each([&](const Index& nearest) {
          const Vec3<double> n = face_of(frame_of(metric(domain.grid.centre(nearest))), d).normal;
          columns_.push_back({boundary, nearest, d, upper ? 1 : -1, upper ? -n : n});
        });
      }
    }
  }

  template <class AnySystem>
  void fill(const AnySystem& system, int ghosts, CellArray<AnySystem>& cells) const {
    if constexpr (requires { typename AnySystem::Exchange; }) {
      for (const auto& [boundary, nearest, d, outward, inward] : columns_) {
        const FourMomentum<double> light = light_beyond<typename AnySystem::Closure>(
            boundary, system.medium->a_rad, inward, row_of(cells.get(nearest).light));
        for (int layer = 1; layer <= ghosts; ++layer) {
          const Index ghost = shifted(nearest, d, outward * layer);
          auto cell = lit_by<typename AnySystem::Closure>(cells.get(ghost), light);
          cell.extinction = 0;
          if constexpr (AnySystem::counts_photons) system.set_colour(boundary.T_colour, cell);
          cells.set(ghost, cell);
        }
      }
    }
  }

 private:
  // The ghost cells beyond one cell.
  struct Column {
    RadiationBoundary boundary;
    Index nearest;
    int d, outward;
    Vec3<double> inward;
  };

  std::vector<Column> columns_;
};

}  // namespace m1rad::detail
