// The part that evolves the radiation's viscous stress.
#pragma once

#include "m1rad/flux/viscosity.hpp"
#include "m1rad/scheme/cold.hpp"
#include "m1rad/scheme/part.hpp"

namespace m1rad {

struct RadiativeViscosity : detail::Part<RadiativeViscosity> {
  static constexpr bool has_source = true;
  static constexpr bool reads_radius = true;

  Viscosity viscosity;

  // A symmetric tensor without trace. A mirror treats (yz, xz, xy) as an axial vector.
  template <class Real>
  struct Anisotropy {
    Real xx, yy;
    Vec3<Real> mixed;

    M1RAD_HD Sym3<Real> tensor() const { return {xx, mixed.z, mixed.y, yy, mixed.x, -(xx + yy)}; }
  };

  template <class Real>
  struct Primitive {
    Anisotropy<Real> anisotropy;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(detail::not_stored(detail::any_scalar("pi_xx")), s.anisotropy.xx...);
      f(detail::not_stored(detail::any_scalar("pi_yy")), s.anisotropy.yy...);
      f(detail::not_stored(detail::axial_vector("pi_not_")), s.anisotropy.mixed...);
    }
  };

  template <class Real>
  struct Conserved {
    Anisotropy<Real> anisotropy;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      Primitive<Real>::describe(
          [&f](const detail::Variable& variable, auto&... x) { f(without_flux(variable), x...); },
          s...);
    }
  };

  template <class Setup>
  void configure(const Setup& setup) {
    viscosity = setup.viscosity;
  }

  template <class... A>
  M1RAD_HD void face_states(A&&... /*a*/) const {}

  template <class Primitives, class F>
  void show(const Primitives& /*P*/, const F& /*f*/) const {}

  template <class System, class Primitives, class Real, class Conserveds>
  M1RAD_HD void conserve(const System& /*system*/, const Primitives& P, const Real& /*W*/,
                         Conserveds& U) const {
    U.anisotropy = P.anisotropy;
  }

  template <class Conserveds, class Primitives>
  M1RAD_HD void recover(const Conserveds& U, Primitives& P) const {
    P.anisotropy = U.anisotropy;
  }

  template <class System, class At, class Found>
  M1RAD_HD void add_flux(const System& /*system*/, const At& at, Found& found) const {
    using namespace detail;
    using Real = RealOf<decltype(found.flux)>;
    const Real depth = at.shared.width * max(at.cell(0).extinction, at.cell(1).extinction);
    found.flux.radiation.momentum =
        found.flux.radiation.momentum +
        viscous_flux(at.cell(0).anisotropy.tensor(), at.cell(1).anisotropy.tensor(),
                     at.left.seen.R.p, at.right.seen.R.p, depth, at.face.normal);
    found.flux.anisotropy = {Real(0), Real(0), filled<Vec3<Real>>(Real(0))};
  }

  template <class System, class Primitives, class Place, class Sources>
  M1RAD_HD void add_source(const System& /*system*/, const Primitives& P, const Place& at,
                           Sources& S) const {
    using namespace detail;
    using Real = RealOf<Primitives>;
    static_assert(std::is_same_v<typename System::Closure, M1>, "RadiativeViscosity needs M1");
    const Real width = least_width<Real>(at.around);
    const Real p = m1_pressure_ratio(norm2(P.light.f)) * P.light.E;
    S.radiation.momentum = S.radiation.momentum +
                           at.force(viscous_stress(P.anisotropy.tensor(), p, width * P.extinction));

    const Real path = momentum_path(viscosity, at.around.radius(), P.extinction);
    Sym3<Real> rate =
        at.density * anisotropy_rate(P.anisotropy.tensor(), strain_at(at), P.light.f, path, width);
    S.anisotropy = {rate.xx, rate.yy, {rate.yz, rate.xz, rate.xy}};
  }

 private:
  // As far as it drives the anisotropy, on the normal observer's clock.
  template <class Place>
  M1RAD_HD static auto strain_at(const Place& at) {
    using namespace detail;
    using Real = decltype(at.W);
    constexpr bool flat = std::is_same_v<std::decay_t<decltype(at.frame)>, FlatFrame>;
    const auto velocity = [&at](int d, int offset) {
      return frame_velocity(at.around.cell(d, offset).light.f);
    };
    Vec3<Real> own = velocity(0, 0);
    auto strain = filled<Sym3<Real>>(Real(0));
    at.around.for_each_axis([&](int d) {
      const Real spacing(at.around.spacing(d));
      Vec3<Real> v[3]{velocity(d, -1), own, velocity(d, 1)};
      if constexpr (flat) {
        strain = strain + symmetrised((1 / (2 * spacing)) * (v[2] - v[0]), unit_vector<Real>(d));
      } else {
        strain = strain +
                 strain_across(d, spacing, at.frame, at.around.face(d, 0), at.around.face(d, 1), v);
      }
    });
    if constexpr (!flat) strain = causal_share(at.frame) * strain;
    return strain;
  }
};

}  // namespace m1rad
