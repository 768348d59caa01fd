// The calls for a pack of a host's blocks of one size, on any device: import, the passes of block/,
// export. Each pass covers all blocks at once. See docs/gpu.md and docs/api-host.md.
#pragma once

#include <tuple>

#include "m1rad/block/executors.hpp"
#include "m1rad/block/passes/accounts.hpp"
#include "m1rad/closure/directions.hpp"
#include "m1rad/host/block/exchange.hpp"
#include "m1rad/host/block/fluxes.hpp"
#include "m1rad/host/block/inversion.hpp"
#include "m1rad/host/block/refinement.hpp"
#include "m1rad/host/block/sharp.hpp"
#include "m1rad/host/block/storage.hpp"
#include "m1rad/host/block/tally.hpp"
#include "m1rad/host/radiation.hpp"
#include "m1rad/host/strided.hpp"
#include "m1rad/scheme/light/photon_number.hpp"
#include "m1rad/scheme/light/viscous_light.hpp"

namespace m1rad::host {

template <class Opacity, class Closure, class... Parts>
class Block;

// It keeps the geometry and scratch arrays, and none of the state. The fields, and the functions
// that it is given, must be the device's. After bad input, `error` says what was wrong, and no call
// does anything.
template <class Device, class Opacity, class Closure = M1, class... Parts>
class BlockPack {
  template <class Policy>
  static constexpr int named = (0 + ... + int{std::is_same_v<Parts, Policy>});
  static_assert(named<PhotonNumber> + named<RadiativeViscosity> + named<WenoZ> + named<Hllc> ==
                    sizeof...(Parts),
                "a Block's further parts are PhotonNumber, RadiativeViscosity, WenoZ and Hllc");
  static_assert(named<RadiativeViscosity> == 0 || detail::ordinates_of<Closure> == 0,
                "Ordinates take the place of RadiativeViscosity");

 public:
  BlockPack(const Device& device, const Radiation<Opacity, Closure>& radiation,
            const BlockOptions& options, Parts... parts)
      : radiation_(radiation), options_(options), exec_(detail::executor_on(device)) {
    fails(detail::blocks::fault_of(options, radiation.medium.gas, radiation.medium.a_rad));
    fails(options.ghosts >= read_ghosts ? nullptr : "WenoZ needs at least 4 layers of ghost cells");
    recon_ = std::get<Recon>(std::tuple(options.recon, parts...));
    if constexpr (Executor::on_device) resident_ = exec_.resident(radiation.medium);
    if constexpr (System::has_ordinates) {
      ordinates_ = detail::DirectionSet(Closure::count);
      resident_quadrature_ = resident_on(exec_, ordinates_.view());
    }
  }

  // Under Ordinates, those of the intensities, in order.
  [[nodiscard]] const std::vector<Ordinate>& directions() const { return ordinates_.directions; }

  [[nodiscard]] const char* error() const { return error_; }

  // Sets the number of blocks and their geometry, at the start and after each regrid. It forgets
  // the floors and radii. geometry_at(where, block, i, j, k) returns a Geometry, as for Block;
  // spacing_at(block, i, j, k) a cell's three widths; and excision_at(block, i, j, k) an Excision.
  template <class GeometryAt, class SpacingAt, class ExcisionAt = detail::blocks::NoExcision>
  void set_metric(int blocks, const GeometryAt& geometry_at, const SpacingAt& spacing_at,
                  const ExcisionAt& excision_at = {}) {
    if (fails(blocks >= 0 ? nullptr : "the number of blocks is negative")) return;
    lacks_floors_ = lacks_floors_ || !storage_.floors.empty(), lacks_radii_ = has_radii_;
    resize(blocks);
    storage_.floors = {}, has_fluxes_ = holds_source_ = false;
    excises_ = !std::is_same_v<ExcisionAt, detail::blocks::NoExcision>;
    tabulate(whole(), detail::blocks::SetExcision<ExcisionAt>{excision_at});
    set_mesh(false, geometry_at, spacing_at, nullptr);
  }

  // The same from metric(x), which returns g_{mu nu}, and block_at(block), a UniformBlock.
  template <class Metric, class BlockAt, class ExcisionAt = detail::blocks::NoExcision>
  void set_uniform_blocks(int blocks, const Metric& metric, const BlockAt& block_at,
                          const ExcisionAt& excision_at = {}) {
    const auto first = [this](int d) { return options_.cells[d] > 1 ? options_.ghosts : 0; };
    const detail::blocks::UniformGrid<Metric, BlockAt> grid{
        metric, block_at, {first(0), first(1), first(2)}};
    set_metric(blocks, grid, grid, excision_at);
  }

  void set_floors(const CellFloor& least) { set_floors(detail::blocks::UniformFloor{least}); }

  // floor_at(block, i, j, k) returns a CellFloor.
  template <class FloorAt>
  void set_floors(const FloorAt& floor_at) {
    if (fails(fault_of_size())) return;
    lacks_floors_ = false;
    if (storage_.floors.empty())
      storage_.floors = detail::blocks::array_in(exec_.memory(), shape(), whole(), 3);
    tabulate(is_block_ ? shape().block : whole(), detail::blocks::SetFloors<FloorAt>{floor_at});
  }

  // For viscosity: radius_at(block, i, j, k) returns a cell's distance from the origin.
  template <class RadiusAt>
  void set_radii(const RadiusAt& radius_at) {
    if (fails(fault_of_size())) return;
    has_radii_ = true, lacks_radii_ = false;
    tabulate(with_ghosts(1), detail::blocks::SetRadii<RadiusAt>{radius_at});
  }

  // Writes the radiation's fluxes and source, and the trapped speeds. Faces go to first order
  // where a step of dt would leave the radiation unphysical. The first layer of ghost cells is
  // tried too, so that two blocks agree on the face between them.
  Tally fluxes(const PackFields& fields, double dt) {
    using namespace detail;
    using namespace blocks;
    const bool outputs = is_vector_or_null(fields.source) &&
                         on_all_axes([&](int d) { return is_vector(fields.fluxes[d].radiation); });
    if (refuses(fault_of(fields.primitives)) || fails(fault_of_step(dt)) ||
        fails(outputs ? nullptr
                      : "a flux of radiation is null, or it or the source has `component` 0"))
      return refusal();
    const ReturnToHost at_exit;
    const BlockView b = view(dt);
    const Shape& own = b.mesh;
    const auto fluxes = [&](int d) {
      return fluxes_over<System, Riemann>(own.evolves(d) ? grown(with_ghosts(1), d, 0, 1) : Box{},
                                          recon_, d);
    };
    exec_.run(b, over(with_ghosts(read_ghosts), ImportCells{arrays(fields)}));
    if constexpr (System::has_contact)
      set_columns(exec_, b, Recon::reach, 1, b.mesh.places(at_centres, Recon::reach + 1));
    has_switch_ = is_given(fields.conserved.entropy);  // it is cheaper while the geometry is cached
    exec_.run(b, fluxes(0), fluxes(1), fluxes(2), over(with_ghosts(1), ExplicitSources{}),
              over(has_switch_ ? own.block : Box{}, SetEntropySwitch{}));
    exec_.run(b, over(with_ghosts(1), PredictFailure{}));
    for (int d = 0; d < 3; ++d) {
      if (!own.evolves(d)) continue;
      exec_.run(b, fofc_fluxes<Riemann>(b, d),
                over(own.faces_across(d), ExportFlux{fields.fluxes[d].radiation, d}));
      exec_.run(b, over(grown(with_ghosts(1), d, -int{is_block_}, int{!is_block_}),
                        ExportTrappedSpeed{fields.fluxes[d].trapped_speed, d}));
      if constexpr (System::has_ordinates)
        exec_.run(b, over(own.faces_across(d),
                          ExportIntensityFlux<Recon>{recon_, fields.fluxes[d].radiation, d}));
    }
    if constexpr (System::has_ordinates)
      exec_.run(b, over(own.block, IntensityRates<Recon>{recon_}));
    rate_ = exec_.run(b, over(own.block, ExportSource{fields.source, false}),
                      over(own.block, CrossingRate{}).where(not_excised, excises_));
    has_fluxes_ = true, holds_source_ = !is_given(fields.source);
    Tally tally = tally_of(b, own.block);
    return tally.courant = dt * rate_, tally;
  }

  // Under Hllc, after `fluxes`: writes the gas's and the field's fluxes and source, which take the
  // place of the host's own. The fluxes reach one ghost row deep, for its constrained transport.
  template <bool has_contact = named<Hllc> != 0>
  void gas_fluxes(const GasFluxFields& fields) {
    using namespace detail;
    using namespace blocks;
    static_assert(has_contact, "gas_fluxes needs Hllc among a Block's parts");
    const bool vectors = is_vector_or_null(fields.source) && on_all_axes([&](int d) {
                           return is_vector_or_null(fields.fluxes[d].momentum) &&
                                  is_vector_or_null(fields.fluxes[d].B);
                         });
    if (refuses(fault_of_order()) || fails(vectors ? nullptr : "a vector's `component` is 0"))
      return;
    const auto flux = [&](int d) {
      return over(shape().evolves(d) ? grown(with_ghosts(1), d, -1, 0) : Box{},
                  ExportGasFlux{fields.fluxes[d], radiation_.conventions, d});
    };
    run(view(), flux(0), flux(1), flux(2), over(shape().block, ExportGasSource{fields.source}));
  }

  // For the host's own first-order correction, after `fluxes`. `trial` has the gas's conserved
  // variables and B after a step of dt, in the blocks' cells and their first layer of ghosts. It
  // calls mark(block, i, j, k) where gas and radiation together would then have no physical state.
  template <class Mark>
  void test_update(const PackFields::Conserved& trial, double dt, const Mark& mark) {
    using namespace detail;
    using namespace blocks;
    if (refuses(fault_of_order()) || fails(fault_of_gas(trial)) || fails(fault_of_step(dt))) return;
    BlockView b = view(dt);
    b.limits.repairs.entropy_switch = has_switch_;
    PackFields fields;
    fields.conserved = trial, fields.conserved.radiation = fields.conserved.entropy = {};
    run(b, over(with_ghosts(1), SetEntropySwitch{}, TestUpdate<Mark>{arrays(fields), mark})
               .where(not_excised, excises_));
  }

  // Adds dt times the source that the last `fluxes` found to the conserved radiation.
  void add_source(const PackFields& fields, double dt) {
    using namespace detail::blocks;
    if (refuses(fault_of_order()) || fails(fault_of(fields)) || fails(fault_of_step(dt))) return;
    run(view(dt), detail::over(shape().block, ExportSource{fields.conserved.radiation, true}));
    holds_source_ = false;
  }

  // Writes the entropy's fluxes from the host's fluxes of mass, and sets the entropy switch.
  void entropy_fluxes(const PackFields& fields) {
    using namespace detail::blocks;
    const bool given = on_all_axes([&](int d) {
      return is_given(fields.fluxes[d].mass) && is_given(fields.fluxes[d].entropy);
    });
    if (refuses(fault_of_order()) || fails(given ? nullptr : "a flux of mass or entropy is null"))
      return;
    const auto flux = [&](int d) {
      return detail::over(shape().faces_across(d),
                          EntropyFlux{options_.recon, fields.fluxes[d], d});
    };
    run(view(), flux(0), flux(1), flux(2),
        detail::over(has_switch_ ? detail::Box{} : shape().block, detail::SetEntropySwitch{}));
    moves_entropy_ = true;
  }

  // The implicit four-force over dt, and the floors, in the blocks' own cells. It updates the
  // conserved variables and the primitives. First it hands over `carry` times what the last call
  // did.
  Tally exchange(const PackFields& fields, double dt, double carry = 0) {
    using namespace detail;
    using namespace blocks;
    if (refuses(fault_of(fields)) || fails(fault_of_strides(fields, shape().blocks)) ||
        fails(fault_of_step(dt)) ||
        fails(is_finite(carry) ? nullptr : "carry is NaN or infinite") ||
        fails(fault_of_entropy(fields)) || fails(fault_of_source()))
      return refusal();
    const ReturnToHost at_exit;
    BlockView b = view(dt);
    b.step.carry = carry;
    if (!is_given(fields.conserved.entropy)) b.limits.repairs.entropy_switch = false;
    exchanged_time_ = dt + carry * exchanged_time_;
    const FromHost from{arrays(fields)};
    const double worst = run_update(exec_, b, [&](auto solve) {
      return over<SiteUpdate>(b.mesh.block, Begin<FromHost>{from, false},
                              RepairInput<FromHost>{from}, solve, RefillAfterSolve{from}, solve,
                              RestoreLost{from}, ApplyFloors{},
                              Finish<ToHost>{{from, fields.handed, fields.flags, exchanged_time_}})
          .where(not_excised, excises_);
    });
    reset_excised(fields, b.mesh.block);
    Tally tally;
    if (worst != outcome::plain) {
      tally = tally_of(b, b.mesh.block);
      const Additions<double> added = sum_additions(exec_, b);
      for (const Energies<double>& made : added.made[0].of)
        tally.added_energy += made.gas + made.radiation;
      tally.added_mass = added.mass[0];
    }
    return tally.exchanges = b.mesh.blocks * b.mesh.block.size(), tally;
  }

  // The primitives of the cells with lower <= index < upper, from their conserved variables.
  Tally invert(const PackFields& fields, const std::array<int, 3>& lower,
               const std::array<int, 3>& upper) {
    return inverted(fields, {lower, upper}, true);
  }

  // `invert`, for cells that may have been prolonged. Where it has to repair a cell, as for |F| >
  // E, the conserved variables follow.
  Tally repair(const PackFields& fields, const std::array<int, 3>& lower,
               const std::array<int, 3>& upper) {
    using namespace detail;
    Tally tally = inverted(fields, {lower, upper}, false);
    if (error_ != nullptr) return tally;
    const ReturnToHost at_exit;
    const Added<double> added = exec_.template sum<Added>(
        view(), over({lower, upper}, blocks::Reconserve{arrays(fields), options_.ghosts})
                    .where(Flagged{flag::events}));
    reset_excised(fields, {lower, upper});
    return tally.added_mass = added.mass, tally.added_energy = added.solve.gas, tally;
  }
  Tally repair(const PackFields& fields) { return repair(fields, {}, whole().upper); }

  // The conserved variables but B, from the primitives, in a range of cells or in all.
  void to_conserved(const PackFields& fields, const std::array<int, 3>& lower,
                    const std::array<int, 3>& upper) {
    using namespace detail::blocks;
    if (refuses(fault_of(fields)) || fails(fault_of_range({lower, upper}, whole()))) return;
    run(view(), detail::over({lower, upper}, ToConserved{arrays(fields)}));
  }
  void to_conserved(const PackFields& fields) { to_conserved(fields, {}, whole().upper); }

  // Radiation::share_pressure in all cells. The conserved variables follow, if there are any.
  void share_pressure(const PackFields& fields) {
    using namespace detail::blocks;
    if (refuses(fault_of(fields.primitives))) return;
    run(view(), detail::over(whole(), SharePressure{arrays(fields)}).where(not_excised, excises_));
    if (is_given(fields.conserved.mass)) to_conserved(fields);
  }

  // The step that has this Courant number, at the signal speeds that the last `fluxes` found.
  [[nodiscard]] double time_step(double courant) {
    const bool valid = detail::blocks::is_positive(courant);
    if (refuses(fault_of_order()) ||
        fails(valid ? nullptr : "the Courant number must be positive and finite"))
      return 0;
    return courant / detail::max(rate_, detail::tiny<double>());
  }

 private:
  friend class Block<Opacity, Closure, Parts...>;

  using Executor = detail::ExecutorOf<Device>;
  using System = detail::SystemOf<Closure, Opacity, ImplicitExchange, MagneticField,
                                  detail::blocks::PartOf<Parts>...>;
  using Recon = std::conditional_t<named<WenoZ> != 0, WenoZ, Minmod>;
  static constexpr int read_ghosts = Recon::reach + 2;
  using BlockView = detail::BlockView<System, detail::Space::imported>;
  using Riemann = detail::RiemannFlux<DiffusionLimit<Hll>>;

  [[nodiscard]] const detail::Shape& shape() const { return storage_.mesh; }
  [[nodiscard]] detail::Box with_ghosts(int layers) const { return shape().places({}, layers); }
  [[nodiscard]] detail::Box whole() const { return with_ghosts(options_.ghosts); }

  // It refers to this.
  [[nodiscard]] M1RAD_NOINLINE BlockView view(double dt = 0) const {
    BlockView b({}, storage_);
    const Medium<Opacity>& medium = radiation_.medium;
    b.system.configure(detail::blocks::Parameters{medium.gas, medium.a_rad, options_.viscosity});
    b.system.medium = Executor::on_device ? resident_ : &medium, b.step.dt = dt;
    if constexpr (System::has_ordinates)
      b.system.quadrature = Executor::on_device ? resident_quadrature_ : ordinates_.view();
    return b;
  }

  [[nodiscard]] detail::blocks::HostArrays arrays(const PackFields& fields) const {
    return {fields.primitives, fields.conserved, radiation_.conventions};
  }

  template <class... Passes>
  void run(const BlockView& b, const Passes&... passes) const {
    const detail::ReturnToHost at_exit;
    exec_.run(b, passes...);
  }

  Tally inverted(const PackFields& fields, const detail::Box& cells, bool trusts_guess) {
    using namespace detail::blocks;
    if (refuses(fault_of(fields)) || fails(fault_of_range(cells, whole()))) return refusal();
    const detail::ReturnToHost at_exit;
    const BlockView b = view();
    exec_.run(b, detail::over(cells, Invert{arrays(fields), fields.flags, trusts_guess})
                     .where(not_excised, excises_));
    return tally_of(b, cells);
  }

  void reset_excised(const PackFields& fields, const detail::Box& cells) const {
    using namespace detail;
    if (!excises_) return;
    const blocks::HostArrays host = arrays(fields);
    run(view(), over(cells, blocks::HoldOnFloors{host}, blocks::ToConserved{host})
                    .where(Flagged{flag::excised}));
  }

  [[nodiscard]] Tally tally_of(const BlockView& b, const detail::Box& cells) const {
    const detail::Counts<double> found = detail::count_events(exec_, b, cells);
    Tally tally;
    for (const auto& count : detail::blocks::counts)
      tally.*count.member = count_of(found, count.flag);
    return tally;
  }

  void resize(int blocks) {
    if (!storage_.flags.empty() && blocks == shape().blocks) return;
    storage_ = {};
    storage_ = detail::blocks::storage_of<BlockView>(options_, blocks,
                                                     detail::ordinates_of<Closure>, exec_.memory());
    tabulate(detail::blocks::padded(whole()), detail::blocks::SetSpareCells{});
  }

  // Runs a kernel that may call the host's functions, and so takes no threads of ours. Keeps the
  // fault that it returns.
  template <class Kernel>
  void tabulate(const detail::Box& box, const Kernel& kernel) {
    const detail::ReturnToHost at_exit;
    auto serial = exec_.scalar();
    if constexpr (!Executor::on_device) serial.may_thread = false;
    fails(detail::blocks::fault::text(serial.run(view(), detail::over(box, kernel))));
  }

  template <class GeometryAt, class SpacingAt, class SizeAt>
  void set_mesh(bool sliced, const GeometryAt& geometry_at, const SpacingAt& spacing_at,
                const SizeAt& size_at) {
    using namespace detail;
    using namespace blocks;
    if (error_ != nullptr) return;
    if (fails(sliced && System::has_contact ? "Hllc needs the stationary metric of `set_metric`"
                                            : nullptr))
      return;
    if (fails(sliced && System::has_ordinates
                  ? "Ordinates need the stationary metric of `set_metric`"
                  : nullptr))
      return;
    storage_.mesh.sliced = sliced;
    for (const int where : {int{M1RAD_CENTRE}, 0, 1, 2}) {
      tabulate(where == M1RAD_CENTRE ? whole() : wanted_faces(shape(), options_.ghosts, where),
               SetGeometry<GeometryAt, SpacingAt, SizeAt>{geometry_at, spacing_at, size_at, where});
    }
    for (int d = 0; d < 3; ++d) {
      if (!shape().evolves(d)) continue;
      tabulate(with_ghosts(1), SetConnection{d});
      if constexpr (System::has_contact)
        tabulate(with_ghosts(read_ghosts), SetGravity<GeometryAt>{geometry_at, d});
    }
    const ReturnToHost at_exit;
    const Flagged regular{flag::always_first_order, false};
    const auto scalar = exec_.scalar();
    fails(fault::text(scalar.run(view(), over(shape().block, FindSingular{}).where(regular))));
    if (scalar.template sum<Number>(view(), over(shape().block, VoteOffCentre{}).where(regular)) >
        0)
      fails(
          "the cells' metrics do not lie between those of their faces. `where` is 0, 1 or 2 for "
          "the lower face across that axis, and 3 for the centre");
    has_metric_ = error_ == nullptr;
  }

  template <class Holds>
  [[nodiscard]] bool on_all_axes(const Holds& holds) const {
    bool all = true;
    for (int d = 0; d < 3; ++d) all = all && (!shape().evolves(d) || holds(d));
    return all;
  }

  [[nodiscard]] const char* fault_of_size() const {
    return storage_.flags.empty() ? "`set_metric` must be called first" : nullptr;
  }

  [[nodiscard]] const char* fault_of_order() const {
    return has_fluxes_ ? nullptr : "`fluxes` must be called first";
  }

  // An entropy that is left behind by the flow would give wrong temperatures.
  [[nodiscard]] const char* fault_of_entropy(const PackFields& fields) const {
    const bool stuck = has_fluxes_ && !moves_entropy_ && fields.conserved.entropy.data != nullptr;
    return stuck ? "the entropy needs `entropy_fluxes` after `fluxes`, or a null field" : nullptr;
  }

  [[nodiscard]] const char* fault_of_source() const {
    return holds_source_ ? "the source needs a field in `fluxes`, or else `add_source`" : nullptr;
  }

  // Keeps the first fault, and returns whether there has been any.
  bool fails(const char* fault) {
    if (error_ == nullptr) error_ = fault;
    return error_ != nullptr;
  }

  // The same for a call that needs the geometry.
  bool refuses(const char* fault) {
    if (lacks_floors_) fault = "`set_floors` must be called again after `set_metric`";
    if (lacks_radii_) fault = "`set_radii` must be called again after `set_metric`";
    return fails(has_metric_ ? fault : "`set_metric` or `set_slices` must be called first");
  }

  static Tally refusal() {
    Tally tally;
    tally.invalid_input = 1;
    return tally;
  }

  Radiation<Opacity, Closure> radiation_;
  BlockOptions options_;
  Recon recon_;
  Executor exec_;
  const Medium<Opacity>* resident_ = nullptr;
  detail::DirectionSet ordinates_;
  detail::Quadrature resident_quadrature_;
  detail::Storage storage_;
  double exchanged_time_ = 0;
  // A Block keeps to the indices that a host's functions and arrays must have: no floors in ghost
  // cells, and no trapped speed at the far faces of the first of them.
  bool is_block_ = false;
  double rate_ = 0;  // of the last `fluxes`: the largest sum over axes of speed / spacing
  bool has_metric_ = false, has_fluxes_ = false, moves_entropy_ = false, holds_source_ = false;
  bool has_switch_ = false, excises_ = false;
  bool has_radii_ = false, lacks_floors_ = false, lacks_radii_ = false;
  const char* error_ = nullptr;
};

}  // namespace m1rad::host
