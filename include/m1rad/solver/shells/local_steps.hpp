// Local time steps. A block is cut along the first axis into shells, each with a Stepper of its
// own, which take 1, 2, 4 ... steps in the time of the block's one.
//
// A shell's step has three parts. At its start it takes the first stage. Halfway, when a faster
// neighbour has ended its first step, it takes the other stages, but for the last one's update. At
// its end it takes that, with the fluxes that its leaders have found at the borders (border.hpp).
// Ghost cells lie on the straight line in time through the neighbour's `start` and `latest`.
#pragma once

#include "m1rad/solver/passes/stepper.hpp"
#include "m1rad/solver/shells/border.hpp"
#include "m1rad/solver/shells/copies.hpp"
#include "m1rad/solver/shells/plan.hpp"
#include "m1rad/solver/shells/reflux.hpp"

namespace m1rad::detail {

template <class AnyStepper>
class LocalSteps {
 public:
  LocalSteps() = default;

  // `whole` holds the state between steps. It is collective, and throws InputError.
  explicit LocalSteps(const AnyStepper& whole)
      : paces_(shells_of(whole.setup.metric, whole.mesh.domain)),
        cfl_(whole.setup.cfl),
        periodic_(whole.mesh.domain.edge(0, false) == Boundary::periodic) {
    double bytes = 0;
    for (const Pace& pace : paces_) {
      const Domain domain = whole.mesh.domain.shell(pace.from, pace.to);
      bytes += AnyStepper::estimated_bytes(domain) + Passage<System>::bytes(domain);
    }
    allocate_or_refuse(whole.setup.grid, whole.setup.ranks, bytes);
    shells_.reserve(paces_.size());
    for (const Pace& pace : paces_) {
      const Domain domain = whole.mesh.domain.shell(pace.from, pace.to);
      shells_.push_back({AnyStepper(whole.setup, whole.system, domain), Passage<System>(domain)});
    }
  }

  // Calls f(stepper) for each shell.
  template <class Self, class F>
  static void for_each_stepper(Self& self, const F& f) {
    for (auto& shell : self.shells_) f(shell.stepper);
  }

  // As Stepper::try_step, but a step that stands is in the `start` of `whole`, and in its ledger.
  // `again`, shells keep the shorter steps that the setbacks of the earlier tries asked for.
  template <class UserBoundary>
  Setback try_step(AnyStepper& whole, double time, double& dt, const UserBoundary& user,
                   bool again) {
    for (Shell& shell : shells_) hand_out(whole, again, shell);
    time_ = time, setback_ = {};
    for (int n = 0; n < count(); ++n) set_ghosts(n, 0, 0);
    for (int n = 0; n < count(); ++n)
      paces_[n].rate = std::max(sweep(n, 0, time, user), shells_[n].least_rate);
    dt_ = dt = planned_step(paces_, dt, cfl_, periodic_);
    deepest_ = std::ranges::max(paces_, {}, &Pace::level).level;
    for (int tick = 0; tick <= ticks() && !setback_.any(); ++tick) {
      if (tick > 0) end_steps(tick, user);
      for (int stage = 1; stage < AnyStepper::stages; ++stage) take_stage(stage, tick, user);
      if (tick < ticks()) start_steps(tick), take_stage(0, tick, user);
    }
    if (setback_.any() || !(time + dt > time)) return setback_;
    for (const Shell& shell : shells_) {
      copy_state(shell.stepper.mesh.domain, shell.stepper.latest, whole.start);
      for (const StripLedger& strip : shell.stepper.ledgers) add_to(whole.ledgers[0], strip);
    }
    return {};
  }

  // The steps that a row of cells took in the latest whole one, summed over its cells.
  [[nodiscard]] double steps_of_a_row() const {
    double sum = 0;
    for (const Pace& pace : paces_) sum += std::ldexp(pace.to - pace.from, pace.level);
    return sum;
  }

 private:
  using System = decltype(AnyStepper::system);

  struct Shell {
    AnyStepper stepper;
    Passage<System> below;            // through its lower end, if that is a border
    double started = 0, reached = 0;  // the times of `start` and `latest`, in whole steps
    double least_rate = 0;
    double summed = 0;  // the share of its step for which its sums stand
  };

  [[nodiscard]] int count() const { return static_cast<int>(shells_.size()); }

  // A tick is half of the shortest step.
  [[nodiscard]] int ticks() const { return 2 << deepest_; }
  [[nodiscard]] int ticks_of(int n) const { return ticks() >> paces_[n].level; }
  [[nodiscard]] double share_of(int n) const { return std::ldexp(1.0, -paces_[n].level); }

  // The shell beyond one end of another, or -1.
  [[nodiscard]] int beyond(int n, bool upper) const {
    const int other = upper ? n + 1 : n - 1;
    if (periodic_ && count() > 1) return (other + count()) % count();
    return other < count() ? other : -1;
  }

  [[nodiscard]] Passage<System>& passage(int n, bool upper) {
    return shells_[upper ? beyond(n, true) : n].below;
  }

  // Whether a shell ends its step before one that ends at the same time.
  [[nodiscard]] bool leads(int n, int other) const {
    return std::pair(paces_[n].level, other) > std::pair(paces_[other].level, n);
  }

  // Calls f(upper) for each end of a shell at which it follows.
  template <class F>
  void for_each_leader(int n, const F& f) const {
    for (const bool upper : {false, true}) {
      if (beyond(n, upper) >= 0 && leads(beyond(n, upper), n)) f(upper);
    }
  }

  static void hand_out(const AnyStepper& whole, bool again, Shell& shell) {
    AnyStepper& own = shell.stepper;
    const Domain& domain = own.mesh.domain;
    copy_state(domain, whole.start, own.start);
    for_each_edge(domain, Boundary::fixed, [&](int d, bool upper) {
      for (GridState<System>* state : {&own.start, &own.latest})
        copy_values(domain.beyond(d, upper, domain.ghosts), whole.start.cells, state->cells);
    });
    std::ranges::fill(own.ledgers, StripLedger{});
    shell.started = shell.reached = 0;
    if (!again) shell.least_rate = 0;
  }

  // Gives a shell the ghosts at its borders, for a stage that starts at this time.
  void set_ghosts(int n, int stage, double time) {
    const Domain& domain = shells_[n].stepper.mesh.domain;
    GridState<System>& own = shells_[n].stepper.before(stage);
    for (const bool upper : {false, true}) {
      if (beyond(n, upper) < 0) continue;
      const Shell& other = shells_[beyond(n, upper)];
      const bool moved = other.reached > other.started;
      const double weight = moved ? (time - other.started) / (other.reached - other.started) : 0;
      const GridState<System>& a = other.stepper.start;
      const GridState<System>& b = moved ? other.stepper.latest : a;
      const int offset = domain.at_edge(0, upper) ? (upper ? -1 : 1) * domain.grid.x.cells : 0;
      for_each_row(domain.block, domain.beyond(0, upper, domain.ghosts), [&](const Box& strip) {
        interpolate<AnyStepper::ghosts>(a.cells, b.cells, weight, offset, strip.lower, own.cells);
        if constexpr (AnyStepper::corrected && GridState<System>::has_faces) {
          interpolate<AnyStepper::ghosts>(a.faces[0], b.faces[0], weight, offset,
                                          shifted(strip.lower, 0, upper ? 1 : 0), own.faces[0]);
        }
      });
    }
  }

  void start_steps(int tick) {
    for (int n = 0; n < count(); ++n) {
      if (tick % ticks_of(n) != 0) continue;
      Shell& shell = shells_[n];
      if (tick > 0) std::swap(shell.stepper.start, shell.stepper.latest);
      shell.started = shell.reached;
      for_each_leader(n, [&](bool upper) { passage(n, upper).clear(); });
    }
  }

  // Takes a stage in the shells for which it is due. All have their ghosts before any moves on. The
  // very first sweeps have been made, to find the rates.
  template <class UserBoundary>
  void take_stage(int stage, int tick, const UserBoundary& user) {
    const auto is_due = [&](int n) {
      return tick % ticks_of(n) == (stage == 0 ? 0 : ticks_of(n) / 2) && !setback_.any();
    };
    const auto time_of = [&](int n, int stages_taken) {
      return shells_[n].started + AnyStepper::elapsed(stages_taken) * share_of(n);
    };
    for (int n = 0; n < count(); ++n) {
      if (is_due(n) && tick > 0) set_ghosts(n, stage, time_of(n, stage));
    }
    for (int n = 0; n < count(); ++n) {
      if (!is_due(n)) continue;
      const double rate = tick > 0 ? sweep(n, stage, time_ + time_of(n, stage) * dt_, user) : 0;
      if (shells_[n].stepper.is_too_long(share_of(n) * dt_, rate))
        return set_back(n, {.rate = rate});
      if (stage < AnyStepper::stages - 1) update(n, stage, user, {});
    }
  }

  // Ends the steps that are due, those of leaders first.
  template <class UserBoundary>
  void end_steps(int tick, const UserBoundary& user) {
    for (int level = deepest_; level >= 0; --level) {
      for (int n = 0; n < count(); ++n) {
        if (paces_[n].level == level && tick % ticks_of(n) == 0 && !setback_.any())
          end_step(n, user);
      }
    }
  }

  template <class UserBoundary>
  void end_step(int n, const UserBoundary& user) {
    update(n, AnyStepper::stages - 1, user,
           {[this, n](bool again) { follow_fluxes(n, again); },
            {{}, [this, n](StencilArray<Vec3>& edges) {
               for_each_leader(n, [&](bool upper) {
                 passage(n, upper).impose(shells_[n].stepper.mesh.domain, upper, edges);
               });
             }}});
    if (!setback_.any()) hand_over(n);
  }

  // Enters a shell's finished step in its passages, and settles the loans of those that it closes.
  void hand_over(int n) {
    AnyStepper& own = shells_[n].stepper;
    for (const bool upper : {false, true}) {
      const int other = beyond(n, upper);
      if (other < 0) continue;
      Passage<System>& border = passage(n, upper);
      border.note_loans(own.mesh.domain, upper, own.loans());
      if (leads(n, other)) {
        border.add(own.mesh.domain, upper, share_of(n) / share_of(other), own.sums, own.edges());
      } else {
        AnyStepper& leader = shells_[other].stepper;
        border.settle_loans(own.system, own.mesh, upper, own.latest);
        border.settle_loans(own.system, leader.mesh, !upper, leader.latest);
      }
    }
  }

  // Gives a shell its leaders' fluxes. `again`, after its fallback, it gives them its own.
  void follow_fluxes(int n, bool again) {
    AnyStepper& own = shells_[n].stepper;
    for_each_leader(n, [&](bool upper) {
      if (!again) return passage(n, upper).impose(own.mesh.domain, upper, own.sums);
      AnyStepper& leader = shells_[beyond(n, upper)].stepper;
      passage(n, upper).revise(
          own.mesh.domain, upper, own.sums, [&](const Index& face, const auto& surplus) {
            return take_inflow(leader.system, leader.mesh, face, !upper,
                               (upper ? -1.0 : 1.0) * surplus, share_of(n) * dt_, leader.latest,
                               leader.ledgers[0]);
          });
    });
  }

  // Gives a shell its neighbours' latest electric samples. The edges of a border read only their
  // slopes, so their time matters little. With the shell's own in their place, field that flows in
  // would be taken from downwind, and would grow.
  void set_samples(int n, ElectricSamples& samples) const {
    for (const bool upper : {false, true}) {
      if (beyond(n, upper) < 0) continue;
      const int other = beyond(n, upper);
      samples.take_ghosts(shells_[n].stepper.mesh.domain, upper, shells_[other].stepper.samples(),
                          upper ? paces_[other].from : paces_[other].to - 1,
                          shells_[n].summed / shells_[other].summed);
    }
  }

  template <class UserBoundary>
  double sweep(int n, int stage, double time, const UserBoundary& user) {
    shells_[n].summed = AnyStepper::elapsed(stage + 1);
    return shells_[n].stepper.sweep(stage, time, user);
  }

  template <class UserBoundary>
  void update(int n, int stage, const UserBoundary& user, Amendments amend) {
    Shell& shell = shells_[n];
    amend.field.samples = [this, n](ElectricSamples& samples) { set_samples(n, samples); };
    const Setback setback =
        shell.stepper.update(stage, time_ + shell.started * dt_, share_of(n) * dt_, user, amend);
    if (setback.any()) set_back(n, setback);
    shell.reached = shell.started + AnyStepper::elapsed(stage + 1) * share_of(n);
  }

  // The next try is half as long. This shell's steps suit its new rate, or are halved as well.
  void set_back(int n, const Setback& setback) {
    shells_[n].least_rate = setback.rate > 0 ? setback.rate : 2 * cfl_ / (share_of(n) * dt_);
    setback_ = {setback.rate > 0 ? 2 * cfl_ / dt_ : 0, setback.lost};
  }

  std::vector<Pace> paces_;
  std::vector<Shell> shells_;
  double cfl_ = 0;
  bool periodic_ = false;

  // Of the step that is being tried.
  double time_ = 0, dt_ = 0;
  int deepest_ = 0;
  Setback setback_;
};

}  // namespace m1rad::detail
