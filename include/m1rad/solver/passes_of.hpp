// The passes of one scheme, on one executor.
#pragma once

#include "m1rad/block/executors.hpp"
#include "m1rad/block/passes/coarsening.hpp"
#include "m1rad/block/passes/constrained_transport.hpp"
#include "m1rad/block/passes/dynamo.hpp"
#include "m1rad/block/passes/subcycling.hpp"
#include "m1rad/recon/weno_z.hpp"
#include "m1rad/solver/passes.hpp"
#include "m1rad/solver/read_cell.hpp"
#include "m1rad/solver/replay.hpp"

namespace m1rad::detail {

// This rank's. It is collective, and throws InputError.
template <class Device>
Device device_for(const Ranks& ranks) {
  Device device{};
  if constexpr (!std::is_same_v<Device, Cpu>) {
    const int rank = ranks.place_on_node().first;
    ranks.together<InputError>([&] { device = Device::of_rank(rank); });
  }
  return device;
}

template <class System, Space its_space, class Recon, class Flux, class Device>
class PassesOf final : public Passes {
  using Block = BlockView<System, its_space>;
  using Cells = typename Block::Cells;
  using Conserveds = typename Block::Conserveds;
  using AnyMedium = std::remove_pointer_t<decltype(System::medium)>;
  static constexpr bool magnetised = System::magnetised, has_ordinates = System::has_ordinates;
  // Fluxes of higher order are corrected, but not with ordinates: the intensities' would not be.
  static constexpr bool corrects = Recon::order > 2 && !has_ordinates;
  using Riemann = RiemannFlux<Flux, corrects>;

 public:
  M1RAD_COLD PassesOf(const Parameters& p, AnyMedium& medium, const Recon& recon)
      : medium_(medium),
        recon_(recon),
        lorentz_ceiling_(p.limits.lorentz_ceiling),
        exec_(executor_on(device_for<Device>(p.ranks))) {
    system_.configure(p);
    if constexpr (std::is_same_v<Recon, WenoZ>) {
      if (p.stages.size() < 3) recon_ = WenoZ::for_two_stages(p.cfl);
    }
    system_.medium = resident_ = &medium_;
    if constexpr (ExecutorOf<Device>::on_device) resident_ = exec_.resident(medium_);
    memory = &exec_.memory(), closure = name_of(typename System::Closure{});
    traits = System::traits, space = its_space;
    ghosts = Recon::reach + (corrects ? 2 : 1), corrected = corrects;
    list<Cell<System, double>>(cell), list<Conserved<System, double>>(conserved);
    list<typename System::template OnFaces<double>>(on_faces);
    for_each_shown({},
                   [this](const Variable& variable, double /*x*/) { shown.push_back(variable); });
    flux_size = Block::Fluxes::size(), raw_flux_size = corrects ? Block::RawFluxes::size() : 0;
    source_size = Block::has_sources ? Block::Sources::size() : 0;
    transfer_size = Block::Transfers::size();
    if constexpr (has_ordinates) {
      ordinates = DirectionSet(p.directions);
      closure = std::to_string(p.directions).append(" ordinates");
      system_.quadrature = ordinates.view();
      resident_quadrature_ = resident_on(exec_, ordinates.view());
      for (int i = 0; i < p.directions; ++i) cell.push_back({.name = "I.", .ordinate = i});
    }
  }

  State state(const Span& cells, const Index& at) const override {
    State state;
    system_.call_on_host(hook::Write<System, State>{Cells(cells).load(site_of(at)), state});
    return state;
  }

  void show(const Span& cells, const Index& at, double* fields) const override {
    for_each_shown(Cells(cells).load(site_of(at)),
                   [&fields](const Variable& /*variable*/, double x) { *fields++ = x; });
  }

  const char* set_cell(const Span& cells, const Index& at,
                       const StateWithIntensity& state) const override {
    Cell<System, double> made{};
    const auto read = [&](const State& given) {
      return read_cell(system_, lorentz_ceiling_, given, made);
    };
    const char* fault = read(state);
    if constexpr (has_ordinates) {
      if (fault == nullptr)
        fault = read_intensities(system_.quadrature, state, read, intensities_of(cells, at), made);
    } else if (state.intensity) {
      return "it has an intensity, but the Solver's closure is not Ordinates";
    }
    if (fault == nullptr) Cells(cells).store(site_of(at), made);
    return fault;
  }

  void fit_intensities(const Span& cells, const Index& at) const override {
    if constexpr (has_ordinates) {
      auto own = Cells(cells).load(site_of(at));
      own.departure = departure_of(
          system_.quadrature,
          set_from_moments(system_.quadrature, intensities_of(cells, at), own.zamo), own);
      Cells(cells).store(site_of(at), own);
    }
  }

  void derive(const Span& cells, const Span& U, const Index& at, bool conserve) const override {
    auto own = Cells(cells).load(site_of(at));
    if (conserve) Conserveds(U).store(site_of(at), conserved_of(system_, own));
    set_derived(system_, Conserveds(U).load(site_of(at)), own);
    Cells(cells).store(site_of(at), own);
  }

  void heat(const Span& cells, const Span& sums, const Index& at, const Heating& power, double keep,
            double add) const override {
    const auto P = Cells(cells).load(site_of(at));
    auto S = filled<Conserved<System, double>>(0);
    system_.call_on_host(
        hook::Heat<System>{P, lorentz_factor(P.gas.u), power.gas, power.radiation, S});
    accumulate({keep, add, 0, 0, 0}, false, Conserveds(sums), site_of(at), S);
  }

  void run(const Storage& s, const TieLines& wall) const override { at_end<magnetised>(s, wall); }
  void run(const Storage& s, const CloseWall& wall) const override {
    at_end<magnetised || System::has_contact>(s, wall);
  }
  void run(const Storage& s, const Diode& end) const override { at_end<true>(s, end); }
  void run(const Storage& s, const Irradiate& end) const override { at_end<true>(s, end); }

  void reflect_intensities(const Storage& s, const Box& sites, int reversed) const override {
    if constexpr (has_ordinates) exec_.run(view(s), over(sites, ReflectIntensities{reversed}));
  }

  void weigh_dynamo(const Storage& s) const override {
    if constexpr (System::has_dynamo) exec_.run(view(s), over(s.mesh.block, WeighCells{}));
  }

  void drive_dynamo(const Storage& s, const DynamoRates& rates) const override {
    if constexpr (System::has_dynamo) {
      exec_.run(view(s), over(layers(s.mesh.block, 1, 0), SumOverTheta{}));
      exec_.run(view(s), over(s.mesh.block, DriveDynamo{rates}));
    }
  }

  void set_columns(const Storage& s, const Box& sites) const override {
    if constexpr (System::has_contact)
      detail::set_columns(exec_, view(s), Recon::reach, corrects ? 1 : 0, sites);
  }

  double add_fluxes_and_sources(const Storage& s, const Box& sites) const override {
    const Box cells = intersection(s.mesh.block, sites);
    const auto fluxes = [&](int d) {
      const Box faces = intersection(s.mesh.faces_across(d, corrects ? 1 : 0), sites);
      return fluxes_over<System, Riemann>(faces, recon_, d);
    };
    return exec_.run(view(s), fluxes(0), fluxes(1), fluxes(2),
                     over(Block::has_sources ? cells : Box{}, ExplicitSources{}),
                     over(s.step.number == 0 ? cells : Box{}, SetEntropySwitch{}));
  }

  void finish_fluxes(const Storage& s) const override {
    if constexpr (has_ordinates)
      exec_.run(view(s), over(s.mesh.block, IntensityRates<Recon>{recon_}));
    if constexpr (corrects) {
      const auto correction = [&](int d) { return over(s.mesh.faces_across(d), CorrectFlux{d}); };
      exec_.run(view(s), correction(0), correction(1), correction(2));
    }
  }

  void set_emf(const Storage& s, bool again) const override {
    if constexpr (magnetised)
      exec_.run(view(s), over(s.mesh.places(at_corners), EdgeEmf{}).where(NearFailure{}, again));
  }

  void average_ring(const Storage& s, const Box& first, const Span& whole) const override {
    if constexpr (magnetised && !Block::flat) {
      const int edges = s.mesh.block.extent(s.mesh.ring.around()) + 1;
      exec_.scalar().run(view(s), over(first, AverageRing{whole, edges}));
    }
  }

  void advance_field(const Storage& s, bool again) const override {
    if constexpr (magnetised)
      advance_faces(exec_, view(s), again), coarsen_faces<true>(exec_, view(s));
  }

  void prolong_field(const Storage& s) const override {
    if constexpr (magnetised) {
      coarsen_faces<false>(exec_, view(s));
      run_coarsened(exec_, view(s), s.mesh.block, RebuildInnerFaces{});
    }
  }

  void average_groups(const Storage& s) const override {
    run_coarsened(exec_, view(s), s.mesh.block, AverageGroups{});
  }

  double update_cells(const Storage& s, bool again) const override {
    run_coarsened(exec_, view(s), s.mesh.block, ProlongGroups{});
    if constexpr (magnetised) {
      if (again) flag_changed_field(exec_, view(s));
    }
    return run_update(exec_, view(s), [&](auto solve) {
      return over<SiteUpdate>(s.mesh.block, Begin<Transport>{{}, again}, RepairInput<Transport>{},
                              solve, ApplyFloors{}, Finish<Store>{})
          .where(Flagged{flag::redo}, again);
    });
  }

  void spread_marks(const Storage& s) const override {
    run_coarsened(exec_, view(s), s.mesh.block, SpreadMarks{});
  }

  void correct_to_first_order(const Storage& s) const override {
    detail::correct_to_first_order<Riemann>(exec_, view(s));
  }

  double sound_rate(const Storage& s, int d, const Box& faces) const override {
    return exec_.scalar().run(view(s), over(faces, SoundRate{d}));
  }

  bool demand_energy(const Storage& s) const override {
    const auto demand = over(s.mesh.block, Demand{}).where(Flagged{made_by_solve | flag::deficit});
    const auto carry = over(s.mesh.block, CarryDeficit{}).where(Flagged{flag::deficit});
    if constexpr (magnetised) return exec_.run(view(s), demand, carry) > 0;
    return exec_.run(view(s), demand) > 0;
  }

  void donate_energy(const Storage& s) const override {
    exec_.run(view(s), over(s.mesh.block, Donate{}).where(BesideDemand{}));
  }

  Counts<double> count_events(const Storage& s) const override {
    return detail::count_events(exec_, view(s), s.mesh.block);
  }

  Additions<double> sum_additions(const Storage& s) const override {
    Additions<double> sum = detail::sum_additions(exec_, view(s));
    if (!s.heating.empty())
      sum.supplied +=
          exec_.scalar().template sum<Number>(view(s), over(s.mesh.block, SumHeating{}));
    return sum;
  }

  SurfaceFlow<double> sum_flow(const Storage& s, const Box& faces,
                               const SumFlow& sum) const override {
    return exec_.scalar().template sum<SurfaceFlow>(view(s), over(faces, sum));
  }

  M1RAD_COLD std::array<std::string, 2> explain_loss(const Storage& s,
                                                     const Index& lost) const override {
    const Box& block = s.mesh.block;
    const auto U = Conserveds(memory->mapped(s.latest.conserved, block, false)).load(site_of(lost));
    const auto left = Cells(memory->mapped(s.latest.cells, block, false)).load(site_of(lost));
    Input<System, double> input{{}, {}, left.gas, left.entropy, {}};
    if constexpr (magnetised) input.B = left.B;
    system_.call(hook::Offer<System, double>{U, input});
    return {cause_of_loss(input), replay_advice(system_, U, input)};
  }

  // A flat grid has one patch.
  void interpolate(const Storage& s, bool upper, const StateStorage& a, const StateStorage& b,
                   double weight, int offset) const override {
    if constexpr (!Block::flat) {
      const Box cells =
          layers(s.mesh.block, 0, s.mesh.end(0, upper) - (upper ? 0 : ghosts), ghosts);
      exec_.run(view(s), over(cells, Interpolate<Cells>{a.cells, b.cells, s.before().cells, weight,
                                                        offset}));
      if constexpr (has_ordinates) {
        const auto in = [](const StateStorage& state) {
          return state.cells.slice(Cells::size(), 1);
        };
        exec_.run(
            view(s),
            over(cells, InterpolateIntensities{{in(a), in(b), in(s.before()), weight, offset}}));
      }
      if constexpr (corrects && magnetised) {
        exec_.run(view(s), over(grown(cells, 0, -int{upper}, int{upper}),
                                Interpolate<typename Block::Faces>{
                                    a.faces[0], b.faces[0], s.before().faces[0], weight, offset}));
      }
    }
  }

  void reflux(const Storage& fine, bool upper, const Storage& coarse,
              const Span& flux_register) const override {
    at_border(
        fine, upper,
        Reflux{coarse.flux[0], flux_register, coarse.mesh.end(0, !upper), upper, coarse.step.dt});
  }

  void settle_demand(const Storage& s, bool upper, const Span& demanded,
                     bool donates) const override {
    if (!donates) return at_border(s, upper, RegisterDemand{demanded, upper});
    if constexpr (!Block::flat)
      exec_.run(view(s), over(s.mesh.end_cells(0, upper), DonateRegistered{demanded}));
  }

 private:
  [[nodiscard]] M1RAD_NOINLINE Block view(const Storage& s) const {
    Block b(system_, s);
    if constexpr (has_ordinates) b.system.quadrature = resident_quadrature_;
    return b.system.medium = resident_, b;
  }

  [[nodiscard]] ByDirection<double> intensities_of(const Span& cells, const Index& at) const {
    return {&cells(at, cells.variables - directions()), cells.pitch};
  }

  template <bool chosen, class Kernel>
  void at_end(const Storage& s, const Kernel& kernel) const {
    if constexpr (chosen)
      exec_.scalar().run(view(s), over(s.mesh.end_cells(kernel.d, kernel.upper), kernel));
  }

  template <class Kernel>
  void at_border(const Storage& s, bool upper, const Kernel& kernel) const {
    if constexpr (!Block::flat)
      exec_.scalar().run(view(s), over(s.mesh.end_cells(0, upper), kernel));
  }

  template <class Record>
  static void list(std::vector<Variable>& variables) {
    Record record{};
    for_each_variable(host_only([&](const Variable& v, double /*x*/) { variables.push_back(v); }),
                      record);
  }

  template <class F>
  void for_each_shown(const Primitive<System, double>& P, const F& f) const {
    const auto own = host_only(f);
    const auto each = by_component(own);
    system_.call_on_host(hook::Show<System, decltype(each)>{P, each});
  }

  AnyMedium medium_;
  Recon recon_;
  double lorentz_ceiling_;
  System system_{};      // it points to the medium
  AnyMedium* resident_;  // the medium where the kernels run
  Quadrature resident_quadrature_;
  ExecutorOf<Device> exec_;
};

}  // namespace m1rad::detail
