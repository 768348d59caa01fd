// The passage from a pack to its single cells, for the few that the fast path leaves.
#pragma once

#include "m1rad/core/pack.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// The lanes that must be solved again, one by one: those that are not `solved`, and those where
// `sum`, a sum of results, is not finite.
template <class Real>
M1RAD_HD inline unsigned lanes_to_retry(const Mask<Real>& solved, const Real& sum) {
#if __FINITE_MATH_ONLY__  // NaN passes any comparison, so only the bits can tell
  unsigned lanes = bits_of(!solved);
  for (int lane = 0; lane < width_of<Real>; ++lane)
    lanes |= is_finite(lane_in(sum, lane)) ? 0U : 1U << lane;
  return lanes;
#else
  return bits_of(!(solved && abs(sum) <= Real(DBL_MAX)));
#endif
}

template <class Real>
M1RAD_HD inline unsigned lanes_to_retry(const Attempt<Real>& attempt) {
  return lanes_to_retry(attempt.solved, sum_of_results(attempt.state));
}

// Calls f(a's, b's, ...) for each real number of inputs.
template <class F, class... Inputs>
M1RAD_HD inline void for_each_input(const F& f, Inputs&... inputs) {
  if constexpr ((is_record<decltype(inputs.B)> && ...)) for_each_member(f, inputs.B...);
  for_each_member(f, inputs.gas...), for_each_member(f, inputs.radiation...);
  for_each_member(f, inputs.guess...), f(inputs.dt...);
}

template <class Real, class Field>
M1RAD_HD inline auto lane_of(const ExchangeInput<Real, Field>& packs, int lane) {
  ExchangeInput<double, std::conditional_t<is_record<Field>, Vec3<double>, NoField>> input{};
  for_each_input([lane](const Real& x, double& one) { one = lane_in(x, lane); }, packs, input);
  return input;
}

// Gives the other lanes the first of these, so that they cost no further iteration.
template <class Real, class Field>
M1RAD_HD M1RAD_NOINLINE void keep_only(unsigned lanes, ExchangeInput<Real, Field>& input) {
  const Mask<Real> kept = mask_of<Real>(lanes);
  const int first = lowest_bit(lanes);
  for_each_input([&](Real& x) { x = select(kept, x, Real(lane_in(x, first))); }, input);
}

}  // namespace m1rad::detail
