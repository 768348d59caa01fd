// The calls for a whole block of a host's cells: import, the passes of block/, export. See
// docs/hosts.md and docs/api-host.md.
#pragma once

#include "m1rad/block/cpu/executor.hpp"
#include "m1rad/block/passes/accounts.hpp"
#include "m1rad/host/block/exchange.hpp"
#include "m1rad/host/block/fluxes.hpp"
#include "m1rad/host/block/ghosts.hpp"
#include "m1rad/host/block/inversion.hpp"
#include "m1rad/host/block/options.hpp"
#include "m1rad/host/block/tally.hpp"
#include "m1rad/host/radiation.hpp"
#include "m1rad/host/strided.hpp"
#include "m1rad/scheme/light/photon_number.hpp"
#include "m1rad/scheme/light/viscous_light.hpp"

namespace m1rad::host {

// It keeps the block's geometry and scratch arrays, and none of the state. One thread uses it at a
// time. After bad input, `error` says what was wrong, and no call does anything.
template <class Opacity, class Closure = M1, class... Parts>
class Block {
  static_assert(((std::is_same_v<Parts, PhotonNumber> ||
                  std::is_same_v<Parts, RadiativeViscosity>)&&...),
                "a Block's further parts are PhotonNumber and RadiativeViscosity");

 public:
  Block(const Radiation<Opacity, Closure>& radiation, const BlockOptions& options,
        Parts... /*parts*/)
      : radiation_(radiation), options_(options) {
    using namespace detail::blocks;
    if (fails(fault_of(options, radiation.medium.gas, radiation.medium.a_rad))) return;
    spacings_ = spacings_of(options);
    if (!fails(fault_of(spacings_))) allocate();
  }

  [[nodiscard]] const char* error() const { return error_; }

  // geometry_at(where, i, j, k) returns a Geometry, at a cell's lower face across the axis `where`
  // or at M1RAD_CENTRE.
  template <class GeometryAt>
  void set_metric(const GeometryAt& geometry_at) {
    set_mesh(false, geometry_at, nullptr);
  }

  // For a host that multiplies fluxes by areas and divides by volumes, which size_at returns.
  template <class GeometryAt, class SizeAt>
  void set_metric(const GeometryAt& geometry_at, const SizeAt& size_at) {
    set_mesh(false, geometry_at, size_at);
  }

  // The 3+1 convention: slice_at(where, i, j, k) returns a Slice, and curvature_at(i, j, k) K_ij.
  template <class SliceAt, class CurvatureAt>
  void set_slices(const SliceAt& slice_at, const CurvatureAt& curvature_at) {
    set_mesh(
        true, [&](auto... at) { return geometry(Slice<double>(slice_at(at...))); }, nullptr);
    if (storage_.mesh.work.empty()) storage_.mesh.work = array_of<detail::Connection>();
    const detail::blocks::MetricImport table(storage_.mesh, spacings_, options_.ghosts);
    for_each_cell(
        1, [&](const Site& at) { return table.set_work(at, curvature_at(at.i, at.j, at.k)); });
  }

  // floor_at(i, j, k) returns a CellFloor.
  template <class FloorAt>
  void set_floors(const FloorAt& floor_at) {
    if (storage_.floors.empty()) storage_.floors = array_of<detail::Floors>();
    for_each_cell(0, [&, floors = view().floors](const Site& at) {
      const CellFloor least = floor_at(at.i, at.j, at.k);
      const detail::Floors<double> values{least.rho, least.p, least.Ehat};
      floors.store(at, values);
      const bool valid =
          detail::all_finite(values) && least.rho >= 0 && least.p >= 0 && least.Ehat >= 0;
      return valid ? nullptr : "a floor is negative, NaN or infinite";
    });
  }

  // For viscosity: radius_at(i, j, k) returns a cell's distance from the origin.
  template <class RadiusAt>
  void set_radii(const RadiusAt& radius_at) {
    for_each_cell(1, [&](const Site& at) {
      const double radius = *storage_.mesh.radii.at(at.i, at.j, at.k) = radius_at(at.i, at.j, at.k);
      return detail::is_finite(radius) ? nullptr : "a radius is NaN or infinite";
    });
  }

  // Writes the radiation's fluxes and source, and the trapped speeds. Faces go to first order
  // where a step of dt would leave the radiation unphysical. The first layer of ghost cells is
  // tried too, so that two blocks agree on the face between them.
  Tally fluxes(const m1rad_fields& fields, double dt) {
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
    Shape near = own;
    near.block = own.places(at_centres, 1);
    const auto fluxes = [&](int d) {
      return fluxes_over<Riemann>(near.faces_across(d), options_.recon, d);
    };
    exec_.run(b, over(own.places(at_centres, least_ghosts), ImportCells{arrays(fields)}));
    has_switch_ = is_given(fields.conserved.entropy);  // it is cheaper while the geometry is cached
    exec_.run(b, fluxes(0), fluxes(1), fluxes(2), over(near.block, ExplicitSources{}),
              over(has_switch_ ? own.block : Box{}, SetEntropySwitch{}));
    exec_.run(b, over(near.block, PredictFailure{}));
    for (int d = 0; d < 3; ++d) {
      if (!own.evolves(d)) continue;
      exec_.run(b, fofc_fluxes<Riemann>(own, d),
                over(own.faces_across(d), ExportFlux{fields.fluxes[d].radiation, d}));
      // Constrained transport needs the trapped speed one row beyond the block.
      exec_.run(b, over(grown(near.block, d, -1, 0),
                        ExportTrappedSpeed{fields.fluxes[d].trapped_speed, d}));
    }
    rate_ = exec_.run(b, over(own.block, ExportSource{fields.source, false}),
                      over(own.block, CrossingRate{}));
    has_fluxes_ = true, holds_source_ = !is_given(fields.source);
    Tally tally = tally_of(b, own.block);
    return tally.courant = dt * rate_, tally;
  }

  // Adds dt times the source that the last `fluxes` found to the conserved radiation.
  void add_source(const m1rad_fields& fields, double dt) {
    using namespace detail::blocks;
    if (refuses(fault_of_order()) || fails(fault_of(fields)) || fails(fault_of_step(dt))) return;
    run(view(dt), detail::over(shape().block, ExportSource{fields.conserved.radiation, true}));
    holds_source_ = false;
  }

  // Writes the entropy's fluxes from the host's fluxes of mass, and sets the entropy switch.
  void entropy_fluxes(const m1rad_fields& fields) {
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

  // The implicit four-force over dt, and the floors, in the block's own cells. It updates the
  // conserved variables and the primitives. First it hands over `carry` times what the last call
  // did.
  Tally exchange(const m1rad_fields& fields, double dt, double carry = 0) {
    using namespace detail;
    using namespace blocks;
    if (refuses(fault_of(fields)) || fails(fault_of_step(dt)) ||
        fails(is_finite(carry) ? nullptr : "carry is NaN or infinite") ||
        fails(fault_of_entropy(fields)) || fails(fault_of_source()))
      return refusal();
    const ReturnToHost at_exit;
    BlockView b = view(dt);
    b.step.carry = carry;
    if (!is_given(fields.conserved.entropy)) b.limits.repairs.entropy_switch = false;
    const FromHost from{arrays(fields)};
    const double worst = exec_.run(
        b, over<SiteUpdate>(b.mesh.block, Begin<FromHost>{from, false}, RepairInput<FromHost>{from},
                            Solve{}, RefillAfterSolve{from}, Solve{}, RestoreLost{from},
                            ApplyFloors{}, Finish<ToHost>{{from, fields.handed, fields.flags}}));
    Tally tally;
    if (worst != outcome::plain) {
      tally = tally_of(b, b.mesh.block);
      const Additions<double> added = sum_additions(exec_, b);
      for_each_member([&tally](double energy) { tally.added_energy += energy; }, added.made[0]);
      tally.added_mass = added.mass[0];
    }
    return tally.exchanges = b.mesh.block.size(), tally;
  }

  // The primitives of the cells with lower <= index < upper, from their conserved variables.
  Tally invert(const m1rad_fields& fields, const std::array<int, 3>& lower,
               const std::array<int, 3>& upper) {
    bool inside = true;
    for (int d = 0; d < 3; ++d)
      inside = inside && lower[d] >= 0 && lower[d] <= upper[d] && upper[d] <= whole().upper[d];
    if (refuses(detail::blocks::fault_of(fields)) ||
        fails(inside ? nullptr : "the range of cells is not within the block"))
      return refusal();
    const detail::ReturnToHost at_exit;
    const BlockView b = view();
    exec_.run(b,
              detail::over({lower, upper}, detail::blocks::Invert{arrays(fields), fields.flags}));
    return tally_of(b, {lower, upper});
  }

  // The conserved variables but B, from the primitives, in all cells.
  void to_conserved(const m1rad_fields& fields) {
    using namespace detail::blocks;
    if (!refuses(fault_of(fields))) run(view(), detail::over(whole(), ToConserved{arrays(fields)}));
  }

  // Radiation::share_pressure in all cells. The conserved variables follow, if there are any.
  void share_pressure(const m1rad_fields& fields) {
    using namespace detail::blocks;
    if (refuses(fault_of(fields.primitives))) return;
    run(view(), detail::over(whole(), SharePressure<Radiation<Opacity, Closure>>{
                                          &radiation_, fields.primitives}));
    if (is_given(fields.conserved.mass)) to_conserved(fields);
  }

  // The radiation's primitives beyond one end, which is an M1RAD_MIRROR or an M1RAD_OUTFLOW.
  void fill_ghosts(const m1rad_fields& fields, int axis, bool upper, int kind) {
    using namespace detail::blocks;
    const bool known = kind == M1RAD_MIRROR || kind == M1RAD_OUTFLOW;
    if (refuses(fault_of(fields.primitives)) || fails(fault_of_axis(axis)) ||
        fails(known ? nullptr : "an end must be M1RAD_MIRROR or M1RAD_OUTFLOW"))
      return;
    const detail::ReturnToHost at_exit;
    const FillGhosts fill{
        {axis, upper, options_.ghosts}, fields.primitives.radiation, kind == M1RAD_MIRROR};
    exec_.scalar().run(
        view(),
        detail::over(detail::layers(whole(), axis, shape().end(axis, upper) - int{upper}), fill));
  }

  // The step that has this Courant number, at the signal speeds that the last `fluxes` found.
  [[nodiscard]] double time_step(double courant) {
    const bool valid = detail::blocks::is_positive(courant);
    if (refuses(fault_of_order()) ||
        fails(valid ? nullptr : "the Courant number must be positive and finite"))
      return 0;
    return courant / detail::max(rate_, detail::tiny<double>());
  }

  // The energy per unit time that the last `fluxes` sent up the axis, through the faces `index`.
  [[nodiscard]] double luminosity(int axis, int index) {
    using namespace detail;
    if (refuses(fault_of_order()) || fails(fault_of_axis(axis))) return 0;
    const bool inside = index >= shape().end(axis, false) && index <= shape().end(axis, true);
    if (fails(inside ? nullptr : "the face is not one of the block's own")) return 0;
    const ReturnToHost at_exit;
    const auto pass = over(layers(shape().block, axis, index), SumFlow{axis});
    return exec_.scalar().template sum<SurfaceFlow>(view(), pass).radiation_energy;
  }

  // Writes the optical depth from each cell's centre to one end of the block.
  void optical_depth(const m1rad_fields& fields, int axis, bool upper, const m1rad_field& depth) {
    using namespace detail::blocks;
    if (refuses(fault_of(fields.primitives)) || fails(fault_of_axis(axis)) ||
        fails(is_given(depth) ? nullptr : "the field for the depth is null"))
      return;
    const detail::ReturnToHost at_exit;
    exec_.run(view(), detail::over(shape().block, CellDepth{arrays(fields), depth, axis, upper}));
    exec_.scalar().run(
        view(), detail::over(shape().end_cells(axis, upper), IntegrateDepth{depth, axis, upper}));
  }

 private:
  using System = detail::SystemOf<Closure, Opacity, ImplicitExchange, MagneticField, Parts...>;
  using BlockView = detail::BlockView<System, detail::Space::imported>;
  using Riemann = detail::RiemannFlux<DiffusionLimit<Hll>>;
  using Site = detail::Site<double>;

  [[nodiscard]] const detail::Shape& shape() const { return storage_.mesh; }
  [[nodiscard]] detail::Box whole() const {
    return shape().places(detail::at_centres, options_.ghosts);
  }

  // A row has room for a whole pack at any of its cells.
  [[nodiscard]] detail::Box padded() const {
    return detail::grown(whole(), 0, 0, detail::tile_width - 1);
  }

  [[nodiscard]] detail::Array array(int variables) const {
    return detail::Allocator{&exec_.memory(), 0}(padded(), variables, detail::Layout::rows);
  }

  template <template <class> class Record>
  [[nodiscard]] detail::Array array_of(const Record<double>& value = {}) const {
    detail::View<Record, detail::Layout::rows> records;
    detail::Array made = array(records.size());
    records = made;
    padded().for_each([&](const detail::Index& at) { records.store(detail::site_of(at), value); });
    return made;
  }

  // Where the host has no cell, the spare lanes of a pack find flat space, and gas in faint
  // radiation.
  M1RAD_COLD void allocate() {
    using namespace detail;
    MeshStorage& mesh = storage_.mesh;
    for (int d = 0; d < 3; ++d) {
      mesh.extent[d] = options_.cells[d], mesh.forced[d] = mesh.evolves(d);
      mesh.block = layers(mesh.block, d, mesh.evolves(d) ? options_.ghosts : 0, mesh.extent[d]);
    }
    const Triangle<double> unit{1, 0, 1, 0, 0, 1};
    mesh.cells = array_of<CellGeometry>({1, 1, {}, unit});
    mesh.cell_sizes = array_of<CellSize>({1, 1, {1, 1, 1}, unit});
    mesh.radii = array(1);
    for (int d = 0; d < 3; ++d) {
      if (!mesh.evolves(d)) continue;
      mesh.faces[d] = array_of<FaceGeometry>({{unit_vector<double>(d), 0, 1}, 1, 1, {}, unit});
      mesh.face_sizes[d] = array_of<FaceSize>({1, 1}),
      mesh.connections[d] = array_of<detail::Connection>();
      storage_.flux[d] = array(BlockView::Fluxes::size()), storage_.speeds[d] = array(2);
    }
    Cell<System, double> tame;
    for_each_variable([](const Variable& v, double& x) { x = v.is(is::positive) ? 1 : 0; }, tame);
    tame.radiation.J = 1e-50;
    storage_.start.cells = array_of<System::template Cell>(tame);
    storage_.source = array(BlockView::Sources::size());
    storage_.transfers[0] = array(BlockView::Transfers::size());
    storage_.flags = array(1), storage_.marks = array(1),
    storage_.added = Allocator{&exec_.memory(), 0}(grown(mesh.block, 0, 0, tile_width - 1),
                                                   width_of<Added<double>>, Layout::rows, false);
    storage_.limits = {options_.lorentz_ceiling, options_.field_ceilings};
  }

  // It refers to this Block.
  [[nodiscard]] M1RAD_NOINLINE BlockView view(double dt = 0) const {
    struct {
      IdealGas gas;
      double a_rad;
      Viscosity viscosity;
    } const setup{radiation_.medium.gas, radiation_.medium.a_rad, options_.viscosity};
    BlockView b({}, storage_);
    b.system.configure(setup), b.system.medium = &radiation_.medium, b.step.dt = dt;
    return b;
  }

  [[nodiscard]] detail::blocks::HostArrays arrays(const m1rad_fields& fields) const {
    return {fields.primitives, fields.conserved, radiation_.conventions};
  }

  template <class... Passes>
  void run(const BlockView& b, const Passes&... passes) const {
    const detail::ReturnToHost at_exit;
    exec_.run(b, passes...);
  }

  [[nodiscard]] Tally tally_of(const BlockView& b, const detail::Box& cells) const {
    const detail::Counts<double> found = detail::count_events(exec_, b, cells);
    Tally tally;
    for (const auto& count : detail::blocks::counts)
      tally.*count.member = count_of(found, count.flag);
    return tally;
  }

  template <class GeometryAt, class SizeAt>
  void set_mesh(bool sliced, const GeometryAt& geometry_at, const SizeAt& size_at) {
    if (error_ != nullptr) return;
    const detail::ReturnToHost at_exit;
    storage_.mesh.sliced = sliced;
    const detail::blocks::MetricImport table(storage_.mesh, spacings_, options_.ghosts);
    for (const int where : {int{M1RAD_CENTRE}, 0, 1, 2}) {
      table.places(where).for_each([&](const detail::Index& at) {
        const Geometry<double> there = geometry_at(where, at[0], at[1], at[2]);
        if constexpr (std::is_null_pointer_v<SizeAt>) {
          fails(table.set(where, at, there, table.plain_size(where, at, there)));
        } else {
          fails(table.set(where, at, there, size_at(where, at[0], at[1], at[2])));
        }
      });
    }
    has_metric_ = !fails(table.finish());
  }

  // Calls f(site), which returns a fault, for the block's own cells and these layers of ghosts.
  template <class F>
  void for_each_cell(int layers, const F& f) {
    if (error_ != nullptr) return;
    const detail::ReturnToHost at_exit;
    shape().places(detail::at_centres, layers).for_each([&](const detail::Index& at) {
      fails(f(detail::site_of(at)));
    });
  }

  template <class Holds>
  [[nodiscard]] bool on_all_axes(const Holds& holds) const {
    bool all = true;
    shape().for_each_axis([&](int d) { all = all && holds(d); });
    return all;
  }

  [[nodiscard]] const char* fault_of_axis(int axis) const {
    const bool evolved = axis >= 0 && axis < 3 && shape().evolves(axis);
    return evolved ? nullptr : "the axis must be 0, 1 or 2, and have more than one cell";
  }

  [[nodiscard]] const char* fault_of_order() const {
    return has_fluxes_ ? nullptr : "`fluxes` must be called first";
  }

  // An entropy that is left behind by the flow would give wrong temperatures.
  [[nodiscard]] const char* fault_of_entropy(const m1rad_fields& fields) const {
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
    return fails(has_metric_ ? fault : "`set_metric` or `set_slices` must be called first");
  }

  static Tally refusal() {
    Tally tally;
    tally.invalid_input = 1;
    return tally;
  }

  Radiation<Opacity, Closure> radiation_;
  BlockOptions options_;
  detail::CpuExecutor<detail::Pack> exec_{/*may_thread=*/false};
  detail::blocks::Spacings spacings_;
  detail::Storage storage_;
  double rate_ = 0;  // of the last `fluxes`: the largest sum over axes of speed / spacing
  bool has_metric_ = false, has_fluxes_ = false, moves_entropy_ = false, holds_source_ = false;
  bool has_switch_ = false;
  const char* error_ = nullptr;
};

}  // namespace m1rad::host
