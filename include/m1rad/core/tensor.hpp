// Small tensors. Unless a name says otherwise, components are orthonormal.
#pragma once

#include "m1rad/core/record.hpp"

namespace m1rad {

template <class Real>
struct Vec3 {
  Real x, y, z;

  M1RAD_HD constexpr Real& operator[](int i) { return i == 0 ? x : (i == 1 ? y : z); }
  M1RAD_HD constexpr const Real& operator[](int i) const { return i == 0 ? x : (i == 1 ? y : z); }

  M1RAD_RECORD(x, y, z)
};

// A symmetric spatial tensor.
template <class Real>
struct Sym3 {
  Real xx, xy, xz, yy, yz, zz;
  M1RAD_RECORD(xx, xy, xz, yy, yz, zz)
};

// A symmetric spacetime tensor in blocks: time-time, time-space and space-space.
template <class Real>
struct Sym4 {
  Real tt;
  Vec3<Real> ts;
  Sym3<Real> ss;
  M1RAD_RECORD(tt, ts, ss)
};

// Energy and momentum per unit volume: the time row of a stress-energy tensor.
template <class Real>
struct FourMomentum {
  Real energy;
  Vec3<Real> momentum;
  M1RAD_RECORD(energy, momentum)
};

namespace detail {

// a.b. (Host codes define a macro named dot.)
template <class Real>
M1RAD_HD inline Real inner(const Vec3<Real>& a, const Vec3<Real>& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

// a.a
template <class Real>
M1RAD_HD inline Real norm2(const Vec3<Real>& a) {
  return inner(a, a);
}

// a x b
template <class Real>
M1RAD_HD inline Vec3<Real> cross(const Vec3<Real>& a, const Vec3<Real>& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// The unit vector along axis 0, 1 or 2.
template <class Real>
M1RAD_HD inline Vec3<Real> unit_vector(int axis) {
  return {constant<Real>(axis == 0), constant<Real>(axis == 1), constant<Real>(axis == 2)};
}

// m_ij a_j
template <class Real>
M1RAD_HD inline Vec3<Real> contract(const Sym3<Real>& m, const Vec3<Real>& a) {
  return {inner<Real>({m.xx, m.xy, m.xz}, a), inner<Real>({m.xy, m.yy, m.yz}, a),
          inner<Real>({m.xz, m.yz, m.zz}, a)};
}

// a_ij b_ij
template <class Real>
M1RAD_HD inline Real contract(const Sym3<Real>& a, const Sym3<Real>& b) {
  return a.xx * b.xx + a.yy * b.yy + a.zz * b.zz + 2 * (a.xy * b.xy + a.xz * b.xz + a.yz * b.yz);
}

// m_{mu nu} a^mu b^nu, for four-vectors a = (at, as) and b = (bt, bs).
template <class Real>
M1RAD_HD inline Real contract(const Sym4<Real>& m, const Real& at, const Vec3<Real>& as,
                              const Real& bt, const Vec3<Real>& bs) {
  return bt * (m.tt * at + inner(m.ts, as)) + inner(at * m.ts + contract(m.ss, as), bs);
}

}  // namespace detail
}  // namespace m1rad
