// The gas's heat from its advected entropy (Sadowski et al. 2013, section 3.5).
#pragma once

#include "m1rad/gas/entropy.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// The gas that has the input's mass and momentum, and this conserved entropy.
template <class Real>
M1RAD_HD inline GasInversion<Real> gas_by_entropy(const IdealGas& eos,
                                                  const ExchangeInput<Real>& input,
                                                  const Real& entropy) {
  return inverted_by_entropy(eos, input.gas, entropy, input.guess.p / input.guess.rho);
}

// The energy of that gas, or the input's own if the entropy gave none.
template <class Real>
M1RAD_HD inline Real energy_of(const IdealGas& eos, const GasInversion<Real>& found,
                               const GasConserved<Real>& U) {
  return select(found.solved, conserved(eos, found.gas, U.mass / found.gas.rho).energy, U.energy);
}

// Gives the `cold` lanes the energy that their entropy implies.
template <class Real>
M1RAD_HD inline void heat_by_entropy(const IdealGas& eos, const Mask<Real>& cold,
                                     const Real& entropy, ExchangeInput<Real>& input) {
  input.gas.energy =
      energy_of(eos, gas_by_entropy(eos, input, select(cold, entropy, Real(0))), input.gas);
}

// The conserved entropy that the input's mass would have on the adiabat of its guess.
template <class Real>
M1RAD_HD inline Real entropy_on_old_adiabat(const IdealGas& eos, const ExchangeInput<Real>& input) {
  return entropy_density(eos, input.guess.p) * input.gas.mass / input.guess.rho;
}

}  // namespace m1rad::detail
