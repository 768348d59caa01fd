// The parameters of a run.
#pragma once

#include <fmt/format.h>
#include <optional>
#include <string>
#include <vector>

#include "m1rad/closure/ordinates.hpp"
#include "m1rad/flux/viscosity.hpp"
#include "m1rad/solver/errors.hpp"
#include "m1rad/solver/grid.hpp"
#include "m1rad/solver/integrators.hpp"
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
  double cold_threshold = 1;     // scales where the entropy switch is on; 0 for nowhere
  Ranks ranks{};
  std::vector<Tracer> tracers{};   // as many as the Solver's Tracers<count>
  FieldCeilings field_ceilings{};  // gas is added to keep them, which counts as a floor
  Viscosity viscosity{};           // of a Solver With<RadiativeViscosity>; {0} turns it off
  bool local_steps = false;        // subcycling along the first axis
  DynamoRates dynamo{};            // of a Solver With<Dynamo>
  Repairs repairs{};
  bool polar_coarsening = false;  // cells beside a pole are joined in phi, for a longer step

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

// The noise that a regridded state gets when it gains a dimension: p and Ehat change by up to this
// share in each cell.
struct Perturbation {
  double amplitude = 0.05;
  std::uint32_t seed = 0;
};

namespace detail {

template <class... Args>
void require(bool holds, fmt::format_string<Args...> message, Args&&... args) {
  if (!holds) throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

// All of a Setup that does not depend on its policies, and the integrator's table.
struct Parameters {
  Grid grid;
  Ranks ranks;
  IdealGas gas;
  double a_rad, cfl;
  std::optional<double> theta;  // of a reconstruction that has one
  Limits limits;
  std::vector<Tracer> tracers;
  Viscosity viscosity;
  DynamoRates dynamo;
  bool local_steps, polar_coarsening;
  std::vector<Stage> stages;
  int directions;  // of Ordinates, or 0
};

template <class Integrator, class Closure, class AnySetup>
Parameters parameters_of(const AnySetup& s) {
  std::optional<double> theta;
  if constexpr (requires { s.recon.theta; }) theta = s.recon.theta;
  const Limits limits{s.lorentz_ceiling, s.field_ceilings, s.cold_threshold, s.repairs};
  const std::vector<Stage> stages(Integrator::stages.begin(), Integrator::stages.end());
  return {s.grid,        s.ranks,
          s.gas,         s.a_rad,
          s.cfl,         theta,
          limits,        s.tracers,
          s.viscosity,   s.dynamo,
          s.local_steps, s.polar_coarsening,
          stages,        ordinates_of<Closure>};
}

}  // namespace detail
}  // namespace m1rad
