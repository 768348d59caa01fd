// The checks of a Setup. Each throws an InputError.
#pragma once

#include <set>

#include "m1rad/solver/passes.hpp"

namespace m1rad::detail {

inline void check(const Grid& grid, bool radiative) {
  constexpr int most_cells = 1 << 30;
  for (int d = 0; d < 3; ++d) {
    const Axis& axis = grid[d];
    require(axis.cells >= 1 && axis.cells <= most_cells,
            "axis {} has {} cells; it needs from 1 to {}", d, axis.cells, most_cells);
    require(is_finite(axis.upper - axis.lower) && axis.lower < axis.upper,
            "axis {} runs from {} to {}; it needs finite ends, the lower one first", d, axis.lower,
            axis.upper);
    require((axis.lower_edge == Boundary::periodic) == (axis.upper_edge == Boundary::periodic),
            "axis {} is periodic at one end only", d);
    for (const auto& [kind, value, colour] : {axis.lower_radiation, axis.upper_radiation}) {
      if (kind == RadiationBoundary::Kind::as_gas) continue;
      require(radiative, "axis {} has a RadiationBoundary, but the solver has no radiation", d);
      require(axis.lower_edge != Boundary::periodic && grid.evolves(d),
              "axis {} has a RadiationBoundary, but no end: it is periodic, or has one cell", d);
      require(is_finite(value) && value >= 0,
              "the flux or temperature at an end of axis {} is {}; it must not be negative", d,
              value);
      require(is_finite(colour) && colour >= 0,
              "the T_colour at an end of axis {} is {}; it must not be negative", d, colour);
    }
  }
}

inline void check_dynamo(const DynamoRates& rates, const Grid& grid, Chart chart) {
  require(chart == Chart::spherical && grid.evolves(0) && grid.evolves(1) && !grid.evolves(2),
          "a Dynamo needs an axisymmetric grid in spherical coordinates");
  require(is_finite(rates.growth + rates.damping) && rates.damping >= 0 && abs(rates.spin) <= 1,
          "the dynamo has the growth {}, the damping {} and the spin {}; they must be finite, the "
          "damping not negative, and the spin from -1 to 1",
          rates.growth, rates.damping, rates.spin);
}

// The tracers must be as many as the system has, with names that files can tell from all others.
inline void check_tracers(const Passes& passes, const std::vector<Tracer>& tracers) {
  std::set<std::string> taken{"x", "y", "z", "R", "r", "theta", "phi", "u", "F"};
  std::size_t count = 0;
  for (const std::vector<Variable>* list : {&passes.cell, &passes.conserved, &passes.shown}) {
    for (const Variable& variable : *list) {
      if (variable.tracer < 0) taken.insert(name_of(variable, {}));
      count = std::max<std::size_t>(count, variable.tracer + 1);
    }
  }
  require(tracers.size() == count, "Setup::tracers has {} entries, and the Solver has Tracers<{}>",
          tracers.size(), count);
  for (const auto& [name, least, most] : tracers) {
    const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    require(!name.empty() && std::all_of(name.begin(), name.end(), is_plain),
            "the tracer '{}' needs a name of letters, digits and underscores", name);
    require(taken.insert(name).second && taken.insert("D_" + name).second,
            "the tracer '{}' has the name of another variable", name);
    require(least <= most, "the tracer '{}' has no range: from {} to {}", name, least, most);
  }
}

M1RAD_COLD inline void check(const Parameters& p, const Passes& passes, Chart chart) {
  const auto positive = [](double x) { return is_finite(x) && x > 0; };
  const auto& [lorentz, field, cold, repairs] = p.limits;
  check(p.grid, passes.radiative());
  require(p.gas.gamma > 1 && p.gas.gamma <= 2, "gamma is {}; it must be above 1 and at most 2",
          p.gas.gamma);
  require(positive(p.a_rad), "a_rad is {}; it must be positive and finite", p.a_rad);
  require(positive(p.cfl), "cfl is {}; it must be positive and finite", p.cfl);
  require(lorentz > 1, "lorentz_ceiling is {}; it must be above 1", lorentz);
  require(cold >= 0, "cold_threshold is {}; it must not be negative", cold);
  require(field.b2_over_rho > 0 && field.b2_over_p > 0,
          "the field_ceilings are {} and {}; they must be positive", field.b2_over_rho,
          field.b2_over_p);
  const auto [coefficient, least_length] = p.viscosity;
  require((coefficient == 0 || positive(coefficient)) && positive(least_length),
          "the viscosity has the coefficient {} and the least_length {}; both must be positive and "
          "finite, or the coefficient 0",
          coefficient, least_length);
  const double theta = p.theta.value_or(1);
  require(theta >= 1 && theta <= 2, "theta is {}; it must be from 1 to 2", theta);
  check_tracers(passes, p.tracers);
  if (drives_dynamo(p, passes)) check_dynamo(p.dynamo, p.grid, chart);
}

inline std::string describe(const Index& cell, const Point& point) {
  return fmt::format("cell ({}, {}, {}) at ({:.9g}, {:.9g}, {:.9g})", cell[0], cell[1], cell[2],
                     point.x.x, point.x.y, point.x.z);
}

inline std::string describe(const State& s) {
  const std::string field =
      norm2(s.B) == 0 ? "" : fmt::format(", B = ({}, {}, {})", s.B.x, s.B.y, s.B.z);
  return fmt::format("rho = {}, p = {}, u = ({}, {}, {}), Ehat = {}, Fhat = ({}, {}, {}){}", s.rho,
                     s.p, s.u.x, s.u.y, s.u.z, s.Ehat, s.Fhat.x, s.Fhat.y, s.Fhat.z, field);
}

// Sets a cell to a user's state. `role` says whose it is, should it be unphysical.
inline void set_checked(const Passes& passes, const Span& cells, const Index& index,
                        const StateWithIntensity& state, const char* role, const Point& point) {
  if (const char* fault = passes.set_cell(cells, index, state)) {
    throw InputError(fmt::format("the {} state of {} is unphysical: {} ({})", role,
                                 describe(index, point), fault, describe(state)));
  }
}

}  // namespace m1rad::detail
