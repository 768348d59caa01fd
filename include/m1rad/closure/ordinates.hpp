// The closure by discrete ordinates. E and F stay the conserved variables, and the intensities I_n
// along fixed directions of the normal frame give their fluxes and stress. See docs/ordinates.md.
#pragma once

#include "m1rad/closure/m1.hpp"

namespace m1rad {

// One of the directions: a unit vector in the normal observer's frame. E = sum solid_angle I.
struct Ordinate {
  Vec3<double> n;
  double solid_angle;
};

namespace detail {

// The rows of directions in an octant that give at least so many in all.
constexpr int rows_for(int least) {
  int rows = 1;
  while (4 * rows * (rows + 1) + 6 < least) ++rows;
  return rows;
}

}  // namespace detail

// At least N directions. Between frames, a State's moments are those of M1.
template <int N>
struct Ordinates : M1 {
  static_assert(N > 0 && N <= 5000, "Ordinates<N> needs from 1 to 5000 directions");

  // 14, 30, 54, 86, 126, 174, 230, 294, 366, 446 ...
  static constexpr int count = 4 * detail::rows_for(N) * (detail::rows_for(N) + 1) + 6;
};

namespace detail {

template <class Closure>
inline constexpr int ordinates_of = 0;
template <int N>
inline constexpr int ordinates_of<Ordinates<N>> = Ordinates<N>::count;

// The closure of the implicit solve and of opaque faces.
template <class Closure>
using MomentClosure = std::conditional_t<(ordinates_of<Closure> > 0), M1, Closure>;

// The arc between the Voronoi cells of two directions.
struct Border {
  int from, to;
  int before, after;  // the neighbours that continue the line of those two
  Vec3<double> middle;
  Vec3<double> across;      // its normal, toward `to`, times its length
  double per_from, per_to;  // 1 over their solid angles
};

// A view of the directions. Eight images follow one another, and the six axes come last.
struct Quadrature {
  const Ordinate* directions = nullptr;
  const Border* borders = nullptr;
  int count = 0, border_count = 0;
  double narrowness = 0;  // the largest perimeter of a cell, over pi times its solid angle

  // The image of a direction, with a bit for each component that is reversed.
  [[nodiscard]] M1RAD_HD int image(int n, int reversed) const {
    const int axis = (n - (count - 6)) / 2;
    return n < count - 6 ? n ^ reversed : n ^ (reversed >> axis & 1);
  }
};

}  // namespace detail
}  // namespace m1rad
