// The implicit exchange of one cell, by ever safer means.
#pragma once

#include "m1rad/source/analytic.hpp"
#include "m1rad/source/bracket.hpp"

namespace m1rad::detail {

// A law whose extinction is raised toward its absorption, by a share of the shortfall.
template <class Opacity>
struct Thickened {
  const Opacity* law;
  double share;

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    const Opacities<Real> k = (*law)(at);
    if (share == 0) return k;
    return {k.absorption, k.extinction + share * max(k.absorption - k.extinction, Real(0))};
  }

  M1RAD_HD bool outside_table(const Conditions<double>& at) const {
    return detail::outside_table(*law, at);
  }
};

template <class Closure, class Opacity, class Field>
class ImplicitCell {
 public:
  M1RAD_HD ImplicitCell(const Medium<Opacity>& medium, const ExchangeInput<double, Field>& in)
      : medium_{medium.gas, medium.a_rad, {&medium.opacity, 0}},
        in_(in),
        given_(given_of(medium, in)) {}

  // Newton's method from the guess, then from a start that ignores it, then the bracketed roots.
  // A root with unphysical radiation ends the search, since no other lies near.
  M1RAD_HD M1RAD_NOINLINE Outcome<double> solution() {
    if (solves_from(start_at(in_.guess))) return outcome_from(attempt_);
    if (!root_.found && !is_valid(opacities_at(in_.guess))) return {{}, Status::invalid_input};
    if (!root_.found && has_energy()) solves_from(start_at(rough_guess(in_)));
    if (!root_.found && has_energy()) {
      root_ = NestedRoots<Closure, Thickened<Opacity>, FieldData>(medium_, given_)
                  .from(in_.guess.p / in_.guess.rho);
    }
    if (root_.found && !attempt_.solved) solves_from(root_.x);
    if (root_.found && !attempt_.solved) forgive_round_off();
    return outcome_from(attempt_, Status::safe_path);
  }

  // Absorption above extinction can take more energy from a beam than its flux allows. This is the
  // solution with the least extinction added, to 1 part in 4096, that leaves |F| <= E.
  M1RAD_HD M1RAD_NOINLINE Outcome<double> flux_limited_solution() {
    medium_.opacity.share = 1;
    Outcome<double> best = solution();
    Unknowns<double> x = root_.x;
    double enough = 1;
    for (int bit = 1; bit <= 12 && is_usable(best.status); ++bit) {
      medium_.opacity.share = enough - 1.0 / (1U << static_cast<unsigned>(bit));
      if (!solves_from(x)) continue;
      enough = medium_.opacity.share;
      x = root_.x;
      best = outcome_from(attempt_);
    }
    return {best.state, best.status | Status::flux_limited};
  }

 private:
  using FieldData = decltype(magnetisation(std::declval<Field>(), 1.0));

  M1RAD_HD bool has_energy() const { return in_.gas.energy + in_.radiation.energy > 0; }

  M1RAD_HD Opacities<double> opacities_at(const GasState<double>& gas) const {
    const double T = gas.p / gas.rho;
    return opacities(medium_, in_.gas.mass, T, planck_energy(medium_.a_rad, T));
  }

  M1RAD_HD M1RAD_NOINLINE Unknowns<double> start_at(const GasState<double>& gas) const {
    return estimated(medium_, given_, gas.u, gas.p / gas.rho);
  }

  M1RAD_HD M1RAD_NOINLINE bool solves_from(const Unknowns<double>& start) {
    root_ = newton_root(Closure{}, medium_, given_, start);
    root_.found = root_.found && all_finite(root_.x);
    attempt_ = new_state(Closure{}, medium_, in_, given_, root_);
    attempt_.solved = attempt_.solved && all_finite(attempt_.state);
    return attempt_.solved;
  }

  // A beam whose flux exceeds E by no more than the round-off of the step is solved.
  M1RAD_HD void forgive_round_off() {
    FourMomentum<double>& row = attempt_.state.radiation;
    const double slack = 1024 * epsilon<double>() * (1 + norm2(attempt_.state.gas.u));
    if (is_physical(Closure{}, row) || !(attempt_.state.comoving.J > 0)) return;
    if (!is_physical(Closure{}, FourMomentum<double>{row.energy * (1 + slack), row.momentum}))
      return;
    row = physical_row(row, 0);
    attempt_.solved = root_.x.beta * given_.mass > -slack * row.energy;
  }

  Medium<Thickened<Opacity>> medium_;
  const ExchangeInput<double, Field>& in_;
  Given<double, FieldData> given_;
  Root<double> root_{};
  Attempt<double> attempt_{};
};

// The solution; failing that, the solution after a repair; and as a last resort the analytic step.
template <class Closure, class Opacity, class Field>
M1RAD_HD inline Outcome<double> implicit_step(Closure closure, const Medium<Opacity>& medium,
                                              Resolution limits,
                                              const ExchangeInput<double, Field>& in) {
  const Outcome<double> implicit =
      solved_or_repaired(closure, medium.gas, limits, in, [&](const auto& cell, bool is_last) {
        ImplicitCell<Closure, Opacity, Field> solver(medium, cell);
        const Outcome<double> outcome = solver.solution();
        return is_last && has(outcome.status, Status::failed) ? solver.flux_limited_solution()
                                                              : outcome;
      });
  if (!has(implicit.status, Status::failed)) return implicit;
  const Outcome<double> analytic = comoving_step(AnalyticExchange{}, closure, medium, limits, in);
  return {analytic.state, analytic.status | Status::approximate};
}

}  // namespace m1rad::detail
