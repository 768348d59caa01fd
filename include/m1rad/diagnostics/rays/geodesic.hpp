// Null geodesics of any metric, backward in coordinate time. They follow from the Hamiltonian
//   E = lapse |p| - shift.p,
// with the normal observer's momentum p, so they are null at any step.
#pragma once

#include "m1rad/core/pack.hpp"
#include "m1rad/metric/metric.hpp"

namespace m1rad::detail {

// The grid's coordinates x^i, and p_i.
template <class Real>
struct Photon {
  Vec3<Real> x, p;
  M1RAD_RECORD(x, p)
};

// What the normal observer sees of it. A path's length to that one is lapse dt.
template <class Real>
struct RayPoint {
  Vec3<Real> x, direction;
  Real energy, lapse;
  M1RAD_RECORD(x, direction, energy, lapse)
};

template <class Real>
struct PhotonMotion {
  Photon<Real> rate;
  RayPoint<Real> point;
  Triangle<Real> cotriad, triad;
  M1RAD_RECORD(rate, point, cotriad, triad)
};

// dx^i/dt = v^i, and dp_i/dt = (|p| / (2 lapse)) v^mu v^nu d_i g_{mu nu}, with v^t = 1.
template <class Metric, class Real>
M1RAD_NOINLINE M1RAD_FLATTEN PhotonMotion<Real> motion_of(const Metric& metric,
                                                          const Photon<Real>& photon) {
  constexpr Symmetry symmetry = symmetry_of<Metric>;
  constexpr bool varies[]{!symmetry.x, !symmetry.y, !symmetry.z};
  using Varied = Dual<Real, std::max(varies[0] + varies[1] + varies[2], 1)>;
  Vec3<Varied> x;
  for (int d = 0, n = 0; d < 3; ++d)
    x[d] = varies[d] ? Varied::variable(photon.x[d], n++) : Varied(photon.x[d]);
  const Sym4<Varied> varied = metric(x);
  Sym4<Real> g;
  for_each_member([](Real& to, const Varied& from) { to = from.value; }, g, varied);

  const Frame<Real> frame = frame_of(g);
  const Vec3<Real> p = transposed_times(frame.triad, photon.p);
  const Real energy = sqrt(norm2(p));
  const Vec3<Real> direction = (1 / energy) * p;
  const Vec3<Real> v = contravariant(frame, grid_velocity(frame, direction));
  auto force = filled<Vec3<Real>>(Real(0.0));
  for (int d = 0, n = 0; d < 3; ++d) {
    if (!varies[d]) continue;
    for_each_member([n](Real& to, const Varied& from) { to = from.slope[n]; }, g, varied), ++n;
    force[d] = contract(g, Real(1.0), v, Real(1.0), v);
  }
  return {{v, (energy / (2 * frame.lapse)) * force},
          {photon.x, direction, energy, frame.lapse},
          frame.cotriad,
          frame.triad};
}

template <class Real>
struct RayStep {
  Photon<Real> photon, error;
  PhotonMotion<Real> motion;
};

// The fifth-order step of Dormand & Prince (1980), and its difference from the fourth-order one.
template <class Metric, class Real>
RayStep<Real> ray_step(const Metric& metric, const Photon<Real>& start, const Photon<Real>& rate,
                       const Real& dt) {
  static constexpr double weights[7][7]{
      {1.0 / 5},
      {3.0 / 40, 9.0 / 40},
      {44.0 / 45, -56.0 / 15, 32.0 / 9},
      {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
      {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
      {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
      {71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40}};
  Photon<Real> rates[7]{rate};
  const auto change = [&](int stage) {
    Photon<Real> sum = Real(weights[stage][0]) * rates[0];
    for (int n = 1; n <= stage; ++n) sum = sum + Real(weights[stage][n]) * rates[n];
    return dt * sum;
  };
  RayStep<Real> step;
  for (int stage = 0; stage < 6; ++stage) {
    step.photon = start + change(stage), step.motion = motion_of(metric, step.photon);
    rates[stage + 1] = step.motion.rate;
  }
  return step.error = change(6), step;
}

// A step's relative error in place and momentum.
inline constexpr double ray_tolerance = 1e-6;

// A step's length over the longest that is allowed. That keeps the tolerance. It also changes
// neither the radius nor the length of a coordinate line by more than a third, so that it cannot
// skip a black hole, or the turn about a polar axis.
template <class Real>
Real step_excess(const PhotonMotion<Real>& from, const RayStep<Real>& step, const Real& dt,
                 const Real& radius) {
  const PhotonMotion<Real>& to = step.motion;
  const Real error2 =
      max(norm2(times(to.cotriad, step.error.x)) / square(radius),
          norm2(transposed_times(to.triad, step.error.p)) / square(to.point.energy));
  const Real change =
      max(max(abs(to.cotriad.xx * from.triad.xx - 1), abs(to.cotriad.yy * from.triad.yy - 1)),
          max(abs(to.cotriad.zz * from.triad.zz - 1), -dt * to.point.lapse / radius));
  const Real excess = max(exp(0.1 * log(error2 / square(ray_tolerance) + 1e-10)), 3 * change);
  return select(error2 < Real(DBL_MAX) && excess < Real(10.0), excess, Real(10.0));  // also if NaN
}

// One step of one ray, from the later point to the earlier.
struct RayArc {
  RayPoint<double> from, to;
  Vec3<double> first_slope, last_slope;  // dt dx/dt
  double duration;

  // The place after this share of it, by Hermite's cubic.
  [[nodiscard]] Vec3<double> at(double s) const {
    const Vec3<double> chord = to.x - from.x;
    return from.x + s * chord +
           (s * (1 - s)) * ((1 - s) * (first_slope - chord) - s * (last_slope - chord));
  }
};

// Where the normal observer sees this times the energy at infinity, a ray hugs a horizon. What is
// emitted there is dimmed by about its fourth power.
inline constexpr double horizon_blueshift = 300;

struct RayLimits {
  double least_length;  // that matters near the origin
  double reach;         // beyond which a ray that recedes meets nothing
};

// The lanes whose rays end so.
struct RayEnds {
  unsigned at_horizon = 0, lost = 0;
};

// Follows the photons in some lanes, which have E = 1, while go_on(lane, arc) returns true.
template <class Metric, class Real, class GoOn>
RayEnds trace_back(const Metric& metric, Photon<Real> photon, unsigned lanes,
                   const RayLimits& limits, const GoOn& go_on) {
  constexpr int most_steps = 10000;
  const auto radius_at = [&](const Vec3<Real>& x) {
    return radius_of(chart_of<Metric>, physical_coordinates(metric, x)) + limits.least_length;
  };
  PhotonMotion<Real> motion = motion_of(metric, photon);
  Real radius = radius_at(photon.x), dt = -0.1 * radius;
  RayEnds ends;
  for (int n = 0; n < most_steps && lanes != 0; ++n) {
    const RayStep<Real> step = ray_step(metric, photon, motion.rate, dt);
    const Real excess = step_excess(motion, step, dt, radius), next = radius_at(step.photon.x);
    const unsigned taken = lanes & bits_of(excess <= Real(1.0));
    const Vec3<Real> first = dt * motion.rate.x, last = dt * step.motion.rate.x;
    for_each_lane(taken, [&](int lane) {
      RayArc arc;
      get_lane(motion.point, lane, arc.from), get_lane(step.motion.point, lane, arc.to);
      get_lane(first, lane, arc.first_slope), get_lane(last, lane, arc.last_slope);
      arc.duration = -lane_in(dt, lane);
      if (!go_on(lane, arc)) lanes &= ~(1U << lane);
    });
    ends.at_horizon |= taken & lanes & bits_of(step.motion.point.energy > Real(horizon_blueshift));
    ends.lost |= lanes & bits_of(-dt < 1e-13 * radius);
    const unsigned gone = taken & bits_of(next > radius && next > Real(limits.reach));
    lanes &= ~(ends.at_horizon | ends.lost | gone);
    const Mask<Real> moves = mask_of<Real>(taken);
    assign(photon, moves, step.photon), assign(motion, moves, step.motion);
    radius = select(moves, next, radius);
    dt = select(mask_of<Real>(lanes), dt * min(0.85 / excess, Real(1.5)), dt);
  }
  return ends.lost |= lanes, ends;
}

}  // namespace m1rad::detail
