// The ghosts that are copies of other cells, edges and corners included, for any array: halos from
// other ranks, periodic, reflecting and outflow boundaries, and the far side of a pole.
#pragma once

#include <utility>

#include "m1rad/block/mesh.hpp"
#include "m1rad/solver/driver/regularity.hpp"
#include "m1rad/solver/halos/domain.hpp"
#include "m1rad/solver/halos/messages.hpp"

namespace m1rad::detail {

// What a reflecting end of the grid does to vectors.
struct Reflection {
  bool reverses[3]{};           // the normal component, and across a pole the azimuthal one too
  bool symmetry_plane = false;  // it reverses the tangential field, and not the normal one
  int around = -1, turn = 0;    // a pole's azimuthal axis, and its cells from phi to phi + pi

  [[nodiscard]] bool is_pole() const {
    return int{reverses[0]} + int{reverses[1]} + int{reverses[2]} > 1;
  }

  [[nodiscard]] int bits() const {
    return int{reverses[0]} + 2 * int{reverses[1]} + 4 * int{reverses[2]};
  }

  // A bit for each variable that changes sign. Of a vector, a face holds the component across it
  // and an edge the one along it.
  [[nodiscard]] std::uint64_t odd(const std::vector<Variable>& variables,
                                  const Centring& centring) const {
    const bool improper = (reverses[0] != reverses[1]) != reverses[2];
    int component = -1;
    for (int d = 0; d < 3; ++d) {
      if (centring == on_faces(d) || centring == on_edges(d)) component = d;
    }
    std::uint64_t bits = 0;
    for (std::size_t n = 0; n < variables.size(); ++n) {
      const Parity parity = variables[n].parity;
      const bool opposite =
          parity == Parity::axial ? improper : parity == Parity::magnetic && symmetry_plane;
      if (parity != Parity::even &&
          reverses[component >= 0 ? component : variables[n].component] != opposite)
        bits |= std::uint64_t{1} << n;
    }
    return bits;
  }
};

// Ghosts are set by the next `finish`. The axes take turns, and each passes on the ghosts of those
// before it.
class Ghosts {
 public:
  // It is collective.
  Ghosts(const Spacetime& metric, const Domain& its_domain, const Memory& memory)
      : domain(its_domain), messages(domain.ranks, memory), memory_(&memory) {
    queued_.reserve(32);  // so that no step allocates
    for (int side = 0; side < 6; ++side) {
      const int d = side / 2, upper = side % 2;
      if (!domain.evolves(d) || !reflects(domain.edge(d, upper == 1))) continue;
      const Index face = shifted({}, d, upper * domain.extent[d]);
      Reflection& end = reflections[d][upper];
      for (int along = 0; along < 3; ++along)
        end.reverses[along] = along == d || pinches(metric, domain.grid, d, face, along);
      if (end.reverses[(d + 1) % 3] == end.reverses[(d + 2) % 3]) continue;
      end.around = (d + (end.reverses[(d + 1) % 3] ? 1 : 2)) % 3;
      end.turn = half_turn(metric, domain.grid, d, face, end.around);
    }
  }

  // All layers along d. Beyond a fixed or a user's boundary, the cells beside the block must have
  // been set; all else there, and all on faces and edges, copies the nearest value.
  void fill(const Span& array, const Centring& centring, const std::vector<Variable>& variables,
            int d) const {
    share_along(array, centring, d, domain.ghosts);
    for_each_layers(d, domain.ghosts, [&](bool upper, int first, int count) {
      if (!domain.at_edge(d, upper) || domain.periodic[d]) return;
      Copy c = nearest(array, centring, domain.ghosts, d, upper, first, count);
      if (reflects(domain.edge(d, upper))) {
        c.slope = -1, c.offset = 2 * domain.end(d, upper) - 1 + centring[d];
        const Reflection& end = reflections[d][int{upper}];
        c.negated = end.odd(variables, centring);
        if (end.turn > 0 && centring == at_centres) return copy_across_pole(c, end);
      }
      if (!is_given(d, upper) || centring != at_centres) return queue(c);
      const Box all = c.box;  // of which only the corners with other such boundaries are left
      for (int side = 0; side < 2 * d; ++side) {
        if (!is_given(side / 2, side % 2 == 1)) continue;
        c.box = layers(all, side / 2, domain.beyond(side / 2, side % 2 == 1).lower[side / 2],
                       domain.ghosts);
        queue(c);
      }
    });
  }

  // Whether `fill` along d leaves out the corners with an earlier axis.
  [[nodiscard]] bool skips_corners(int d) const {
    const auto skips = [d](const Reflection& end) { return end.turn > 0 && end.around < d; };
    return skips(reflections[d][0]) || skips(reflections[d][1]);
  }

  // One layer along d, which beyond an end of the grid that is not periodic copies the nearest
  // value. So it does beyond a patch, if `everywhere`. A plane of symmetry negates the `odd`
  // variables.
  void extend(const Span& array, const Centring& centring, int d, bool everywhere = false,
              std::uint64_t odd = 0) const {
    share_along(array, centring, d, 1);
    for (const bool upper : {false, true}) {
      Copy c = nearest(array, centring, 1, d, upper, 0, 1);
      if (reflections[d][int{upper}].symmetry_plane) c.negated = odd;
      if ((domain.at_edge(d, upper) && !domain.periodic[d]) || (everywhere && is_patch_along(d)))
        queue(c);
    }
  }

  [[nodiscard]] Ring ring() const {
    Ring found;
    for (int side = 0; side < 6; ++side) {
      const int d = side / 2, around = reflections[d][side % 2].around;
      if (around >= 0 && domain.evolves(around))
        found.polar = d, found.axial = 3 - d - around, found.at[side % 2] = true;
    }
    return found;
  }

  // One layer of the faces across the ring's axis, along its polar one. sqrt(gamma) is odd about a
  // pole.
  void extend_axial_flux(const Span& faces) const {
    const Ring pole = ring();
    share_along(faces, on_faces(pole.axial), pole.polar, 1);
    for (const bool upper : {false, true}) {
      if (!pole.at[int{upper}] || !domain.at_edge(pole.polar, upper)) continue;
      Copy c = nearest(faces, on_faces(pole.axial), 1, pole.polar, upper, 0, 1);
      c.scale = -1, copy_across_pole(c, reflections[pole.polar][int{upper}]);
    }
    finish();
  }

  // The ghosts that are cells of the grid: another rank's, or this one's across a periodic end.
  void share_along(const Span& array, const Centring& centring, int d, int depth) const {
    share_within(domain.places(centring, depth), array, centring, d, depth);
  }

  // Those of them in a box, which spans the block's along d.
  void share_within(const Box& box, const Span& array, const Centring& centring, int d,
                    int depth) const {
    if (is_patch_along(d) || box.size() == 0) return;
    const int period = domain.block.extent(d);
    for_each_layers(d, depth, [&](bool upper, int first, int count) {
      Copy c = nearest(array, centring, depth, d, upper, first, count);
      c.box = intersection(c.box, box), c.slope = 1, c.offset = upper ? -period : period;
      if (domain.is_cut(d)) {
        messages.send(c, domain.neighbour(d, !upper));
        messages.receive(array, c.box, domain.neighbour(d, upper));
      } else if (domain.periodic[d]) {
        queue(c);
      }
    });
  }

  // Makes a copy of the block's part of an array on all ranks that are in line along d.
  void gather(const Copy& own, int d) const {
    domain.for_each_in_line(d, [&](int rank, const Box& its) {
      pass(own, rank, layers(own.box, d, its.lower[d], its.extent(d)));
    });
    finish();
  }

  // Makes a copy for a rank, which may be this one. Of another, it takes a box of c.to in return.
  void pass(const Copy& c, int rank, const Box& received) const {
    if (rank == domain.ranks.rank()) return queue(c);
    messages.send(c, rank), messages.receive(c.to, received, rank);
  }

  void finish() const {
    memory_->copy(queued_.data(), queued_.size(), domain.block), queued_.clear();
    messages.finish();
  }

  // At once.
  void copy(const Copy& what) const { memory_->copy(&what, 1, domain.block); }

  Domain domain;
  Reflection reflections[3][2];  // [axis][end]
  mutable Messages messages;

 private:
  void queue(const Copy& c) const { queued_.push_back(c); }

  // Whether the rest of the grid along d is in this rank's other patches, which set the ghosts.
  [[nodiscard]] bool is_patch_along(int d) const {
    return !domain.is_cut(d) && domain.block.extent(d) < domain.extent[d];
  }

  [[nodiscard]] bool is_given(int d, bool upper) const {
    const Boundary kind = domain.edge(d, upper);
    return domain.evolves(d) && domain.at_edge(d, upper) &&
           (kind == Boundary::fixed || kind == Boundary::user);
  }

  // Calls f(upper, first, count) for layers of ghosts, counted outward from 0. They are at most as
  // many at once as the block has: a deeper one is the image of the other end's.
  template <class F>
  void for_each_layers(int d, int depth, const F& f) const {
    const int most = domain.block.extent(d);
    for (int layer = 0; layer < depth; layer += most) {
      if (layer > 0) finish();
      for (const bool upper : {false, true}) f(upper, layer, std::min(most, depth - layer));
    }
  }

  // The copy of the block's outermost layer into these.
  [[nodiscard]] Copy nearest(const Span& array, const Centring& centring, int depth, int d,
                             bool upper, int first, int count) const {
    const int last = domain.end(d, upper) + (upper ? centring[d] - 1 : 0);
    const int from = upper ? last + 1 + first : last - first - count;
    return {array, array, layers(domain.places(centring, depth), d, from, count), d, 0, last};
  }

  // Makes a mirror's copy from the cells at phi + pi. Each pair of ranks about the pole meets
  // twice, for the cells that lie before the periodic end and for those beyond it.
  void copy_across_pole(Copy c, const Reflection& pole) const {
    const int a = pole.around;
    const Box all = c.box, own = layers(all, a, domain.block.lower[a], domain.block.extent(a));
    domain.for_each_in_line(a, [&](int rank, const Box& its) {
      for (const int by : {pole.turn, pole.turn - domain.extent[a]}) {
        const auto turned = [&](const Box& box) { return grown(box, a, by, -by); };
        const Box other = layers(all, a, its.lower[a], its.extent(a));
        c.box = intersection(other, turned(own));
        c.from.origin = c.to.origin + by * c.to.stride[a];
        pass(c, rank, intersection(own, turned(other)));
      }
    });
  }

  const Memory* memory_;
  mutable std::vector<Copy> queued_;
};

}  // namespace m1rad::detail
