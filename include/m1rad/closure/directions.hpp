// The directions of Ordinates, and their Voronoi cells. They have the symmetry of a cube, so
// mirrors map them onto themselves and isotropic radiation has P = E/3. Beams along the axes are
// exact. No others lie in a coordinate plane, where they would never leave a slab.
#pragma once

#include <vector>

#include "m1rad/closure/ordinates.hpp"

namespace m1rad::detail {

class DirectionSet {
 public:
  DirectionSet() = default;

  // Each octant has a triangular lattice, equidistant in angle along the coordinate planes.
  M1RAD_COLD explicit DirectionSet(int count) {
    const int rows = rows_for(count);
    const auto component = [rows](int i) { return std::sin(pi / 2 * (i + 0.5) / (rows + 0.5)); };
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; i + j < rows; ++j) {
        const Vec3<double> n = unit({component(i), component(j), component(rows - 1 - i - j)});
        for (int reversed = 0; reversed < 8; ++reversed) add(n, reversed);
      }
    }
    for (int side = 0; side < 6; ++side) add(unit_vector<double>(side / 2), side % 2 * 7);
    for (int to = 0; to < count; ++to) {
      for (int from = 0; from < to; ++from) add_border(from, to);
    }
    weigh_borders();
  }

  [[nodiscard]] Quadrature view() const {
    return {directions.data(), borders.data(), static_cast<int>(directions.size()),
            static_cast<int>(borders.size()), narrowness_};
  }

  std::vector<Ordinate> directions;
  std::vector<Border> borders;

 private:
  static constexpr double pi = 3.14159265358979323846;

  static Vec3<double> unit(const Vec3<double>& a) { return (1 / sqrt(norm2(a))) * a; }

  // The solid angle of a spherical triangle (Van Oosterom & Strackee 1983).
  static double triangle(const Vec3<double>& a, const Vec3<double>& b, const Vec3<double>& c) {
    return 2 * std::atan2(abs(inner(a, cross(b, c))), 1 + inner(a, b) + inner(b, c) + inner(c, a));
  }

  void add(Vec3<double> n, int reversed) {
    for (int d = 0; d < 3; ++d) n[d] = (reversed >> d & 1) != 0 ? 0 - n[d] : n[d];
    directions.push_back({n, 0});
  }

  // Of the points m + t s that are as far from a as from b, those to which no other is nearer.
  void add_border(int from, int to) {
    const Vec3<double> a = directions[from].n, b = directions[to].n;
    if (inner(a, b) < 0) return;
    const Vec3<double> m = unit(a + b), s = unit(cross(a, b));
    double least = -HUGE_VAL, most = HUGE_VAL;
    for (const Ordinate& other : directions) {
      const double lead = inner(m, a - other.n), slope = inner(s, a - other.n);
      if (abs(slope) > 1e-12) {
        slope > 0 ? least = max(least, -lead / slope) : most = min(most, -lead / slope);
      }
      if (most - least < 1e-9 || (abs(slope) <= 1e-12 && lead < -1e-12)) return;
    }
    const Vec3<double> first = unit(m + least * s), last = unit(m + most * s);
    directions[from].solid_angle += triangle(a, first, last);
    directions[to].solid_angle += triangle(b, first, last);
    const double length = std::atan(most) - std::atan(least);
    borders.push_back({from, to, from, to, unit(first + last), length * unit(b - a), 0, 0});
  }

  // The direction that is nearest to the image of one through another.
  [[nodiscard]] int beyond(int one, int through) const {
    const Vec3<double> a = directions[one].n, b = directions[through].n;
    const Vec3<double> image = (2 * inner(a, b)) * b - a;
    int best = one;
    for (int i = 0; i < static_cast<int>(directions.size()); ++i) {
      if (i != through && inner(directions[i].n - directions[best].n, image) > 0) best = i;
    }
    return best;
  }

  void weigh_borders() {
    std::vector<double> ratios(directions.size());
    for (Border& border : borders) {
      border.before = beyond(border.to, border.from), border.after = beyond(border.from, border.to);
      border.per_from = 1 / directions[border.from].solid_angle;
      border.per_to = 1 / directions[border.to].solid_angle;
      ratios[border.from] += sqrt(norm2(border.across)) * border.per_from / pi;
      ratios[border.to] += sqrt(norm2(border.across)) * border.per_to / pi;
    }
    for (const double ratio : ratios) narrowness_ = max(narrowness_, ratio);
  }

  double narrowness_ = 0;
};

}  // namespace m1rad::detail
