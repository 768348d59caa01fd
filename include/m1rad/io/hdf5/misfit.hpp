// Whether a solver can go on from a saved state, by the two headers.
#pragma once

#include "m1rad/io/hdf5/header.hpp"

namespace m1rad::detail {

// Equal, but for the rounding of another compiler or machine.
inline bool nearly_equal(double x, double y) { return std::abs(x - y) <= 1e-12 * std::abs(x); }

// Ordinates go on from M1's moments, and without its viscous stress.
inline bool gains_ordinates(const Header& saved, const Header& ours) {
  return saved.closure == "m1" && ours.closure.ends_with("ordinates");
}

// Why the saved variables are not the solver's in some order, or "".
inline std::string misfit_of_variables(const Header& saved, const Header& ours) {
  std::vector<std::string> its = variables_of(saved), our = variables_of(ours);
  for (int d = 0; d < 3; ++d) {  // an axis with one cell has no upper faces
    if ((saved.cells[d] > 1) == (ours.cells[d] > 1)) continue;
    for (auto* names : {&its, &our}) std::erase(*names, fmt::format("B{}_above", "xyz"[d]));
  }
  if (gains_ordinates(saved, ours)) {
    std::erase_if(our, [](const std::string& name) { return name.starts_with("I."); });
    for (const char* name : {"pi_xx", "pi_yy", "pi_not_x", "pi_not_y", "pi_not_z"}) {
      if (std::ranges::count(our, name) == 0) std::erase(its, name);
    }
  }
  for (const std::string& name : our) {
    const auto count = std::ranges::count(its, name);
    if (count == 0) return fmt::format("it lacks the variable '{}'", name);
    if (count > 1) return fmt::format("it has the variable '{}' twice", name);
  }
  for (const std::string& name : its) {
    if (std::ranges::count(our, name) == 0)
      return fmt::format("it has the variable '{}', which this run lacks", name);
  }
  return "";
}

// Why the state saved under `saved` does not fit the solver of `ours`, or "".
inline std::string misfit(const Header& saved, const Header& ours, bool regrids = false) {
  const auto grid = [](const Header& h) {
    return fmt::format("{} cells from ({}) to ({})", fmt::join(h.cells, " x "),
                       fmt::join(h.lower, ", "), fmt::join(h.upper, ", "));
  };
  const auto other = [](const char* what, const auto& its, const auto& our) {
    return fmt::format("it is from another {}: it has {}, and this run has {}", what, its, our);
  };
  const auto same = [](const auto& a, const auto& b) {
    return std::ranges::equal(a, b, nearly_equal);
  };
  if (!same(saved.lower, ours.lower) || !same(saved.upper, ours.upper))
    return other("grid", grid(saved), grid(ours));
  if (saved.cells != ours.cells && !regrids)
    return other("grid", grid(saved), grid(ours)) + ". To go on with these cells, use 'regrid'";
  if (saved.chart != ours.chart || !same(saved.metric_samples, ours.metric_samples)) {
    return "it is from another metric, or from other coordinates";
  }
  if (saved.closure != ours.closure && !gains_ordinates(saved, ours))
    return other("closure", saved.closure, ours.closure);
  if (saved.gamma != ours.gamma)
    return other("gas", fmt::format("gamma = {}", saved.gamma), ours.gamma);
  return misfit_of_variables(saved, ours);
}

// The parameters and constants that both have, with different values, or "". A user may allow
// these.
inline std::string changes(const Header& saved, const Header& ours) {
  std::vector<std::string> found;
  const auto compare = [&found](const auto& its, const auto& our, const auto& same) {
    for (const auto& [name, value] : our) {
      if (its.contains(name) && !same(its.at(name), value))
        found.push_back(fmt::format("{} = {} (this run: {})", name, its.at(name), value));
    }
  };
  const auto constants = [](const Header& h) {
    std::map<std::string, double> all = h.units;
    if (h.closure != "none") all["a_rad"] = h.a_rad;
    return all;
  };
  auto parameters = ours.parameters;
  if (gains_ordinates(saved, ours)) parameters.erase("closure");
  compare(saved.parameters, parameters, std::equal_to{});
  compare(constants(saved), constants(ours), nearly_equal);
  return found.empty() ? "" : fmt::format("it has {}", fmt::join(found, ", "));
}

inline bool is_same_problem(const Header& saved, const Header& ours) {
  return misfit(saved, ours).empty() && changes(saved, ours).empty() &&
         saved.parameters == ours.parameters && saved.closure == ours.closure;
}

}  // namespace m1rad::detail
