// The driver of a Solver: its initial state, its steps, and all that is read of it.
#pragma once

#include "m1rad/solver/driver/initial_field.hpp"
#include "m1rad/solver/driver/stepper.hpp"

namespace m1rad::detail {

class Driver final : public AnySolver {
 public:
  M1RAD_COLD Driver(std::shared_ptr<const Problem> problem, const InitialData& initial)
      : problem_(std::move(problem)),
        domain_(parameters().grid, parameters().ranks, passes().ghosts,
                parameters().local_steps || passes().has(trait::dynamo),
                coarsening_of(*problem_->metric, parameters())),
        stepper_(*problem_, domain_) {
    block = domain_.block;
    InitialField field{*problem_->metric, domain_, initial, stepper_.patches[0].ghosts};
    if (passes().has(trait::field)) set_field(field);
    ranks().together<InputError>([&] { set_cells(field); });
  }

  [[nodiscard]] M1RAD_COLD std::unique_ptr<AnySolver> clone() const override {
    return std::make_unique<Driver>(*this);
  }

  M1RAD_COLD void set_floors(const std::function<Floor(const Point&)>& floor) override {
    std::vector<Array> all;
    ranks().together<InputError>([&] {
      for (const Patch& patch : stepper_.patches) {
        const Box& cells = patch.domain().block;
        all.push_back(Allocator{passes().memory, cells.lower[0]}(cells, 3, Layout::tiles));
        const View<Floors, Layout::tiles> floors(passes().memory->mapped(all.back(), cells, true));
        cells.for_each([&](const Index& cell) {
          const Floor least = floor(point(cell));
          const Floors<double> values{least.rho, least.p, least.Ehat};
          if (!all_finite(values))
            throw InputError("a floor is NaN or infinite in " + describe(cell, point(cell)));
          floors.store(site_of(cell), values);
        });
      }
    });
    for (std::size_t n = 0; n < all.size(); ++n)
      stepper_.patches[n].storage.floors = std::move(all[n]);
  }

  M1RAD_COLD void set_heating(const UserHeating& heating) override {
    for (Patch& patch : stepper_.patches) {
      const Box& cells = patch.domain().block;
      patch.heating = {heating, {}};
      patch.storage.heating = Allocator{passes().memory, cells.lower[0]}(
          cells, heating ? static_cast<int>(passes().conserved.size()) : 0, Layout::tiles);
      cells.for_each([&](const Index& cell) { patch.heating.points.push_back(point(cell)); });
    }
  }

  void step(double t_limit, const UserBoundary& user) override {
    require(t_limit > time, "a step cannot end at t = {}: the time is {}", t_limit, time);
    const double cfl = parameters().cfl;
    int halvings = 0, shortenings = 0;
    double dt = t_limit - time;
    for (;;) {
      const auto [rate, lost] = stepper_.try_step(time, dt, user, halvings + shortenings > 0);
      if (rate == 0 && lost.empty()) break;
      if (rate == 0 && (halvings == most_halvings || cfl > 1)) fail(" in " + lost);
      dt = rate > 0 ? cfl / rate : dt / 2;
      ++(rate > 0 ? shortenings : halvings);
    }
    if (halvings > 0) earlier_.repairs[halved_step] += halvings;
    if (shortenings > 0) earlier_.repairs[shortened_step] += shortenings;
    if (!(time + dt > time)) fail(fmt::format(": its length {} does not advance the time", dt));
    time = dt < t_limit - time ? time + dt : t_limit;
    ++steps;
    zone_cycles += stepper_.steps_of_a_row() * domain_.extent[1] * domain_.extent[2];
    saved_flows.reset();
  }

  [[nodiscard]] State state(const Index& cell) const override {
    if (!block.contains(cell))
      throw std::out_of_range(describe(cell, point(cell)) + " is not in this rank's block");
    return passes().state(cells(), cell);
  }

  [[nodiscard]] Flow flow(int axis, int layer) const override {
    require(axis >= 0 && axis < 3 && domain_.evolves(axis) && layer >= 0 &&
                layer <= domain_.extent[axis],
            "the grid has no faces number {} along axis {}", layer, axis);
    if (saved_flows) return (*saved_flows)[axis][layer];
    Flow flow = own_flow(axis, layer);
    ranks().sum_each(&flow.mass, width_of<Flow>);
    return flow;
  }

  [[nodiscard]] LayerFlows flows() const override {
    if (saved_flows) return *saved_flows;
    LayerFlows all;
    for (const int d : domain_.directions) {
      all[d].resize(domain_.extent[d] + 1);
      for (int layer = block.lower[d]; layer <= block.upper[d]; ++layer)
        all[d][layer] = own_flow(d, layer);
      ranks().sum_each(&all[d][0].mass, all[d].size() * width_of<Flow>);
    }
    return all;
  }

  [[nodiscard]] double field_divergence() const override {
    const Divergence found = divergence_in(domain_, faces());
    return ranks().max(found.most) / std::max(ranks().max(found.scale), DBL_MIN);
  }

  [[nodiscard]] Totals totals() const override {
    const Span U = conserved();
    const View<GasConserved, Layout::tiles> gas(U);
    const View<FourMomentum, Layout::tiles> radiation(
        U.slice(index_of(passes().conserved, "E"), 4));
    long double sums[5]{};
    block.for_each([&](const Index& cell) {
      const auto [D, energy, momentum] = gas.load(site_of(cell));
      FourMomentum<double> row{energy, momentum};
      if (passes().radiative()) row = row + radiation.load(site_of(cell));
      const Frame<double> frame = frame_of((*problem_->metric)(domain_.grid.centre(cell)));
      row = covariant(frame, row, D);
      const double parts[]{D, row.energy, row.momentum.x, row.momentum.y, row.momentum.z};
      for (int i = 0; i < 5; ++i) sums[i] += volume_element(frame) * parts[i];
    });
    const double volume = domain_.spacing[0] * domain_.spacing[1] * domain_.spacing[2];
    const auto sum = [&](int i) { return volume * ranks().sum(static_cast<double>(sums[i])); };
    return {sum(0), sum(1), {sum(2), sum(3), sum(4)}};
  }

  [[nodiscard]] Ledger ledger() const override {
    return continued(earlier_, stepper_.account, ranks());
  }

  void resume(const Ledger& ledger) override { earlier_ = ledger, stepper_.account = {}; }

  [[nodiscard]] double extinction(const Index& cell) const override {
    return cells()(cell, index_of(passes().cell, "chi"));
  }

  [[nodiscard]] M1RAD_COLD Contents contents() const override {
    Contents all{passes().closure, passes().has(trait::field), {}, {}, {}};
    for_each_stored(block.lower, false, [&](const Variable& v, const char* suffix, double& /*x*/) {
      all.variables.push_back(name_of(v, parameters().tracers) + suffix);
    });
    for (const Variable& variable : passes().shown) {
      if (variable.component == 0) all.vectors.push_back(all.fields.size());
      all.fields.push_back(name_of(variable, parameters().tracers));
    }
    return all;
  }

  void show(const Index& cell, double* fields) const override {
    passes().show(cells(), cell, fields);
  }

  void save(const Index& cell, double* values) const override {
    for_each_stored(cell, false, [&values](auto&, auto, double& x) { *values++ = x; });
  }

  void load(const Index& cell, const double* values) override {
    for_each_stored(cell, true, [&values](auto&, auto, double& x) { x = *values++; });
    passes().derive(cells(true), conserved(true), cell, false);
  }

 private:
  // A cell that is still lost in a step 64 times shorter is not lost for the step's length.
  static constexpr int most_halvings = 6;

  [[nodiscard]] const Parameters& parameters() const { return problem_->parameters; }
  [[nodiscard]] const Passes& passes() const { return *problem_->passes; }
  [[nodiscard]] const Ranks& ranks() const { return domain_.ranks; }

  [[nodiscard]] Point point(const Index& cell) const {
    return problem_->metric->point(domain_.grid.centre(cell));
  }

  // The state's arrays, mapped.
  [[nodiscard]] Span cells(bool changed = false) const {
    return passes().memory->mapped(stepper_.state().cells,
                                   domain_.places(at_centres, domain_.ghosts), changed);
  }

  [[nodiscard]] Span conserved(bool changed = false) const {
    return passes().memory->mapped(stepper_.state().conserved, block, changed);
  }

  [[nodiscard]] PerAxis<Span> faces(bool changed = false) const {
    PerAxis<Span> all;
    for (int d = 0; d < 3; ++d)
      all[d] =
          passes().memory->mapped(stepper_.state().faces[d], domain_.places(on_faces(d)), changed);
    return all;
  }

  static int index_of(const std::vector<Variable>& variables, std::string_view name) {
    int n = 0;
    while (n < static_cast<int>(variables.size()) && variables[n].name != name) ++n;
    return n;
  }

  // Calls f(variable, suffix of its name, value) for all that a checkpoint holds of a cell: its
  // primitives, its conserved variables, and what lies on each of its faces.
  M1RAD_NOINLINE void for_each_stored(
      const Index& cell, bool changed,
      const std::function<void(const Variable&, const char*, double&)>& f) const {
    const auto each = [&f](const Span& array, const std::vector<Variable>& variables,
                           const Index& at, int across, const char* suffix) {
      for (int n = 0; n < array.variables; ++n) {
        Variable variable = variables[n];
        if (across >= 0) variable.component = across;
        if (!variable.is(is::derived)) f(variable, suffix, array(at, n));
      }
    };
    each(cells(changed), passes().cell, cell, -1, "");
    each(conserved(changed), passes().conserved, cell, -1, "");
    const PerAxis<Span> all = faces(changed);
    for (int d = 0; d < 3; ++d) {
      each(all[d], passes().on_faces, cell, d, "_below");
      if (domain_.evolves(d)) each(all[d], passes().on_faces, shifted(cell, d, 1), d, "_above");
    }
  }

  // This rank's part of `flow`.
  [[nodiscard]] Flow own_flow(int d, int layer) const {
    SurfaceFlow<double> sum{};
    for (const Patch& patch : stepper_.patches) {
      const Domain& own = patch.domain();
      const Box all = own.at_edge(d, true) ? own.faces_across(d) : own.block;
      const Box box = intersection(all, layers(all, d, layer));
      if (box.size() > 0)
        sum = sum + passes().sum_flow(patch.storage, box, {d, 0, stepper_.state().faces[d]});
    }
    return flow_of(sum);
  }

  void set_field(InitialField& field) {
    ranks().together<InputError>([&] { field.set(faces(true)); });
    check_divergence(*problem_->metric, domain_, field.faces);
    for (int side = 0; side < 6; ++side) {
      const bool plane =
          domain_.evolves(side / 2) && is_symmetry_plane(field, side / 2, side % 2 == 1);
      for (Patch& patch : stepper_.patches)
        patch.ghosts.reflections[side / 2][side % 2].symmetry_plane = plane;
    }
  }

  // The block's cells, and the ghosts of fixed boundaries in every state.
  void set_cells(const InitialField& field) {
    const Span own = cells(true), U = conserved(true);
    const auto set = [&](const Index& cell) {
      const Point at = point(cell);
      State state = field.initial.state(at);
      if (passes().has(trait::field))
        state.B = field.in(cell, [&](int d, const Index& face) { return field.centred(d, face); });
      set_checked(passes(), own, cell, state, "initial", at);
      if (block.contains(cell)) passes().derive(own, U, cell, true);
    };
    block.for_each(set);
    domain_.for_each_edge([&](int d, bool upper) {
      if (domain_.edge(d, upper) == Boundary::fixed) domain_.beyond(d, upper).for_each(set);
    });
    for (const Patch& patch : stepper_.patches) {
      patch.domain().for_each_edge([&](int d, bool upper) {
        for (const StateStorage* state : {&patch.storage.start, &patch.storage.latest}) {
          if (domain_.edge(d, upper) == Boundary::fixed && state != &stepper_.state())
            patch.ghosts.copy(
                {state->cells, stepper_.state().cells, patch.domain().beyond(d, upper)});
        }
      });
    }
  }

  [[noreturn]] void fail(const std::string& how) const {
    throw RunError(fmt::format("step {}, from t = {}, failed{}", steps + 1, time, how));
  }

  std::shared_ptr<const Problem> problem_;
  Domain domain_;
  Stepper stepper_;
  Ledger earlier_;  // of the run that this one continues, and the steps that were taken again
};

// NOLINTNEXTLINE(misc-definitions-in-headers): with M1RAD_COMPILED, only one file includes this
M1RAD_COLD M1RAD_ONCE std::unique_ptr<AnySolver> make_driver(
    const Parameters& parameters, std::shared_ptr<const Spacetime> metric,
    std::shared_ptr<const Passes> passes, const InitialData& initial) {
  check(parameters, *passes, metric->chart);
  return std::make_unique<Driver>(
      std::make_shared<const Problem>(Problem{parameters, std::move(metric), std::move(passes)}),
      initial);
}

}  // namespace m1rad::detail
