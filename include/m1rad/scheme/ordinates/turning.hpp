// How a ray turns and shifts in the normal observer's frame, by gravity and by the frame's own
// rotation; and the advection of the intensities over the sphere of directions.
#pragma once

#include "m1rad/recon/minmod.hpp"
#include "m1rad/scheme/ordinates/moments.hpp"

namespace m1rad::detail {

// The geodesic equation for a photon of momentum e (1, n) in the frame:
//   d(e n)/dt = e Q,   Q = pull + sum_k n_k (shear_k + n x twist_k).
// So d ln e/dt = n.Q, and dn/dt is the rest of Q.
template <class Real>
struct Turning {
  Vec3<Real> pull, shear[3], twist[3];
  M1RAD_RECORD(pull, shear[0], shear[1], shear[2], twist[0], twist[1], twist[2])

  [[nodiscard]] M1RAD_HD Real blueshift(const Vec3<Real>& n) const {
    return inner(n, pull + along(n, shear));
  }

  M1RAD_HD Vec3<Real> operator()(const Vec3<Real>& n) const {
    return pull + along(n, shear) + cross(n, along(n, twist));
  }

  // A bound on |Q|.
  [[nodiscard]] M1RAD_HD Real fastest() const {
    const auto size = [](const Vec3<Real>(&m)[3]) {
      return sqrt(norm2(m[0]) + norm2(m[1]) + norm2(m[2]));
    };
    return sqrt(norm2(pull)) + size(shear) + size(twist);
  }

 private:
  M1RAD_HD static Vec3<Real> along(const Vec3<Real>& n, const Vec3<Real> (&m)[3]) {
    return n.x * m[0] + n.y * m[1] + n.z * m[2];
  }
};

// The part of one coordinate, along which G = d g_{mu nu}/2 in frame components. With t its row of
// the triad, and the lower triangle M = d(cotriad) triad, for which M + M^T = 2 G_ij,
//   Q = lapse G(n, n) t - t.(lapse n - shift) M^T n.
template <class Real>
M1RAD_HD inline Turning<Real> turning_along(int d, const Frame<Real>& frame, const Sym4<Real>& G) {
  Triangle<Real> M{G.ss.xx, 2 * G.ss.xy, G.ss.yy, 2 * G.ss.xz, 2 * G.ss.yz, G.ss.zz};
  Vec3<Real> t = nth_row(frame.triad, d), rate = frame.lapse * t;
  const Real drift = inner(t, frame.shift);
  const auto shear = [&](int k) { return (2 * G.ts[k]) * rate + drift * nth_row(M, k); };
  const auto twist = [&](int k) { return cross(rate, nth_row(M, k)); };
  return {G.tt * rate, {shear(0), shear(1), shear(2)}, {twist(0), twist(1), twist(2)}};
}

// dI/dt + (dn/dt).grad_n I = 0, upwind between the Voronoi cells with minmod's slopes. Beside a
// pole the frame turns fast, so this takes as many substeps as keep I positive. In one, a cell may
// take in all that it holds, less 3/4 of what it gives. Returns E.
template <class Real>
M1RAD_HD inline Real turn(const Quadrature& q, const Turning<Real>& Q, const Real& time,
                          const ByDirection<Real>& I, const ByDirection<Real>& old) {
  constexpr double most_angle = 4;  // no resolved geometry turns a ray so far in a step
  const Real per_rate = 1 / max(Q.fastest(), tiny<Real>()),
             longest = per_rate * (1 / (1.75 * q.narrowness));
  Real left = select(mask_of<Real>(I.lanes), min(time, most_angle * per_rate), Real(0));
  while (any(left > Real(0))) {
    Turning<Real> step = min(left, longest) * Q;
    left = max(left - longest, Real(0));
    for (int i = 0; i < q.count; ++i) old.set(i, I[i]);
    for (int k = 0; k < q.border_count; ++k) {
      const Border& border = q.borders[k];
      const Real swept = inner(spread<Real>(border.across), step(spread<Real>(border.middle)));
      const Mask<Real> on = swept > Real(0);
      const Real from = old[border.from], to = old[border.to];
      const Real crossing = Minmod{}(select(on, old[border.before], old[border.after]),
                                     select(on, from, to), select(on, to, from));
      I.set(border.to, I[border.to] + (border.per_to * swept) * (crossing - to));
      I.set(border.from, I[border.from] - (border.per_from * swept) * (crossing - from));
    }
  }
  Real E(0);
  for (int i = 0; i < q.count; ++i) E = E + q.directions[i].solid_angle * max(I[i], Real(0));
  return E;
}

}  // namespace m1rad::detail
