// Constrained transport: a stage's new magnetic field, on the faces.
#pragma once

#include <functional>

#include "m1rad/solver/field/dynamo.hpp"
#include "m1rad/solver/field/in_cells.hpp"
#include "m1rad/solver/field/mirrors.hpp"

namespace m1rad::detail {

// What others may do to the samples' ghosts, and to the electric field. Either may be empty.
struct FieldAmendments {
  std::function<void(ElectricSamples&)> samples;
  std::function<void(StencilArray<Vec3>&)> edges;
};

class Induction {
 public:
  static int doubles_per_cell(const Domain& domain) {
    return 6 + ElectricSamples::doubles_per_axis * domain.directions.size();
  }

  Induction() = default;
  explicit Induction(const Domain& domain)
      : samples(domain), edges_(domain.places({1, 1, 1}), domain.block.lower[0]) {}

  // Sets the faces of `latest` from those at the `start` of the step, after this
  // share of it. `again`, after the fallback has changed some sums, it marks the cells whose field
  // changes to be redone.
  template <class AnySystem, class AnyMesh>
  void advance(const AnyMesh& mesh, const StageSums<AnySystem>& sums, double dt, double share,
               bool again, const GridState<AnySystem>& start, GridState<AnySystem>& latest,
               Ghosts& ghosts, StageLog& log, const FieldAmendments& amend) {
    const Domain& domain = mesh.domain;
    const auto pass = [&](const Box& box, const auto& work) {
      for_each_strip(box, [&](const Box& strip) {
        if (!again || mirrors.touch_a_ring(strip) || any_marked(log.troubled, domain.around(strip)))
          work(strip);
      });
    };
    if (again)
      pass(domain.all_faces(), [&](const Box& strip) { samples.take(domain, sums, strip); });
    samples.fill_ghosts(domain, ghosts, amend.samples);
    pass(domain.all_faces(), [&](const Box& strip) {
      set_edges(domain.grid, samples, strip, edges_);
      if constexpr (AnySystem::has_dynamo) dynamo.add_growth(share, strip, edges_);
    });
    mirrors.mend(domain, edges_);
    if (amend.edges) amend.edges(edges_);
    pass(domain.all_faces(), [&](const Box& strip) {
      set_faces(domain, dt, start, strip, latest);
      if constexpr (AnySystem::has_dynamo)
        dynamo.damp(share * dt, intersection(strip, domain.block), latest.faces[2]);
    });
    if (again)
      pass(domain.block,
           [&](const Box& strip) { mark_changed_fields(mesh, latest, strip, log.events); });
  }

  // The electric field, summed over the stages as the fluxes are.
  [[nodiscard]] const StencilArray<Vec3>& edges() const { return edges_; }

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

  StencilArray<Vec3> edges_;
};

}  // namespace m1rad::detail
