// The parameters of a run, and the checks of all that a user hands to the solver.
#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "m1rad/flux/viscosity.hpp"
#include "m1rad/scheme/field/ceilings.hpp"
#include "m1rad/scheme/field/dynamo.hpp"
#include "m1rad/solver/errors.hpp"
#include "m1rad/solver/grid.hpp"
#include "m1rad/solver/point.hpp"
#include "m1rad/solver/ranks.hpp"

namespace m1rad {

// A tracer's name in files, and the range of its values.
struct Tracer {
  std::string name;
  double least = 0, most = 1;
};

template <class Metric, class Recon, class Opacity>
struct Setup {
  Grid grid{};
  Metric metric{};
  IdealGas gas{};
  double a_rad = 1;  // Ehat = a_rad T^4 in equilibrium, with T = p/rho
  Opacity opacity{};
  Recon recon{};
  double cfl = 0.5;              // dt times the sum over axes of (signal speed / cell width)
  double lorentz_ceiling = 1e4;  // faster gas is slowed, which counts as a floor
  double cold_threshold = 1;     // scales where the entropy equation takes over; 0 for nowhere
  Ranks ranks{};
  std::vector<Tracer> tracers{};   // as many as the Solver's Tracers<count>
  FieldCeilings field_ceilings{};  // gas is added to keep them, which counts as a floor
  Viscosity viscosity{};           // of a Solver With<RadiativeViscosity>; {0} turns it off
  bool local_steps = false;        // shells along the first axis take steps of their own lengths
  DynamoRates dynamo{};            // of a Solver With<Dynamo>

  template <class Self>
  static auto bound_members(Self& s) {
    return std::tie(s.grid, s.metric, s.gas, s.a_rad, s.opacity, s.recon, s.cfl, s.lorentz_ceiling,
                    s.cold_threshold, s.ranks);
  }
};

// The least values that a cell may hold.
struct Floor {
  double rho = 0, p = 0, Ehat = 0;
};

// Power per unit volume in the fluid frame, which carries no momentum there.
struct Heating {
  double gas = 0, radiation = 0;
};

namespace detail {

template <class... Args>
void require(bool holds, fmt::format_string<Args...> message, Args&&... args) {
  if (!holds) throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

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

template <class Metric, class Recon, class Opacity>
const Setup<Metric, Recon, Opacity>& checked(const Setup<Metric, Recon, Opacity>& setup,
                                             bool radiative) {
  const auto positive = [](double x) { return is_finite(x) && x > 0; };
  check(setup.grid, radiative);
  require(setup.gas.gamma > 1 && setup.gas.gamma <= 2,
          "gamma is {}; it must be above 1 and at most 2", setup.gas.gamma);
  require(positive(setup.a_rad), "a_rad is {}; it must be positive and finite", setup.a_rad);
  require(positive(setup.cfl), "cfl is {}; it must be positive and finite", setup.cfl);
  require(setup.lorentz_ceiling > 1, "lorentz_ceiling is {}; it must be above 1",
          setup.lorentz_ceiling);
  require(setup.cold_threshold >= 0, "cold_threshold is {}; it must not be negative",
          setup.cold_threshold);
  require(setup.field_ceilings.b2_over_rho > 0 && setup.field_ceilings.b2_over_p > 0,
          "the field_ceilings are {} and {}; they must be positive",
          setup.field_ceilings.b2_over_rho, setup.field_ceilings.b2_over_p);
  const auto [coefficient, least_length] = setup.viscosity;
  require((coefficient == 0 || positive(coefficient)) && positive(least_length),
          "the viscosity has the coefficient {} and the least_length {}; both must be positive and "
          "finite, or the coefficient 0",
          coefficient, least_length);
  if constexpr (requires { setup.recon.theta; }) {
    require(setup.recon.theta >= 1 && setup.recon.theta <= 2, "theta is {}; it must be from 1 to 2",
            setup.recon.theta);
  }
  return setup;  // NOLINT(bugprone-return-const-ref-from-parameter): it is copied at once
}

inline void check_dynamo(const DynamoRates& rates, const Grid& grid, Chart chart) {
  require(chart == Chart::spherical && grid.evolves(0) && grid.evolves(1) && !grid.evolves(2),
          "a Dynamo needs an axisymmetric grid in spherical coordinates");
  require(is_finite(rates.growth + rates.damping) && rates.damping >= 0 && abs(rates.spin) <= 1,
          "the dynamo has the growth {}, the damping {} and the spin {}; they must be finite, the "
          "damping not negative, and the spin from -1 to 1",
          rates.growth, rates.damping, rates.spin);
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

// Makes the cell that holds a user's state, and returns what is wrong with that, or nullptr.
template <class AnySystem>
const char* read_cell(const AnySystem& system, double lorentz_ceiling, const State& state,
                      Cell<AnySystem, double>& cell) {
  const char* fault = nullptr;
  system.for_each_part([&](const auto& part) {
    if (fault == nullptr) fault = part.read(state, cell);
  });
  if (fault != nullptr) return fault;
  if (!AnySystem::magnetised && norm2(state.B) != 0)
    return "it has a field B, but the Solver is not With<MagneticField>";
  if (!AnySystem::counts_photons && state.T_colour != 0)
    return "it has a T_colour, but the Solver is not With<PhotonNumber>";
  if (lorentz_factor(state.u) > lorentz_ceiling * (1 + 1e-12))
    return "the Lorentz factor is above lorentz_ceiling";
  system.for_each_part([&](const auto& part) { part.derive(system, cell); });
  const Opacities<double> k = system.opacities_of(system, cell);
  const bool valid = all_finite(k) && k.absorption >= 0 && k.extinction >= 0;
  return valid ? nullptr : "the opacity is negative, NaN or infinite";
}

// The cell that holds a user's state. `role` says whose it is, should it be unphysical.
template <class AnySystem>
Cell<AnySystem, double> checked_cell(const AnySystem& system, double lorentz_ceiling,
                                     const State& state, const char* role, const Index& index,
                                     const Point& point) {
  Cell<AnySystem, double> cell{};
  const char* fault = read_cell(system, lorentz_ceiling, state, cell);
  if (fault == nullptr) return cell;
  throw InputError(fmt::format("the {} state of {} is unphysical: {} ({})", role,
                               describe(index, point), fault, describe(state)));
}

}  // namespace detail
}  // namespace m1rad
