// Index ranges, and the shape of a block.
#pragma once

#include <array>
#include <cstdint>

#include "m1rad/core/real.hpp"

namespace m1rad::detail {

// solver/grid.hpp makes these two public. Argument-dependent lookup finds nothing beside them.
namespace boxes {

// A cell's place in the whole grid, from 0.
using Index = std::array<int, 3>;

// The cells with lower <= index < upper.
struct Box {
  Index lower{}, upper{};

  [[nodiscard]] int extent(int d) const { return upper[d] > lower[d] ? upper[d] - lower[d] : 0; }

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

}  // namespace boxes

using boxes::Box;
using boxes::Index;

inline Index shifted(Index cell, int d, int by) { return cell[d] += by, cell; }

inline Box grown(const Box& box, int d, int below, int above) {
  return {shifted(box.lower, d, -below), shifted(box.upper, d, above)};
}

// The part of `box` with from <= index[d] < from + count, or its continuation there.
inline Box layers(Box box, int d, int from, int count = 1) {
  return box.lower[d] = from, box.upper[d] = from + count, box;
}

inline Box intersection(Box a, const Box& b) {
  for (int d = 0; d < 3; ++d) {
    if (b.lower[d] > a.lower[d]) a.lower[d] = b.lower[d];
    if (b.upper[d] < a.upper[d]) a.upper[d] = b.upper[d];
  }
  return a;
}

// The least box that has the cells of both.
inline Box enclosing(Box a, const Box& b) {
  if (a.size() == 0 || b.size() == 0) return a.size() == 0 ? b : a;
  for (int d = 0; d < 3; ++d) {
    if (b.lower[d] < a.lower[d]) a.lower[d] = b.lower[d];
    if (b.upper[d] > a.upper[d]) a.upper[d] = b.upper[d];
  }
  return a;
}

// How many of a box's points come before this one, with the first index running fastest.
inline std::int64_t place_in(const Box& box, const Index& point) {
  const auto from = [&](int d) { return std::int64_t{point[d] - box.lower[d]}; };
  return from(0) + box.extent(0) * (from(1) + box.extent(1) * from(2));
}

// Where in its cell a value lies: 1 along each axis where it is at the cell's lower end, and 0
// where it is at the centre. A block has the faces and edges at both of its ends.
using Centring = Index;
inline constexpr Centring at_centres{}, at_corners{1, 1, 1};
inline Centring on_faces(int across) { return shifted({}, across, 1); }
inline Centring on_edges(int along) { return shifted(at_corners, along, -1); }

// Toward the poles of the second axis, groups of 2, 4, 8 ... cells along the third act as one.
struct Coarsening {
  static constexpr int levels = 6;
  int from[levels]{}, to[levels]{};  // groups exceed 2^level cells outside these rows
  int used = 0;                      // of the levels
  double angle = 0;                  // of one cell about the pole

  [[nodiscard]] M1RAD_HD int group(int j) const {
    int cells = 1;
    for (int level = 0; level < used; ++level) cells *= j < from[level] || j >= to[level] ? 2 : 1;
    return cells;
  }

  // The part of a box whose rows are coarsened, at one pole.
  [[nodiscard]] Box cap(const Box& box, bool south) const {
    if (used == 0) return {};
    return intersection(box,
                        south ? layers(box, 1, to[0], box.upper[1]) : layers(box, 1, 0, from[0]));
  }
};

// A block's cells in their grid. An axis with one cell is not evolved, and has no ghost cells.
struct Shape {
  Box block;
  int blocks = 1;          // of this shape, in a host's pack
  int extent[3]{1, 1, 1};  // of the grid
  bool periodic[3]{};
  double spacing[3]{}, inverse_spacing[3]{};
  Coarsening coarsening;

  [[nodiscard]] M1RAD_HD bool evolves(int d) const { return extent[d] > 1; }

  // Calls f(d) for each evolved axis. Inlined, a constant d picks components at no cost.
  template <class F>
  M1RAD_HD void for_each_axis(const F& f) const {
    if (evolves(0)) f(0);
    if (evolves(1)) f(1);
    if (evolves(2)) f(2);
  }

  // The block's places with this centring, and `depth` layers of ghosts around them.
  [[nodiscard]] Box places(const Centring& centring, int depth = 0) const {
    Box box = block;
    for (int d = 0; d < 3; ++d) {
      if (evolves(d)) box.lower[d] -= depth, box.upper[d] += depth + centring[d];
    }
    return box;
  }

  // The block's faces across d, and `beyond` further ones at each end. None if d is not evolved.
  [[nodiscard]] Box faces_across(int d, int beyond = 0) const {
    return evolves(d) ? grown(block, d, beyond, beyond + 1) : Box{};
  }

  // The index of the faces in one end of the block, and the layer of cells beside them.
  [[nodiscard]] int end(int d, bool upper) const { return upper ? block.upper[d] : block.lower[d]; }
  [[nodiscard]] Box end_faces(int d, bool upper) const { return layers(block, d, end(d, upper)); }
  [[nodiscard]] Box end_cells(int d, bool upper) const {
    return layers(block, d, end(d, upper) - int{upper});
  }
};

}  // namespace m1rad::detail
