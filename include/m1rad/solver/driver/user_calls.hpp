// A user's boundary and heating. They run on the calling thread, cell by cell.
#pragma once

#include "m1rad/solver/any_solver.hpp"
#include "m1rad/solver/driver/checks.hpp"
#include "m1rad/solver/halos/domain.hpp"
#include "m1rad/solver/spacetime.hpp"

namespace m1rad::detail {

class UserGhosts {
 public:
  UserGhosts() = default;

  UserGhosts(const Spacetime& metric, const Domain& domain) {
    for (const int d : domain.directions)
      anywhere = anywhere || domain.edge(d, false) == Boundary::user ||
                 domain.edge(d, true) == Boundary::user;
    domain.for_each_edge([&](int d, bool upper) {
      if (domain.edge(d, upper) != Boundary::user) return;
      const int last = domain.block.upper[d] - 1;
      const auto point = [&](const Index& at) { return metric.point(domain.grid.centre(at)); };
      domain.beyond(d, upper).for_each([&](const Index& cell) {
        Index nearest = cell, image = cell;
        nearest[d] = upper ? last : 0;
        image[d] = std::clamp((upper ? 2 * last + 1 : -1) - cell[d], domain.block.lower[d], last);
        list_.push_back(
            {cell, nearest, image, {point(cell), point(nearest), {}, d, upper, 0, point(image)}});
      });
    });
  }

  void fill(const Passes& passes, const Domain& domain, const Span& array, const UserBoundary& user,
            double time) {
    for (auto& [cell, nearest, image, ghost] : list_) {
      const Box slab = grown(domain.beyond(ghost.direction, ghost.upper), ghost.direction,
                             ghost.upper ? domain.ghosts : 0, ghost.upper ? 0 : domain.ghosts);
      const Span cells = passes.memory->mapped(array, slab, true);
      ghost.nearest = passes.state(cells, nearest), ghost.image = passes.state(cells, image);
      ghost.time = time;
      set_checked(passes, cells, cell, user(ghost), "boundary", ghost.point);
    }
  }

  bool anywhere = false;  // on any rank

 private:
  struct Entry {
    Index cell, nearest, image;
    Ghost ghost;
  };

  std::vector<Entry> list_;
};

// It is summed over the stages as the fluxes are, per unit of coordinate time.
struct HeatSource {
  UserHeating function;
  std::vector<Point> points;  // of the block's cells, in order

  void add(const Passes& passes, const Storage& s, double time) const {
    const Span cells = passes.memory->mapped(s.before().cells, s.mesh.block, false);
    const Span sums = passes.memory->mapped(s.heating, s.mesh.block, true);
    const Point* at = points.data();
    s.mesh.block.for_each([&](const Index& cell) {
      const Heating power = function(*at, passes.state(cells, cell), time);
      if (!is_finite(power.gas + power.radiation))
        throw InputError("the heating is NaN or infinite in " + describe(cell, *at));
      passes.heat(cells, sums, cell, power, s.step.keep, s.step.add * at++->lapse);
    });
  }
};

}  // namespace m1rad::detail
