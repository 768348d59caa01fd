// The magnetic field of ideal MHD. Its stress is added to the gas's, and it is evolved as the flux
// through each face, by the electric field along the face's edges (Evans & Hawley 1988).
#pragma once

#include "m1rad/flux/riemann.hpp"
#include "m1rad/gas/magnetised.hpp"
#include "m1rad/metric/frame.hpp"
#include "m1rad/scheme/field/edge.hpp"
#include "m1rad/scheme/part.hpp"

namespace m1rad {

struct MagneticField : detail::Part<MagneticField> {
  static constexpr bool is_field = true;
  static constexpr bool has_source = true;  // the edges read the electric field of the cells too

  template <class Real>
  struct Primitive {
    Vec3<Real> B;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(detail::field_vector("B"), s.B...);
    }
  };

  template <class Real>
  struct OnFaces {
    Real B;  // sqrt(gamma) B^d

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(detail::field_vector("B"), s.B...);
    }
  };

  template <class Real>
  struct Summed {
    detail::FaceElectric<Real> electric;
    Real poynting;  // the field's part of the flux of energy at infinity

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(detail::any_scalar("electric"), s.electric...);
      f(detail::without_source(detail::any_scalar("poynting")), s.poynting...);
    }
  };

  template <class Real>
  struct Side {
    detail::Stress<Real> maxwell;
  };

  template <class State, class Primitives>
  const char* read(const State& state, Primitives& P) const {
    P.B = state.B;
    return detail::all_finite(P.B) ? nullptr : "B is NaN or infinite";
  }

  template <class Primitives, class State>
  void write(const Primitives& P, State& state) const {
    state.B = P.B;
  }

  template <class Primitives, class Law>
  M1RAD_HD void expose(const Primitives& P, Law& law) const {
    law.around.b2 = detail::comoving_field2(P.B, P.gas.u);
  }

  template <class System, class Primitives, class Real, class Conserveds>
  M1RAD_HD void conserve(const System& /*system*/, const Primitives& P, const Real& W,
                         Conserveds& U) const {
    add_row(detail::field_stress(P.B, P.gas.u, W).row, U.gas);
  }

  // The fast speed across the field bounds all others: c^2 = (gamma p + b^2)/(w + b^2).
  template <class System, class Face, class Real, class AllSide>
  M1RAD_HD void complete(const System& /*system*/, const Face& /*face*/, const Vec3<Real>& /*n*/,
                         AllSide& side, detail::Stiffness<Real>& sound) const {
    side.maxwell = detail::field_stress(side.P.B, side.P.gas.u, side.W);
    sound.stiffness = sound.stiffness + 2 * side.maxwell.p;
  }

  // The flux of B is v_n B - B_n v, which is n x E for the electric field E = B x v.
  template <class System, class At, class Found>
  M1RAD_HD void add_flux(const System& /*system*/, const At& at, Found& found) const {
    using namespace detail;
    using Real = RealOf<decltype(found.flux)>;
    const Vec3<Real>& n = at.face.normal;
    const auto induction = [&](const Share<Real>& share, const auto& side) {
      return (share.flux * side.vn + share.state) * side.P.B -
             (share.flux * inner(side.P.B, n)) * drift_of(at.frame, side.per_W * side.P.gas.u);
    };
    Vec3<Real> E =
        cross(induction(at.share.left, at.left) + induction(at.share.right, at.right), n);
    found.flux.electric = {voltage_of(at.frame, E), wind_at(at)};
    FourMomentum<Real> row = shared_flux(at.share.left, at.left.maxwell, n) +
                             shared_flux(at.share.right, at.right.maxwell, n);
    add_row(row, found.flux.gas);
    found.flux.poynting = killing_energy(at.frame, row, Real(0));
  }

  template <class System, class Primitives, class Place, class Sources>
  M1RAD_HD void add_source(const System& /*system*/, const Primitives& P, const Place& at,
                           Sources& S) const {
    using namespace detail;
    S.gas.momentum = S.gas.momentum + at.force(field_stress(P.B, P.gas.u, at.W));
    S.electric.E = voltage_of(at.frame, cross(P.B, drift_of(at.frame, (1 / at.W) * P.gas.u)));
  }

  template <class Conserveds, class Input>
  M1RAD_HD void offer(const Conserveds& U, Input& input) const {
    input.gas = detail::less_static_field(U.gas, input.B);
  }

  template <class System, class Conserveds, class Result, class Primitives, class Transfers>
  M1RAD_HD void take(const System& /*system*/, const Conserveds& /*before*/,
                     const Result& /*exchanged*/, Primitives& P, Conserveds& U,
                     Transfers& /*X*/) const {
    U.gas.energy = U.gas.energy + detail::norm2(P.B) / 2;
  }

 private:
  // The gas's speed through a face over that of its fastest signal, as far as the gas carries the
  // field: where the field outweighs it, upwinding would feed the noise of its motion back.
  template <class At>
  M1RAD_HD static auto wind_at(const At& at) {
    const auto mass = at.left.U.mass + at.right.U.mass;
    const auto b2 = 2 * (at.left.maxwell.p + at.right.maxwell.p);
    const auto signals = fastest(hull(at.left.sound, at.right.sound), at.face.speed);
    return ((at.left.vn + at.right.vn) / 2 - at.face.speed) * mass / (signals * (mass + b2));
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
