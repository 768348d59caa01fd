// The number of photons, (n u_R^mu);mu = their rate of making, which gives the light a colour
// temperature of its own (Sadowski & Narayan 2015).
#pragma once

#include "m1rad/flux/photons.hpp"
#include "m1rad/scheme/part.hpp"
#include "m1rad/source/photons.hpp"

namespace m1rad {

struct PhotonNumber : detail::Part<PhotonNumber> {
  static constexpr bool is_photon_number = true;

  double per_root_a = 1;  // a_rad^(-1/4)

  template <class Real>
  struct Primitive {
    Real hardness;  // T_colour / T_rad

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(detail::positive_scalar("hardness"), s.hardness...);
    }
  };

  template <class Real>
  struct Derived {
    Real photon_ratio;  // N/E

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(detail::positive_scalar("photon_ratio"), s.photon_ratio...);
    }
  };

  template <class Real>
  using Side = Derived<Real>;

  template <class Real>
  struct Conserved {
    Real photons;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(detail::without_source(detail::positive_scalar("N")), s.photons...);
    }
  };

  template <class Real>
  struct Transfer {
    Real photons_made;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(detail::any_scalar("N"), s.photons_made...);
    }
  };

  template <class Setup>
  void configure(const Setup& setup) {
    per_root_a = 1 / std::sqrt(std::sqrt(setup.a_rad));
  }

  template <class State, class Primitives>
  const char* read(const State& state, Primitives& P) const {
    if (!detail::is_finite(state.T_colour) || state.T_colour < 0)
      return "T_colour is negative, NaN or infinite";
    set_colour(state.T_colour, P);
    return nullptr;
  }

  template <class Primitives, class State>
  void write(const Primitives& P, State& state) const {
    state.T_colour = colour_of(P);
  }

  template <class Primitives, class F>
  void show(const Primitives& P, const F& f) const {
    const auto colour = colour_of(P);
    f(detail::any_scalar("T_colour"), colour);
  }

  template <class Primitives, class Law>
  M1RAD_HD void expose(const Primitives& P, Law& law) const {
    law.hardness = P.hardness;
  }

  template <class System, class Primitives, class Real, class Conserveds>
  M1RAD_HD void conserve(const System& /*system*/, const Primitives& P, const Real& /*W*/,
                         Conserveds& U) const {
    U.photons = photons_in(P, detail::reduced(U.radiation));
  }

  template <class Recon, class CellAt, class Real, class Face>
  M1RAD_HD void face_states(const Recon& recon, const CellAt& cell,
                            const detail::Across<Real>& /*across*/, Face& face) const {
    detail::reconstruct<Derived<Real>>(recon, cell, face.sides[0], face.sides[1]);
    face.sides[0].P.hardness = cell(0).hardness, face.sides[1].P.hardness = cell(1).hardness;
  }

  template <class System, class At, class Found>
  M1RAD_HD void add_flux(const System& /*system*/, const At& at, Found& found) const {
    static_assert(std::is_same_v<typename System::Closure, M1>, "PhotonNumber needs M1");
    const auto side = [&at](const auto& s, int i) {
      return detail::photon_side(s.seen.R, at.face.normal, s.vn, s.photon_ratio,
                                 at.cell(i).photon_ratio);
    };
    found.flux.photons = detail::photon_flux(
        side(at.left, 0), side(at.right, 1), found.flux.radiation.energy, at.face.speed,
        found.speed, at.shared.width * (at.cell(0).extinction + at.cell(1).extinction) / 2);
  }

  template <class System, class Transfers, class Conserveds>
  M1RAD_HD void carry(const System& /*system*/, const Transfers& X, Conserveds& U) const {
    U.photons = U.photons + X.photons_made;
  }

  template <class System, class Conserveds, class Result, class Cell, class Transfers>
  M1RAD_HD void take(const System& system, const Conserveds& before, const Result& solved,
                     Cell& cell, Conserveds& U, Transfers& X) const {
    using namespace detail;
    const auto old = before.photons + X.photons_made;
    cell.hardness = 1;
    U.photons = photons_after(counted(system.medium_at(system, cell), old), cell.gas,
                              cell.radiation.J, cell.light, solved.dt);
    X.photons_made = X.photons_made + (U.photons - old);
    cell.hardness = photons_in(cell, cell.light) / U.photons;
    cell.photon_ratio = U.photons / cell.light.E;
  }

  template <class Primitives>
  M1RAD_HD auto colour_of(const Primitives& P) const {
    using detail::sqrt;
    return detail::constant<detail::RealOf<Primitives>>(per_root_a) * P.hardness *
           sqrt(sqrt(P.radiation.J));
  }

  // Gives a cell's light this colour, or for 0 that of a black body with its energy.
  template <class Cell>
  void set_colour(double T_colour, Cell& cell) const {
    cell.hardness = 1;
    if (T_colour > 0) cell.hardness = T_colour / colour_of(cell);
    cell.photon_ratio = photons_in(cell, cell.light) / cell.light.E;
  }

 private:
  template <class Primitives, class Real>
  M1RAD_HD Real photons_in(const Primitives& P, const detail::Reduced<Real>& light) const {
    return P.radiation.J / (colour_of(P) * detail::doppler_of(P.gas.u, light));
  }
};

}  // namespace m1rad
