// The intensities in ghost cells, once those are copies. Only the ones that enter the grid matter,
// and the others' slopes.
#pragma once

#include "m1rad/block/passes/intensities.hpp"
#include "m1rad/scheme/light/boundary.hpp"

namespace m1rad::detail {

// On the ghosts of a mirror, with a bit for each component that it reverses.
struct ReflectIntensities {
  int reversed;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const Quadrature& q = b.system.quadrature;
    const ByDirection<Real> I = intensities_in(q, b.before.cells, at);
    for (int i = 0; i < q.count; ++i) {
      const int image = q.image(i, reversed);
      if (image <= i) continue;
      const Real own = I[i];
      I.set(i, I[image]), I.set(image, own);
    }
  }
};

// A diode scales those that cross the face, to no more than come the other way.
M1RAD_HD inline void bar_net_inflow(const Quadrature& q, const Face<double>& inward,
                                    const ByDirection<double>& I) {
  double in = 0, out = 0;
  for (int i = 0; i < q.count; ++i) {
    const double flux =
        q.directions[i].solid_angle * speed_across(inward, q.directions[i].n) * I[i];
    flux > 0 ? in += flux : out -= flux;
  }
  for (int i = 0; i < q.count && in > out; ++i) {
    if (speed_across(inward, q.directions[i].n) > 0) I.set(i, out / in * I[i]);
  }
}

// A RadiationBoundary, whose ghost has these moments. Those that leave go on along a straight line
// from the `nearest` cell and the `next`.
M1RAD_HD inline void irradiate(const Quadrature& q, const Face<double>& inward,
                               const Irradiation& incoming, const Reduced<double>& moments,
                               const ByDirection<double>& nearest, const ByDirection<double>& next,
                               const ByDirection<double>& I) {
  double scale = 1;
  if (incoming.flux > 0) scale /= inner(set_from_moments(q, I, moments).f, moments.f);
  const double isotropic = incoming.energy / (4 * 3.14159265358979323846);
  for (int i = 0; i < q.count; ++i) {
    const double entering = incoming.flux > 0 ? scale * I[i] : isotropic;
    I.set(i, speed_across(inward, q.directions[i].n) > 0 ? entering
                                                         : max(2 * nearest[i] - next[i], 0.0));
  }
}

}  // namespace m1rad::detail
