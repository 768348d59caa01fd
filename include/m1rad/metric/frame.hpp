// The orthonormal frame (tetrad) of the normal observer, or ZAMO. All physics is done in it, as in
// flat space; curvature enters only through the conversions here. It exists wherever t = const is
// spacelike, which includes the ergosphere and, in Kerr-Schild coordinates, the interior.
#pragma once

#include "m1rad/core/state.hpp"

namespace m1rad::detail {

// A lower-triangular matrix.
template <class Real>
struct Triangle {
  Real xx, yx, yy, zx, zy, zz;
  M1RAD_RECORD(xx, yx, yy, zx, zy, zz)
};

// L a
template <class Real>
M1RAD_HD inline Vec3<Real> times(const Triangle<Real>& L, const Vec3<Real>& a) {
  return {L.xx * a.x, L.yx * a.x + L.yy * a.y, L.zx * a.x + L.zy * a.y + L.zz * a.z};
}

// A B
template <class Real>
M1RAD_HD inline Triangle<Real> times(const Triangle<Real>& A, const Triangle<Real>& B) {
  return {A.xx * B.xx,
          A.yx * B.xx + A.yy * B.yx,
          A.yy * B.yy,
          A.zx * B.xx + A.zy * B.yx + A.zz * B.zx,
          A.zy * B.yy + A.zz * B.zy,
          A.zz * B.zz};
}

template <class Real>
M1RAD_HD inline Vec3<Real> nth_row(const Triangle<Real>& L, int i) {
  if (i == 0) return {L.xx, Real(0), Real(0)};
  return i == 1 ? Vec3<Real>{L.yx, L.yy, Real(0)} : Vec3<Real>{L.zx, L.zy, L.zz};
}

// L^T a
template <class Real>
M1RAD_HD inline Vec3<Real> transposed_times(const Triangle<Real>& L, const Vec3<Real>& a) {
  return {L.xx * a.x + L.yx * a.y + L.zx * a.z, L.yy * a.y + L.zy * a.z, L.zz * a.z};
}

// L^-1
template <class Real>
M1RAD_HD inline Triangle<Real> inverse(const Triangle<Real>& L) {
  const Real xx = 1 / L.xx;
  const Real yy = 1 / L.yy;
  const Real zz = 1 / L.zz;
  const Real yx = -L.yx * xx * yy;
  return {xx, yx, yy, -(L.zx * xx + L.zy * yx) * zz, -L.zy * yy * zz, zz};
}

// L^-1 det L, which takes no division.
template <class Real>
M1RAD_HD inline Triangle<Real> adjugate(const Triangle<Real>& L) {
  return {L.yy * L.zz,  -L.yx * L.zz, L.xx * L.zz, L.yx * L.zy - L.yy * L.zx,
          -L.xx * L.zy, L.xx * L.yy};
}

// The L with L^T L = gamma (Cholesky). Its third axis lies along the third coordinate line.
template <class Real>
M1RAD_HD inline Triangle<Real> cotriad_of(const Sym3<Real>& gamma) {
  const Real zz = sqrt(gamma.zz);
  const Real zy = gamma.yz / zz;
  const Real zx = gamma.xz / zz;
  const Real yy = sqrt(gamma.yy - zy * zy);
  const Real yx = (gamma.xy - zx * zy) / yy;
  return {sqrt(gamma.xx - yx * yx - zx * zx), yx, yy, zx, zy, zz};
}

// ds^2 = -lapse^2 dt^2 + |cotriad dx + shift dt|^2, and triad = cotriad^-1.
template <class Real>
struct Frame {
  Real lapse;
  Vec3<Real> shift;  // orthonormal components
  Triangle<Real> cotriad, triad;
  M1RAD_RECORD(lapse, shift, cotriad, triad)
};

// The 3+1 split of g_{mu nu}: gamma_ij = g_ij, beta_i = g_ti, alpha^2 = beta.beta - g_tt.
template <class Real>
M1RAD_HD inline Frame<Real> frame_of(const Sym4<Real>& g) {
  const Triangle<Real> cotriad = cotriad_of(g.ss);
  const Triangle<Real> triad = inverse(cotriad);
  const Vec3<Real> shift = transposed_times(triad, g.ts);
  return {sqrt(norm2(shift) - g.tt), shift, cotriad, triad};
}

// sqrt(gamma) = sqrt(-g) / alpha, the proper volume of a unit coordinate cube.
template <class Real>
M1RAD_HD inline Real volume_element(const Frame<Real>& frame) {
  return frame.cotriad.xx * frame.cotriad.yy * frame.cotriad.zz;
}

// Orthonormal components of a spatial vector v^i.
template <class Real>
M1RAD_HD inline Vec3<Real> orthonormal(const Frame<Real>& frame, const Vec3<Real>& v) {
  return times(frame.cotriad, v);
}

// Coordinate components v^i of an orthonormal vector.
template <class Real>
M1RAD_HD inline Vec3<Real> contravariant(const Frame<Real>& frame, const Vec3<Real>& v) {
  return times(frame.triad, v);
}

// The energy at infinity, alpha E - beta.F. With `mass`, both energies leave the rest mass out.
template <class Real, class AnyFrame>
M1RAD_HD inline Real killing_energy(const AnyFrame& frame, const FourMomentum<Real>& row,
                                    const Real& mass) {
  return frame.lapse * row.energy + (frame.lapse - 1) * mass - inner(frame.shift, row.momentum);
}

// What the equations conserve, from the normal observer's (E, F), or a flux of these:
//   alpha (-T^t_t, T^t_i) = (alpha E - beta.F, F_i).
// With `mass`, both energies leave the rest mass out. `frame` needs no triad.
template <class Real, class AnyFrame>
M1RAD_HD inline FourMomentum<Real> covariant(const AnyFrame& frame, const FourMomentum<Real>& row,
                                             const Real& mass = Real(0)) {
  return {killing_energy(frame, row, mass), transposed_times(frame.cotriad, row.momentum)};
}

// Stands for the frame of Cartesian coordinates in flat space, where nothing needs converting.
struct FlatFrame {};

template <class Real>
M1RAD_HD inline Real killing_energy(FlatFrame /*frame*/, const FourMomentum<Real>& row,
                                    const Real& /*mass*/) {
  return row.energy;
}

// The velocity relative to the grid: v - shift/lapse.
template <class Real, class AnyFrame>
M1RAD_HD inline Vec3<Real> drift_of(const AnyFrame& frame, const Vec3<Real>& v) {
  if constexpr (std::is_same_v<AnyFrame, FlatFrame>) {
    return v;
  } else {
    return v - (1 / frame.lapse) * frame.shift;
  }
}

// The coordinate velocity dx^i/dt, in orthonormal components: lapse v - shift.
template <class Real, class AnyFrame>
M1RAD_HD inline Vec3<Real> grid_velocity(const AnyFrame& frame, const Vec3<Real>& v) {
  return frame.lapse * v - frame.shift;
}

// The EMF: the covariant components lapse E_i of an orthonormal electric field.
template <class Real, class AnyFrame>
M1RAD_HD inline Vec3<Real> covariant_emf(const AnyFrame& frame, const Vec3<Real>& E) {
  if constexpr (std::is_same_v<AnyFrame, FlatFrame>) {
    return E;
  } else {
    return frame.lapse * transposed_times(frame.cotriad, E);
  }
}

// The inverse of `covariant`. `frame` needs no cotriad.
template <class Real, class AnyFrame>
M1RAD_HD inline FourMomentum<Real> from_covariant(const AnyFrame& frame,
                                                  const FourMomentum<Real>& row,
                                                  const Real& mass = Real(0)) {
  const Vec3<Real> momentum = transposed_times(frame.triad, row.momentum);
  return {(row.energy - (frame.lapse - 1) * mass + inner(frame.shift, momentum)) / frame.lapse,
          momentum};
}

// A surface x^d = const as the normal observer sees it: a plane that moves along its unit normal.
// Coordinate speeds are (frame speed - speed) * rate, and the coordinate flux sqrt(-g) T^d_nu is
// volume_element * rate * covariant(the flux through the moving plane).
template <class Real>
struct Face {
  Vec3<Real> normal;
  Real speed;  // beta^d / (alpha sqrt(gamma^dd))
  Real rate;   // alpha sqrt(gamma^dd)
  M1RAD_RECORD(normal, speed, rate)
};

template <class Real>
M1RAD_HD inline Face<Real> face_of(const Frame<Real>& frame, int direction) {
  const Vec3<Real> gradient = transposed_times(frame.triad, unit_vector<Real>(direction));
  const Real length = sqrt(norm2(gradient));
  const Vec3<Real> normal = (1 / length) * gradient;
  return {normal, inner(normal, frame.shift) / frame.lapse, frame.lapse * length};
}

// The frame components m(e_a, e_b) of a tensor m_{mu nu}; e_t = (1, -beta^i) / alpha.
template <class Real>
M1RAD_HD inline Sym4<Real> frame_components(const Frame<Real>& frame, const Sym4<Real>& m) {
  const Real zero(0);
  const Real nt = 1 / frame.lapse;
  const Vec3<Real> ns = -nt * contravariant(frame, frame.shift);
  const auto e = [&frame](int a) { return contravariant(frame, unit_vector<Real>(a)); };
  const auto ts = [&](int a) { return contract(m, nt, ns, zero, e(a)); };
  const auto ss = [&](int a, int b) { return inner(contract(m.ss, e(a)), e(b)); };
  return {contract(m, nt, ns, nt, ns),
          {ts(0), ts(1), ts(2)},
          {ss(0, 0), ss(0, 1), ss(0, 2), ss(1, 1), ss(1, 2), ss(2, 2)}};
}

// m_ab T^ab. With m = sqrt(-g) d_i g_{mu nu} / 2 in frame components, it is the geometric source
// sqrt(-g) T^k_l Gamma^l_{ik} of the momentum sqrt(-g) T^t_i.
template <class Real>
M1RAD_HD inline Real contract(const Sym4<Real>& m, const Stress<Real>& T) {
  return m.tt * T.row.energy + 2 * inner(m.ts, T.row.momentum) +
         inner(contract(m.ss, T.left), T.right) + (m.ss.xx + m.ss.yy + m.ss.zz) * T.p;
}

}  // namespace m1rad::detail
