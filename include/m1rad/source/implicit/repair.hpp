// Fix-ups of an input for which the implicit solve has no solution. One fluid is made physical, and
// the other takes the opposite four-momentum if chi dt >= 1 and it stays physical.
#pragma once

#include "m1rad/source/implicit/equations.hpp"
#include "m1rad/source/implicit/root.hpp"

namespace m1rad::detail {

// Finite, with D > 0 and dt >= 0. The guess may be anything.
template <class Real, class Field>
M1RAD_HD inline bool is_valid(const ExchangeInput<Real, Field>& in) {
  if constexpr (!std::is_same_v<Field, NoField>) {
    if (!all_finite(in.B)) return false;
  }
  return all_finite(in.gas) && all_finite(in.radiation) && is_finite(in.dt) && in.gas.mass > 0 &&
         in.dt >= 0;
}

// The input unchanged, with this status.
template <class Real, class Field>
M1RAD_HD inline Outcome<Real> refused(const ExchangeInput<Real, Field>& in, Status status) {
  return {{in.guess, {}, in.gas, in.radiation, {}}, status};
}

inline constexpr double coldest_guess = 1e-30;  // a T, which has no unit

// A gas state of the right order of magnitude, from the conserved variables alone.
template <class Field>
M1RAD_HD inline GasState<double> rough_guess(const ExchangeInput<double, Field>& in) {
  const double energy = max(abs(in.gas.energy), 4 * coldest_guess * in.gas.mass);
  const Vec3<double> u = (1 / (in.gas.mass + energy)) * in.gas.momentum;
  return {in.gas.mass, energy / 4, u};
}

// The input, with its guess replaced if that is unphysical or could overflow an opacity.
template <class Field>
M1RAD_HD inline ExchangeInput<double, Field> with_usable_guess(ExchangeInput<double, Field> in) {
  const GasState<double>& gas = in.guess;
  const bool usable = all_finite(gas) && gas.p > 0 && gas.p > coldest_guess * gas.rho &&
                      gas.rho > coldest_guess * gas.p && norm2(gas.u) * coldest_guess < 1;
  if (!usable) in.guess = rough_guess(in);
  return in;
}

// The Coupling times dt at the guess, with J = E, or J = a_rad T^4 if E <= 0.
template <class Opacity, class Field>
M1RAD_HD M1RAD_RARE Coupling<double> coupling_at_guess(const Medium<Opacity>& medium,
                                                       const ExchangeInput<double, Field>& in) {
  const double T = in.guess.p / in.guess.rho;
  const double J = in.radiation.energy > 0 ? in.radiation.energy : planck_energy(medium.a_rad, T);
  const double per_W = 1 / lorentz_factor(in.guess.u);
  const auto given = old_cell_of(medium, in);
  return coupling_of(depths(medium, given,
                            TrialState<double>{per_W, T, J / given.mass,
                                               trial_field(given.field, in.guess.u).b2, per_W}));
}

// (ka, kx) there. ka is the largest of the three terms of q, or the least if that is negative.
template <class Opacity, class Field>
M1RAD_HD inline Opacities<double> depths_at_guess(const Medium<Opacity>& medium,
                                                  const ExchangeInput<double, Field>& in) {
  const Coupling<double> k = coupling_at_guess(medium, in);
  const double least = min(k.absorption, min(k.emission, k.recoil));
  return {least < 0 ? least : max(k.absorption, max(k.emission, k.recoil)), k.extinction};
}

// tau/D of gas at temperature T whose momentum is S + share F.
template <class Field>
M1RAD_HD M1RAD_RARE double gas_energy_at(const IdealGas& eos, const OldCell<double, Field>& given,
                                         double share, double T) {
  const TrialVelocity<double> m =
      trial_velocity(eos, given, Unknowns<double>{1 - share, share, 0, T});
  return gas_row(eos, given.field, T, m.u, m.W).energy;
}

// The largest fraction s of (E, F) that a fix-up gives the gas:
//   s < 1   and   s |F| <= 4 (1 + |tau| + |S|).
template <class Field>
M1RAD_HD inline double max_transfer_fraction(const OldCell<double, Field>& given) {
  const double inertia = 1 + abs(given.gas.energy) + sqrt(norm2(given.gas.momentum));
  constexpr double left_over = 1e-3;  // so that the radiation keeps a reduced flux
  return 1 / max(1 + left_over, sqrt(norm2(given.radiation.momentum)) / (4 * inertia));
}

// (tau + share E)/D, less the tau/D of gas at temperature T with the momentum S + share F.
template <class Field>
M1RAD_HD inline double surplus(const IdealGas& eos, const OldCell<double, Field>& given,
                               double share, double T) {
  return given.gas.energy + share * given.radiation.energy - gas_energy_at(eos, given, share, T);
}

template <class Field>
struct Repair {
  ExchangeInput<double, Field> in;
  FourMomentum<double> moved;  // four-momentum moved from the radiation to the gas
  Status status;

  M1RAD_HD void transfer_to_gas(const FourMomentum<double>& amount) {
    in.gas.energy += amount.energy;
    in.gas.momentum = in.gas.momentum + amount.momentum;
    moved = moved + amount;
  }
};

// The limits of the caller's real type: its round-off, and the least E/D or T that it represents.
struct Resolution {
  double round_off, least;
};

// The radiation fix-up: E <= 0 becomes |E|/1024 with F = 0, and |F| > E becomes |F| = E.
M1RAD_HD inline FourMomentum<double> radiation_fixup(const FourMomentum<double>& row,
                                                     double least) {
  if (row.energy <= least) return {max(-row.energy / 1024, 16 * least), {}};
  return {row.energy, row.energy * realizable(M1{}, (1 / row.energy) * row.momentum)};
}

// The gas fix-up: an internal energy e <= 0 becomes up to |e|, with T at most the guess's. If
// `coupled`, the gas takes this as a fraction of (E, F), which leaves F/E unchanged.
template <class Field>
M1RAD_HD inline Repair<Field> with_gas_fixup(const IdealGas& eos, Resolution limits, bool coupled,
                                             Repair<Field> cell) {
  const auto given = old_cell_of(Medium<Transparent>{eos, 1, {}}, cell.in);
  const double cold = gas_energy_at(eos, given, 0, 0);
  const double noise = max(64 * limits.round_off * cold * (1 + cold), limits.least);
  if (given.gas.energy - cold > noise / (4 * (1 + cold))) return cell;

  const double spare = coupled ? surplus(eos, given, max_transfer_fraction(given), 0) : 0;
  const double lacking =
      min(cold - given.gas.energy, spare > 0 ? spare / 2 : cold - given.gas.energy);
  const double T = max(min((eos.gamma - 1) * lacking, cell.in.guess.p / cell.in.guess.rho), noise);
  const auto left = [&](double share) { return surplus(eos, given, share, T); };
  const Crossing share = spare > 0 ? rising_root(left, -left(0) / given.radiation.energy,
                                                 tiny<double>(), max_transfer_fraction(given))
                                   : Crossing{0, false};
  if (share.found) {
    cell.transfer_to_gas(share.x * cell.in.radiation);
    cell.in.radiation = (1 - share.x) * cell.in.radiation;
  } else {
    cell.in.gas.energy = given.mass * gas_energy_at(eos, given, 0, T);
  }
  cell.status = cell.status | Status::gas_repaired;
  return cell;
}

// Both fix-ups, the radiation's first. `bound` is the closure whose limit on |F| applies.
template <class Closure, class Field>
M1RAD_HD M1RAD_RARE Repair<Field> repaired(Closure bound, const IdealGas& eos, Resolution limits,
                                           bool coupled, const ExchangeInput<double, Field>& in) {
  Repair<Field> cell{in, {}, Status::ok};
  const double least = 16 * limits.least * in.gas.mass;
  if (in.radiation.energy <= least || !is_physical(bound, in.radiation)) {
    cell.status = in.radiation.energy <= least ? Status::radiation_repaired : Status::flux_limited;
    cell.in.radiation = radiation_fixup(in.radiation, least);
    Repair<Field> conserving = cell;
    conserving.transfer_to_gas(in.radiation - cell.in.radiation);
    const auto given = old_cell_of(Medium<Transparent>{eos, 1, {}}, conserving.in);
    if (coupled && surplus(eos, given, max_transfer_fraction(given), 0) > 0) cell = conserving;
  }
  return with_gas_fixup(eos, limits, coupled, cell);
}

// solve(input), repeated after a fix-up if it fails. Under Eddington, |F| is cut to E only in a
// second round, for a flux that makes J negative.
template <class Closure, class Opacity, class Field, class Solve>
M1RAD_HD inline Outcome<double> solved_or_repaired(Closure closure, const Medium<Opacity>& medium,
                                                   Resolution limits,
                                                   const ExchangeInput<double, Field>& in,
                                                   const Solve& solve) {
  Outcome<double> outcome = solve(in, false);
  for (int round = 0; round < 2 && has(outcome.status, Status::failed); ++round) {
    const bool coupled = depths_at_guess(medium, in).extinction >= 1;
    const Repair<Field> cell = round == 0 ? repaired(closure, medium.gas, limits, coupled, in)
                                          : repaired(M1{}, medium.gas, limits, coupled, in);
    const bool is_last = round == 1 || std::is_same_v<Closure, M1>;
    outcome = solve(cell.in, is_last);
    outcome.state.G_dt = outcome.state.G_dt + cell.moved;
    outcome.status = outcome.status | cell.status;
    if (is_last) break;
  }
  return outcome;
}

}  // namespace m1rad::detail
