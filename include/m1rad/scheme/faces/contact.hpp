// The part that a system has under Hllc: the contact at each face, and how far it gives way to HLL.
// It precedes the optional parts, whose fluxes may follow those that it changes.
#pragma once

#include "m1rad/scheme/faces/caution.hpp"
#include "m1rad/scheme/faces/hydrostatic.hpp"
#include "m1rad/scheme/faces/trapped.hpp"

namespace m1rad::detail {

struct ContactWave : Part<ContactWave, trait::contact> {
  template <class Real>
  struct Shared {
    Real P[2];     // the total pressure on each side, which is reconstructed as such
    Real mass[2];  // of each half cell, over half its cell's
    Real calm;     // from 0 to 1: how far the contact may be kept
    Real slip2;    // (Delta u)^2 between the cells
    Contact<Real> contact;
  };

  // The flux is HLL's until `set_contact`. It stays so in a force-free field, and beside a shock in
  // any direction, against the carbuncle (Quirk 1994). A rarefaction has none, and HLL there would
  // erode the surface of a torus that shears past it. But one with (Delta u)^2 near 1 opens a
  // vacuum, which HLLC would fill with hot gas.
  template <class System, class Real, class... T>
  M1RAD_HD void operator()(const hook::FaceStates<System, Real, T...>& h) const {
    h.face.shared.contact = filled<Contact<Real>>(Real(0));
    const Real jump2 = norm2(h.cell(1).gas.u - h.cell(0).gas.u);
    const Real vacuum = h.across.abrupt * excess_over(jump2, Real(0.5));
    h.face.shared.slip2 = jump2;
    h.face.shared.calm = 1 - max(max(h.across.shock, vacuum), h.across.force_free);
    h.face.shared.mass[0] = h.face.shared.mass[1] = Real(1);
  }

  // What is left of HLL under a normal field is taken off the entropy wave, as in HLLEM (Einfeldt
  // et al. 1991). That has the jumps of rho and p less their adiabatic parts, at a constant
  // p + J/3, and the velocity of the side that has more.
  template <class System, class Real, class... T>
  M1RAD_HD void operator()(const hook::Flux<System, Real, T...>& h) const {
    if constexpr (System::magnetised) {
      const GasState<Real>&L = h.left.P.gas, &R = h.right.P.gas;
      const Real left = trapped_at<System>(h.left.P, h.shared);
      const Real right = trapped_at<System>(h.right.P, h.shared);
      const Real gamma = constant<Real>(h.system.eos.gamma), third = constant<Real>(1.0 / 3);
      const Real gas = gamma * (L.p + R.p), radiation = 4 * third * (left + right);
      const Real squeeze = ((R.p - L.p) + (right - left)) / (gas + radiation);
      const auto jump = [&](const Real& rho, const Real& p, const Real& sign) {
        const Mask<Real> up = sign > Real(0);
        return conserved(h.system.eos, GasState<Real>{rho, p, select(up, R.u, L.u)},
                         select(up, h.right.W, h.left.W));
      };
      const Real rho =
          h.shared.contact.excess * ((R.rho - L.rho) - 2 * min(L.rho, R.rho) * squeeze);
      h.flux.gas = h.flux.gas + jump(rho, Real(0), rho);
      if constexpr (is_radiative<typename System::Closure>) {
        if (!any(h.shared.trapping > Real(0))) return;
        const Real p = h.shared.contact.excess * h.shared.trapping * ((R.p - L.p) - gas * squeeze);
        const Vec3<Real> u = select(p > Real(0), L.u, R.u);
        const Real W = select(p > Real(0), h.left.W, h.right.W);
        h.flux.gas = h.flux.gas + jump(Real(0), p, p);
        h.flux.radiation =
            h.flux.radiation - FourMomentum<Real>{p * (4 * W * W - 1), (4 * p * W) * u};
      }
    }
  }
};

// Sets the contact, once the sides have their signal speeds. With a normal field B_n, shear and
// currents move away from it as Alfven and slow waves. HLL then keeps the share c_An/c of the flux,
// with the Alfven speed c_An = |B_n| / (W (W sqrt(w + b^2) - |b^t|)), so it damps them as upwinding
// would.
template <class System, class Real>
M1RAD_HD inline void set_contact(FaceSides<System, Real>& at, const Face<Real>& face) {
  const auto& [left, right] = at.sides;
  Real pressures(0), Bn(0), per_alfven = unbounded<Real>();
  const Real& weight = at.shared.calm;
  if constexpr (System::magnetised)
    Bn = max(abs(inner(left.P.B, face.normal)), abs(inner(right.P.B, face.normal)));
  const auto acoustic = [&](const Side<System, Real>& side, const Real& P) {
    const Real enthalpy = side.stiffness.stiffness + side.stiffness.slack;
    AcousticSide<Real> own{P, side.vn, enthalpy * square(side.W), Real(1)};
    pressures = pressures + side.P.gas.p + trapped_at<System>(side.P, at.shared);
    if constexpr (System::magnetised) {
      const Real b2 = 2 * side.maxwell.p, bt = inner(side.P.B, side.P.gas.u);
      const Real w = max(enthalpy - b2, side.P.gas.rho);
      per_alfven = min(per_alfven, side.W * (sqrt(own.inertia) - abs(bt)));
      own.inertia = own.inertia - square(bt), own.relief = 1 + square(Bn * side.per_W) / w;
      pressures = pressures + side.maxwell.p;
    }
    return own;
  };
  const Speeds<Real> signals = hull(left.sound, right.sound);
  const AcousticSide<Real> L = acoustic(left, at.shared.P[0]), R = acoustic(right, at.shared.P[1]);
  Contact<Real> contact = contact_between(L, R, signals, face.speed, at.shared.slip2);
  const Real portion = 1 / pressures, excess = weight * contact.excess;
  contact.work = portion * contact.work, contact.push = portion * contact.push;
  Real alfven(0);
  if constexpr (System::magnetised)
    alfven = 2 * Bn / max((signals.upper - signals.lower) * per_alfven, 2 * Bn + tiny<Real>());
  at.shared.contact = (weight * (1 - alfven)) * contact;
  at.shared.contact.excess = alfven * excess;
}

}  // namespace m1rad::detail
