// The formal solution along a ray, from the observer inward:
//   I = integral of g^4 S exp(-tau) dtau,   dtau = chi (W - u.n) dl,   1/g = |p| (W - u.n).
#pragma once

#include "m1rad/closure/m1.hpp"
#include "m1rad/diagnostics/rays/emitters.hpp"
#include "m1rad/diagnostics/rays/segments.hpp"
#include "m1rad/diagnostics/rays/spectrum.hpp"

namespace m1rad::detail {

// A source function that is linear in depth shines through a layer as absorbed S(mean_depth).
struct Layer {
  double absorbed, mean_depth;
};

inline Layer layer_of(double depth) {
  if (depth < 1e-3) return {depth * (1 - depth / 2), depth / 2};
  const double left = exp(-depth);
  return {1 - left, 1 - depth * left / (1 - left)};
}

// A cell's vector in its image.
inline Vec3<double> with_signs(const Vec3<double>& signs, const Vec3<double>& a) {
  return {signs.x * a.x, signs.y * a.y, signs.z * a.z};
}

// The comoving energy in one cell's gas, over that in another's, of the latter's radiation.
inline double boost_between(const Emitter& from, const Vec3<double>& signs, const Vec3<double>& u) {
  const Vec3<double> own = with_signs(signs, from.u);
  const Comoving<double> unit{1, realizable(M1{}, with_signs(signs, from.radiation.f))};
  return comoving(M1{}, stress(M1{}, unit, own, lorentz_factor(own)).row, u, lorentz_factor(u)).J;
}

class FormalSolution {
 public:
  // The ray stands for this area of the image.
  FormalSolution(const Box& grid, const Emitter* emitters, double area, Colours& colours)
      : grid_(&grid), emitters_(emitters), area_(area), colours_(&colours) {}

  // Behind this, nothing is seen.
  [[nodiscard]] bool is_blocked() const { return transmitted_ < 1e-9; }
  [[nodiscard]] bool has_met_grid() const { return front_.cell != nullptr; }
  [[nodiscard]] double intensity() const { return sum_ / (4 * std::numbers::pi); }

  void operator()(const Segment& segment) {
    if (is_blocked()) return;
    const Emitter& cell = emitters_[place_in(*grid_, segment.cell)];
    const double W = lorentz_factor(cell.u);
    const auto comoving_ray = [&](const Vec3<double>& direction) {
      return boosted<double>({1, with_signs(segment.signs, direction)}, -cell.u, W);
    };
    RayPoint<double> at = segment.mean;  // where the radiation comes from
    FourMomentum<double> ray = comoving_ray(at.direction);
    const double depth = cell.extinction * ray.energy * segment.length;
    const Layer layer = layer_of(depth);
    if (depth > 1e-3) {
      at = segment.entry + (2 * layer.mean_depth / depth) * (at - segment.entry);
      ray = comoving_ray(at.direction);
    }
    const Profile along = profile_in(cell, segment, depth, (1 / ray.energy) * ray.momentum);
    emit(cell, along, layer.mean_depth, transmitted_ * layer.absorbed,
         1 / (at.energy * ray.energy));
    transmitted_ *= 1 - layer.absorbed;
    front_ = {&cell, segment.signs, max(along.J + along.slope * depth, 0.0)};
  }

 private:
  // J where the ray enters a cell, dJ/dtau along the ray, and J at the cell's `colour_depth`.
  struct Profile {
    double J, slope, J_colour;
  };

  // dJ/dtau = 3 F.n, as in diffusion. A thin cell has its own J at the middle of the path. An
  // opaque one's may be thousands of times that at its surface, so there J goes on from the cell in
  // front, and is at least 2 |F|, for which no radiation comes in (Marshak). F is at least that of
  // steady diffusion from the cell to that face, as in `steady_face`.
  [[nodiscard]] Profile profile_in(const Emitter& cell, const Segment& segment, double depth,
                                   const Vec3<double>& n) const {
    const auto& [J, f] = cell.radiation;
    const double slope = 3 * J * inner(f, n);
    const double gentle = slope / max(depth * abs(slope) / (2 * J), 1.0);
    const Profile thin{J - gentle * depth / 2, gentle, J};
    if (cell.opaque == 0) return thin;
    const Vec3<double> u = with_signs(segment.signs, cell.u);
    const double front =
        segment.first ? 0 : front_.J * boost_between(*front_.cell, front_.signs, u);
    const double steady = (J - front) / (3 * (cell.resistance[segment.axis] + 2 * wave_impedance));
    const double own = J * sqrt(norm2(f)), F = max(own, steady), surface = max(front, 2 * F);
    const Profile deep{surface, slope + 3 * (F - own) * abs(n[segment.axis]),
                       min(surface + 3 * F * cell.colour_depth, J)};
    const auto blend = [&](double a, double b) { return (1 - cell.opaque) * a + cell.opaque * b; };
    return {blend(thin.J, deep.J), blend(thin.slope, deep.slope), blend(J, deep.J_colour)};
  }

  // Where J is a share q of the cell's own, so is the source function; more is scattered. T^4
  // follows J at the colour's depth.
  void emit(const Emitter& cell, const Profile& along, double depth, double weight, double g) {
    const double own = cell.radiation.J;
    const double J = cell.black * own + (1 - cell.black) * max(along.J + along.slope * depth, 0.0);
    const double q = min(J / own, 1.0), dimmed = weight * square(square(g));
    const double thermal = dimmed * q * cell.thermal;
    const double scattered = dimmed * (q * cell.scattered + max(J - own, 0.0));
    const double cooler = cell.opaque > 0 ? sqrt(sqrt(max(J, along.J_colour) / own)) : 1;
    colours_->add(area_ * thermal, g * cell.T * min(cooler, 1.0));
    colours_->add(area_ * scattered, g * cell.T_colour * cooler);
    sum_ += thermal + scattered;
  }

  // The cell that the ray has left, with J where it did.
  struct Front {
    const Emitter* cell = nullptr;
    Vec3<double> signs{};
    double J = 0;
  };

  const Box* grid_;
  const Emitter* emitters_;
  double area_;
  Colours* colours_;
  double transmitted_ = 1, sum_ = 0;
  Front front_;
};

}  // namespace m1rad::detail
