// The part that evolves the radiation's viscous stress. flux/viscosity.hpp has the equations.
#pragma once

#include "m1rad/flux/viscosity.hpp"
#include "m1rad/scheme/part.hpp"

namespace m1rad {

struct RadiativeViscosity
    : detail::Part<RadiativeViscosity, detail::trait::has_source | detail::trait::reads_radius |
                                           detail::trait::mends_m1> {
  Viscosity viscosity;

  // A symmetric tensor without trace. Under a reflection (yz, xz, xy) is an axial vector.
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
      describe_as(detail::is::derived | detail::is::internal, f, s.anisotropy...);
    }
  };

  template <class Real>
  struct Conserved {
    Anisotropy<Real> anisotropy;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      describe_as(detail::is::fluxless, f, s.anisotropy...);
    }
  };

  template <class Setup>
  void operator()(const detail::hook::Configure<Setup>& h) {
    viscosity = h.setup.viscosity;
  }

  // It is neither reconstructed nor shown.
  template <class... T>
  M1RAD_HD void operator()(const detail::hook::FaceStates<T...>& /*h*/) const {}
  template <class... T>
  void operator()(const detail::hook::Show<T...>& /*h*/) const {}

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Conserve<T...>& h) const {
    h.U.anisotropy = h.P.anisotropy;
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Recover<T...>& h) const {
    h.cell.anisotropy = h.U.anisotropy;
  }

  template <class System, class Real, class... T>
  M1RAD_HD void operator()(const detail::hook::Flux<System, Real, T...>& h) const {
    using namespace detail;
    const auto &below = h.cell(0), &above = h.cell(1);
    const Real depth = h.shared.width * max(below.extinction, above.extinction);
    h.flux.radiation.momentum =
        h.flux.radiation.momentum + viscous_flux(below.anisotropy.tensor(),
                                                 above.anisotropy.tensor(), h.left.seen.R.p,
                                                 h.right.seen.R.p, depth, h.face.normal);
    h.flux.anisotropy = {Real(0), Real(0), filled<Vec3<Real>>(Real(0))};
  }

  template <class System, class Real, class... T>
  M1RAD_HD void operator()(const detail::hook::Source<System, Real, T...>& h) const {
    using namespace detail;
    static_assert(std::is_same_v<typename System::Closure, M1>, "RadiativeViscosity needs M1");
    const Real width = h.around.least_width();
    const Real p = m1_pressure_ratio(norm2(h.P.zamo.f)) * h.P.zamo.E;
    const Sym3<Real> pi = h.P.anisotropy.tensor();
    h.S.radiation = h.S.radiation + h.around.source(viscous_stress(pi, p, width * h.P.extinction));
    const Real path = mixing_length(viscosity, h.around.radius(), h.P.extinction);
    Sym3<Real> rate = h.density * anisotropy_rate(pi, strain_at(h), h.P.zamo.f, path, width);
    h.S.anisotropy = {rate.xx, rate.yy, {rate.yz, rate.xz, rate.xy}};
  }

 private:
  template <class F, class... S>
  M1RAD_HD static constexpr void describe_as(unsigned more, const F& f, S&... s) {
    using namespace detail;
    const unsigned all = is::radiative | more;
    f(scalar("pi_xx", all), s.xx...), f(scalar("pi_yy", all), s.yy...);
    f(Variable{"pi_not_", all, Parity::axial}, s.mixed...);
  }

  // The shear of the radiation's rest frame, on the normal observer's clock.
  template <class System, class Real, class AnyFrame, class Around>
  M1RAD_HD static Sym3<Real> strain_at(
      const detail::hook::Source<System, Real, AnyFrame, Around>& h) {
    using namespace detail;
    constexpr bool flat = std::is_same_v<AnyFrame, FlatFrame>;
    const auto velocity = [&h](int d, int offset) M1RAD_FLATTEN {
      return frame_velocity(h.around.cell(d, offset).zamo.f);
    };
    Vec3<Real> own = frame_velocity(h.P.zamo.f);
    auto strain = filled<Sym3<Real>>(Real(0));
    h.around.for_each_axis([&](int d) {
      const Real spacing = h.around.spacing(d);
      Vec3<Real> v[3]{velocity(d, -1), own, velocity(d, 1)};
      if constexpr (flat) {
        strain = strain + symmetrised((1 / (2 * spacing)) * (v[2] - v[0]), unit_vector<Real>(d));
      } else {
        strain = strain +
                 strain_across(d, spacing, h.frame, h.around.face(d, 0), h.around.face(d, 1), v);
      }
    });
    if constexpr (!flat) strain = timelike_factor(h.frame) * strain;
    return strain;
  }
};

}  // namespace m1rad
