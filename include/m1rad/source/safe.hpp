// The implicit exchange of one cell, by ever safer means.
#pragma once

#include "m1rad/source/analytic.hpp"
#include "m1rad/source/bracket.hpp"

namespace m1rad::detail {

// A law's slope is NaN where it takes the root of a zero term. Such a slope counts as zero.
M1RAD_HD inline double tamed(double x) { return x; }

M1RAD_HD inline Dual<double, 3> tamed(Dual<double, 3> x) {
  M1RAD_UNROLL
  for (double& slope : x.slope) slope = is_finite(slope) ? slope : 0;
  return x;
}

// A law whose extinction is raised toward its absorption, by a share of the shortfall.
template <class Opacity>
struct Thickened {
  const Opacity* law;
  double share;

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    Opacities<Real> k = (*law)(at);
    if (share > 0) k.extinction = k.extinction + share * max(k.absorption - k.extinction, Real(0));
    return {tamed(k.absorption), tamed(k.extinction)};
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
  M1RAD_HD M1RAD_NOINLINE Outcome<double> solution() {
    if (solves_from(start_at(in_.guess))) return outcome_from(attempt_);
    if (!is_valid(depths_at_guess(medium_, in_))) return {{}, Status::invalid_input};
    if (!is_open() && !is_nearly_physical()) return {{}, Status::failed};
    if (is_open()) solves_from(start_at(rough_guess(in_)));
    if (is_open()) {
      solve_by_brackets();
    } else if (root_.found && !attempt_.solved) {
      solves_from(root_.x);
    }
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

  // Whether a solution may yet be found. None can be without energy. In a thin cell, none is sought
  // beside a root with too much flux, or if the radiation lacks far more than a step can bring.
  M1RAD_HD bool is_open() const {
    if (attempt_.solved || in_.gas.energy + in_.radiation.energy <= 0) return false;
    const Opacities<double> k = depths_at_guess(medium_, in_);
    const double depth = max(k.absorption, k.extinction) * (1 + norm2(in_.guess.u));
    if (root_.found && attempt_.state.comoving.J > 0 && depth < 0.1 && root_.x.mu < 0.1)
      return false;
    const double E = given_.radiation.energy;
    const double F = sqrt(norm2(given_.radiation.momentum));
    const double lacking = std::is_same_v<Closure, M1> ? F - E : -E;
    const double emission = planck_energy(given_.a_rad, in_.guess.p / in_.guess.rho);
    return lacking <=
           16 * (1 + norm2(in_.guess.u)) * (depth * (abs(E) + F) + k.absorption * emission);
  }

  // Newton's method confirms a bracketed root, which may be a jump and no root.
  M1RAD_HD void solve_by_brackets() {
    NestedRoots<Closure, Thickened<Opacity>, FieldData> nested(medium_, given_);
    root_.found = false;
    if (!nested.search_by_temperature(in_.guess.p / in_.guess.rho)) return;
    if (solves_from(nested.unknowns()) || is_nearly_physical() || nested.unknowns().beta <= 0)
      return;
    if (nested.search_by_radiation()) solves_from(nested.unknowns());
  }

  M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN Unknowns<double> start_at(
      const GasState<double>& gas) const {
    return estimated(medium_, given_, gas.u, gas.p / gas.rho);
  }

  M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN bool solves_from(const Unknowns<double>& start) {
    Root<double> root = newton_root(Closure{}, medium_, given_, start);
    attempt_ = new_state(Closure{}, medium_, in_, given_, root);
    root_ = root;
    root_.found = root.found && is_finite(root.x.T + root.J);
    attempt_.solved = is_solution(attempt_);
    return attempt_.solved;
  }

  // Whether the last root is physical but for an excess of flux below `slack`. The default is the
  // error that Newton's method may leave.
  M1RAD_HD bool is_nearly_physical(double slack = 1e-9) const {
    const FourMomentum<double>& row = attempt_.state.radiation;
    return root_.found && root_.J > least_energy<double>() &&
           root_.p * given_.mass > -slack * row.energy &&
           is_physical(Closure{}, FourMomentum<double>{row.energy * (1 + slack), row.momentum});
  }

  // A beam whose flux exceeds E by no more than the round-off of the step is solved.
  M1RAD_HD void forgive_round_off() {
    if (!is_nearly_physical(1024 * epsilon<double>())) return;
    attempt_.state.radiation = physical_row(attempt_.state.radiation, 0);
    attempt_.solved = true;
  }

  Medium<Thickened<Opacity>> medium_;
  const ExchangeInput<double, Field>& in_;
  Given<double, FieldData> given_;
  Root<double> root_;
  Attempt<double> attempt_;
};

// The analytic step. Where that fails too, or its repairs double the energy, nothing is exchanged.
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

// The solution; failing that, the solution after a repair; and then the last resort.
template <class Closure, class Opacity, class Field>
M1RAD_HD inline Outcome<double> implicit_step(Closure closure, const Medium<Opacity>& medium,
                                              Resolution limits,
                                              const ExchangeInput<double, Field>& in) {
  const Outcome<double> implicit =
      solved_or_repaired(closure, medium, limits, in, [&](const auto& cell, bool is_last) {
        ImplicitCell<Closure, Opacity, Field> solver(medium, cell);
        const Outcome<double> outcome = solver.solution();
        return is_last && has(outcome.status, Status::failed) ? solver.flux_limited_solution()
                                                              : outcome;
      });
  if (!has(implicit.status, Status::failed)) return implicit;
  return last_resort(closure, medium, limits, in);
}

}  // namespace m1rad::detail
