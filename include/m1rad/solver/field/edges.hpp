// The electric field on the edges, from a stage's sums at faces and in cells.
#pragma once

#include "m1rad/scheme/field/edge.hpp"
#include "m1rad/solver/loops/prefetch.hpp"
#include "m1rad/solver/mesh/ghosts.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

// Whole packs are stored. What passes the end of a row lands in ghosts, which are filled later.
inline constexpr unsigned whole_pack = first_bits(pack_width);

// What the edges read of a face: E along the next axis and along the one after, and the wind.
template <class Real>
struct FaceSample {
  using real_type = Real;
  Real E[2], wind;

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.E[0]...), f(s.E[1]...), f(s.wind...);
  }
};

// Those sums, with a layer of ghosts. Blocks that share an edge so compute it from the same
// numbers. Beyond a boundary an edge reads only their slope along it, which a copy has too.
class ElectricSamples {
 public:
  static constexpr int doubles_per_axis = StencilArray<FaceSample>::size;

  ElectricSamples() = default;
  explicit ElectricSamples(const Domain& domain)
      : cells_(domain.places(at_centres, 1), domain.block.lower[0]) {
    for (const int d : domain.directions)
      faces_[d] = {domain.places(on_faces(d), 1), domain.block.lower[0]};
  }

  template <class AnySystem>
  M1RAD_NOINLINE M1RAD_FLATTEN void take(const Domain& domain, const StageSums<AnySystem>& sums,
                                         const Box& strip) {
    const auto across = [&](int d) {
      if (!domain.grid.evolves(d)) return;
      for_each_pack(intersection(strip, domain.faces(d)), [&](const Index& first, int /*lanes*/) {
        prefetch_next_row(faces_[d], first);
        FaceElectric<Pack> at = sums.flux[d].load(first).electric;
        faces_[d].store(first, whole_pack, {{at.E[(d + 1) % 3], at.E[(d + 2) % 3]}, at.wind});
      });
    };
    across(0), across(1), across(2);
    for_each_pack(intersection(strip, domain.block), [&](const Index& first, int /*lanes*/) {
      prefetch_next_row(cells_, first);
      cells_.store(first, whole_pack, sums.source.load(first).electric.E);
    });
  }

  // amend(*this), if there is one, may replace the ghosts along the first axis.
  template <class Amend>
  void fill_ghosts(const Domain& domain, Ghosts& ghosts, const Amend& amend) {
    if (domain.directions.size() < 2) return;
    for (const int along : domain.directions) {
      ghosts.extend(domain, cells_, at_centres, along);
      for (const int d : domain.directions) {
        if (d != along) ghosts.extend(domain, faces_[d], on_faces(d), along);
      }
      if (along == 0 && amend) amend(*this);
    }
  }

  // Sets the ghosts beyond one end of the first axis to `scale` times the samples of another block,
  // in its layer `from`.
  void take_ghosts(const Domain& domain, bool upper, const ElectricSamples& other, int from,
                   double scale) {
    const int to = upper ? domain.block.upper[0] : domain.block.lower[0] - 1;
    const auto copy = [&](const Centring& centring, const auto& theirs, auto& ours) {
      for_each_beside(domain.block, layers(domain.places(centring), 0, to),
                      [&](const Index& ghost, auto /*n*/) {
                        ours.set(ghost, scale * theirs.get(shifted(ghost, 0, from - to)));
                      });
    };
    copy(at_centres, other.cells_, cells_);
    for (const int d : domain.directions) {
      if (d != 0) copy(on_faces(d), other.faces_[d], faces_[d]);
    }
  }

  // On the edges along axis k at a pack's lower corners. Across an axis that is not evolved, an
  // edge is a face.
  template <int k>
  [[nodiscard]] Pack on_edge(const Grid& grid, const Index& first) const {
    constexpr int a = (k + 1) % 3;
    constexpr int b = (k + 2) % 3;
    if (!grid.evolves(a)) return grid.evolves(b) ? faces_[b].load(first).E[0] : Pack(0.0);
    if (!grid.evolves(b)) return faces_[a].load(first).E[1];
    const auto pair = [&](int d, int other) {
      const int along = d == a ? 1 : 0;
      FaceSample<Pack> below = faces_[d].load(first, -faces_[d].stride(other));
      FaceSample<Pack> above = faces_[d].load(first);
      return FacePair<Pack>{{below.E[along], above.E[along]}, {below.wind, above.wind}};
    };
    const auto cell = [&](int i, int j) {
      return cells_.load(first, i * cells_.stride(a) + j * cells_.stride(b))[k];
    };
    const Pack cells[2][2]{{cell(-1, -1), cell(-1, 0)}, {cell(0, -1), cell(0, 0)}};
    return edge_electric(pair(a, b), pair(b, a), cells);
  }

 private:
  StencilArray<Vec3> cells_;
  std::array<StencilArray<FaceSample>, 3> faces_;
};

// Component k of `edges` is that on the edge along k.
M1RAD_NOINLINE M1RAD_FLATTEN inline void set_edges(Grid grid, const ElectricSamples& samples,
                                                   const Box& strip, StencilArray<Vec3>& edges) {
  for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
    edges.store(first, whole_pack,
                {samples.on_edge<0>(grid, first), samples.on_edge<1>(grid, first),
                 samples.on_edge<2>(grid, first)});
  });
}

}  // namespace m1rad::detail
