// What is said of a lost cell: the cause, and its input as text for the example cell_exchange.
#pragma once

#include <fmt/format.h>

#include <string>

#include "m1rad/scheme/recovery.hpp"

namespace m1rad::detail {

// A header line and one row of CSV. dt is folded into the opacities, which are given as the power
// laws that touch them at the guess (rho, T) and at T_rad.
template <class Closure, class Opacity, class Field>
std::string replay_text(Closure closure, const Medium<Opacity>& medium,
                        const ExchangeInput<double, Field>& in) {
  const GasState<double> guess = with_usable_guess(in).guess;
  const double T = guess.p / guess.rho;
  const double E = in.radiation.energy;
  const Conditions<double> at = conditions_of(
      medium, guess.rho, T, is_finite(E) && E > 0 ? E : planck_energy(medium.a_rad, T));
  using D = Dual<double, 3>;
  const Opacities<D> k = medium.opacity(
      Conditions<D>{D::variable(at.rho, 0), D::variable(at.T, 1), D::variable(at.T_rad, 2)});
  const auto exponents = [&](const D& x) {  // d ln x / d ln (rho, T, T_rad)
    const Vec3<double> slopes{x.slope[0] * at.rho, x.slope[1] * at.T, x.slope[2] * at.T_rad};
    return abs(x.value) > sqrt(DBL_EPSILON) * k.absorption.value ? (1 / x.value) * slopes
                                                                 : Vec3<double>{};
  };
  const D scattering = k.extinction - k.absorption;
  std::string text =
      "closure,gamma,a_rad,kappa,n_rho,n_T,n_rad,kappa_es,n_rho_es,n_T_es,n_rad_es,rho,T,T_rad,"
      "ux,uy,uz,Bx,By,Bz,D,tau,Sx,Sy,Sz,E,Fx,Fy,Fz\n";
  text += name_of(closure);
  const auto append = [&text](const auto&... records) {
    (for_each_member(host_only([&text](double x) { text += fmt::format(",{}", x); }), records),
     ...);
  };
  append(medium.gas.gamma, medium.a_rad, in.dt * k.absorption.value, exponents(k.absorption),
         in.dt * scattering.value, exponents(scattering), at.rho, at.T, at.T_rad, guess.u,
         vector_of<double>(in.B), in.gas, in.radiation);
  return text + '\n';
}

// Why a cell has no physical state.
template <class Field>
const char* cause_of_loss(const ExchangeInput<double, Field>& input) {
  if (!all_finite(input.gas) || !all_finite(input.radiation))
    return "its conserved variables are NaN or infinite";
  if (input.gas.mass <= 0) return "its density is not positive";
  return "no physical state was found for its conserved variables";
}

// How to repeat a cell's implicit solve, if it has one that power laws can stand in for.
template <class AnySystem>
std::string replay_advice(const AnySystem& system, const Conserved<AnySystem, double>& U,
                          const Input<AnySystem, double>& input) {
  if constexpr (requires { typename AnySystem::Exchange; }) {
    if constexpr (!AnySystem::counts_photons && !returns_means<decltype(system.medium->opacity)>) {
      return "\nTo replay it, give these two lines to the example cell_exchange:\n" +
             replay_text(typename AnySystem::Closure{}, medium_for(system, U, input), input);
    }
  }
  return "";
}

}  // namespace m1rad::detail
