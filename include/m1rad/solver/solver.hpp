// The solver: gas and radiation on a grid in a stationary spacetime. See docs/solver.md.
#pragma once

#include <limits>

#include "m1rad/recon/minmod.hpp"
#include "m1rad/recon/mp5.hpp"
#include "m1rad/solver/compiled.hpp"
#include "m1rad/solver/concepts.hpp"
#include "m1rad/source/implicit.hpp"

namespace m1rad {

namespace detail {

// They stand in for a vector potential, and for the function of a Boundary::user.
struct NoPotential {};

struct NoUserBoundary {
  State operator()(const Ghost& /*ghost*/) const {
    throw InputError("the grid has a Boundary::user, but the step was given no function for it");
  }
};

}  // namespace detail

// Under MPI each rank holds one block of the grid. Calls that take an Index are local to the
// block; the constructor and the calls that change or sum the state are collective.
template <
    detail::MetricPolicy Metric, detail::ClosurePolicy Closure, detail::ReconPolicy Recon,
    detail::OpacityPolicy Opacity = Transparent, detail::FluxPolicy Flux = DiffusionLimit<Hll>,
    detail::ExchangePolicy Exchange = ImplicitExchange, detail::IntegratorPolicy Integrator = Imex,
    detail::GeometricPolicy Geometric = BalancedSources, detail::PartPolicy... Parts>
class Solver {
  static constexpr detail::Space space = detail::symmetry_of<Metric>.flat ? detail::Space::flat
                                         : std::is_same_v<Geometric, PaperSources>
                                             ? detail::Space::paper
                                             : detail::Space::balanced;

  static constexpr bool has_contact =
      std::is_same_v<Flux, DiffusionLimit<Hllc>> &&
      ((0U | ... | Parts::traits) & detail::trait::holds_motion) == 0;

  using System =
      detail::SystemOf<Closure, Opacity, Exchange, detail::PartIf<has_contact, detail::ContactWave>,
                       Parts...,
                       detail::PartIf<space == detail::Space::paper, detail::EverySource>>;

 public:
  using Setup = m1rad::Setup<Metric, Recon, Opacity>;
  using closure_type = Closure;

  // This solver, with more that it evolves.
  template <detail::PartPolicy... More>
  using With = Solver<Metric, Closure, Recon, Opacity, Flux, Exchange, Integrator, Geometric,
                      Parts..., More...>;

  // What its passes depend on: see Compiled.
  using Scheme = detail::Scheme<System, space, Recon, Flux, Opacity, detail::DeviceOf<System>>;

  // `initial(const Point&)` returns the State at t = 0, also in the ghost cells of fixed
  // boundaries. To its field is added the curl of `potential(const Point&)`, which returns the
  // covariant components A_i in physical coordinates.
  template <class Initial, class Potential = detail::NoPotential>
  Solver(const Setup& setup, const Initial& initial, const Potential& potential = {})
      : setup_(setup),
        driver_(detail::Inside::make<Compiled<Scheme>>(
            detail::parameters_of<Integrator, Closure>(setup),
            std::shared_ptr<const detail::Spacetime>(new detail::SpacetimeOf<Metric>(setup.metric)),
            setup.recon, setup.opacity,
            detail::InitialData{std::cref(initial), potential_of(potential)})) {}

  // From now on, keeps each cell at or above `floor(const Point&)`, which returns a Floor.
  template <class FloorAt>
  void set_floors(const FloorAt& floor) {
    driver_->set_floors(std::cref(floor));
  }

  // From now on, adds the Heating that `heating(const Point&, const State&, double time)` returns.
  template <class HeatingAt>
  void set_heating(const HeatingAt& heating) {
    driver_->set_heating(heating);
  }

  // Takes one step, which ends at `t_limit` if it would pass it. `user(const Ghost&)` returns the
  // State of a ghost cell of a Boundary::user. If it throws, the state is that before the step.
  template <class UserBoundary = detail::NoUserBoundary>
  void step(double t_limit = std::numeric_limits<double>::max(), const UserBoundary& user = {}) {
    driver_->step(t_limit, std::cref(user));
  }

  // Steps until the time is t_end.
  template <class UserBoundary = detail::NoUserBoundary>
  void advance(double t_end, const UserBoundary& user = {}) {
    detail::require(!std::isnan(t_end), "a run cannot end at t = {}", t_end);
    while (time() < t_end) step(t_end, user);
  }

  [[nodiscard]] double time() const { return driver_->time; }
  [[nodiscard]] std::int64_t steps() const { return driver_->steps; }

  // The steps that this object has taken, summed over the grid's cells.
  [[nodiscard]] double zone_cycles() const { return driver_->zone_cycles; }

  [[nodiscard]] const Setup& setup() const { return setup_; }
  [[nodiscard]] const Grid& grid() const { return setup_.grid; }
  [[nodiscard]] const Ranks& ranks() const { return setup_.ranks; }

  // This rank's cells.
  [[nodiscard]] const Box& block() const { return driver_->block; }

  [[nodiscard]] Point point(const Index& cell) const {
    return {setup_.metric, grid().centre(cell)};
  }

  [[nodiscard]] State state(const Index& cell) const { return driver_->state(cell); }

  [[nodiscard]] const std::vector<Ordinate>& directions() const requires(System::has_ordinates) {
    return driver_->directions();
  }

  // The energy density per solid angle along each of those, in the ZAMO frame.
  [[nodiscard]] std::vector<double> intensities(const Index& cell) const
      requires(System::has_ordinates) {
    return driver_->intensities(cell);
  }

  // The latest step's mean flow along an axis, through the faces that have `layer` cells below
  // them.
  [[nodiscard]] Flow flow(int axis, int layer) const { return driver_->flow(axis, layer); }

  // The largest net magnetic flux out of a cell, over the largest through a face.
  [[nodiscard]] double field_divergence() const requires(System::magnetised) {
    return driver_->field_divergence();
  }

  [[nodiscard]] Totals totals() const { return driver_->totals(); }
  [[nodiscard]] Ledger ledger() const { return driver_->ledger(); }

 private:
  friend struct detail::Inside;

  static constexpr bool is_implicit =
      detail::is_radiative<Closure> && std::is_same_v<Exchange, ImplicitExchange>;
  static_assert(System::moves || is_implicit,
                "gas that is held fixed needs radiation, and the ImplicitExchange");
  static_assert(System::magnetised || !System::has_dynamo, "a Dynamo needs a MagneticField");
  static_assert(System::moves || !System::magnetised, "gas that is held fixed has no field");
  static_assert(
      !(System::counts_photons || detail::returns_means<Opacity>) || is_implicit,
      "PhotonNumber, and a law that returns Means, need radiation and the ImplicitExchange");

  static std::nullptr_t potential_of(detail::NoPotential /*none*/) { return nullptr; }

  template <class Potential>
  static auto potential_of(const Potential& potential) {
    static_assert(System::magnetised, "a vector potential needs a Solver With<MagneticField>");
    return std::cref(potential);
  }

  Setup setup_;
  detail::SolverHandle driver_;
};

// The scheme of Sadowski et al. (2013): Lax-Friedrichs with capped speeds, and SSP-RK3.
template <class Metric, class Closure, class Recon, class Opacity = Transparent,
          class Exchange = ImplicitExchange, class Geometric = BalancedSources>
using PaperSolver =
    Solver<Metric, Closure, Recon, Opacity, LaxFriedrichs, Exchange, SspRk3, Geometric>;

// The scheme that keeps contacts, shear layers, current sheets and hydrostatic equilibria.
template <class Metric, class Closure, class Recon, class Opacity = Transparent>
using SharpSolver = Solver<Metric, Closure, Recon, Opacity, DiffusionLimit<Hllc>>;

}  // namespace m1rad
