// The geometry of a block, tabulated at its cells and faces. Nothing is stored for flat space.
#pragma once

#include "m1rad/block/array.hpp"
#include "m1rad/metric/frame.hpp"
#include "m1rad/source/geometric.hpp"

namespace m1rad::detail {

// All that the passes know of a metric at compile time.
enum class Space {
  flat,
  balanced,  // under BalancedSources
  paper,     // under PaperSources
  imported   // a host's: balanced, with cells of any size, and only the radiation's fluxes
};

// weight * covariant(*this, the flux through `face`) is the flux that the grid differences.
template <class Real>
struct FaceGeometry {
  Face<Real> face;
  Real lapse, weight;
  Vec3<Real> shift;
  Triangle<Real> cotriad;
  M1RAD_RECORD(face, lapse, weight, shift, cotriad)
};

// weight * from_covariant(*this, such differences) is the change that the normal observer sees.
template <class Real>
struct CellGeometry {
  Real weight, lapse;
  Vec3<Real> shift;
  Triangle<Real> triad;
  M1RAD_RECORD(weight, lapse, shift, triad)
};

// A host changes U at the rate  source + sum over axes of (size flux below - size flux above)/size.
template <class Real>
struct CellSize {
  Real size, volume;  // the second is 1/weight
  Vec3<Real> spacing;
  Triangle<Real> cotriad;
  M1RAD_RECORD(size, volume, spacing, cotriad)
};

template <class Real>
struct FaceSize {
  Real size, distance;  // the second between its cells' centres
  M1RAD_RECORD(size, distance)
};

// Along one axis of a cell.
template <class Real>
struct Gravity {
  Sym4<Real> gradient;  // dx d g / 4 in frame components. Its u.u is the fall over half the cell
  Real rest;            // the velocity along the axis of a point of the grid, shift / lapse
  Real width;

  M1RAD_RECORD(gradient, rest, width)
};

M1RAD_HD inline Gravity<double> gravity_of(const Sym4<double>& gradient, const Frame<double>& frame,
                                           int d, double spacing) {
  return {gradient, frame.shift[d] / frame.lapse, spacing * frame.lapse / face_of(frame, d).rate};
}

// A pole with more than one cell around it.
struct Ring {
  int polar = 0, axial = -1;  // the axes that end on it, and that run along it
  bool at[2]{};               // which ends it is

  // The cells along `polar` that have a neighbour on each side, if there are so many in all.
  [[nodiscard]] M1RAD_HD int first() const { return at[0] ? 0 : 1; }
  [[nodiscard]] M1RAD_HD int end(int cells) const { return at[1] ? cells : cells - 1; }
  [[nodiscard]] M1RAD_HD int around() const { return 3 - polar - axial; }
  [[nodiscard]] M1RAD_HD bool exists() const { return axial >= 0; }
};

struct MeshFacts : Shape {
  bool forced[3]{};    // the momentum along this axis has a geometric source
  bool corrects[3]{};  // fluxes along it are corrected to fourth order
  Ring ring;
  bool sliced = false;  // a host conserves the normal observer's energy, as in the 3+1 convention
};

struct MeshStorage : MeshFacts {
  PerAxis<Array> faces, connections, face_sizes, gravity;
  Array cells, divergences, radii, cell_sizes, work;
};

template <Space space>
struct Mesh : MeshFacts {
  static constexpr bool flat = space == Space::flat, imported = space == Space::imported;
  static constexpr Layout layout = imported ? Layout::rows : Layout::tiles;

  PerAxis<View<FaceGeometry, layout>> faces;  // [d] at a cell's lower face along d
  View<CellGeometry, layout> cells;
  PerAxis<View<Connection, layout>> connections;
  PerAxis<View<Gravity, Layout::rows>> gravity;  // under Hllc, with ghosts
  View<FaceGeometry, layout> divergences;  // paper: the flux along -grad ln sqrt(-g) is a source
  View<Number, layout> radii;              // if a part reads them
  PerAxis<View<FaceSize, layout>> face_sizes;
  View<CellSize, layout> cell_sizes;
  View<Connection, layout> work;  // sliced: it gives the energy's source

  explicit Mesh(const MeshStorage& s) : MeshFacts(s), radii(s.radii) {
    if (!flat) faces = s.faces, cells = s.cells, connections = s.connections, gravity = s.gravity;
    if (space == Space::paper) divergences = s.divergences;
    if (imported) face_sizes = s.face_sizes, cell_sizes = s.cell_sizes, work = s.work;
  }

  [[nodiscard]] M1RAD_HD bool has_gravity(int d) const { return !flat && !gravity[d].empty(); }

  // The number of cells along d that act as one, there.
  template <class Real>
  [[nodiscard]] M1RAD_HD int group(const Site<Real>& at, int d = 2) const {
    return flat || imported || d != 2 ? 1 : coarsening.group(at.j);
  }

  // At a site's lower faces along d, or its upper ones.
  template <class Real>
  [[nodiscard]] M1RAD_HD Face<Real> face(const Site<Real>& at, int d, int upper = 0) const {
    if constexpr (flat) return {unit_vector<Real>(d), Real(0.0), Real(1.0)};
    return View<Face, layout>(faces[d]).load(at, d, upper);
  }

  // Their frame, without its triad.
  template <class Real>
  [[nodiscard]] M1RAD_HD auto face_frame(const Site<Real>& at, int d) const {
    if constexpr (flat) {
      return FlatFrame{};
    } else {
      return faces[d].load(at);
    }
  }

  // 1 over the proper area of a unit coordinate square there, sqrt(gamma gamma^dd).
  template <class Real>
  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN Real per_area(const Site<Real>& at, int d) const {
    if constexpr (flat) return Real(1.0);
    FaceGeometry<Real> g = faces[d].load(at);
    return g.lapse / (g.cotriad.xx * g.cotriad.yy * g.cotriad.zz * g.face.rate);
  }

  // sqrt(-g) there, or at the upper faces. A host's is what stands for it in its differences.
  template <class Real>
  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN Real face_sqrt_g(const Site<Real>& at, int d,
                                                        int upper) const {
    FaceGeometry<Real> g = faces[d].load(at, d, upper);
    if constexpr (imported) {
      const CellSize<Real> own = cell_sizes.load(at);
      return (face_sizes[d].load(at, d, upper).size * own.spacing[d] * g.weight * g.lapse) /
             (own.size * g.face.rate);
    }
    return g.lapse * g.cotriad.xx * g.cotriad.yy * g.cotriad.zz;
  }

  // The area of those faces over their cell's volume, times the rate of a unit speed across them.
  template <class Real>
  [[nodiscard]] M1RAD_HD Real opening(const Site<Real>& at, int d, int upper) const {
    if constexpr (flat) return Real(inverse_spacing[d]);
    return faces[d].load(at, d, upper).weight * cells.load(at).weight *
           (imported ? face_sizes[d].load(at, d, upper).size / size(at) : Real(inverse_spacing[d]));
  }

  // The proper distance between the cells on either side of them, or of the upper faces.
  template <int upper = 0, class Real>
  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN Real width(const Site<Real>& at, int d) const {
    if constexpr (flat) return Real(spacing[d]);
    const Real distance =
        imported ? face_sizes[d].load(at, d, upper).distance : Real(group(at, d) * spacing[d]);
    FaceGeometry<Real> g = faces[d].load(at, d, upper);
    return distance * g.lapse / g.face.rate;
  }

  // The frame of a site's cells.
  template <class Real>
  [[nodiscard]] M1RAD_HD auto frame(const Site<Real>& at) const {
    if constexpr (flat) {
      return FlatFrame{};
    } else {
      CellGeometry<Real> g = cells.load(at);
      return Frame<Real>{g.lapse, g.shift,
                         imported ? cell_sizes.load(at).cotriad : inverse(g.triad), g.triad};
    }
  }

  // sqrt(gamma) there.
  template <class Real>
  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN Real volume(const Site<Real>& at) const {
    if constexpr (flat) return Real(1.0);
    if constexpr (imported) return cell_sizes.load(at).volume;
    Triangle<Real> triad = cells.load(at).triad;
    return 1 / (triad.xx * triad.yy * triad.zz);
  }

  template <class Real>
  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN Real lapse(const Site<Real>& at) const {
    return flat ? Real(1.0) : cells.load(at).lapse;
  }

  template <class Real>
  [[nodiscard]] M1RAD_HD Real sqrt_g(const Site<Real>& at) const {
    return lapse(at) * volume(at);
  }

  // Their coordinate volume.
  template <class Real>
  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN Real size(const Site<Real>& at) const {
    return imported ? cell_sizes.load(at).size : Real(spacing[0] * spacing[1] * spacing[2]);
  }

  // The energy that is conserved, as a rule that at infinity. Both leave out the rest mass.
  template <class AnyFrame, class Real>
  [[nodiscard]] M1RAD_HD Real conserved_energy(const AnyFrame& there, const FourMomentum<Real>& row,
                                               const Real& mass) const {
    return imported && sliced ? row.energy : killing_energy(there, row, mass);
  }

  // A flux in the normal frame, as the grid differences it.
  template <class AnySystem, class Real, class Conserveds>
  [[nodiscard]] M1RAD_HD Conserveds coordinate_flux(const AnySystem& system,
                                                    const FaceGeometry<Real>& g,
                                                    const Conserveds& F) const {
    return g.weight * converted(system, F, [&](const FourMomentum<Real>& row, const Real& mass) {
             return FourMomentum<Real>{conserved_energy(g, row, mass),
                                       transposed_times(g.cotriad, row.momentum)};
           });
  }

  // What the normal observer sees of a `rate` that the grid has differenced, after a time dt.
  template <class AnySystem, class Real, class Conserveds>
  [[nodiscard]] M1RAD_HD Conserveds change_over(double dt, const AnySystem& system,
                                                const Site<Real>& at,
                                                const Conserveds& rate) const {
    if constexpr (flat) return Real(dt) * rate;
    CellGeometry<Real> g = cells.load(at);
    return (dt * g.weight) *
           converted(system, rate, [&](const FourMomentum<Real>& row, const Real& mass) {
             FourMomentum<Real> normal = from_covariant(g, row, mass);
             if (imported && sliced) normal.energy = row.energy;
             return normal;
           });
  }
};

}  // namespace m1rad::detail
