// The first pass of a stage: all ghost cells.
#pragma once

#include <utility>
#include <vector>

#include "m1rad/solver/field/conductors.hpp"
#include "m1rad/solver/mesh/ghosts.hpp"
#include "m1rad/solver/mesh/regularity.hpp"
#include "m1rad/solver/mesh/storage.hpp"
#include "m1rad/solver/passes/diodes.hpp"
#include "m1rad/solver/passes/radiation_edges.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

// Stands in for the function of a grid that has no Boundary::user.
struct NoUserBoundary {
  State operator()(const Ghost& /*ghost*/) const {
    throw InputError("the grid has a Boundary::user, but the step was given no function for it");
  }
};

class Boundaries {
 public:
  Boundaries() = default;

  template <class Metric, class AnyMesh>
  Boundaries(const Metric& metric, const AnyMesh& mesh, double lorentz_ceiling)
      : ghosts(mesh.domain,
               [&](int d, bool upper, int along) {
                 const Grid& grid = mesh.domain.grid;
                 const Index face = shifted({}, d, upper ? grid[d].cells : 0);
                 return pinches(metric, grid, d, face, along);
               }),
        diodes_(metric, mesh.domain),
        light_(metric, mesh.domain),
        lorentz_ceiling_(lorentz_ceiling) {
    const Domain& domain = mesh.domain;
    for (const int d : domain.directions) {
      has_user_ = has_user_ || domain.edge(d, false) == Boundary::user ||
                  domain.edge(d, true) == Boundary::user;
    }
    for_each_edge(domain, Boundary::user, [&](int d, bool upper) {
      domain.beyond(d, upper, domain.ghosts).for_each([&](const Index& cell) {
        Index nearest = cell, image = cell;
        const int last = domain.block.upper[d] - 1;
        nearest[d] = upper ? last : 0;
        image[d] = std::clamp((upper ? 2 * last + 1 : -1) - cell[d], domain.block.lower[d], last);
        const auto point = [&](const Index& at) { return Point(metric, domain.grid.centre(at)); };
        user_.push_back(
            {cell, nearest, image, {point(cell), point(nearest), {}, d, upper, 0, point(image)}});
      });
    });
  }

  // Fills all ghost cells but those of Boundary::fixed.
  template <class AnySystem, class UserBoundary>
  void fill(const AnySystem& system, const Domain& domain, const UserBoundary& user, double time,
            GridState<AnySystem>& state) {
    if (has_user_)
      domain.ranks.together<InputError>([&] { ask_user(system, user, time, state.cells); });
    ghosts.fill(domain, state.cells, at_centres);
    if constexpr (AnySystem::magnetised) conductors.fill(domain.ghosts, state);
    diodes_.fill(system, domain, state.cells);
    light_.fill(system, domain.ghosts, state.cells);
  }

  // The faces beyond the block, which only a flux correction reads.
  template <class AnySystem>
  void fill_faces(const Domain& domain, GridState<AnySystem>& state) {
    if constexpr (GridState<AnySystem>::has_faces) {
      for (const int d : domain.directions) ghosts.fill(domain, state.faces[d], on_faces(d));
    }
    if constexpr (AnySystem::magnetised) conductors.fill_faces(state);
  }

  [[nodiscard]] bool has_user() const { return has_user_; }

  Ghosts ghosts;
  Conductors conductors;

 private:
  struct UserGhost {
    Index cell, nearest, image;
    Ghost ghost;
  };

  template <class AnySystem, class UserBoundary>
  void ask_user(const AnySystem& system, const UserBoundary& user, double time,
                CellArray<AnySystem>& cells) {
    for (auto& [cell, nearest, image, ghost] : user_) {
      ghost.nearest = state_of(system, cells.get(nearest));
      ghost.image = state_of(system, cells.get(image));
      ghost.time = time;
      cells.set(cell, checked_cell(system, lorentz_ceiling_, user(std::as_const(ghost)), "boundary",
                                   cell, ghost.point));
    }
  }

  Diodes diodes_;
  RadiationEdges light_;
  std::vector<UserGhost> user_;
  double lorentz_ceiling_ = 0;
  bool has_user_ = false;
};

}  // namespace m1rad::detail
