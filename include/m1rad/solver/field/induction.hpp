// Constrained transport: a stage's new magnetic field, on the faces and in the cells.
#pragma once

#include "m1rad/solver/field/dynamo.hpp"
#include "m1rad/solver/field/mirrors.hpp"
#include "m1rad/solver/mesh/geometry.hpp"

namespace m1rad::detail {

// The orthonormal field from its flux densities sqrt(gamma) B^i.
template <class AnyFrame, class Real>
Vec3<Real> field_of(const AnyFrame& frame, const Vec3<Real>& flux) {
  return times(adjugate(frame.triad), flux);
}

class Induction {
 public:
  static int doubles_per_cell(const Domain& domain) {
    return 9 + ElectricSamples::doubles_per_axis * domain.directions.size();
  }

  Induction() = default;
  explicit Induction(const Domain& domain)
      : field(domain.block),
        samples(domain),
        edges_(domain.places({1, 1, 1}), domain.block.lower[0]) {}

  // Sets the faces of `latest`, and `field`, from those at the `start` of the step, after this
  // share of it. `again`, after the fallback has changed some sums, it marks the cells whose field
  // changes to be redone. amend(edges) may change the electric field before that is used.
  template <class AnySystem, class AnyMesh, class Amend>
  void advance(const AnyMesh& mesh, const StageSums<AnySystem>& sums, double dt, double share,
               bool again, const GridState<AnySystem>& start, GridState<AnySystem>& latest,
               Ghosts& ghosts, StageLog& log, const Amend& amend) {
    const Domain& domain = mesh.domain;
    const auto pass = [&](const Box& box, const auto& work) {
      for_each_strip(box, [&](const Box& strip) {
        if (!again || mirrors.touch_a_ring(strip) || any_marked(log.troubled, domain.around(strip)))
          work(strip);
      });
    };
    if (again)
      pass(domain.all_faces(), [&](const Box& strip) { samples.take(domain, sums, strip); });
    samples.fill_ghosts(domain, ghosts);
    pass(domain.all_faces(), [&](const Box& strip) {
      set_edges(domain.grid, samples, strip, edges_);
      if constexpr (AnySystem::has_dynamo) dynamo.add_growth(share, strip, edges_);
    });
    mirrors.mend(domain, edges_);
    if (amend) amend(edges_);
    pass(domain.all_faces(), [&](const Box& strip) {
      set_faces(domain, dt, start, strip, latest);
      if constexpr (AnySystem::has_dynamo)
        dynamo.damp(share * dt, intersection(strip, domain.block), latest.faces[2]);
    });
    pass(domain.block,
         [&](const Box& strip) { set_cells(mesh, latest, again, strip, log.events); });
  }

  // The electric field, summed over the stages as the fluxes are.
  [[nodiscard]] const StencilArray<Vec3>& edges() const { return edges_; }

  PackArray<Vec3> field;    // in the cells
  ElectricSamples samples;  // a stage takes them while its sums are in the cache
  MirrorEdges mirrors;
  DynamoField dynamo;

 private:
  // d(sqrt(gamma) B)/dt = -curl E
  template <class AnySystem>
  M1RAD_NOINLINE M1RAD_FLATTEN void set_faces(const Domain& domain, double dt,
                                              const GridState<AnySystem>& start, const Box& strip,
                                              GridState<AnySystem>& latest) const {
    const auto slope = [&](const Index& first, int k, int e) {  // of E_k along e
      if (!domain.grid.evolves(e)) return Pack(0.0);
      return domain.inverse_spacing[e] *
             (edges_.load(first, edges_.stride(e))[k] - edges_.load(first)[k]);
    };
    const auto across = [&](int d) {
      const int a = (d + 1) % 3;
      const int b = (d + 2) % 3;
      const Box faces = intersection(strip, domain.places(on_faces(d)));
      for_each_pack(faces, [&](const Index& first, int /*lanes*/) {
        auto face = start.faces[d].load(first);
        face.B = face.B - dt * (slope(first, b, a) - slope(first, a, b));
        latest.faces[d].store(first, whole_pack, face);
      });
    };
    across(0), across(1), across(2);
  }

  // A cell has the mean of its two faces along each axis.
  template <class AnySystem, class AnyMesh>
  M1RAD_NOINLINE M1RAD_FLATTEN void set_cells(const AnyMesh& mesh,
                                              const GridState<AnySystem>& state, bool again,
                                              const Box& strip, PerPack<PackEvents>& events) {
    for_each_pack(strip, [&](const Index& first, int lanes) {
      const auto mean = [&](int d) {
        const FaceArray<AnySystem>& faces = state.faces[d];
        const std::ptrdiff_t above = mesh.domain.grid.evolves(d) ? faces.stride(d) : 0;
        return (faces.load(first).B + faces.load(first, above).B) / 2;
      };
      Vec3<Pack> B{mean(0), mean(1), mean(2)};
      if constexpr (!AnyMesh::flat) B = field_of(mesh.geometry.cells[first], B);
      Vec3<Pack>& old = field[first];
      if (again)
        events[first].redo |=
            bits_of(B.x != old.x || B.y != old.y || B.z != old.z) & first_bits(lanes);
      old = B;
    });
  }

  StencilArray<Vec3> edges_;
};

}  // namespace m1rad::detail
