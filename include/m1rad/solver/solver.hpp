// The solver: gas and radiation on a grid in a stationary spacetime. See docs/solver.md.
#pragma once

#include <limits>
#include <memory>
#include <optional>

#include "m1rad/recon/minmod.hpp"
#include "m1rad/recon/mp5.hpp"
#include "m1rad/solver/concepts.hpp"
#include "m1rad/solver/mesh/stored.hpp"
#include "m1rad/solver/shells/local_steps.hpp"
#include "m1rad/source/implicit.hpp"

namespace m1rad {
namespace detail {
struct Restart;
}  // namespace detail

// Under MPI each rank holds one block of the grid. Calls that take an Index are local to the
// block; the constructor and the calls that change or sum the state are collective.
template <
    detail::MetricPolicy Metric, detail::ClosurePolicy Closure, detail::ReconPolicy Recon,
    detail::OpacityPolicy Opacity = Transparent, detail::FluxPolicy Flux = DiffusionLimit<Hll>,
    detail::ExchangePolicy Exchange = ImplicitExchange, detail::IntegratorPolicy Integrator = Imex,
    detail::GeometricPolicy Geometric = BalancedSources, detail::PartPolicy... Parts>
class Solver {
 public:
  using Setup = m1rad::Setup<Metric, Recon, Opacity>;
  using closure_type = Closure;

  // This solver, with more that it evolves.
  template <detail::PartPolicy... More>
  using With = Solver<Metric, Closure, Recon, Opacity, Flux, Exchange, Integrator, Geometric,
                      Parts..., More...>;

  // `initial(const Point&)` returns the State at t = 0, also in the ghost cells of fixed
  // boundaries. To its field is added the curl of `potential(const Point&)`, which returns the
  // covariant components A_i in physical coordinates.
  template <class Initial, class Potential = detail::NoPotential>
  Solver(const Setup& setup, const Initial& initial, const Potential& potential = {})
      : medium_(std::make_shared<const Medium<Opacity>>(
            Medium<Opacity>{setup.gas, setup.a_rad, setup.opacity})),
        stepper_(setup, system_for(detail::checked(setup, detail::is_radiative<Closure>))) {
    static_assert(System::magnetised || std::is_same_v<Potential, detail::NoPotential>,
                  "a vector potential needs a Solver With<MagneticField>");
    if (setup.local_steps) shells_ = detail::LocalSteps<Stepper>(stepper_);
    const detail::InitialField<Metric, Initial, Potential> field{setup.metric, domain(), initial,
                                                                 potential};
    if constexpr (System::magnetised) {
      const auto planes = stepper_.set_faces(field);
      for_each_stepper(*this, [&](Stepper& stepper) { stepper.set_mirrors(planes); });
    }
    const auto set = [&](const Index& index) {
      const Point at = point(index);
      State state = initial(at);
      if constexpr (System::magnetised) {
        state.B = field.in(index, [&](int d, const Index& face) {
          return block().contains(index) ? stepper_.start.faces[d].get(face).B
                                         : field.through(d, face);
        });
      }
      const auto cell =
          detail::checked_cell(stepper_.system, setup.lorentz_ceiling, state, "initial", index, at);
      stepper_.start.cells.set(index, cell);
      if (!setup.local_steps) stepper_.latest.cells.set(index, cell);
      return cell;
    };
    ranks().template together<InputError>([&] {
      block().for_each([&](const Index& index) {
        stepper_.start.conserved.set(index, detail::conserved_of(stepper_.system, set(index)));
        detail::restore_unstored(stepper_.system, stepper_.start, index);  // as a restart does
      });
      detail::for_each_edge(domain(), Boundary::fixed, [&](int d, bool upper) {
        domain().beyond(d, upper, domain().ghosts).for_each(set);
      });
    });
  }

  // From now on, keeps each cell at or above `floor(const Point&)`, which returns a Floor.
  template <class FloorAt>
  void set_floors(const FloorAt& floor) {
    std::vector<detail::PackArray<detail::Floors>> all;
    ranks().template together<InputError>([&] {
      for_each_stepper(*this, [&](const Stepper& stepper) {
        all.push_back(floors_in(stepper.mesh.domain.block, floor));
      });
    });
    auto next = all.begin();
    for_each_stepper(*this, [&](Stepper& stepper) { stepper.floors = std::move(*next++); });
  }

  // From now on, adds the Heating that `heating(const Point&, const State&, double time)` returns.
  template <class HeatingAt>
  void set_heating(const HeatingAt& heating) {
    for_each_stepper(*this, [&](Stepper& stepper) {
      const Box& cells = stepper.mesh.domain.block;
      stepper.heating = {heating, {}, detail::ConservedArray<System>(cells)};
      cells.for_each([&](const Index& index) { stepper.heating.points.push_back(point(index)); });
    });
  }

  // Takes one step, which ends at `t_limit` if it would pass it. `user(const Ghost&)` returns the
  // State of a ghost cell of a Boundary::user. If it throws, the state is that before the step.
  template <class UserBoundary = detail::NoUserBoundary>
  void step(double t_limit = std::numeric_limits<double>::max(), const UserBoundary& user = {}) {
    detail::require(t_limit > time_, "a step cannot end at t = {}: the time is {}", t_limit, time_);
    int halvings = 0, shortenings = 0;
    double dt = t_limit - time_;
    for (;;) {
      const auto [rate, lost] = setup().local_steps ? shells_.try_step(stepper_, time_, dt, user,
                                                                       halvings + shortenings > 0)
                                                    : stepper_.try_step(time_, dt, user);
      if (rate == 0 && lost.empty()) break;
      if (rate == 0 && (halvings == most_halvings || setup().cfl > 1)) fail(" in " + lost);
      dt = rate > 0 ? setup().cfl / rate : dt / 2;
      ++(rate > 0 ? shortenings : halvings);
    }
    if (halvings > 0) earlier_.repairs[detail::halved_step] += halvings;
    if (shortenings > 0) earlier_.repairs[detail::shortened_step] += shortenings;
    if (!(time_ + dt > time_)) fail(fmt::format(": its length {} does not advance the time", dt));
    time_ = dt < t_limit - time_ ? time_ + dt : t_limit;
    ++steps_;
    zone_cycles_ += (setup().local_steps ? shells_.steps_of_a_row() : grid().x.cells) *
                    grid().y.cells * grid().z.cells;
    saved_flows_.reset();
  }

  // Steps until the time is t_end.
  template <class UserBoundary = detail::NoUserBoundary>
  void advance(double t_end, const UserBoundary& user = {}) {
    detail::require(!std::isnan(t_end), "a run cannot end at t = {}", t_end);
    while (time_ < t_end) step(t_end, user);
  }

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] std::int64_t steps() const { return steps_; }

  // The steps that this object has taken, summed over the grid's cells.
  [[nodiscard]] double zone_cycles() const { return zone_cycles_; }

  [[nodiscard]] const Setup& setup() const { return stepper_.setup; }
  [[nodiscard]] const Grid& grid() const { return setup().grid; }
  [[nodiscard]] const Ranks& ranks() const { return setup().ranks; }

  // This rank's cells.
  [[nodiscard]] const Box& block() const { return domain().block; }

  [[nodiscard]] Point point(const Index& cell) const {
    return {setup().metric, grid().centre(cell)};
  }

  [[nodiscard]] State state(const Index& cell) const {
    if (!block().contains(cell))
      throw std::out_of_range(detail::describe(cell, point(cell)) + " is not in this rank's block");
    return detail::state_of(stepper_.system, stepper_.start.cells.get(cell));
  }

  // The latest step's mean flow along an axis, through the faces that have `layer` cells below
  // them.
  [[nodiscard]] Flow flow(int axis, int layer) const {
    detail::require(
        axis >= 0 && axis < 3 && grid().evolves(axis) && layer >= 0 && layer <= grid()[axis].cells,
        "the grid has no faces number {} along axis {}", layer, axis);
    if (saved_flows_) return (*saved_flows_)[axis][layer];
    Flow flow = own_flow(axis, layer);
    detail::for_each_flow(flow, [this](const char* /*name*/, double& x) { x = ranks().sum(x); });
    return flow;
  }

  // The largest net magnetic flux out of a cell, over the largest through a face.
  [[nodiscard]] double field_divergence() const requires((Parts::is_field || ...)) {
    const detail::Divergence found = detail::divergence_in(domain(), stepper_.start);
    return ranks().max(found.most) / std::max(ranks().max(found.scale), DBL_MIN);
  }

  [[nodiscard]] Totals totals() const {
    return detail::totals_of(stepper_.system, setup().metric, domain(), stepper_.start.conserved);
  }

  [[nodiscard]] Ledger ledger() const {
    return detail::continued(earlier_, detail::summed(stepper_.ledgers, ranks()));
  }

 private:
  friend struct detail::Restart;
  using System = std::conditional_t<
      std::is_same_v<Geometric, PaperSources>,
      detail::SystemOf<Closure, Opacity, Exchange, Parts..., detail::EverySource>,
      detail::SystemOf<Closure, Opacity, Exchange, Parts...>>;
  using Stepper = detail::Stepper<Setup, System, detail::Mesh<Metric, Geometric>, Flux, Integrator>;

  static_assert(System::moves ||
                    (detail::is_radiative<Closure> && std::is_same_v<Exchange, ImplicitExchange>),
                "gas that is held fixed needs radiation, and the ImplicitExchange");

  static_assert(System::magnetised || !System::has_dynamo, "a Dynamo needs a MagneticField");

  static_assert(System::moves || !System::magnetised, "gas that is held fixed has no field");

  static_assert(
      !(System::counts_photons || detail::returns_means<Opacity>) ||
          (detail::is_radiative<Closure> && std::is_same_v<Exchange, ImplicitExchange>),
      "PhotonNumber, and a law that returns Means, need radiation and the ImplicitExchange");

  // A cell that is still lost in a step 64 times shorter is not lost for the step's length.
  static constexpr int most_halvings = 6;

  [[nodiscard]] const detail::Domain& domain() const { return stepper_.mesh.domain; }

  // Calls f(stepper) for the block's, or for each of its shells'.
  template <class Self, class F>
  static void for_each_stepper(Self& self, const F& f) {
    if (!self.setup().local_steps) f(self.stepper_);
    detail::LocalSteps<Stepper>::for_each_stepper(self.shells_, f);
  }

  // This rank's part of `flow`.
  [[nodiscard]] Flow own_flow(int axis, int layer) const {
    Flow flow;
    for_each_stepper(*this, [&](const Stepper& stepper) {
      detail::add_flow_through(stepper.mesh, stepper.sums, stepper_.start, axis, layer, flow);
    });
    return flow;
  }

  template <class FloorAt>
  [[nodiscard]] detail::PackArray<detail::Floors> floors_in(const Box& cells,
                                                            const FloorAt& floor) const {
    detail::PackArray<detail::Floors> floors(cells);
    cells.for_each([&](const Index& index) {
      const Floor least = floor(point(index));
      const detail::Floors<double> values{least.rho, least.p, least.Ehat};
      if (!all_finite(values))
        throw InputError("a floor is NaN or infinite in " + detail::describe(index, point(index)));
      floors.set(index, values);
    });
    return floors;
  }

  [[nodiscard]] System system_for(const Setup& setup) const {
    System system{};
    detail::check_tracers(system, setup.tracers);
    if (System::has_dynamo)
      detail::check_dynamo(setup.dynamo, setup.grid, detail::chart_of<Metric>);
    system.configure(setup);
    system.medium = medium_.get();
    return system;
  }

  [[noreturn]] void fail(const std::string& how) const {
    throw RunError(fmt::format("step {}, from t = {}, failed{}", steps_ + 1, time_, how));
  }

  std::shared_ptr<const Medium<Opacity>> medium_;  // the system points to it, in copies too
  Stepper stepper_;
  detail::LocalSteps<Stepper> shells_;  // has none without local steps
  Ledger earlier_;                      // of the run that this one continues, and the halved steps
  std::optional<detail::LayerFlows> saved_flows_;  // from a restart to the next step
  double time_ = 0, zone_cycles_ = 0;
  std::int64_t steps_ = 0;
};

// The scheme of Sadowski et al. (2013): Lax-Friedrichs with capped speeds, and SSP-RK3.
template <class Metric, class Closure, class Recon, class Opacity = Transparent,
          class Exchange = ImplicitExchange, class Geometric = BalancedSources>
using PaperSolver =
    Solver<Metric, Closure, Recon, Opacity, LaxFriedrichs, Exchange, SspRk3, Geometric>;

}  // namespace m1rad
