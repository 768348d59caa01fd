// The calls for a whole block of a host's cells. See docs/hosts.md and docs/api-host.md.
#pragma once

#include "m1rad/host/block/exchange.hpp"
#include "m1rad/host/block/fallback.hpp"
#include "m1rad/host/block/ghosts.hpp"
#include "m1rad/host/block/inversion.hpp"
#include "m1rad/host/block/measures.hpp"
#include "m1rad/host/block/options.hpp"
#include "m1rad/host/radiation.hpp"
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
    namespace blocks = detail::blocks;
    if (fails(blocks::fault_of(options, radiation.medium.gas, radiation.medium.a_rad))) return;
    const blocks::Shape shape(options.cells, options.ghosts);
    blocks::Spacings spacings = blocks::spacings_of(options, shape);
    if (fails(blocks::fault_of(spacings))) return;
    mesh_ = blocks::Mesh(shape, std::move(spacings));
    work_ = blocks::Work<System>(shape);
    limits_ = {blocks::Planes<detail::Floors>(shape), options.lorentz_ceiling,
               options.field_ceilings};
  }

  [[nodiscard]] const char* error() const { return error_; }

  // geometry_at(where, i, j, k) returns a Geometry, at a cell's lower face across the axis `where`
  // or at M1RAD_CENTRE.
  template <class GeometryAt>
  void set_metric(const GeometryAt& geometry_at) {
    set_mesh(false, geometry_at, plain_size());
  }

  // For a host that multiplies fluxes by areas and divides by volumes, which size_at returns.
  template <class GeometryAt, class SizeAt>
  void set_metric(const GeometryAt& geometry_at, const SizeAt& size_at) {
    set_mesh(false, geometry_at,
             [&](int where, const Place& at, const Geometry<double>& /*there*/) {
               return size_at(where, at[0], at[1], at[2]);
             });
  }

  // The 3+1 convention: slice_at(where, i, j, k) returns a Slice, and curvature_at(i, j, k) K_ij.
  template <class SliceAt, class CurvatureAt>
  void set_slices(const SliceAt& slice_at, const CurvatureAt& curvature_at) {
    set_mesh(
        true, [&](auto... at) { return geometry(Slice<double>(slice_at(at...))); }, plain_size());
    if (error_ != nullptr) return;
    fails(mesh_.set_work([&](const Place& at) { return curvature_at(at[0], at[1], at[2]); }));
  }

  // floor_at(i, j, k) returns a CellFloor.
  template <class FloorAt>
  void set_floors(const FloorAt& floor_at) {
    for_each_cell(0, [&](const Place& at, std::ptrdiff_t offset) {
      const CellFloor least = floor_at(at[0], at[1], at[2]);
      const detail::Floors<double> floors{least.rho, least.p, least.Ehat};
      const bool valid =
          detail::all_finite(floors) && least.rho >= 0 && least.p >= 0 && least.Ehat >= 0;
      if (!fails(valid ? nullptr : "a floor is negative, NaN or infinite"))
        limits_.floors.set(offset, floors);
    });
  }

  // For viscosity: radius_at(i, j, k) returns a cell's distance from the origin.
  template <class RadiusAt>
  void set_radii(const RadiusAt& radius_at) {
    for_each_cell(1, [&](const Place& at, std::ptrdiff_t offset) {
      auto site = mesh_.cells.get(offset);
      site.radius = radius_at(at[0], at[1], at[2]);
      if (!fails(detail::is_finite(site.radius) ? nullptr : "a radius is NaN or infinite"))
        mesh_.cells.set(offset, site);
    });
  }

  // Writes the radiation's fluxes and source, and the trapped speeds. Faces go to first order
  // where a step of dt would leave the light unphysical.
  Tally fluxes(const m1rad_fields& fields, double dt) {
    namespace blocks = detail::blocks;
    Tally tally;
    const bool outputs = blocks::is_vector_or_null(fields.source) && on_all_axes([&](int d) {
                           return blocks::is_vector(fields.fluxes[d].radiation);
                         });
    if (refuses(blocks::fault_of(fields.primitives)) || fails(blocks::fault_of_step(dt)) ||
        fails(outputs ? nullptr
                      : "a flux of radiation is null, or it or the source has `component` 0"))
      return refusal();
    const System system = physics();
    blocks::read_cells(system, mesh_, fields.primitives, work_, tally);
    blocks::find_fluxes(system, options_.recon, mesh_, work_);
    blocks::Fallback<System>{system, mesh_, work_, dt, tally}();
    blocks::write_fluxes(mesh_, work_, fields);
    has_fluxes_ = true, holds_source_ = !blocks::is_given(fields.source);
    return tally;
  }

  // Adds dt times the source that the last `fluxes` found to the conserved radiation.
  void add_source(const m1rad_fields& fields, double dt) {
    namespace blocks = detail::blocks;
    if (refuses(fault_of_order()) || fails(blocks::fault_of(fields)) ||
        fails(blocks::fault_of_step(dt)))
      return;
    blocks::add_sources(mesh_, work_, dt, fields.conserved.radiation);
    holds_source_ = false;
  }

  // Writes the entropy's fluxes from the host's fluxes of mass, and finds where the gas is cold.
  void entropy_fluxes(const m1rad_fields& fields) {
    namespace blocks = detail::blocks;
    const bool given = on_all_axes([&](int d) {
      return blocks::is_given(fields.fluxes[d].mass) && blocks::is_given(fields.fluxes[d].entropy);
    });
    if (refuses(fault_of_order()) || fails(given ? nullptr : "a flux of mass or entropy is null"))
      return;
    blocks::write_entropy_fluxes(options_.recon, mesh_, work_, fields);
    blocks::mark_cold_cells(physics(), mesh_, work_);
    moves_entropy_ = true;
  }

  // The exchange over dt, and the floors, in the block's own cells. It updates the conserved
  // variables and the primitives. First it hands over `carry` times what the last call did.
  Tally exchange(const m1rad_fields& fields, double dt, double carry = 0) {
    namespace blocks = detail::blocks;
    Tally tally;
    if (refuses(blocks::fault_of(fields)) || fails(blocks::fault_of_step(dt)) ||
        fails(detail::is_finite(carry) ? nullptr : "carry is NaN or infinite") ||
        fails(fault_of_entropy(fields)) || fails(fault_of_source()))
      return refusal();
    const System system = physics();
    mesh_.shape.for_each_run(
        mesh_.shape.own(),
        blocks::Exchange<System>{system, mesh_, limits_, work_, fields, dt, carry, tally});
    return tally;
  }

  // The primitives of the cells with lower <= index < upper, from their conserved variables.
  Tally invert(const m1rad_fields& fields, const std::array<int, 3>& lower,
               const std::array<int, 3>& upper) {
    namespace blocks = detail::blocks;
    Tally tally;
    bool inside = true;
    for (int d = 0; d < 3; ++d)
      inside = inside && lower[d] >= 0 && lower[d] <= upper[d] &&
               upper[d] <= mesh_.shape.whole().upper[d];
    if (refuses(blocks::fault_of(fields)) ||
        fails(inside ? nullptr : "the range of cells is not within the block"))
      return refusal();
    const System system = physics();
    mesh_.shape.for_each_run({lower, upper},
                             blocks::Inversion<System>{system, mesh_, fields, tally});
    return tally;
  }

  // The conserved variables but B, from the primitives, in all cells.
  void to_conserved(const m1rad_fields& fields) {
    namespace blocks = detail::blocks;
    if (refuses(blocks::fault_of(fields))) return;
    const System system = physics();
    mesh_.shape.for_each_run(mesh_.shape.whole(), [&](const Run& run) {
      const auto cell = blocks::cell_in(system, mesh_, run, fields.primitives).cell;
      blocks::store_conserved(system, geometry_at(run), run, detail::conserved_of(system, cell),
                              fields.conserved);
    });
  }

  // Radiation::share_pressure in all cells. The light is a black body's, with no viscous stress.
  // The conserved variables follow, if there are any.
  void share_pressure(const m1rad_fields& fields) {
    const m1rad_primitive_fields& P = fields.primitives;
    if (refuses(detail::blocks::fault_of(P))) return;
    detail::blocks::Further<System, detail::Pack> further;
    detail::for_each_variable([](const detail::Variable& v,
                                 detail::Pack& x) { x = detail::Pack(v.positive ? 1.0 : 0.0); },
                              further);
    mesh_.shape.for_each_run(mesh_.shape.whole(), [&](const Run& run) {
      const Primitives<detail::Pack> shared = radiation_.share_pressure(
          geometry_at(run), {run.number(P.rho), run.number(P.thermal), run.load<Vec3>(P.u)});
      run.store(P.thermal, shared.gas.thermal);
      run.store(P.radiation, shared.radiation);
      run.store(P.radiation, further, detail::blocks::moment_count);
    });
    if (detail::blocks::is_given(fields.conserved.mass)) to_conserved(fields);
  }

  // The radiation's primitives beyond one end, which is an M1RAD_MIRROR or an M1RAD_OUTFLOW.
  void fill_ghosts(const m1rad_fields& fields, int axis, bool upper, int kind) {
    const bool known = kind == M1RAD_MIRROR || kind == M1RAD_OUTFLOW;
    if (refuses(detail::blocks::fault_of(fields.primitives)) || fails(fault_of_axis(axis)) ||
        fails(known ? nullptr : "an end must be M1RAD_MIRROR or M1RAD_OUTFLOW"))
      return;
    detail::blocks::Ghosts<System>{mesh_, fields.primitives.radiation, axis, upper,
                                   kind == M1RAD_MIRROR}();
  }

  // The step that has this Courant number, at the signal speeds that the last `fluxes` found.
  [[nodiscard]] double time_step(double courant) {
    const bool valid = detail::blocks::is_positive(courant);
    if (refuses(fault_of_order()) ||
        fails(valid ? nullptr : "the Courant number must be positive and finite"))
      return 0;
    return detail::blocks::time_step_of(mesh_, work_, courant);
  }

  // The energy per unit time that the last `fluxes` sent up the axis, through the faces `index`.
  [[nodiscard]] double luminosity(int axis, int index) {
    if (refuses(fault_of_order()) || fails(fault_of_axis(axis))) return 0;
    const detail::blocks::Range own = mesh_.shape.own();
    const bool inside = index >= own.lower[axis] && index <= own.upper[axis];
    if (fails(inside ? nullptr : "the face is not one of the block's own")) return 0;
    return detail::blocks::luminosity_of(mesh_, work_, axis, index);
  }

  // Writes the optical depth from each cell's centre to one end of the block.
  void optical_depth(const m1rad_fields& fields, int axis, bool upper, const m1rad_field& depth) {
    if (refuses(detail::blocks::fault_of(fields.primitives)) || fails(fault_of_axis(axis)) ||
        fails(depth.data != nullptr ? nullptr : "the field for the depth is null"))
      return;
    detail::blocks::write_optical_depth(physics(), mesh_, fields.primitives, axis, upper, depth);
  }

 private:
  using System = detail::blocks::Physics<Opacity, Closure, Parts...>;
  using Place = detail::blocks::Place;
  using Run = detail::blocks::Run<detail::Pack>;

  // It refers to this Block.
  [[nodiscard]] System physics() const {
    struct {
      IdealGas gas;
      double a_rad;
      Viscosity viscosity;
    } const setup{radiation_.medium.gas, radiation_.medium.a_rad, options_.viscosity};
    System system{};
    system.configure(setup);
    system.medium = &radiation_.medium, system.conventions = radiation_.conventions;
    return system;
  }

  [[nodiscard]] Geometry<detail::Pack> geometry_at(const Run& run) const {
    return mesh_.geometry(mesh_.cells.load(run.offset));
  }

  [[nodiscard]] auto plain_size() const {
    return [this](const auto&... at) { return mesh_.plain_size(at...); };
  }

  template <class GeometryAt, class SizeAt>
  void set_mesh(bool sliced, const GeometryAt& there, const SizeAt& size_at) {
    if (error_ != nullptr) return;
    const auto at_place = [&](int where, const Place& at) {
      return there(where, at[0], at[1], at[2]);
    };
    has_metric_ = !fails(mesh_.set_metric(sliced, at_place, size_at));
  }

  // Calls f(place, offset) for the block's own cells and these layers of ghost cells.
  template <class F>
  void for_each_cell(int layers, const F& f) {
    if (error_ != nullptr) return;
    detail::blocks::for_each_cell(mesh_.shape.grown(layers),
                                  [&](const Place& at) { f(at, mesh_.shape.offset(at)); });
  }

  template <class Holds>
  [[nodiscard]] bool on_all_axes(const Holds& holds) const {
    bool all = true;
    mesh_.shape.for_each_axis([&](int d) { all = all && holds(d); });
    return all;
  }

  [[nodiscard]] const char* fault_of_axis(int axis) const {
    const bool evolved = axis >= 0 && axis < 3 && mesh_.shape.evolves(axis);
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
  detail::blocks::Mesh mesh_;
  detail::blocks::Work<System> work_;
  detail::blocks::Limits limits_;
  bool has_metric_ = false, has_fluxes_ = false, moves_entropy_ = false, holds_source_ = false;
  const char* error_ = nullptr;
};

}  // namespace m1rad::host
