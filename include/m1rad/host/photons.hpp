// The calls with which a host counts photons, as one more conserved variable: w n u_R^t.
#pragma once

#include "m1rad/flux/photons.hpp"
#include "m1rad/host/radiation.hpp"
#include "m1rad/source/photons.hpp"

namespace m1rad::host {

template <class Real>
struct CountedExchange {
  Exchange<Real> exchange;
  Real photons;
};

// A small value, like the M1 Radiation that it holds.
template <class Opacity>
struct Photons {
  Radiation<Opacity> radiation;

  // The conserved variable of light that has this colour temperature in the fluid frame.
  template <class Real>
  M1RAD_HD Real to_conserved(const Geometry<Real>& at, const Primitives<Real>& cell,
                             const typename Gas<Real>::real_type& T_colour) const {
    const auto side = radiation.side(at, cell, {});
    return at.volume * side.comoving.J /
           (T_colour * detail::doppler_of(side.u, detail::reduced(side.R.row)));
  }

  // Its inverse.
  template <class Real>
  M1RAD_HD Real colour(const Geometry<Real>& at, const Primitives<Real>& cell,
                       const typename Gas<Real>::real_type& photons) const {
    return to_conserved(at, cell, photons);
  }

  // The primitive, which is positive and is reconstructed like E.
  template <class Real>
  M1RAD_HD Real to_primitive(const Geometry<Real>& at, const Moments<Real>& light,
                             const typename Gas<Real>::real_type& photons) const {
    return detail::photons_per_enthalpy(photons / at.volume, normal_light(at, light));
  }

  // w n u_R^d, from the radiation's flux at that face and the states that gave it.
  template <class Real>
  M1RAD_HD Real flux(const Geometry<Real>& at, int direction, const Flux<Real>& found,
                     const Moments<Real>& left, const Moments<Real>& right,
                     const typename Gas<Real>::real_type& left_primitive,
                     const typename Gas<Real>::real_type& right_primitive) const {
    const detail::Face<Real> face = detail::face_of(at.frame, direction);
    const auto side = [&](const Moments<Real>& light, const Real& ratio) {
      const Real p = detail::m1_stress(detail::row_of(normal_light(at, light))).p;
      return detail::PhotonSide<Real>{detail::max(ratio, Real(0)), at.volume * face.rate * p};
    };
    const FourMomentum<Real> row{-found.radiation.energy, found.radiation.momentum};
    return detail::photon_flux(side(left, left_primitive), side(right, right_primitive),
                               detail::from_covariant(at.frame, row).energy, face.speed);
  }

  // Radiation::exchange, with the photons solved for too. A cell that has none is given those of a
  // black body, and the status `radiation_repaired`. If the status is not usable, they come back.
  template <class Real>
  M1RAD_HD M1RAD_FLATTEN CountedExchange<Real> exchange(
      const Geometry<Real>& at, const Conserved<Real>& conserved, const Primitives<Real>& guess,
      const typename Gas<Real>::real_type& dt, const typename Gas<Real>::real_type& photons) const {
    using namespace detail;
    const Medium<Opacity>& plain = radiation.medium;
    const auto in = exchange_input(radiation.conventions, plain.gas, at, conserved, guess.gas, dt);
    const Real old =
        photons > 0 ? photons / at.volume : black_body_photons(plain.a_rad, in.radiation.energy);
    auto medium = counted(surrounded(plain, Surroundings<Real>{}, Real(1)), old);
    Outcome<Real> out = is_finite(photons) ? detail::exchange(ImplicitExchange{}, M1{}, medium, in)
                                           : refused(in, Status::invalid_input);
    if (!is_usable(out.status)) return {radiation.reported(at, conserved, guess, in, out), photons};
    if (photons <= 0) out.status = out.status | Status::radiation_repaired;
    medium.opacity.around.b2 = comoving_field2(in.B, out.state.gas.u);
    const Real now = photons_after(medium, out.state.gas, out.state.comoving.J,
                                   reduced(out.state.radiation), in.dt);
    return {radiation.reported(at, conserved, guess, in, out),
            photons > 0 ? photons * (now / old) : at.volume * now};
  }

 private:
  template <class Real>
  M1RAD_HD static detail::Reduced<Real> normal_light(const Geometry<Real>& at,
                                                     const Moments<Real>& light) {
    return detail::reduced(detail::normal_radiation(M1{}, at.frame, light));
  }
};

template <class Opacity>
Photons(Radiation<Opacity>) -> Photons<Opacity>;

}  // namespace m1rad::host
