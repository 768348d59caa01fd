// The magnetic field of ideal MHD. Its stress is added to the gas's, and it is evolved as the flux
// through each face, by constrained transport with the EMF on the edges (Evans & Hawley 1988).
#pragma once

#include "m1rad/gas/magnetised.hpp"
#include "m1rad/metric/frame.hpp"
#include "m1rad/scheme/field/emf.hpp"
#include "m1rad/scheme/part.hpp"

namespace m1rad {

// Its source is the EMF at cell centres.
struct MagneticField
    : detail::Part<MagneticField, detail::trait::field | detail::trait::has_source> {
  template <class Real>
  struct Primitive {
    Vec3<Real> B;
    M1RAD_VARIABLES((B, Variable{"B", 0, Parity::magnetic}))
  };

  template <class Real>
  struct OnFaces {
    Real B;  // sqrt(gamma) B^d

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      Primitive<Real>::describe(f, s...);
    }
  };

  template <class Real>
  struct Summed {
    detail::FaceEmf<Real> emf;  // it is summed in arrays of its own
    Real poynting;              // the field's part of the flux of energy at infinity
    M1RAD_VARIABLES((emf, scalar("emf", is::fluxless | is::sourceless)),
                    (poynting, scalar("poynting", is::sourceless)))
  };

  template <class Real>
  struct Side {
    detail::Stress<Real> maxwell;
  };

  template <class... T>
  void operator()(const detail::hook::Read<T...>& h) const {
    h.cell.B = h.state.B;
    h.require(detail::all_finite(h.cell.B), "B is NaN or infinite");
  }

  template <class... T>
  void operator()(const detail::hook::Write<T...>& h) const {
    h.state.B = h.P.B;
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Expose<T...>& h) const {
    h.law.around.b2 = detail::comoving_field2(h.P.B, h.P.gas.u);
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Conserve<T...>& h) const {
    add_row(detail::field_stress(h.P.B, h.P.gas.u, h.W).row, h.U.gas);
  }

  // The fast speed across the field bounds all others: c^2 = (gamma p + b^2)/(w + b^2).
  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Complete<T...>& h) const {
    h.side.maxwell = detail::field_stress(h.side.P.B, h.side.P.gas.u, h.side.W);
    h.side.stiffness.stiffness = h.side.stiffness.stiffness + 2 * h.side.maxwell.p;
  }

  // The flux of B is v_n B - B_n v, which is n x E for the electric field E = B x v.
  template <class System, class Real, class... T>
  M1RAD_HD void operator()(const detail::hook::Flux<System, Real, T...>& h) const {
    using namespace detail;
    const Vec3<Real>& n = h.face.normal;
    const auto induction = [&](const Share<Real>& share, const auto& side) {
      return advection(share, side.vn) * side.P.B -
             (share.flux * inner(side.P.B, n)) * drift_of(h.frame, side.per_W * side.P.gas.u);
    };
    Vec3<Real> E = cross(induction(h.share.left, h.left) + induction(h.share.right, h.right), n);
    h.flux.emf = {covariant_emf(h.frame, E), upwinding(h), Real(0)};
    FourMomentum<Real> row = shared_flux(h.share.left, h.left.maxwell, n) +
                             shared_flux(h.share.right, h.right.maxwell, n);
    if constexpr (System::has_contact)
      row = row + h.at_contact(h.left.maxwell.p, h.right.maxwell.p);
    add_row(row, h.flux.gas);
    h.flux.poynting = killing_energy(h.frame, row, Real(0));
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Source<T...>& h) const {
    using namespace detail;
    const auto& u = h.P.gas.u;
    h.S.gas.momentum = h.S.gas.momentum + h.around.source(field_stress(h.P.B, u, h.W)).momentum;
    h.S.emf.E = covariant_emf(h.frame, cross(h.P.B, drift_of(h.frame, (1 / h.W) * u)));
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Offer<T...>& h) const {
    h.input.gas = detail::less_static_field(h.U.gas, h.input.B);
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Take<T...>& h) const {
    h.cell.B = h.update.input.B;
    h.U.gas.energy = h.U.gas.energy + detail::norm2(h.cell.B) / 2;
  }

 private:
  // (v_n / fastest signal speed) D / (D + b^2). Where the field outweighs the gas, upwinding would
  // feed the noise of its motion back.
  template <class Hook>
  M1RAD_HD static auto upwinding(const Hook& h) {
    const auto mass = h.left.U.mass + h.right.U.mass;
    const auto b2 = 2 * (h.left.maxwell.p + h.right.maxwell.p);
    const auto signals = fastest(hull(h.left.sound, h.right.sound), h.face.speed);
    return ((h.left.vn + h.right.vn) / 2 - h.face.speed) * mass / (signals * (mass + b2));
  }

  template <class Real>
  M1RAD_HD static void add_row(const FourMomentum<Real>& row, detail::GasConserved<Real>& U) {
    U.energy = U.energy + row.energy, U.momentum = U.momentum + row.momentum;
  }
};

namespace detail {

// Gives both sides of a face, before they are completed, the face's own field along its normal.
template <class Sides, class Real>
M1RAD_HD inline void set_normal_field(Sides& face, const Vec3<Real>& n, const Real& Bn) {
  for (auto& side : face.sides) side.P.B = (side.P.B - inner(side.P.B, n) * n) + Bn * n;
}

}  // namespace detail
}  // namespace m1rad
