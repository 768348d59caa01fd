// The safe path and the fix-ups of the implicit solve work in double, whatever the caller's type.
#pragma once

#include "m1rad/source/implicit/repair.hpp"

namespace m1rad::detail {

// Copies a record to one of the same shape and another built-in real type.
template <class From, class To>
M1RAD_HD inline void convert(const From& from, To& to) {
  for_each_member([](auto& out, auto in) { out = static_cast<std::decay_t<decltype(out)>>(in); },
                  to, from);
}

// The input in double. |F| <= E to a float's round-off becomes |F| <= E to a double's.
template <class Closure, class Real, class Field>
M1RAD_HD inline auto widened(Closure closure, const ExchangeInput<Real, Field>& in) {
  constexpr bool has_field = !std::is_same_v<Field, NoField>;
  ExchangeInput<double, std::conditional_t<has_field && is_single<Real>, Vec3<double>, Field>>
      wide{};
  convert(in.gas, wide.gas);
  convert(in.radiation, wide.radiation);
  convert(in.guess, wide.guess);
  wide.dt = in.dt;
  if constexpr (has_field) convert(in.B, wide.B);
  if (is_single<Real> && is_physical(closure, in.radiation) &&
      !is_physical(closure, wide.radiation)) {
    wide.radiation = radiation_fixup(wide.radiation, 0);
  }
  return wide;
}

// The outcome of `step`, which takes a valid input in double precision, with a usable guess, and
// the limits of Real. If there is no answer, the input comes back.
template <class Closure, class Real, class Field, class Step>
M1RAD_HD inline Outcome<Real> in_double(Closure closure, const ExchangeInput<Real, Field>& in,
                                        const Step& step) {
  if (!is_valid(in)) return refused(in, Status::invalid_input);
  const Resolution limits{epsilon<Real>(), is_single<Real> ? 1e-30 : least_energy<double>()};
  const Outcome<double> wide = step(with_usable_guess(widened(closure, in)), limits);
  if (has(wide.status, Status::invalid_input)) return refused(in, Status::invalid_input);
  if (has(wide.status, Status::failed)) return refused(in, Status::failed);
  if constexpr (is_single<Real>) {
    Outcome<Real> outcome{{}, wide.status};
    convert(wide.state, outcome.state);
    const bool in_range =
        all_finite(outcome.state) && outcome.state.gas.p > 0 && outcome.state.comoving.J > 0;
    return in_range ? outcome : refused(in, Status::failed);
  } else {
    return wide;
  }
}

M1RAD_HD inline bool is_valid(const Opacities<double>& k) {
  return all_finite(k) && k.absorption >= 0 && k.extinction >= 0;
}

// Whether an attempt is solved, by a test that NaN does not pass under -ffast-math either.
template <class Real>
M1RAD_HD inline bool is_solution(const Attempt<Real>& attempt) {
  return attempt.solved && is_finite(sum_of_results(attempt.state));
}

// The Outcome of an attempt, with `flags` set if it succeeded.
template <class Real>
M1RAD_HD inline Outcome<Real> outcome_from(const Attempt<Real>& attempt,
                                           Status flags = Status::ok) {
  if (!is_solution(attempt)) return {attempt.state, Status::failed};
  return {attempt.state, attempt.outside_table ? flags | Status::outside_table : flags};
}

}  // namespace m1rad::detail
