// The calls with which a host evolves the photon number, as one more conserved variable: w N^t.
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

// One side of a face.
template <class Real>
struct PhotonState {
  Primitives<Real> primitives;  // reconstructed, like `ratio`
  Real ratio;
  Real cell_ratio, extinction;  // of the cell on that side; the second from its FluidFrame
};

// A small value, like the M1 Radiation that it holds.
template <class Opacity>
struct Photons {
  Radiation<Opacity> radiation;

  // w N^t, for radiation with this comoving colour temperature.
  template <class Real>
  M1RAD_HD Real to_conserved(const Geometry<Real>& at, const Primitives<Real>& cell,
                             detail::ByValue<Real> T_colour) const {
    const auto side = radiation.side(at, cell, {});
    return at.volume * side.comoving.J /
           (T_colour * detail::doppler_of(side.u, detail::reduced(side.R.row)));
  }

  // Its inverse.
  template <class Real>
  M1RAD_HD Real colour(const Geometry<Real>& at, const Primitives<Real>& cell,
                       detail::ByValue<Real> photons) const {
    return to_conserved(at, cell, photons);
  }

  // The primitive, N/E, which is positive and is reconstructed like E.
  template <class Real>
  M1RAD_HD Real to_primitive(const Geometry<Real>& at, const Moments<Real>& rad,
                             detail::ByValue<Real> photons) const {
    return photons / (at.volume * detail::kept_positive(rad.E));
  }

  // w N^d, from the radiation's flux at that face and the arguments that gave it.
  template <class Real>
  M1RAD_HD Real flux(const Geometry<Real>& at, int direction, detail::ByValue<Real> spacing,
                     const Flux<Real>& found, const PhotonState<Real>& left,
                     const PhotonState<Real>& right) const {
    using namespace detail;
    const Face<Real> face = face_of(at.frame, direction);
    const auto side = [&](const PhotonState<Real>& s) {
      const RadiationSide<Real> rad = radiation.side(at, s.primitives, face.normal);
      return photon_side(rad.R, face.normal, rad.vn, max(s.ratio, Real(0)), s.cell_ratio);
    };
    const Real area = at.volume * face.rate;
    const FourMomentum<Real> row = normal_row({at.frame, Real(1), at.sliced}, found.radiation);
    const Real depth =
        spacing * at.frame.lapse / face.rate * (left.extinction + right.extinction) / 2;
    const Real energy_flux = row.energy / max(area, tiny<Real>());
    return area * photon_flux(side(left), side(right), energy_flux, face.speed,
                              found.speed / face.rate, depth);
  }

  // Radiation::exchange (the implicit solve) with photon number. N <= 0 is reset to a black body's,
  // with the status `radiation_repaired`. If the status is not usable, `photons` comes back.
  template <class Real>
  M1RAD_HD M1RAD_FLATTEN CountedExchange<Real> exchange(const Geometry<Real>& at,
                                                        const Conserved<Real>& conserved,
                                                        const Primitives<Real>& guess,
                                                        detail::ByValue<Real> dt,
                                                        detail::ByValue<Real> photons) const {
    using namespace detail;
    const Medium<Opacity>& plain = radiation.medium;
    require_device_callable(plain.opacity);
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
};

template <class Opacity>
M1RAD_GUIDE Photons(Radiation<Opacity>)->Photons<Opacity>;

}  // namespace m1rad::host
