// The implicit solve of one cell in double, with all that follows when Newton's method fails.
#pragma once

#include "m1rad/source/analytic.hpp"
#include "m1rad/source/implicit/bracket.hpp"

namespace m1rad::detail {

// A law's slope is NaN where it takes the root of a zero term. Such a slope counts as zero.
M1RAD_HD inline double finite_slopes(double x) { return x; }

M1RAD_HD inline Dual<double, 3> finite_slopes(Dual<double, 3> x) {
  M1RAD_UNROLL
  for (double& slope : x.slope) slope = is_finite(slope) ? slope : 0;
  return x;
}

// A law with NaN slopes zeroed and, if `thick`, with chi = max(chi, kappa).
template <class Opacity>
struct SafeOpacity {
  static constexpr bool couples = has_coupling<Opacity>;

  const Opacity* law;
  bool thick;

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    return thickened((*law)(at));
  }

  template <class Real>
  M1RAD_HD Coupling<Real> coupling(const OpacityTrial<Real>& x, double a_rad, double dt) const {
    return thickened(law->coupling(x, a_rad, dt));
  }

  template <class Record>
  M1RAD_HD Record thickened(Record k) const {
    using Real = typename Record::real_type;
    if (thick) k.extinction = max(k.absorption, k.extinction);
    return map_members([](const Real& mean) { return finite_slopes(mean); }, k);
  }

  M1RAD_HD bool outside_table(const Conditions<double>& at) const {
    return detail::outside_table(*law, at);
  }
};

// Where Newton's method ended, and the state there.
struct Trial {
  Root<double> root;
  Attempt<double> attempt;
};

template <class Closure, class Opacity, class Field>
class ImplicitCell {
 public:
  M1RAD_HD ImplicitCell(const Medium<Opacity>& medium, const ExchangeInput<double, Field>& in,
                        bool thick = false)
      : medium_{medium.gas, medium.a_rad, {&medium.opacity, thick}},
        in_(in),
        given_(old_cell_of(medium, in)) {}

  // Newton's method from the guess, then from a start that ignores it, then the bracketed roots.
  // `root` is set to where they ended.
  M1RAD_HD M1RAD_RARE Outcome<double> solution(Root<double>& root) const {
    Trial trial = newton_from(start_at(in_.guess));
    root = trial.root;
    if (trial.attempt.solved) return outcome_from(trial.attempt);
    if (!is_valid(depths_at_guess(medium_, in_))) return {{}, Status::invalid_input};
    if (!may_have_root(trial) && !trial.root.found) return {{}, Status::failed};
    if (may_have_root(trial)) trial = newton_from(start_at(rough_guess(in_)));
    if (may_have_root(trial)) {
      trial = bracketed();
      if constexpr (has_coupling<Opacity>) {
        if (may_have_root(trial) && !is_nearly_physical(trial)) trial = from_any_temperature(trial);
      }
    } else if (trial.root.found && !trial.attempt.solved) {
      trial = newton_from(trial.root.x);
    }
    root = trial.root;
    return outcome_from(with_round_off_cut(trial), Status::safe_path);
  }

  // The solution near a root with |F'| = E' imposed. It counts only if that raises chi.
  M1RAD_HD Outcome<double> beam_near(const Root<double>& root) const {
    if (!std::is_same_v<Closure, M1> || !root.found) return {{}, Status::failed};
    Trial trial = newton_from(root.x, true);
    const Root<double>& r = trial.root;
    const TrialState<double> at{1 / r.W, r.x.T, r.J, trial_field(given_.field, r.u).b2, r.doppler};
    trial.attempt.solved =
        trial.attempt.solved &&
        r.x.zeta >= r.x.kept * r.doppler * depths(medium_, given_, at).extinction;
    return outcome_from(trial.attempt);
  }

 private:
  M1RAD_HD M1RAD_RARE M1RAD_FLATTEN Trial newton_from(const Unknowns<double>& start,
                                                      bool beamed = false) const {
    Root<double> root = newton_root(Closure{}, medium_, given_, start, beamed);
    Trial trial{root, new_state(Closure{}, medium_, in_, given_, root)};
    trial.root.found = root.found && is_finite(root.x.T + root.J);
    trial.attempt.solved = is_solution(trial.attempt);
    return trial;
  }

  using FieldData = decltype(magnetisation(std::declval<Field>(), 1.0));

  // The equations are nearly linear, with one root, if zeta is below this, and so is chi dt, or
  // |psi/E|, or the radiation's energy over the gas's internal energy. An opaque cell with |F| > E
  // has spurious roots even then.
  static constexpr double weak_coupling = 0.1;

  // How far the new opacities and emission may exceed the guess's: T^4 at twice the temperature.
  static constexpr double most_growth = 16;

  // Whether the total (D, tau + E, S + F) admits a state with p > 0: (tau + D)^2 > D^2 + S.S.
  // With a field, or under Eddington, only tau + E > 0 is necessary.
  M1RAD_HD bool has_energy() const {
    const FourMomentum<double> total = given_.gas + given_.radiation;
    constexpr bool bounded = std::is_same_v<Closure, M1> && std::is_same_v<Field, NoField>;
    return total.energy > 0 &&
           (!bounded || total.energy * (total.energy + 2) > norm2(total.momentum));
  }

  // Whether to search on. Not without `has_energy`, nor if a weakly coupled cell has a root with
  // |F'| > E', nor if |F| - E (under Eddington, -E) far exceeds what G dt can supply.
  M1RAD_HD bool may_have_root(const Trial& trial) const {
    if (trial.attempt.solved || !has_energy()) return false;
    const Opacities<double> k = depths_at_guess(medium_, in_);
    const double boost = 1 + norm2(in_.guess.u);
    const double depth = max(k.absorption, k.extinction) * boost;
    const double E = given_.radiation.energy;
    const Unknowns<double>& x = trial.root.x;
    const double F = sqrt(norm2(given_.radiation.momentum));
    const bool is_weak = min(depth, abs(x.psi / E)) < weak_coupling;
    const bool is_faint = boost * (abs(E) + F + abs(x.psi)) < weak_coupling * x.T;
    const bool is_unique =
        x.zeta < weak_coupling && (is_weak || is_faint) && (F <= E || depth < weak_coupling);
    if (trial.root.found && trial.attempt.state.comoving.J > 0 && is_unique) return false;
    const double lacking = std::is_same_v<Closure, M1> ? F - E : -E;
    const double emission = planck_energy(given_.a_rad, in_.guess.p / in_.guess.rho);
    return lacking <= most_growth * boost * (depth * (abs(E) + F) + k.absorption * emission);
  }

  // Newton's method confirms a bracketed root, since the sign change may be a discontinuity.
  M1RAD_HD Trial bracketed() const {
    NestedRoots<Closure, SafeOpacity<Opacity>, FieldData> nested(medium_, given_);
    if (!nested.search_by_temperature(in_.guess.p / in_.guess.rho)) return {};
    const Trial trial = newton_from(nested.unknowns());
    if (trial.attempt.solved || is_nearly_physical(trial) || nested.unknowns().psi <= 0)
      return trial;
    return nested.search_by_radiation() ? newton_from(nested.unknowns()) : trial;
  }

  // With Means, both nestings may end on a discontinuity. Newton's method then starts from each
  // decade of T about the guess, the nearest first. `otherwise` comes back if that fails too.
  M1RAD_HD Trial from_any_temperature(const Trial& otherwise) const {
    constexpr int decades = 6;
    Unknowns<double> start = start_at(in_.guess);
    const double T = in_.guess.p / in_.guess.rho;
    for (int decade = 0; decade >= -decades; decade = decade < 0 ? -decade : -decade - 1) {
      start.T = T * pow(10.0, 1.0 * decade);
      const Trial trial = newton_from(start);
      if (trial.attempt.solved) return trial;
    }
    return otherwise;
  }

  M1RAD_HD M1RAD_RARE M1RAD_FLATTEN Unknowns<double> start_at(const GasState<double>& gas) const {
    return estimated(medium_, given_, gas.u, gas.p / gas.rho);
  }

  // Whether a root has J > 0 and |F'| <= (1 + slack) E'. The default is Newton's error.
  M1RAD_HD bool is_nearly_physical(const Trial& trial, double slack = 1e-9) const {
    const FourMomentum<double>& row = trial.attempt.state.radiation;
    return trial.root.found && trial.root.J > least_energy<double>() &&
           trial.root.p * given_.mass > -slack * row.energy &&
           is_physical(Closure{}, FourMomentum<double>{row.energy * (1 + slack), row.momentum});
  }

  // Accepts a root whose |F'| exceeds E' by round-off alone, and cuts its flux.
  M1RAD_HD Attempt<double> with_round_off_cut(const Trial& trial) const {
    Attempt<double> attempt = trial.attempt;
    if (attempt.solved || !is_nearly_physical(trial, 1024 * epsilon<double>())) return attempt;
    attempt.state.radiation = radiation_fixup(attempt.state.radiation, 0);
    attempt.solved = true;
    return attempt;
  }

  Medium<SafeOpacity<Opacity>> medium_;
  const ExchangeInput<double, Field>& in_;
  OldCell<double, FieldData> given_;
};

// For kappa > chi, a beam can lose energy faster than flux, so that `root` has |F'| > E'. This is
// the solution with chi raised until |F'| = E', or failing that with chi = kappa.
template <class Closure, class Opacity, class Field>
M1RAD_HD M1RAD_RARE Outcome<double> flux_limited_solution(const Medium<Opacity>& medium,
                                                          const ExchangeInput<double, Field>& in,
                                                          Root<double> root) {
  using AnyCell = ImplicitCell<Closure, Opacity, Field>;
  const AnyCell cell(medium, in);
  Outcome<double> best = cell.beam_near(root);
  if (!is_usable(best.status)) {
    const Outcome<double> enough = AnyCell(medium, in, true).solution(root);
    if (is_usable(enough.status)) best = cell.beam_near(root);
    if (!is_usable(best.status)) best = enough;
  }
  return {best.state, best.status | Status::flux_limited | Status::safe_path};
}

// The analytic step. If that fails too, or its fix-ups double the energy, G = 0.
template <class Closure, class Opacity, class Field>
M1RAD_HD inline Outcome<double> last_resort(Closure closure, const Medium<Opacity>& medium,
                                            Resolution limits,
                                            const ExchangeInput<double, Field>& in) {
  Outcome<double> next = comoving_step(AnalyticExchange{}, closure, medium, limits, in);
  const double before = in.gas.mass + abs(in.gas.energy) + abs(in.radiation.energy);
  const double after = next.state.gas_conserved.energy + next.state.radiation.energy;
  if (has(next.status, Status::failed) || after > 2 * before)
    next = recovered_or_repaired(closure, medium, limits, in);
  return {next.state, next.status | Status::approximate};
}

// The implicit solve; failing that, the same after a fix-up; and then the last resort.
template <class Closure, class Opacity, class Field>
M1RAD_HD inline Outcome<double> implicit_step(Closure closure, const Medium<Opacity>& medium,
                                              Resolution limits,
                                              const ExchangeInput<double, Field>& in) {
  const Outcome<double> implicit =
      solved_or_repaired(closure, medium, limits, in, [&](const auto& cell, bool is_last) {
        Root<double> root{};
        const auto outcome = ImplicitCell<Closure, Opacity, Field>(medium, cell).solution(root);
        return is_last && has(outcome.status, Status::failed)
                   ? flux_limited_solution<Closure>(medium, cell, root)
                   : outcome;
      });
  if (!has(implicit.status, Status::failed)) return implicit;
  return last_resort(closure, medium, limits, in);
}

}  // namespace m1rad::detail
