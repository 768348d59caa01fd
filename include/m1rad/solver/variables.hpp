// What the solver keeps for a cell. The gas enters through GasState and GasConserved alone.
#pragma once

#include <type_traits>

#include "m1rad/closure/eddington.hpp"
#include "m1rad/closure/m1.hpp"
#include "m1rad/gas/entropy.hpp"
#include "m1rad/opacity/law.hpp"

namespace m1rad {

// The closure of pure hydrodynamics: nothing is stored or computed for radiation.
struct NoRadiation {};

namespace detail {

template <class Closure>
inline constexpr bool is_radiative = !std::is_same_v<Closure, NoRadiation>;

// Stands for a member that pure hydrodynamics does not have. It takes a T, and no room.
template <class T>
struct Absent {
  Absent() = default;
  constexpr Absent(const T& /*ignored*/) {}  // NOLINT(google-explicit-constructor)
};

// Without radiation, the radiation's members are absent, and so never stored, loaded or summed.
template <bool radiative>
struct Variables {
  template <class T>
  using Radiative = std::conditional_t<radiative, T, Absent<T>>;

  // What is reconstructed.
  template <class Real>
  struct Primitive {
    using real_type = Real;
    GasState<Real> gas;
    Real entropy;
    [[no_unique_address]] Radiative<Comoving<Real>> radiation;

    template <class F, class... S>
    static constexpr void members(const F& f, S&... s) {
      f(s.gas...), f(s.entropy...);
      if constexpr (radiative) f(s.radiation...);
    }
  };

  // What a face needs from a cell.
  template <class Real>
  struct Cell {
    using real_type = Real;
    Primitive<Real> state;
    [[no_unique_address]] Radiative<Real> extinction;

    template <class F, class... S>
    static constexpr void members(const F& f, S&... s) {
      f(s.state...);
      if constexpr (radiative) f(s.extinction...);
    }
  };

  // What is evolved, or a flux or source of it.
  template <class Real>
  struct Conserved {
    using real_type = Real;
    GasConserved<Real> gas;
    Real entropy;
    [[no_unique_address]] Radiative<FourMomentum<Real>> radiation;

    template <class F, class... S>
    static constexpr void members(const F& f, S&... s) {
      f(s.gas...), f(s.entropy...);
      if constexpr (radiative) f(s.radiation...);
    }
  };

  // What the stages of a step have done to a cell in place: the entropy made, and the
  // four-momentum handed from the radiation to the gas.
  template <class Real>
  struct Transfer {
    using real_type = Real;
    Real entropy;
    [[no_unique_address]] Radiative<FourMomentum<Real>> handed;

    template <class F, class... S>
    static constexpr void members(const F& f, S&... s) {
      f(s.entropy...);
      if constexpr (radiative) f(s.handed...);
    }
  };
};

template <class Closure, class Real>
using Primitive = typename Variables<is_radiative<Closure>>::template Primitive<Real>;
template <class Closure, class Real>
using Cell = typename Variables<is_radiative<Closure>>::template Cell<Real>;
template <class Closure, class Real>
using Conserved = typename Variables<is_radiative<Closure>>::template Conserved<Real>;
template <class Closure, class Real>
using Transfer = typename Variables<is_radiative<Closure>>::template Transfer<Real>;

// The cell that holds this gas and radiation.
template <class Closure, class Opacity, class Real>
Cell<Closure, Real> cell_of(const Medium<Opacity>& medium, const GasState<Real>& gas,
                            const Comoving<Real>& radiation) {
  Cell<Closure, Real> cell{{gas, entropy_density(medium.gas, gas.p), radiation}, Real(0)};
  if constexpr (is_radiative<Closure>) {
    cell.extinction = opacities(medium, gas.rho, gas.p / gas.rho, radiation.J).extinction;
  }
  return cell;
}

template <class Closure, class Real>
Conserved<Closure, Real> conserved_of(const IdealGas& eos, const Primitive<Closure, Real>& P) {
  const Real W = lorentz_factor(P.gas.u);
  Conserved<Closure, Real> U{conserved(eos, P.gas, W), P.entropy * W, {}};
  if constexpr (is_radiative<Closure>) U.radiation = stress(Closure{}, P.radiation, P.gas.u, W).row;
  return U;
}

// U with `convert(row, mass)` applied to the gas's and to the radiation's four-momentum.
template <class Closure, class Real, class Convert>
Conserved<Closure, Real> converted(Conserved<Closure, Real> U, const Convert& convert) {
  FourMomentum<Real> gas = convert(FourMomentum<Real>{U.gas.energy, U.gas.momentum}, U.gas.mass);
  U.gas = {U.gas.mass, gas.energy, gas.momentum};
  if constexpr (is_radiative<Closure>) U.radiation = convert(U.radiation, Real(0));
  return U;
}

// The four-momentum of gas and radiation together, without the rest mass.
template <class Closure, class Real>
FourMomentum<Real> total_four_momentum(const Conserved<Closure, Real>& U) {
  FourMomentum<Real> gas{U.gas.energy, U.gas.momentum};
  if constexpr (is_radiative<Closure>) return gas + U.radiation;
  return gas;
}

}  // namespace detail
}  // namespace m1rad
