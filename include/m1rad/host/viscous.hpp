// The calls with which a host adds radiative viscosity to M1. Each cell keeps one more tensor, its
// anisotropy, which starts at 0. Its components are orthonormal, and it has no flux.
#pragma once

#include "m1rad/flux/viscosity.hpp"
#include "m1rad/host/curvature.hpp"

namespace m1rad::host {

// What viscosity reads of a cell.
template <class Real>
struct ViscousCell {
  Sym3<Real> anisotropy;
  Real extinction;  // that of its FluidFrame
};

// A cell's neighbour along one direction, and the face between them.
template <class Real>
struct Beside {
  Geometry<Real> face, centre;
  Moments<Real> radiation;
};

struct Viscous {
  Viscosity viscosity{};

  // What is added to the radiation's flux, between the cells `below` and `above`. The other
  // arguments are those of Radiation::flux.
  template <class Real>
  M1RAD_HD FourMomentum<Real> flux(const Geometry<Real>& at, int direction,
                                   detail::ByValue<Real> spacing, const Moments<Real>& left,
                                   const Moments<Real>& right, const ViscousCell<Real>& below,
                                   const ViscousCell<Real>& above) const {
    using namespace detail;
    const Face<Real> face = face_of(at.frame, direction);
    const Real depth =
        spacing * at.frame.lapse / face.rate * max(below.extinction, above.extinction);
    return face.rate * host_row(at, {Real(0), viscous_flux(below.anisotropy, above.anisotropy,
                                                           pressure(at, left), pressure(at, right),
                                                           depth, face.normal)});
  }

  // What is added to the radiation's source. `width` is the cell's least proper width.
  template <class Real, class Curvature>
  M1RAD_HD FourMomentum<Real> source(const Geometry<Real>& at, const Moments<Real>& rad,
                                     const ViscousCell<Real>& cell, detail::ByValue<Real> width,
                                     const Curvature& curvature) const {
    using namespace detail;
    return geometric_source(
        at, viscous_stress(cell.anisotropy, pressure(at, rad), width * cell.extinction), curvature);
  }

  // One direction's part of the strain. Sum it over those that are evolved.
  template <class Real>
  M1RAD_HD Sym3<Real> strain(const Geometry<Real>& at, int direction, detail::ByValue<Real> spacing,
                             const Moments<Real>& rad, const Beside<Real>& below,
                             const Beside<Real>& above) const {
    const Vec3<Real> v[3]{velocity(below.centre, below.radiation), velocity(at, rad),
                          velocity(above.centre, above.radiation)};
    return detail::strain_across(direction, spacing, at.frame, below.face.frame, above.face.frame,
                                 v);
  }

  // d anisotropy / dt, at the distance `radius` from the origin.
  template <class Real>
  M1RAD_HD Sym3<Real> rate(const Geometry<Real>& at, const Moments<Real>& rad,
                           const ViscousCell<Real>& cell, const Sym3<Real>& strain,
                           detail::ByValue<Real> radius, detail::ByValue<Real> width) const {
    using namespace detail;
    return at.frame.lapse * anisotropy_rate(cell.anisotropy, timelike_factor(at.frame) * strain,
                                            orthonormal(at.frame, rad.f),
                                            mixing_length(viscosity, radius, cell.extinction),
                                            width);
  }

 private:
  template <class Real>
  M1RAD_HD static Real pressure(const Geometry<Real>& at, const Moments<Real>& rad) {
    return detail::stress(M1{}, detail::reduced(detail::normal_radiation(M1{}, at.frame, rad))).p;
  }

  template <class Real>
  M1RAD_HD static Vec3<Real> velocity(const Geometry<Real>& at, const Moments<Real>& rad) {
    return detail::frame_velocity(detail::realizable(M1{}, detail::orthonormal(at.frame, rad.f)));
  }
};

}  // namespace m1rad::host
