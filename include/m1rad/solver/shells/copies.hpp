// Values that go from one state to another: between a block and its shells, and into a shell's
// ghost cells from its neighbour, which is at another time.
#pragma once

#include "m1rad/solver/loops/strips.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

inline void copy_values(const Box& box, const RawArray<double>& from, RawArray<double>& to) {
  for_each_strip(box, [&](const Box& strip) {
    for (int v = 0; v < from.variables(); ++v) {
      std::copy_n(from.at(strip.lower) + v * from.pitch(), strip.extent(0),
                  to.at(strip.lower) + v * to.pitch());
    }
  });
}

// All that either state has of a shell. Its packs start where the block's do.
template <class AnySystem>
void copy_state(const Domain& shell, const GridState<AnySystem>& from, GridState<AnySystem>& to) {
  copy_values(shell.block, from.cells, to.cells);
  for (int d = 0; d < 3 && from.has_faces; ++d)
    copy_values(shell.places(on_faces(d)), from.faces[d], to.faces[d]);
  for_each_strip(shell.block, [&](const Box& strip) {
    for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
      to.conserved[first] = from.conserved[first];
    });
  });
}

// The relative change of a positive variable beyond which a cell's trend says nothing of its
// future.
inline constexpr double sudden_change = 0.25;

// Gas that has raised a cell's density by this factor in a first stage may be gone in the last.
// The other shell must not take it, or the cell would be left with less than none.
inline constexpr double doubtful_rise = 4;

// Sets a run of ghosts to a + weight (b - a), of the places that lie `offset` further along the
// first axis. After a sudden change they go no further than b, and after a doubtful rise they stay
// at a.
template <int count, template <class> class Record>
M1RAD_NOINLINE M1RAD_FLATTEN void interpolate(const StencilArray<Record>& a,
                                              const StencilArray<Record>& b, double weight,
                                              int offset, const Index& first,
                                              StencilArray<Record>& ghosts) {
  for (int i = 0; i < count; ++i) {
    Record<double> early = a.get(shifted(first, 0, offset + i));
    Record<double> late = b.get(shifted(first, 0, offset + i));
    double excess = 0;
    for_each_variable(
        [&excess](const Variable& variable, double x, double y) {
          if (variable.positive) excess = max(excess, abs(y - x) - sudden_change * min(x, y));
        },
        early, late);
    double taken = excess > 0 ? min(weight, 1.0) : weight;
    if constexpr (requires { late.gas.rho; })
      taken = late.gas.rho > doubtful_rise * early.gas.rho ? 0 : taken;
    ghosts.set(shifted(first, 0, i), early + taken * (late - early));
  }
}

}  // namespace m1rad::detail
