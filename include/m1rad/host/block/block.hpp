// The calls for one block of a host's cells, on the calling thread. pack.hpp describes those that
// a BlockPack has too. See docs/hosts.md and docs/api-host.md.
#pragma once

#include <vector>

#include "m1rad/host/block/ghosts.hpp"
#include "m1rad/host/block/pack.hpp"

namespace m1rad::host {

// It keeps the block's geometry and scratch arrays, and none of the state. One thread uses it at a
// time. After bad input, `error` says what was wrong, and no call does anything.
template <class Opacity, class Closure = M1, class... Parts>
class Block {
 public:
  Block(const Radiation<Opacity, Closure>& radiation, const BlockOptions& o, Parts... parts)
      : pack_({}, radiation, o, parts...) {
    pack_.exec_.may_thread = false, pack_.is_block_ = true;
    for (int d = 0; d < 3 && error() == nullptr; ++d) {
      const double* x = o.edges[d];
      for (int i = 0; i < (o.cells[d] > 1 ? o.cells[d] + 2 * o.ghosts : 1); ++i) {
        spacings_[d].push_back(x == nullptr ? o.spacing[d] : x[i + 1] - x[i]);
        if (!detail::blocks::is_positive(spacings_[d].back()))
          pack_.fails(detail::blocks::fault::text(detail::blocks::fault::spacing));
      }
    }
    if (error() == nullptr) pack_.resize(1);
  }

  [[nodiscard]] const char* error() const { return pack_.error(); }

  [[nodiscard]] const std::vector<Ordinate>& directions() const { return pack_.directions(); }

  // geometry_at(where, i, j, k) returns a Geometry, at a cell's lower face across the axis `where`
  // or at M1RAD_CENTRE.
  template <class GeometryAt>
  void set_metric(const GeometryAt& geometry_at) {
    set_mesh(false, geometry_at, nullptr);
  }

  // For a host that multiplies fluxes by areas and divides by volumes, which size_at returns.
  template <class GeometryAt, class SizeAt>
  void set_metric(const GeometryAt& geometry_at, const SizeAt& size_at) {
    set_mesh(false, geometry_at, [&](auto... at) { return size_at(at...); });
  }

  // The 3+1 convention: slice_at(where, i, j, k) returns a Slice, and curvature_at(i, j, k) K_ij.
  template <class SliceAt, class CurvatureAt>
  void set_slices(const SliceAt& slice_at, const CurvatureAt& curvature_at) {
    using namespace detail::blocks;
    set_mesh(
        true, [&](auto... at) { return geometry(Slice<double>(slice_at(at...))); }, nullptr);
    if (error() != nullptr) return;
    detail::Array& work = pack_.storage_.mesh.work;
    if (work.empty())
      work = array_in(detail::cpu_memory(), pack_.shape(), pack_.whole(),
                      detail::width_of<detail::Connection<double>>);
    pack_.tabulate(pack_.with_ghosts(1), SetWork<const CurvatureAt&>{curvature_at});
  }

  // floor_at(i, j, k) returns a CellFloor.
  template <class FloorAt>
  void set_floors(const FloorAt& floor_at) {
    pack_.set_floors([&](int /*block*/, auto... at) { return floor_at(at...); });
  }

  // For viscosity: radius_at(i, j, k) returns a cell's distance from the origin.
  template <class RadiusAt>
  void set_radii(const RadiusAt& radius_at) {
    pack_.set_radii([&](int /*block*/, auto... at) { return radius_at(at...); });
  }

  Tally fluxes(const m1rad_fields& fields, double dt) { return pack_.fluxes(alone(fields), dt); }
  template <class Fields = GasFluxFields>
  void gas_fluxes(const Fields& fields) {
    pack_.gas_fluxes(fields);
  }
  void add_source(const m1rad_fields& fields, double dt) { pack_.add_source(alone(fields), dt); }
  void entropy_fluxes(const m1rad_fields& fields) { pack_.entropy_fluxes(alone(fields)); }
  void to_conserved(const m1rad_fields& fields) { pack_.to_conserved(alone(fields)); }
  void share_pressure(const m1rad_fields& fields) { pack_.share_pressure(alone(fields)); }
  [[nodiscard]] double time_step(double courant) { return pack_.time_step(courant); }

  Tally exchange(const m1rad_fields& fields, double dt, double carry = 0) {
    return pack_.exchange(alone(fields), dt, carry);
  }

  Tally invert(const m1rad_fields& fields, const std::array<int, 3>& lower,
               const std::array<int, 3>& upper) {
    return pack_.invert(alone(fields), lower, upper);
  }

  // The radiation's primitives beyond one end, which is an M1RAD_MIRROR or an M1RAD_OUTFLOW.
  void fill_ghosts(const m1rad_fields& fields, int axis, bool upper, int kind) {
    using namespace detail::blocks;
    const bool known = kind == M1RAD_MIRROR || kind == M1RAD_OUTFLOW;
    if (refuses(fault_of(alone(fields).primitives), axis) ||
        pack_.fails(known ? nullptr : "an end must be M1RAD_MIRROR or M1RAD_OUTFLOW"))
      return;
    pack_.tabulate(detail::layers(pack_.whole(), axis, pack_.shape().end(axis, upper) - int{upper}),
                   FillGhosts{{axis, upper, pack_.options_.ghosts},
                              fields.primitives.radiation,
                              kind == M1RAD_MIRROR});
  }

  // The energy per unit time that the last `fluxes` sent up the axis, through the faces `index`.
  [[nodiscard]] double luminosity(int axis, int index) {
    using namespace detail;
    if (refuses(pack_.fault_of_order(), axis)) return 0;
    const Shape& shape = pack_.shape();
    const bool inside = index >= shape.end(axis, false) && index <= shape.end(axis, true);
    if (pack_.fails(inside ? nullptr : "the face is not one of the block's own")) return 0;
    const ReturnToHost at_exit;
    const auto pass = over(layers(shape.block, axis, index), SumFlow{axis});
    return pack_.exec_.scalar().template sum<SurfaceFlow>(pack_.view(), pass).radiation_energy;
  }

  // Writes the optical depth from each cell's centre to one end of the block.
  void optical_depth(const m1rad_fields& fields, int axis, bool upper, const m1rad_field& depth) {
    using namespace detail::blocks;
    if (refuses(fault_of(alone(fields).primitives), axis) ||
        pack_.fails(is_given(depth) ? nullptr : "the field for the depth is null"))
      return;
    pack_.run(pack_.view(), detail::over(pack_.shape().block, CellDepth{pack_.arrays(alone(fields)),
                                                                        depth, axis, upper}));
    pack_.tabulate(pack_.shape().end_cells(axis, upper), IntegrateDepth{depth, axis, upper});
  }

 private:
  static PackFields alone(const m1rad_fields& f) {
    const m1rad_primitive_fields& P = f.primitives;
    const m1rad_conserved_fields& U = f.conserved;
    const auto faces = [](const m1rad_face_fields& x) {
      return PackFields::Faces{x.radiation, x.trapped_speed, x.mass, x.entropy};
    };
    return {{P.rho, P.thermal, P.u, P.B, P.radiation},
            {U.mass, U.energy, U.momentum, U.B, U.radiation, U.entropy},
            {faces(f.fluxes[0]), faces(f.fluxes[1]), faces(f.fluxes[2])},
            f.source,
            f.handed,
            f.flags};
  }

  template <class GeometryAt, class SizeAt>
  void set_mesh(bool sliced, const GeometryAt& geometry_at, const SizeAt& size_at) {
    pack_.set_mesh(
        sliced, [&](int where, int /*block*/, auto... at) { return geometry_at(where, at...); },
        [this](int /*block*/, int i, int j, int k) {
          return Vec3<double>{spacings_[0][i], spacings_[1][j], spacings_[2][k]};
        },
        size_at);
  }

  bool refuses(const char* fault, int axis) {
    const bool evolved = axis >= 0 && axis < 3 && pack_.shape().evolves(axis);
    return pack_.refuses(fault) ||
           pack_.fails(evolved ? nullptr
                               : "the axis must be 0, 1 or 2, and have more than one cell");
  }

  BlockPack<Cpu, Opacity, Closure, Parts...> pack_;
  std::array<std::vector<double>, 3> spacings_;
};

}  // namespace m1rad::host
