// The solver: gas and radiation on a grid in a stationary spacetime. See docs/solver.md.
#pragma once

#include <limits>

#include "m1rad/recon/minmod.hpp"
#include "m1rad/recon/mp5.hpp"
#include "m1rad/solver/bookkeeping.hpp"
#include "m1rad/solver/concepts.hpp"
#include "m1rad/solver/failure.hpp"
#include "m1rad/solver/fallback.hpp"
#include "m1rad/solver/ghosts.hpp"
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
    detail::SourcePolicy Source = ImplicitExchange, detail::IntegratorPolicy Integrator = Imex,
    detail::GeometricPolicy Sources = BalancedSources>
class Solver {
 public:
  using Setup = m1rad::Setup<Metric, Recon, Opacity>;
  using closure_type = Closure;

  // `initial(const Point&)` returns the State at t = 0, also in the ghost cells of fixed
  // boundaries.
  template <class Initial>
  Solver(const Setup& setup, const Initial& initial)
      : work_(setup, static_cast<int>(Integrator::stages.size())), boundaries_(work_) {
    const auto set = [&](const Index& index) {
      const Point at = point(index);
      const auto cell = detail::checked_cell<Closure>(work_.medium, setup.lorentz_ceiling,
                                                      initial(at), "initial", index, at);
      work_.start.set(index, cell);
      work_.latest.set(index, cell);
      return cell;
    };
    ranks().template together<InputError>([&] {
      block().for_each([&](const Index& index) {
        work_.conserved.set(index,
                            detail::conserved_of<Closure, double>(setup.gas, set(index).state));
      });
      detail::for_each_edge(work_.domain, Boundary::fixed, [&](int d, bool upper) {
        work_.domain.beyond(d, upper, Work::ghosts).for_each(set);
      });
    });
  }

  // From now on, keeps each cell at or above `floor(const Point&)`, which returns a Floor.
  template <class FloorAt>
  void set_floors(const FloorAt& floor) {
    work_.floors = detail::Field<detail::Least>(block());
    block().for_each([&](const Index& index) {
      const Floor least = floor(point(index));
      work_.floors.set(index, {least.rho, least.p, least.Ehat});
    });
  }

  // Takes one step, which ends at `t_limit` if it would pass it. `user(const Ghost&)` returns the
  // State of a ghost cell of a Boundary::user. If it throws, the state is that before the step.
  template <class UserBoundary = detail::NoUserBoundary>
  void step(double t_limit = std::numeric_limits<double>::max(), const UserBoundary& user = {}) {
    detail::require(t_limit > time_, "a step cannot end at t = {}: the time is {}", t_limit, time_);
    int halvings = 0;
    double dt = t_limit - time_;
    while (!try_step(dt, user, halvings < most_halvings && setup().cfl <= 1)) dt /= 2, ++halvings;
    if (halvings > 0) earlier_.repairs[detail::halved_step] += halvings;
    if (!(time_ + dt > time_)) detail::report_stall(steps_ + 1, time_, dt);
    std::swap(work_.start, work_.latest);
    std::swap(work_.conserved, work_.next);
    time_ = dt < t_limit - time_ ? time_ + dt : t_limit;
    ++steps_;
    saved_flows_ = {};
  }

  // Steps until the time is t_end.
  template <class UserBoundary = detail::NoUserBoundary>
  void advance(double t_end, const UserBoundary& user = {}) {
    while (time_ < t_end) step(t_end, user);
  }

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] std::int64_t steps() const { return steps_; }
  [[nodiscard]] const Setup& setup() const { return work_.setup; }
  [[nodiscard]] const Grid& grid() const { return work_.setup.grid; }
  [[nodiscard]] const Ranks& ranks() const { return work_.setup.ranks; }

  // This rank's cells.
  [[nodiscard]] const Box& block() const { return work_.domain.block; }

  [[nodiscard]] Point point(const Index& cell) const {
    return {setup().metric, grid().centre(cell)};
  }

  [[nodiscard]] State state(const Index& cell) const {
    if (!block().contains(cell))
      throw std::out_of_range(detail::describe(cell, point(cell)) + " is not in this rank's block");
    return detail::state_of<Closure>(work_.start.get(cell).state);
  }

  // The latest step's mean flow along an axis, through the faces that have `layer` cells below
  // them.
  [[nodiscard]] Flow flow(int axis, int layer) const {
    const Flow latest = detail::flow_through(work_, axis, layer);
    return saved_flows_[axis].empty() ? latest : saved_flows_[axis][layer];
  }

  [[nodiscard]] Totals totals() const { return detail::totals_of(work_); }
  [[nodiscard]] Ledger ledger() const { return detail::summed(earlier_, work_.tallies, ranks()); }

 private:
  friend struct detail::Restart;
  using Work = detail::Workspace<Metric, Closure, Recon, Opacity, Flux, Source, Sources>;

  static constexpr int most_halvings = 6;

  // Runs the stages of a step of at most dt, and sets dt to its length. If a cell is lost, returns
  // false or, unless the step `may_fail`, throws.
  template <class UserBoundary>
  bool try_step(double& dt, const UserBoundary& user, bool may_fail) {
    constexpr int count = static_cast<int>(Integrator::stages.size());
    double elapsed = 0;
    for (int number = 0; number < count; ++number) {
      const detail::Stage& stage = Integrator::stages[number];
      auto& cells = number == 0 ? work_.start : work_.latest;
      boundaries_.fill(work_, cells, user, time_ + elapsed);
      const double rate = detail::sweep(work_, cells, stage);
      if (number == 0) dt = std::min(setup().cfl / ranks().max(rate), dt);
      const detail::StageStep current{stage, number, number == count - 1, dt};
      if (!detail::update(work_, current)) {
        if (may_fail) return false;
        detail::report_lost_cell(work_, current, steps_ + 1, time_);
      }
      detail::tally_stage(work_, current);
      elapsed = stage.time * dt;
    }
    return true;
  }

  Work work_;
  detail::Boundaries<Work> boundaries_;
  Ledger earlier_;  // of the run that this one continues, and the halved steps
  std::array<std::vector<Flow>, 3> saved_flows_;  // [axis][layer], from a restart to the next step
  double time_ = 0;
  std::int64_t steps_ = 0;
};

// The scheme of Sadowski et al. (2013): Lax-Friedrichs with capped speeds, and SSP-RK3.
template <class Metric, class Closure, class Recon, class Opacity = Transparent,
          class Source = ImplicitExchange, class Sources = BalancedSources>
using PaperSolver = Solver<Metric, Closure, Recon, Opacity, LaxFriedrichs, Source, SspRk3, Sources>;

}  // namespace m1rad
