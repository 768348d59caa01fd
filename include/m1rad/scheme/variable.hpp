// How a variable is described. A record lists its variables once; storage, ghost
// cells, halos, reconstruction, output and checkpoints all follow from that list.
#pragma once

#include "m1rad/core/tensor.hpp"

// Inside a struct, this lists pairs of (member, its Variable).
#define M1RAD_VARIABLES(...)                                                         \
  template <class Visit, class... Records>                                           \
  M1RAD_HD static constexpr void describe(const Visit& visit, Records&... records) { \
    using namespace ::m1rad::detail;                                                 \
    M1RAD_EACH(M1RAD_VISIT_PAIR, __VA_ARGS__);                                       \
  }
#define M1RAD_VISIT_PAIR(pair) M1RAD_VISIT_AS pair
#define M1RAD_VISIT_AS(member, ...) visit(__VA_ARGS__, records.member...)

namespace m1rad::detail {

// Under a reflection: a scalar, a polar vector or an axial one. A magnetic field is either, as the
// boundary says, since -B obeys the same equations.
enum class Parity { even, polar, axial, magnetic };

// What a variable is, combined with |.
namespace is {
enum : unsigned {
  positive = 1U << 0U,
  radiative = 1U << 1U,   // it belongs to the radiation, so a host keeps it for us
  derived = 1U << 2U,     // a checkpoint leaves it out, and hook::Recover gives it back
  fluxless = 1U << 3U,    // no room is kept for its flux,
  sourceless = 1U << 4U,  // or for its source, unless a part `feeds_others`
  specific = 1U << 5U,    // it is an amount for each unit of rest mass, or that times D
  internal = 1U << 6U,    // it is a primitive that a State does not hold
};
}  // namespace is

struct Variable {
  const char* name;  // in files; a vector's components add x, y and z
  unsigned traits = 0;
  Parity parity = Parity::even;
  int tracer = -1;     // the number of a tracer, whose name the user gives
  int component = -1;  // of a vector
  int ordinate = -1;   // the number of an intensity

  [[nodiscard]] M1RAD_HD constexpr bool is(unsigned trait) const { return (traits & trait) != 0; }
};

M1RAD_HD constexpr Variable scalar(const char* name, unsigned traits = 0) { return {name, traits}; }

M1RAD_HD constexpr Variable polar_vector(const char* name, unsigned traits = 0) {
  return {name, traits, Parity::polar};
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
