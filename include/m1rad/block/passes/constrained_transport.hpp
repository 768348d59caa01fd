// Constrained transport: the EMF on the edges, and from its curl the stage's field on the faces.
// The EMFs of faces and cells have a layer of ghosts, so blocks that share an edge compute it from
// the same numbers.
#pragma once

#include "m1rad/block/passes/update.hpp"

namespace m1rad::detail {

// After FOFC, selects the sites whose edges it can have changed: those that touch a
// marked cell, and those beside a polar axis, whose edges and faces are averaged around it.
struct NearFailure {
  template <class Block, class Real>
  M1RAD_HD unsigned operator()(const Block& b, const Site<Real>& at) const {
    const auto reach = [&b](int d) { return b.mesh.evolves(d) ? 1 : 0; };
    Real sum(0.0);
    for (int k = -reach(2); k <= reach(2); ++k) {
      for (int j = -reach(1); j <= reach(1); ++j) {
        const Site<Real> row = at.moved(1, j).moved(2, k);
        sum = sum + b.marks.load(row, 0, -reach(0)) + b.marks.load(row) +
              b.marks.load(row, 0, reach(0));
      }
    }
    unsigned lanes = bits_of(sum > Real(0.0));
    const Ring& ring = b.mesh.ring;
    const int last = b.mesh.extent[ring.polar] - 1;
    if (ring.at[0]) lanes |= at.within(ring.polar, 0, 1);
    if (ring.at[1]) lanes |= at.within(ring.polar, last, last + 2);
    return b.mesh.group(at) > 1 ? ~0U : lanes;
  }
};

// The EMF on the three edges at a site's lower corners. A dynamo adds E_phi = -dA_phi/dt, the mean
// of the edge's four cells.
struct EdgeEmf {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    Vec3<Real> E{along<0>(b, at), along<1>(b, at), along<2>(b, at)};
    if (Block::System::has_dynamo && !b.dynamo_drive.empty()) {
      const auto pair = [&](const Site<Real>& row) {
        return b.dynamo_drive.load(row).growth + b.dynamo_drive.load(row, 0, -1).growth;
      };
      E.z = E.z - (b.step.time / 4) * (pair(at) + pair(at.moved(1, -1)));
    }
    b.emf.store(at, at.live(), E);
  }

 private:
  // Across an axis that is not evolved, an edge is a face.
  template <int k, class Block, class Real>
  M1RAD_HD static Real along(const Block& block, const Site<Real>& at) {
    constexpr int a = (k + 1) % 3, b = (k + 2) % 3;
    const auto& faces = block.face_emf;
    if (!block.mesh.evolves(a)) return block.mesh.evolves(b) ? faces[b].load(at).E[0] : Real(0.0);
    if (!block.mesh.evolves(b)) return faces[a].load(at).E[1];
    const auto pair = [&](int d, int other) {
      const int n = d == a ? 1 : 0;
      EmfSample<Real> below = faces[d].load(at, other, -1), above = faces[d].load(at);
      return FacePair<Real>{{below.E[n], above.E[n]}, {below.upwinding, above.upwinding}};
    };
    const auto cell = [&](int i, int j) { return block.cell_emf.load(at.moved(a, i), b, j)[k]; };
    const Real cells[2][2]{{cell(-1, -1), cell(-1, 0)}, {cell(0, -1), cell(0, 0)}};
    const auto current = [&](int d, int other) {
      return block.mesh.spacing[other] *
             checkerboard_current(faces[d].load(at, other, -1).unseen, faces[d].load(at).unseen);
    };
    return edge_emf(pair(a, b), pair(b, a), cells) + (current(b, a) - current(a, b));
  }
};

// The edges along a polar axis take their mean over the `whole` ring. It is summed in order, so no
// bit depends on the ranks. The site is the block's first around the axis.
struct AverageRing {
  View<Number, Layout::strided> whole;
  int edges;  // of the block

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    const int a = b.mesh.ring.around(), count = b.mesh.extent[a];
    const int first = a == 0 ? at.i : (a == 1 ? at.j : at.k);
    double sum = 0;
    for (int n = 0; n < count; ++n) sum += whole.load(at, a, n - first);
    for (int n = 0; n < edges; ++n)
      b.emf.address(at.moved(a, n))[b.mesh.ring.axial * b.emf.pitch] = sum / count;
  }
};

// d(sqrt(gamma) B^d)/dt = -(curl EMF)^d. A dynamo damps the toroidal field implicitly; each cell
// has one such face, so that makes no divergence.
template <int d>
struct Induction {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const auto slope = [&](int k, int e) {  // of E_k along e
      if (!b.mesh.evolves(e)) return Real(0.0);
      return b.mesh.inverse_spacing[e] * (b.emf.load(at, e, 1)[k] - b.emf.load(at)[k]);
    };
    constexpr int next = (d + 1) % 3, last = (d + 2) % 3;
    auto face = b.start.faces[d].load(at);
    face.B = face.B - b.step.dt * (slope(last, next) - slope(next, last));
    if (d == 2 && Block::System::has_dynamo && !b.dynamo_drive.empty())
      face.B = face.B / (1 + b.step.time * b.step.dt * b.dynamo_drive.load(at).damping);
    b.latest.faces[d].store(at, at.live(), face);
  }
};

// A cell whose field FOFC has changed is updated again.
struct FlagChangedField {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    Vec3<Real> B = field_in_cells(b, at), old = b.latest.cells.load(at).B;
    Flags<Real> flags = b.flags.load(at);
    flags.set(flag::redo, (B.x != old.x || B.y != old.y || B.z != old.z) && at.live());
    b.flags.store(at, flags);
  }
};

template <class Executor, class Block>
void advance_faces(const Executor& exec, const Block& b, bool again) {
  exec.run(b, over(b.mesh.places(on_faces(0)), Induction<0>{}).where(NearFailure{}, again),
           over(b.mesh.places(on_faces(1)), Induction<1>{}).where(NearFailure{}, again),
           over(b.mesh.places(on_faces(2)), Induction<2>{}).where(NearFailure{}, again));
}

// About a pole, a cell's field has its neighbours' faces too.
template <class Executor, class Block>
void flag_changed_field(const Executor& exec, const Block& b) {
  exec.run(b, over(b.mesh.block, FlagChangedField{}).where(NearFailure{}, !b.mesh.ring.exists()));
}

}  // namespace m1rad::detail
