// A grid that is uniform in the metric's coordinates, and boxes of its cells.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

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

  // Nothing comes in; a beam with this flux does, square to the boundary; or a black body's light.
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

// A cell's place in the whole grid, from 0.
using Index = std::array<int, 3>;

// The cells with lower <= index < upper.
struct Box {
  Index lower{}, upper{};

  [[nodiscard]] int extent(int d) const { return std::max(upper[d] - lower[d], 0); }
  [[nodiscard]] std::int64_t size() const {
    return std::int64_t{extent(0)} * extent(1) * extent(2);
  }

  [[nodiscard]] bool contains(const Index& cell) const {
    const auto within = [&](int d) { return lower[d] <= cell[d] && cell[d] < upper[d]; };
    return within(0) && within(1) && within(2);
  }

  // Calls f(index) for each cell, the first index running fastest.
  template <class F>
  void for_each(const F& f) const {
    for (int k = lower[2]; k < upper[2]; ++k) {
      for (int j = lower[1]; j < upper[1]; ++j) {
        for (int i = lower[0]; i < upper[0]; ++i) f(Index{i, j, k});
      }
    }
  }
};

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

inline Index shifted(const Index& cell, int d, int by) {
  return {cell[0] + (d == 0 ? by : 0), cell[1] + (d == 1 ? by : 0), cell[2] + (d == 2 ? by : 0)};
}

inline Box grown(const Box& box, int d, int below, int above) {
  return {shifted(box.lower, d, -below), shifted(box.upper, d, above)};
}

// Grown along every evolved axis.
inline Box grown(Box box, const Grid& grid, int below, int above) {
  for (int d = 0; d < 3; ++d) {
    if (grid.evolves(d)) box = grown(box, d, below, above);
  }
  return box;
}

// The part of `box` with from <= index[d] < from + count, or its continuation there.
inline Box layers(Box box, int d, int from, int count = 1) {
  box.lower[d] = from;
  box.upper[d] = from + count;
  return box;
}

inline Box intersection(Box a, const Box& b) {
  for (int d = 0; d < 3; ++d) {
    a.lower[d] = std::max(a.lower[d], b.lower[d]);
    a.upper[d] = std::min(a.upper[d], b.upper[d]);
  }
  return a;
}

// How many of a box's points come before this one, with the first index running fastest.
inline std::int64_t place_in(const Box& box, const Index& point) {
  const auto from = [&](int d) { return std::int64_t{point[d] - box.lower[d]}; };
  return from(0) + box.extent(0) * (from(1) + box.extent(1) * from(2));
}

// The evolved axes, for a range-based for.
class Directions {
 public:
  explicit Directions(const Grid& grid) {
    for (int d = 0; d < 3; ++d) {
      if (grid.evolves(d)) list_[count_++] = d;
    }
  }
  [[nodiscard]] const int* begin() const { return list_.data(); }
  [[nodiscard]] const int* end() const { return list_.data() + count_; }
  [[nodiscard]] int size() const { return count_; }

 private:
  Index list_{};
  int count_ = 0;
};

}  // namespace detail
}  // namespace m1rad
