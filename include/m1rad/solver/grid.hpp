// A grid that is uniform in the metric's coordinates, and boxes of its cells.
#pragma once

#include <algorithm>
#include <vector>

#include "m1rad/block/box.hpp"
#include "m1rad/core/tensor.hpp"
#include "m1rad/solver/bindings.hpp"

namespace m1rad {

enum class Boundary {
  outflow,         // ghost cells copy the nearest cell
  periodic,        // on both ends of an axis
  mirror,          // a polar axis, or one of the last two: they differ only in a magnetic field
  fixed,           // ghost cells keep their initial state
  user,            // ghost cells come from the function given to Solver::step
  diode,           // as outflow, but what would come in is turned back
  conductor,       // a hard wall, which any field may cross, and which keeps its normal field
  symmetry_plane,  // about which the normal field is even, and the tangential field odd
};

// What the radiation meets at an end of the grid, where that differs from what the gas does.
struct RadiationBoundary {
  enum class Kind { as_gas, vacuum, flux, temperature };
  Kind kind = Kind::as_gas;
  double value = 0;
  double T_colour = 0;  // as in State

  // Nothing comes in; a beam with this flux does, square to the boundary; or a black body's
  // radiation.
  static RadiationBoundary vacuum() { return {Kind::vacuum}; }
  static RadiationBoundary flux(double F, double T_colour = 0) { return {Kind::flux, F, T_colour}; }
  static RadiationBoundary temperature(double T) { return {Kind::temperature, T, T}; }
};

// An axis with one cell is not evolved: it has no fluxes, sources or boundaries.
struct Axis {
  int cells = 1;
  double lower = -0.5, upper = 0.5;
  Boundary lower_edge = Boundary::outflow, upper_edge = Boundary::outflow;
  RadiationBoundary lower_radiation{}, upper_radiation{};

  template <class Self>
  static auto bound_members(Self& s) {
    return std::tie(s.cells, s.lower, s.upper, s.lower_edge, s.upper_edge);
  }

  [[nodiscard]] double spacing() const { return (upper - lower) / cells; }

  // The coordinate `index` cell widths above the lower end. Centres are at half-integers.
  [[nodiscard]] double at(double index) const { return lower + index * spacing(); }
};

using detail::Box;
using detail::Index;

struct Grid {
  Axis x{}, y{}, z{};

  [[nodiscard]] Axis& operator[](int d) { return d == 0 ? x : (d == 1 ? y : z); }
  [[nodiscard]] const Axis& operator[](int d) const { return d == 0 ? x : (d == 1 ? y : z); }
  [[nodiscard]] bool evolves(int d) const { return (*this)[d].cells > 1; }
  [[nodiscard]] Box box() const { return {{0, 0, 0}, {x.cells, y.cells, z.cells}}; }

  [[nodiscard]] Vec3<double> centre(const Index& cell) const {
    return {x.at(cell[0] + 0.5), y.at(cell[1] + 0.5), z.at(cell[2] + 0.5)};
  }
};

namespace detail {

// Whether the ghost cells are mirror images.
inline bool reflects(Boundary kind) {
  return kind == Boundary::mirror || kind == Boundary::conductor ||
         kind == Boundary::symmetry_plane;
}

inline std::vector<int> evolved_axes(const Grid& grid) {
  std::vector<int> axes{0, 1, 2};
  std::erase_if(axes, [&grid](int d) { return !grid.evolves(d); });
  return axes;
}

}  // namespace detail
}  // namespace m1rad
