// Policies that the user picks. An example passes them to std::visit, which instantiates its
// problem for each.
#pragma once

#include "m1rad/solver/solver.hpp"
#include "support/driver.hpp"

namespace example {

using AnyClosure = std::variant<m1rad::Eddington, m1rad::M1>;

using AnyScheme = std::variant<PaperScheme, ImexScheme, SharpScheme>;
using ImexOrSharp = std::variant<ImexScheme, SharpScheme>;
using PaperOrSharp = std::variant<PaperScheme, SharpScheme>;

// That of a scheme, for a problem that asks for this one.
m1rad::WenoZ recon_of(SharpScheme /*scheme*/, auto /*recon*/) { return {}; }
auto recon_of(auto /*scheme*/, auto recon) { return recon; }

// In each, the variable's value is the default.
inline void closure_option(Driver& driver, AnyClosure& closure) {
  driver.choice("--closure", closure, "The closure of the radiation's moments",
                {{"eddington", m1rad::Eddington{}}, {"m1", m1rad::M1{}}}, closure.index());
}

template <int directions>
using M1OrOrdinates = std::variant<m1rad::M1, m1rad::Ordinates<directions>>;

template <int directions>
void closure_option(Driver& driver, M1OrOrdinates<directions>& closure) {
  using Ordinates = m1rad::Ordinates<directions>;
  driver.choice("--closure", closure, fmt::format("M1, or {} discrete ordinates", Ordinates::count),
                {{"m1", m1rad::M1{}}, {"ordinates", Ordinates{}}});
}

template <class Closure>
inline constexpr bool is_m1 = std::is_same_v<Closure, m1rad::M1>;

template <class... Schemes>
void scheme_option(Driver& driver, std::variant<Schemes...>& scheme) {
  driver.choice("--scheme", scheme, "The numerical scheme; sharp has WENO-Z for any other limiter",
                {{Schemes::name, Schemes{}}...}, scheme.index());
}

inline void on_or_off(Driver& driver, const char* name, bool& value, const char* help) {
  driver.choice(name, value, help, {{"on", true}, {"off", false}}, value ? 0 : 1);
}

}  // namespace example
