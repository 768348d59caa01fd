// Policies that the user picks. An example passes them to std::visit, which instantiates its
// problem for each.
#pragma once

#include "m1rad/solver/solver.hpp"
#include "support/driver.hpp"

namespace example {

using AnyClosure = std::variant<m1rad::Eddington, m1rad::M1>;

struct PaperScheme {};
struct ImexScheme {};
using AnyScheme = std::variant<PaperScheme, ImexScheme>;

// The solver of a scheme.
template <class Scheme, class Metric, class Closure, class Recon,
          class Opacity = m1rad::Transparent>
using SolverOf = std::conditional_t<std::is_same_v<Scheme, PaperScheme>,
                                    m1rad::PaperSolver<Metric, Closure, Recon, Opacity>,
                                    m1rad::Solver<Metric, Closure, Recon, Opacity>>;

// In each, the variable's value is the default.
inline void closure_option(Driver& driver, AnyClosure& closure) {
  driver.choice("--closure", closure, "The closure of the radiation's moments",
                {{"eddington", m1rad::Eddington{}}, {"m1", m1rad::M1{}}}, closure.index());
}

inline void scheme_option(Driver& driver, AnyScheme& scheme) {
  driver.choice("--scheme", scheme, "The paper's scheme, or the second-order IMEX one",
                {{"paper", PaperScheme{}}, {"imex", ImexScheme{}}}, scheme.index());
}

}  // namespace example
