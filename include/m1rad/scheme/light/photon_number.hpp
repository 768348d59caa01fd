// The number of photons, (n u_R^mu);mu = their rate of emission less absorption, which gives the
// radiation a colour temperature of its own (Sadowski & Narayan 2015).
#pragma once

#include "m1rad/flux/photons.hpp"
#include "m1rad/scheme/part.hpp"
#include "m1rad/scheme/repairs/flags.hpp"
#include "m1rad/source/photons.hpp"

namespace m1rad {

struct PhotonNumber : detail::Part<PhotonNumber, detail::trait::photon_number> {
  double per_root_a = 1;  // a_rad^(-1/4)

  template <class Real>
  struct Primitive {
    Real hardness;  // T_colour / T_rad
    M1RAD_VARIABLES((hardness, scalar("hardness", is::radiative | is::positive)))
  };

  template <class Real>
  struct Derived {
    Real photon_ratio;  // N/E
    M1RAD_VARIABLES((photon_ratio, scalar("photon_ratio", is::positive)))
  };

  template <class Real>
  using Side = Derived<Real>;

  template <class Real>
  struct Conserved {
    Real photons;
    M1RAD_VARIABLES((photons, scalar("N", is::radiative | is::positive | is::sourceless)))
  };

  template <class Real>
  struct Transfer {
    Real photons_made;
    M1RAD_VARIABLES((photons_made, scalar("N")))
  };

  template <class Setup>
  void operator()(const detail::hook::Configure<Setup>& h) {
    per_root_a = 1 / std::sqrt(std::sqrt(h.setup.a_rad));
  }

  template <class System, class State>
  void operator()(const detail::hook::Read<System, State>& h) const {
    const double T = h.state.T_colour;
    h.require(detail::is_finite(T) && T >= 0, "T_colour is negative, NaN or infinite");
    (*this)(detail::hook::Colour<System>{T, h.cell});
  }

  template <class... T>
  void operator()(const detail::hook::Write<T...>& h) const {
    h.state.T_colour = colour_of(h.P);
  }

  template <class... T>
  void operator()(const detail::hook::Show<T...>& h) const {
    const double colour = colour_of(h.P);
    h.f(detail::scalar("T_colour"), colour);
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Expose<T...>& h) const {
    h.law.hardness = h.P.hardness;
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Conserve<T...>& h) const {
    h.U.photons = photons_in(h.P, detail::reduced(h.U.radiation));
  }

  template <class System, class Real, class... T>
  M1RAD_HD void operator()(const detail::hook::FaceStates<System, Real, T...>& h) const {
    auto& [left, right] = h.face.sides;
    detail::reconstruct<Derived<Real>>(h.recon, h.cell, left, right);
    left.P.hardness = h.cell(0).hardness, right.P.hardness = h.cell(1).hardness;
  }

  template <class System, class... T>
  M1RAD_HD void operator()(const detail::hook::Flux<System, T...>& h) const {
    static_assert(std::is_same_v<typename System::Closure, M1>, "PhotonNumber needs M1");
    const auto side = [&h](const auto& s, int i) {
      return detail::photon_side(s.seen.R, h.face.normal, s.vn, s.photon_ratio,
                                 h.cell(i).photon_ratio);
    };
    h.flux.photons = detail::photon_flux(
        side(h.left, 0), side(h.right, 1), h.flux.radiation.energy, h.face.speed, h.speed,
        h.shared.width * (h.cell(0).extinction + h.cell(1).extinction) / 2);
  }

  template <class System>
  void operator()(const detail::hook::Heat<System>& h) const {
    h.S.photons = h.radiation / colour_of(h.P);
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Carry<T...>& h) const {
    h.U.photons = h.U.photons + h.X.photons_made;
  }

  // Where N <= 0 even after FOFC, the cell gets its old N/E.
  template <class System, class Real, class Old>
  M1RAD_HD void operator()(const detail::hook::Repair<System, Real, Old>& h) const {
    using namespace detail;
    Real &photons = h.update.U.photons, &made = h.update.carried.photons_made;
    const Mask<Real> empty = !(photons + made > Real(0)) && h.update.lanes;
    if (!any(empty)) return;
    h.update.flags.set(flag::photons_repaired, h.update.after_fofc(empty));
    const Real energy = max(abs(h.update.input.radiation.energy), tiny<Real>());
    photons = select(empty, h.old().photon_ratio * energy, photons);
    made = select(empty, Real(0), made);
  }

  // Radiation that a floor adds has the cell's N/E.
  template <class System, class Real>
  M1RAD_HD void operator()(const detail::hook::Take<System, Real>& h) const {
    using namespace detail;
    Real &N = h.U.photons, &made = h.X.photons_made;
    const Real old = N + (h.solved.radiation.energy / h.update.unfloored - 1) * (N + made) + made;
    h.cell.hardness = 1;
    N = photons_after(counted(h.system.medium_at(h.system, h.cell), old), h.cell.gas,
                      h.cell.radiation.J, h.cell.zamo, h.update.input.dt);
    made = made + (N - old);
    h.cell.hardness = photons_in(h.cell, h.cell.zamo) / N;
    h.cell.photon_ratio = N / h.cell.zamo.E;
  }

  template <class System>
  M1RAD_HD void operator()(const detail::hook::Colour<System>& h) const {
    h.cell.hardness = 1;
    if (h.T_colour > 0) h.cell.hardness = h.T_colour / colour_of(h.cell);
    (*this)(detail::hook::Import<System, double>{h.cell});
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Import<T...>& h) const {
    h.cell.photon_ratio = photons_in(h.cell, h.cell.zamo) / h.cell.zamo.E;
  }

  template <class System, class Real>
  M1RAD_HD void operator()(const detail::hook::Invert<System, Real>& h) const {
    using detail::select;
    const auto some = h.U.photons > Real(0);
    h.cell.hardness = 1;
    h.cell.hardness = select(some, photons_in(h.cell, h.cell.zamo) / h.U.photons, Real(1));
    h.repaired = h.repaired || !some;
  }

 private:
  template <class Primitives>
  M1RAD_HD auto colour_of(const Primitives& P) const {
    using detail::sqrt;
    return detail::constant<detail::RealOf<Primitives>>(per_root_a) * P.hardness *
           sqrt(sqrt(P.radiation.J));
  }

  template <class Primitives, class Real>
  M1RAD_HD Real photons_in(const Primitives& P, const detail::Reduced<Real>& zamo) const {
    return P.radiation.J / (colour_of(P) * detail::doppler_of(P.gas.u, zamo));
  }
};

}  // namespace m1rad
