// The driver of a Solver: its initial state, its steps, and all that is read of it.
#pragma once

#include "m1rad/solver/driver/initial_field.hpp"
#include "m1rad/solver/driver/stepper.hpp"
#include "m1rad/solver/regrid/regridding.hpp"

namespace m1rad::detail {

class Driver final : public AnySolver {
 public:
  M1RAD_COLD Driver(std::shared_ptr<const Problem> problem, const InitialData& initial)
      : problem_(std::move(problem)), stepper_(*problem_) {
    block = domain().block;
    InitialField field{metric(), domain(), initial, stepper_.patches[0].ghosts};
    if (passes().has(trait::field)) set_field(field);
    ranks().together<InputError>([&] { set_cells(field); });
    const Totals initial_totals = Driver::totals();
    earlier_.initial = {initial_totals.mass, initial_totals.energy};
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
    zone_cycles += stepper_.steps_of_a_row() * domain().extent[1] * domain().extent[2];
    saved_flows.reset();
  }

  [[nodiscard]] State state(const Index& cell) const override {
    return passes().state(cells(), own(cell));
  }

  [[nodiscard]] const std::vector<Ordinate>& directions() const override {
    return passes().ordinates.directions;
  }

  [[nodiscard]] std::vector<double> intensities(const Index& cell) const override {
    const Span all = cells();
    std::vector<double> values;
    for (int n = all.variables - passes().directions(); n < all.variables; ++n)
      values.push_back(all(own(cell), n));
    return values;
  }

  [[nodiscard]] Flow flow(int axis, int layer) const override {
    require(axis >= 0 && axis < 3 && domain().evolves(axis) && layer >= 0 &&
                layer <= domain().extent[axis],
            "the grid has no faces number {} along axis {}", layer, axis);
    if (saved_flows) return (*saved_flows)[axis][layer];
    stepper_.hand_out();
    Flow flow = own_flow(axis, layer);
    ranks().sum_each(&flow.mass, width_of<Flow>);
    return flow;
  }

  [[nodiscard]] LayerFlows flows() const override {
    if (saved_flows) return *saved_flows;
    stepper_.hand_out();
    LayerFlows all;
    for (const int d : domain().directions) {
      all[d].resize(domain().extent[d] + 1);
      for (int layer = 0; layer <= domain().extent[d]; ++layer) all[d][layer] = own_flow(d, layer);
      ranks().sum_each(&all[d][0].mass, all[d].size() * width_of<Flow>);
    }
    return all;
  }

  [[nodiscard]] double field_divergence() const override {
    const Divergence found = divergence_in(domain(), faces());
    return ranks().max(found.most) / std::max(ranks().max(found.scale), DBL_MIN);
  }

  [[nodiscard]] Totals totals() const override {
    const Span U = conserved();
    long double sums[5]{};
    block.for_each([&](const Index& cell) {
      const auto [mass, energy, S] = totals_in(passes(), metric(), domain().grid, U, cell);
      const double parts[]{mass, energy, S.x, S.y, S.z};
      for (int i = 0; i < 5; ++i) sums[i] += parts[i];
    });
    const auto sum = [&](int i) { return ranks().sum(static_cast<double>(sums[i])); };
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
    Contents all{passes().closure, passes().has(trait::field), {}, {}, directions(), {}};
    for_each_stored(passes(), domain(), mapped(), block.lower,
                    [&](const Variable& v, const char* suffix, double& /*x*/) {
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
    for_each_stored(passes(), domain(), mapped(), cell,
                    [&values](auto&, auto, double& x) { *values++ = x; });
  }

  void load(const Index& cell, const double* values) override {
    load_stored(passes(), domain(), mapped(true), cell, values);
  }

  void fit_intensities() override {
    const Span all = cells(true);
    block.for_each([&](const Index& cell) { passes().fit_intensities(all, cell); });
  }

  M1RAD_COLD void regrid(const SourceGrid& source, Ledger saved) override {
    Regridding(*problem_, domain(), stepper_.state(true), source).conserve(saved);
    resume(saved);
  }

 private:
  // A cell that is still lost in a step 64 times shorter is not lost for the step's length.
  static constexpr int most_halvings = 6;

  [[nodiscard]] const Parameters& parameters() const { return problem_->parameters; }
  [[nodiscard]] const Domain& domain() const { return stepper_.domain; }
  [[nodiscard]] const Passes& passes() const { return *problem_->passes; }
  [[nodiscard]] const Spacetime& metric() const { return *problem_->metric; }
  [[nodiscard]] const Ranks& ranks() const { return parameters().ranks; }

  [[nodiscard]] Point point(const Index& cell) const {
    return metric().point(domain().grid.centre(cell));
  }

  [[nodiscard]] Index own(const Index& cell) const {
    if (block.contains(cell)) return cell;
    throw std::out_of_range(describe(cell, point(cell)) + " is not in this rank's block");
  }

  // The state's arrays, mapped.
  [[nodiscard]] Span cells(bool changed = false) const {
    return passes().memory->mapped(stepper_.state(changed).cells,
                                   domain().places(at_centres, domain().ghosts), changed);
  }

  [[nodiscard]] Span conserved(bool changed = false) const {
    return passes().memory->mapped(stepper_.state().conserved, block, changed);
  }

  [[nodiscard]] PerAxis<Span> faces(bool changed = false) const {
    PerAxis<Span> all;
    for (int d = 0; d < 3; ++d)
      all[d] =
          passes().memory->mapped(stepper_.state().faces[d], domain().places(on_faces(d)), changed);
    return all;
  }

  [[nodiscard]] MappedState mapped(bool changed = false) const {
    return {cells(changed), conserved(changed), faces(changed)};
  }

  // This rank's part of `flow`.
  [[nodiscard]] Flow own_flow(int d, int layer) const {
    SurfaceFlow<double> sum{};
    for (const Patch& patch : stepper_.patches) {
      const Domain& own = patch.domain();
      const Box all = own.at_edge(d, true) ? own.faces_across(d) : own.block;
      const Box box = intersection(all, layers(all, d, layer));
      if (box.size() > 0)
        sum = sum + passes().sum_flow(patch.storage, box, {d, 0, patch.storage.start.faces[d]});
    }
    return flow_of(sum);
  }

  void set_field(InitialField& field) {
    ranks().together<InputError>([&] { field.set(faces(true)); });
    check_divergence(metric(), domain(), field.faces);
    for (int side = 0; side < 6; ++side) {
      const bool plane =
          domain().evolves(side / 2) && is_symmetry_plane(field, side / 2, side % 2 == 1);
      for (Patch& patch : stepper_.patches)
        patch.ghosts.reflections[side / 2][side % 2].symmetry_plane = plane;
    }
  }

  // The block's cells, and the ghosts of fixed boundaries in every state.
  void set_cells(InitialField& field) {
    const auto set = [&](const Span& array, const Index& cell) {
      const Point at = point(cell);
      StateWithIntensity state = field.initial.state(at);
      if (passes().has(trait::field)) state.B = field.in(cell);
      set_checked(passes(), array, cell, state, "initial", at);
    };
    const Span own = cells(true), U = conserved(true);
    block.for_each([&](const Index& cell) { set(own, cell), passes().derive(own, U, cell, true); });
    field.faces = {};  // a device's are no longer mapped after a copy
    for (const Patch& patch : stepper_.patches) {
      patch.domain().for_each_edge([&](int d, bool upper) {
        if (domain().edge(d, upper) != Boundary::fixed) return;
        const Box ghosts = patch.domain().beyond(d, upper);
        const Span start = passes().memory->mapped(patch.storage.start.cells, ghosts, true);
        ghosts.for_each([&](const Index& cell) { set(start, cell); });
        patch.ghosts.copy({patch.storage.latest.cells, patch.storage.start.cells, ghosts});
      });
    }
  }

  [[noreturn]] void fail(const std::string& how) const {
    throw RunError(fmt::format("step {}, from t = {}, failed{}", steps + 1, time, how));
  }

  std::shared_ptr<const Problem> problem_;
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
