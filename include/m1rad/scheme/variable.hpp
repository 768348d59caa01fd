// How a variable is described. A record lists its variables once, in `describe`; storage, ghost
// cells, halos, reconstruction, output and checkpoints all follow from that list.
#pragma once

#include "m1rad/core/tensor.hpp"

namespace m1rad::detail {

// What a mirror does to a variable: nothing, or it reverses the components that it reflects, or
// those of their cross products. To
// a magnetic field it does that or the opposite, since -B obeys the same equations.
enum class Parity { even, polar, axial, magnetic };

struct Variable {
  const char* name;  // in files; a vector's components add x, y and z
  Parity parity = Parity::even;
  bool positive = false;
  int component = -1;                       // of a vector
  int tracer = -1;                          // the number of a tracer, whose name the user gives
  bool stored = true;                       // in a checkpoint; if not, `recover` gives it back
  bool has_flux = true, has_source = true;  // if not, no room is kept for their sums
};

M1RAD_HD constexpr Variable any_scalar(const char* name) { return {name}; }
M1RAD_HD constexpr Variable positive_scalar(const char* name) { return {name, Parity::even, true}; }
M1RAD_HD constexpr Variable polar_vector(const char* name) { return {name, Parity::polar}; }
M1RAD_HD constexpr Variable axial_vector(const char* name) { return {name, Parity::axial}; }
M1RAD_HD constexpr Variable field_vector(const char* name) { return {name, Parity::magnetic}; }

M1RAD_HD constexpr Variable not_stored(Variable variable) {
  return variable.stored = false, variable;
}

M1RAD_HD constexpr Variable without_flux(Variable variable) {
  return variable.has_flux = false, variable;
}

// Unless a part `feeds_others`.
M1RAD_HD constexpr Variable without_source(Variable variable) {
  return variable.has_source = false, variable;
}

// A record without variables. The arguments only make it a type of its own, so it takes no room.
template <class Owner, int kind>
struct Nothing {
  template <class F, class... S>
  M1RAD_HD static constexpr void describe(const F& /*f*/, S&... /*s*/) {}
};

// One record that has the members of all of these.
template <class Real, class... Records>
struct Joined : Records... {
  using real_type = Real;

  template <class F, class... S>
  M1RAD_INLINE M1RAD_HD static constexpr void describe(const F& f, S&... s) {
    (Records::describe(f, s...), ...);
  }

  template <class F, class... S>
  M1RAD_INLINE M1RAD_HD static constexpr void members(const F& f, S&... s) {
    describe([&f](const Variable& /*variable*/, auto&... member) M1RAD_INLINE { f(member...); },
             s...);
  }
};

// A function of (variable, members...) that calls f for each of their components.
template <class F>
M1RAD_HD constexpr auto by_component(const F& f) {
  return [&f](Variable variable, auto&... member) {
    const auto visit = [&](auto&... value) {
      if (variable.parity != Parity::even) ++variable.component;
      f(variable, value...);
    };
    for_each_member(visit, member...);
  };
}

// Calls f(variable, a's value, b's value, ...) for each real number of records of one shape.
template <class F, class First, class... Rest>
M1RAD_INLINE M1RAD_HD constexpr void for_each_variable(const F& f, First& first, Rest&... rest) {
  First::describe(by_component(f), first, rest...);
}

}  // namespace m1rad::detail
