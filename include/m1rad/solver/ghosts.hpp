// The ghost cells beyond the ends of the grid.
#pragma once

#include <vector>

#include "m1rad/solver/workspace.hpp"

namespace m1rad::detail {

// Stands in for the function of a grid that has no Boundary::user.
struct NoUserBoundary {
  State operator()(const Ghost& /*ghost*/) const {
    throw InputError("the grid has a Boundary::user, but the step was given no function for it");
  }
};

// Calls f(direction, upper) for each end of the block that is a boundary of the given kind.
template <class F>
void for_each_edge(const Domain& domain, Boundary kind, const F& f) {
  for (const int d : domain.directions) {
    for (const bool upper : {false, true}) {
      if (domain.at_edge(d, upper) && domain.edge(d, upper) == kind) f(d, upper);
    }
  }
}

template <class Work>
class Boundaries {
 public:
  using Closure = typename Work::Closure;

  explicit Boundaries(const Work& work) {
    const Domain& domain = work.domain;
    for (const int d : domain.directions) {
      has_user_ = has_user_ || domain.edge(d, false) == Boundary::user ||
                  domain.edge(d, true) == Boundary::user;
    }
    for_each_edge(domain, Boundary::user, [&](int d, bool upper) {
      domain.beyond(d, upper, domain.ghosts).for_each([&](const Index& cell) {
        Index nearest = cell;
        nearest[d] = upper ? domain.block.upper[d] - 1 : 0;
        const auto point = [&](const Index& at) {
          return Point(work.setup.metric, domain.grid.centre(at));
        };
        user_.push_back({cell, nearest, {point(cell), point(nearest), {}, d, upper}});
      });
    });
    for_each_edge(domain, Boundary::mirror, [&](int d, bool upper) {
      signs_[d][upper ? 1 : 0] = mirror_signs(work, d, upper);
    });
  }

  // Fills all ghost cells but those of Boundary::fixed.
  template <class UserBoundary>
  void fill(Work& work, typename Work::Cells& cells, const UserBoundary& user, double time) {
    Domain& domain = work.domain;
    domain.share_halo(cells, domain.ghosts);
    for (int layer = 0; layer < domain.ghosts; ++layer) {
      for_each_edge(domain, Boundary::outflow, [&](int d, bool upper) {
        copy(domain, cells, d, upper, layer, layer + 1, filled<Cell<Closure, double>>(1.0));
      });
      for_each_edge(domain, Boundary::mirror, [&](int d, bool upper) {
        copy(domain, cells, d, upper, layer, 2 * layer + 1, signs_[d][upper ? 1 : 0]);
      });
    }
    if (!has_user_) return;
    domain.ranks.template together<InputError>([&] {
      for (auto& [cell, nearest, ghost] : user_) {
        ghost.nearest = state_of<Closure>(cells.get(nearest).state);
        ghost.time = time;
        cells.set(cell,
                  checked_cell<Closure>(work.medium, work.setup.lorentz_ceiling,
                                        user(std::as_const(ghost)), "boundary", cell, ghost.point));
      }
    });
  }

 private:
  struct UserGhost {
    Index cell, nearest;
    Ghost ghost;
  };

  // A mirror reverses the normal component of a vector. Across a pole, the azimuthal unit vector
  // turns round too.
  static Cell<Closure, double> mirror_signs(const Work& work, int d, bool upper) {
    auto signs = filled<Cell<Closure, double>>(1.0);
    const Index face = shifted({}, d, upper ? work.domain.grid[d].cells : 0);
    for (int along = 0; along < 3; ++along) {
      if (along == d || Work::Space::pinches(work.setup.metric, work.domain.grid, d, face, along)) {
        signs.state.gas.u[along] = -1;
        if constexpr (is_radiative<Closure>) signs.state.radiation.f[along] = -1;
      }
    }
    return signs;
  }

  // Sets one layer of ghost cells to `signs` times the cells that lie `distance` further in.
  static void copy(const Domain& domain, typename Work::Cells& cells, int d, bool upper, int layer,
                   int distance, const Cell<Closure, double>& signs) {
    const Box box = layers(domain.block, d, upper ? domain.block.upper[d] + layer : -1 - layer);
    const std::ptrdiff_t from = (upper ? -distance : distance) * cells.stride(d);
    for_each_strip(box, [&](const Box& strip) {
      double* to = cells.at(strip.lower);
      const int count = strip.extent(0);
      std::ptrdiff_t next = 0;
      for_each_member(
          [&](double sign) {
            for (int i = 0; i < count; ++i) to[next + i] = sign * to[next + i + from];
            next += cells.pitch();
          },
          signs);
    });
  }

  std::vector<UserGhost> user_;
  std::array<std::array<Cell<Closure, double>, 2>, 3> signs_{};
  bool has_user_ = false;
};

}  // namespace m1rad::detail
