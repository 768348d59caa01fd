// The way of one step: which pass runs when, on which patch.
//
// With subcycling a block is cut along the first axis into patches, which take 1, 2, 4 ... steps in
// the time of the block's one. A patch's step has three parts. At its start it takes the first
// stage. Halfway, when a finer neighbour has ended its first step, it takes the other stages, but
// for the last one's update. At its end it takes that, with the fluxes of its registers. Its ghost
// cells lie on the straight line in time through the neighbour's `start` and `latest`.
#pragma once

#include "m1rad/solver/driver/flux_register.hpp"
#include "m1rad/solver/driver/levels.hpp"
#include "m1rad/solver/driver/memory.hpp"

namespace m1rad::detail {

// Why a step has to be taken again, if it has.
struct Setback {
  double rate = 0;     // of signals that grew too fast for its length
  std::string lost{};  // what became of a cell that was lost

  [[nodiscard]] bool any() const { return rate > 0 || !lost.empty(); }
};

class Stepper {
 public:
  struct Level : Patch {
    using Patch::Patch;

    FluxRegister below;               // at its lower end, if that is a border
    double started = 0, reached = 0;  // the times of `start` and `latest`, in whole steps
    double least_rate = 0;
    double summed = 0;  // the share of its step for which its sums stand
  };

  // It is collective. It throws InputError if the grid is too large, or the metric unfit.
  M1RAD_COLD explicit Stepper(const Problem& problem)
      : domain(domain_of(problem, problem.parameters.grid.x.cells)),
        problem_(&problem),
        paces_{{0, domain.extent[0]}} {
    const auto bytes = [&] {  // with the floors
      return allocate(nullptr) + 3.0 * sizeof(double) * static_cast<double>(domain.block.size());
    };
    if (problem.parameters.local_steps && can_subcycle(*problem.metric, domain)) {
      // The search for patches takes long on a grid that is far too large for even two.
      paces_ = {{0, tile_width}, {tile_width, domain.extent[0]}};
      allocate_or_refuse(domain.grid, domain.ranks, bytes());
      paces_ = patches_of(*problem.metric, domain);
      int thinnest = domain.periodic[0] ? 1 : domain.extent[0];
      for (const Pace& pace : paces_) thinnest = std::min(thinnest, pace.to - pace.from);
      domain = domain_of(problem, thinnest);
    }
    allocate_or_refuse(domain.grid, domain.ranks, bytes(), [&] {
      allocate(passes().memory);
      for (Patch& patch : patches) patch.tabulate();
    });
  }

  // The state between steps, in the rank's block.
  [[nodiscard]] const StateStorage& state(bool changed = false) const {
    if (changed) handed_out_ = false;
    return count() == 1 ? patches[0].storage.start : held_;
  }

  // Makes that each patch's `start`. It is collective.
  void hand_out() const {
    if (count() == 1 || std::exchange(handed_out_, true)) return;
    for (const Patch& patch : patches) move(held_, domain, patch.storage.start, patch.domain());
  }

  // Runs a step from `time`, of at most dt, and sets dt to its length. If it stands, it is in
  // `state` and `account`. `again`, patches keep the levels that earlier tries have asked for.
  Setback try_step(double time, double& dt, const UserBoundary& user, bool again) {
    hand_out(), handed_out_ = false;  // two patches' faces at a border will differ by round-off
    for (Level& patch : patches) {
      patch.started = patch.reached = 0;
      if (!again) patch.least_rate = 0;
    }
    time_ = time, user_ = &user, setback_ = {}, pending_ = {};
    for (int n = 0; n < count(); ++n) begin_stage(n, 0, 0);
    for (int n = 0; n < count(); ++n)
      paces_[n].rate = std::max(sweep(n, 0, time), patches[n].least_rate);
    dt_ = dt = planned_step(paces_, dt, cfl(), periodic());
    deepest_ = 0;
    for (const Pace& pace : paces_) deepest_ = std::max(deepest_, pace.level);
    for (int tick = 0; tick <= ticks() && !setback_.any(); ++tick) {
      if (tick > 0) end_steps(tick);
      for (int stage = 1; stage < stages(); ++stage) take_stage(stage, tick);
      if (tick < ticks()) start_steps(tick), take_stage(0, tick);
    }
    if (setback_.any() || !(time + dt > time)) return setback_;
    for (Patch& patch : patches) {
      std::swap(patch.storage.start, patch.storage.latest);
      if (count() > 1) move(patch.storage.start, patch.domain(), held_, domain);
    }
    account = account + pending_;
    return {};
  }

  // The steps that a whole row of cells took in the latest one, summed over its cells.
  [[nodiscard]] double steps_of_a_row() const {
    double sum = 0;
    for (const Pace& pace : paces_) sum += (pace.to - pace.from) << pace.level;
    return sum;
  }

  Domain domain;
  std::vector<Level> patches;
  Account account{};

 private:
  [[nodiscard]] const Passes& passes() const { return *problem_->passes; }
  [[nodiscard]] double cfl() const { return problem_->parameters.cfl; }
  [[nodiscard]] bool periodic() const { return domain.periodic[0]; }
  [[nodiscard]] int count() const { return static_cast<int>(patches.size()); }
  [[nodiscard]] int stages() const { return static_cast<int>(problem_->parameters.stages.size()); }

  // A tick is half of the shortest step.
  [[nodiscard]] int ticks() const { return 2 << deepest_; }
  [[nodiscard]] int ticks_of(int n) const { return ticks() >> paces_[n].level; }
  [[nodiscard]] double share_of(int n) const { return 1.0 / (1 << paces_[n].level); }

  // A patch's time after so many stages, in whole steps.
  [[nodiscard]] double time_of(int n, int taken) const {
    const double elapsed = taken == 0 ? 0 : problem_->parameters.stages[taken - 1].time;
    return patches[n].started + elapsed * share_of(n);
  }

  // Signals may speed up during a step to twice the Courant number, as they do at a new jump, but
  // not much beyond the limit of stability.
  [[nodiscard]] bool is_too_long(int n, double rate) const {
    return cfl() <= 1 && share_of(n) * dt_ * rate > std::clamp(1.0, 1.25 * cfl(), 2 * cfl());
  }

  // The patch beyond one end of another on this rank, or -1.
  [[nodiscard]] int beyond(int n, bool upper) const {
    const int other = upper ? n + 1 : n - 1;
    if (periodic() && count() > 1) return (other + count()) % count();
    return other < count() && patches[n].domain().is_last(0, upper) ? other : -1;
  }

  // Of two patches of one level, the inner one counts as the finer.
  [[nodiscard]] bool is_finer(int n, int other) const {
    return std::pair(paces_[n].level, other) > std::pair(paces_[other].level, n);
  }

  // Calls f(upper, the patch beyond, its register) for each border of a patch.
  template <class F>
  void for_each_border(int n, const F& f) {
    for (const bool upper : {false, true}) {
      if (const int other = beyond(n, upper); other >= 0)
        f(upper, other, patches[upper ? other : n].below);
    }
  }

  // A dynamo's sums over theta need whole rows.
  static Domain domain_of(const Problem& problem, int row) {
    const Parameters& p = problem.parameters;
    return {p.grid, p.ranks, problem.passes->ghosts, coarsening_of(*problem.metric, p),
            drives_dynamo(p, *problem.passes) ? 1 : row};
  }

  // Makes the patches, or without a Memory only counts the bytes that they take of the host's.
  M1RAD_COLD double allocate(const Memory* memory) {
    Allocator allocator{memory, domain.block.lower[0]};
    patches.clear(), patches.reserve(paces_.size());
    for (const Pace& pace : paces_)  // this is collective, so it precedes all that may throw
      patches.emplace_back(*problem_, domain.patch(pace.from, pace.to, count() % 2 == 1));
    if (count() > 1) held_ = allocate_state(domain, passes(), allocator);
    for (Level& patch : patches) {
      allocator.first = patch.domain().block.lower[0];
      patch.allocate(allocator);
      if (count() > 1) patch.below.allocate(patch.domain(), passes(), allocator);
    }
    return passes().memory->on_device ? 0 : allocator.bytes;
  }

  // Copies a state between two ways of cutting the first axis. It is collective.
  void move(const StateStorage& from, const Domain& giver, const StateStorage& to,
            const Domain& taker) const {
    const Ghosts& carrier = patches[0].ghosts;
    if (domain.is_cut(0)) static_cast<void>(domain.ranks.max(0));  // a rank that has left shows
    const auto move_array = [&](const Span& source, const Span& target, const Centring& centring) {
      const auto places = [&](Shape shape, const Box& block) {
        return shape.block = block, shape.places(centring);
      };
      taker.for_each_in_line(0, [&](int rank, const Box& its) {
        carrier.pass({target, source, intersection(giver.places(centring), places(taker, its))},
                     rank, {});
      });
      giver.for_each_in_line(0, [&](int rank, const Box& its) {
        if (rank != domain.ranks.rank())
          carrier.messages.receive(target, intersection(taker.places(centring), places(giver, its)),
                                   rank);
      });
      carrier.finish();
    };
    move_array(from.cells, to.cells, at_centres);
    move_array(from.conserved, to.conserved, at_centres);
    for (int d = 0; d < 3 && !from.faces[d].empty(); ++d)
      move_array(from.faces[d], to.faces[d], on_faces(d));
  }

  // Gives a patch its stage, and the ghosts at its borders for the time at which that starts.
  void begin_stage(int n, int stage, double time) {
    Storage& own = patches[n].storage;
    own.step = problem_->parameters.stages[stage];
    own.step.number = stage, own.step.last = stage == stages() - 1;
    for_each_border(n, [&](bool upper, int beyond, FluxRegister& /*between*/) {
      const Level& other = patches[beyond];
      const bool moved = other.reached > other.started;
      const int wrap = patches[n].domain().at_edge(0, upper) ? own.mesh.extent[0] : 0;
      passes().interpolate(own, upper, other.storage.start,
                           moved ? other.storage.latest : other.storage.start,
                           moved ? (time - other.started) / (other.reached - other.started) : 0,
                           upper ? -wrap : wrap);
    });
  }

  void start_steps(int tick) {
    for (int n = 0; n < count(); ++n) {
      if (tick % ticks_of(n) != 0) continue;
      if (tick > 0) std::swap(patches[n].storage.start, patches[n].storage.latest);
      patches[n].started = patches[n].reached;
      for_each_border(n, [&](bool /*upper*/, int other, FluxRegister& between) {
        if (is_finer(other, n)) between.clear(patches[n]);
      });
    }
  }

  // Takes a stage in the patches for which it is due. All have their ghosts before any moves on.
  // The very first sweeps have been made, to find the rates.
  void take_stage(int stage, int tick) {
    const auto is_due = [&](int n) {
      return tick % ticks_of(n) == (stage == 0 ? 0 : ticks_of(n) / 2) && !setback_.any();
    };
    for (int n = 0; n < count(); ++n) {
      if (is_due(n) && tick > 0) begin_stage(n, stage, time_of(n, stage));
    }
    for (int n = 0; n < count(); ++n) {
      if (!is_due(n)) continue;
      const double rate = tick > 0 ? sweep(n, stage, time_ + time_of(n, stage) * dt_) : 0;
      if (is_too_long(n, rate)) return set_back(n, {.rate = rate});
      if (stage < stages() - 1) update(n);
    }
  }

  double sweep(int n, int stage, double time) {
    patches[n].summed = problem_->parameters.stages[stage].time;
    return patches[n].sweep(time, *user_);
  }

  // Ends the steps that are due, the finest first.
  void end_steps(int tick) {
    for (int level = deepest_; level >= 0; --level) {
      for (int n = 0; n < count(); ++n) {
        if (paces_[n].level == level && tick % ticks_of(n) == 0 && !setback_.any()) update(n);
      }
    }
  }

  // The local half of a patch's stage, with as many rounds of FOFC as it takes: a neighbour may
  // fail in its turn, but each cell only once.
  void update(int n) {
    Level& patch = patches[n];
    Storage& s = patch.storage;
    const Ranks& ranks = patch.domain().ranks;
    s.step.dt = share_of(n) * dt_;
    double worst = outcome::plain;
    for (bool again = false;; again = true) {
      if (s.step.last) match_fluxes(n, again);
      patch.close_walls();
      if (passes().has(trait::field)) advance_field(n, again);
      const double now = ranks.max(patch.update_cells(again));
      if (now == outcome::lost) return set_back(n, {.lost = ranks.first(patch.lost_cell())});
      worst = std::max(worst, now);
      if (now != outcome::unphysical) break;
      passes().spread_marks(s);
      patch.share_marks();
      passes().correct_to_first_order(s);
    }
    if (s.step.last) {
      const double rate = patch.final_rate(time_ + patch.started * dt_ + s.step.dt, *user_);
      if (is_too_long(n, rate)) return set_back(n, {.rate = rate});
      if (worst != outcome::plain && s.limits.repairs.redistribution) redistribute(patch);
      enter_step(n, worst != outcome::plain);
      hand_over(n);
    }
    if (worst != outcome::plain) pending_.counts = pending_.counts + passes().count_events(s);
    patch.reached = time_of(n, s.step.number + 1);
  }

  // Gives a coarse patch the fluxes of its registers. `again`, after its FOFC, it refluxes.
  void match_fluxes(int n, bool again) {
    for_each_border(n, [&](bool upper, int other, FluxRegister& between) {
      if (!is_finer(other, n)) return;
      if (!again) return between.impose_flux(patches[n], upper);
      passes().reflux(patches[other].storage, !upper, patches[n].storage, between.flux());
    });
  }

  void advance_field(int n, bool again) {
    const Level& patch = patches[n];
    if (!again) borrow_emf(n);
    patch.set_emf(again);
    for_each_border(n, [&](bool upper, int other, FluxRegister& between) {
      if (patch.storage.step.last && is_finer(other, n)) between.impose_emf(patch, upper);
    });
    patch.advance_field(again);
  }

  // Gives a patch its neighbours' latest EMFs in cells and faces. The edges of a border read only
  // their slopes, so their time matters little. With the patch's own in their place, field that
  // flows in would be taken from downwind, and would grow.
  void borrow_emf(int n) {
    const Level& patch = patches[n];
    for_each_border(n, [&](bool upper, int beyond, FluxRegister& /*between*/) {
      const Level& other = patches[beyond];
      const auto take = [&](const Span& ours, const Span& theirs, const Centring& centring) {
        const Box ghosts =
            layers(patch.domain().places(centring), 0, patch.domain().end(0, upper) - int{!upper});
        patch.ghosts.copy({ours, theirs, ghosts, 0, 0, other.domain().end(0, !upper) - int{!upper},
                           patch.summed / other.summed});
      };
      take(patch.storage.cell_emf, other.storage.cell_emf, at_centres);
      for (const int d : patch.domain().directions) {
        if (d != 0) take(patch.storage.face_emf[d], other.storage.face_emf[d], on_faces(d));
      }
    });
  }

  void redistribute(const Patch& patch) const {
    if (patch.domain().ranks.max(passes().demand_energy(patch.storage) ? 1 : 0) == 0) return;
    patch.share_marks();
    passes().donate_energy(patch.storage);
  }

  // Enters what a patch's step has added, and what it has brought in through the grid's ends. Where
  // those are a border, the coarse patch knows it for both.
  void enter_step(int n, bool repaired) {
    const Storage& s = patches[n].storage;
    const Domain& own = patches[n].domain();
    if (repaired || !s.heating.empty() || passes().has(trait::holds_motion))
      pending_.added = pending_.added + passes().sum_additions(s);
    own.for_each_edge([&](int d, bool upper) {
      const int other = d == 0 ? beyond(n, upper) : -1;
      if (other >= 0 && is_finer(n, other)) return;
      if (patches[n].ghosts.reflections[d][int{upper}].is_pole()) return;  // it has no area
      const SurfaceFlow<double> up =
          s.step.dt * passes().sum_flow(s, own.end_faces(d, upper), {d, upper ? 1 : -1});
      for (const int end : {0, 1}) {
        if (other < 0 && end != int{upper}) continue;
        pending_.mass_in.of[2 * d + end] += (1 - 2 * end) * up.mass;
        pending_.energy_in.of[2 * d + end] += (1 - 2 * end) * flow_of(up).energy();
      }
      if (!domain.periodic[d]) pending_.radiated += up.escaping;
    });
  }

  // Enters a patch's finished step in its registers, and settles those that it closes.
  void hand_over(int n) {
    const Level& patch = patches[n];
    for_each_border(n, [&](bool upper, int other, FluxRegister& between) {
      passes().settle_demand(patch.storage, upper, between.demanded_of(!upper), false);
      if (is_finer(n, other)) return between.add(patch, upper, share_of(n) / share_of(other));
      passes().settle_demand(patch.storage, upper, between.demanded_of(upper), true);
      passes().settle_demand(patches[other].storage, !upper, between.demanded_of(!upper), true);
    });
  }

  // With subcycling the next try is half as long, and this patch's steps suit its new rate, or are
  // halved as well.
  void set_back(int n, const Setback& setback) {
    setback_ = setback;
    if (count() == 1) return;
    patches[n].least_rate = setback.rate > 0 ? setback.rate : 2 * cfl() / (share_of(n) * dt_);
    if (setback.rate > 0) setback_.rate = 2 * cfl() / dt_;
  }

  const Problem* problem_;
  std::vector<Pace> paces_;
  StateStorage held_;  // with more than one patch
  mutable bool handed_out_ = false;

  // Of the step that is being tried.
  double time_ = 0, dt_ = 0;
  const UserBoundary* user_ = nullptr;
  int deepest_ = 0;
  Setback setback_;
  Account pending_{};
};

}  // namespace m1rad::detail
