// The ghosts that are copies of other cells, edges and corners included, for any array: halos from
// other ranks, periodic, reflecting and outflow boundaries, and the far side of a pole.
#pragma once

#include <utility>

#include "m1rad/block/mesh.hpp"
#include "m1rad/solver/driver/domain.hpp"
#include "m1rad/solver/driver/regularity.hpp"

namespace m1rad::detail {

// What a reflecting end of the grid does to vectors.
struct Reflection {
  bool reverses[3]{};           // the normal component, and across a pole the azimuthal one too
  bool symmetry_plane = false;  // it reverses the tangential field, and not the normal one
  int around = -1, turn = 0;    // a pole's azimuthal axis, and its cells from phi to phi + pi

  [[nodiscard]] bool is_pole() const {
    return int{reverses[0]} + int{reverses[1]} + int{reverses[2]} > 1;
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

class Ghosts {
 public:
  Ghosts(const Spacetime& metric, const Domain& its_domain, const Memory& memory)
      : domain(its_domain), memory_(&memory) {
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

  // Takes the room for the halo of so many variables, so that no step has to.
  void reserve(int variables, Allocator& allocate) {
    std::int64_t most = 0;
    for (const int d : domain.directions) {
      const Box slab = layers(domain.places(at_corners, domain.ghosts), d, 0, domain.ghosts);
      const auto turns = [&](const Reflection& end) {
        return end.around >= 0 && domain.is_cut(end.around);
      };
      if (domain.is_cut(d) || turns(reflections[d][0]) || turns(reflections[d][1]))
        most = std::max(most, 2 * variables * slab.size());
    }
    buffer_ = allocate({{}, {static_cast<int>(most), 1, 1}}, 1, Layout::rows);
  }

  // All layers. Beyond a fixed or a user's boundary, the cells beside the block must have been set;
  // all else there, and all on faces and edges, copies the nearest value.
  void fill(const Span& array, const Centring& centring,
            const std::vector<Variable>& variables) const {
    for (const int d : domain.directions) {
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
        if (!is_given(d, upper) || centring != at_centres) return copy(c);
        const Box all = c.box;  // of which only the corners with other such boundaries are left
        for (int side = 0; side < 2 * d; ++side) {
          if (!is_given(side / 2, side % 2 == 1)) continue;
          c.box = layers(all, side / 2, domain.beyond(side / 2, side % 2 == 1).lower[side / 2],
                         domain.ghosts);
          copy(c);
        }
      });
      const Reflection& pole = reflections[d][reflections[d][0].turn > 0 ? 0 : 1];
      if (pole.turn > 0 && pole.around < d)
        share_along(array, centring, pole.around, domain.ghosts);
    }
  }

  // One layer along d, which beyond an end of the grid that is not periodic copies the nearest
  // value. So it does beyond a patch, if `everywhere`.
  void extend(const Span& array, const Centring& centring, int d, bool everywhere = false) const {
    share_along(array, centring, d, 1);
    for (const bool upper : {false, true}) {
      if ((domain.at_edge(d, upper) && !domain.periodic[d]) || (everywhere && is_patch_along(d)))
        copy(nearest(array, centring, 1, d, upper, 0, 1));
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
  }

  // The ghosts that are cells of the grid: another rank's, or this one's across a periodic end.
  void share_along(const Span& array, const Centring& centring, int d, int depth) const {
    if (is_patch_along(d)) return;
    const int period = domain.block.extent(d);
    for_each_layers(d, depth, [&](bool upper, int first, int count) {
      Copy c = nearest(array, centring, depth, d, upper, first, count);
      c.slope = 1, c.offset = upper ? -period : period;
      if (domain.is_cut(d)) {
        pass_on(c, upper);
      } else if (domain.periodic[d]) {
        copy(c);
      }
    });
  }

  // Makes a copy of the block's part of an array on all ranks that are in line along d.
  void gather(const Copy& own, int d) const {
    domain.for_each_in_line(d, [&](int rank, int from, int to) {
      if (rank == domain.ranks.rank()) return copy(own);
      exchange(own, rank, layers(own.box, d, from, to - from), rank);
    });
  }

  void copy(const Copy& what) const { memory_->copy(what, domain.block); }

  Domain domain;
  Reflection reflections[3][2];  // [axis][end]

 private:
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

  // Receives the ghosts of a periodic copy from the rank beyond one end, and sends its source to
  // that beyond the other.
  void pass_on(const Copy& c, bool upper) const {
#ifdef M1RAD_WITH_MPI
    static_cast<void>(domain.ranks.channel());  // so a rank that has left is noticed
#endif
    exchange(c, domain.neighbour(c.axis, !upper), c.box, domain.neighbour(c.axis, upper));
  }

  // Makes a mirror's copy from the cells at phi + pi. Each pair of ranks about the pole meets
  // twice, for the cells that lie before the periodic end and for those beyond it.
  void copy_across_pole(Copy c, const Reflection& pole) const {
    const int a = pole.around;
    const Box all = c.box, own = layers(all, a, domain.block.lower[a], domain.block.extent(a));
    domain.for_each_in_line(a, [&](int rank, int from, int to) {
      for (const int by : {pole.turn, pole.turn - domain.extent[a]}) {
        const auto turned = [&](const Box& box) { return grown(box, a, by, -by); };
        const Box other = layers(all, a, from, to - from),
                  received = intersection(own, turned(other));
        c.box = intersection(other, turned(own));
        c.from.origin = c.to.origin + by * c.to.stride[a];
        if (rank == domain.ranks.rank()) {
          copy(c);
        } else if (c.box.size() + received.size() > 0) {
          exchange(c, rank, received, rank);
        }
      }
    });
  }

  // Sends what c would write to the rank `to`, and receives a box of c.to from `from`. Either may
  // be -1.
  void exchange([[maybe_unused]] Copy c, [[maybe_unused]] int to, [[maybe_unused]] const Box& box,
                [[maybe_unused]] int from) const {
#ifdef M1RAD_WITH_MPI
    const Span array = std::exchange(c.to, packed(buffer_.origin, c.box, c.to.variables));
    const auto sent = static_cast<int>(c.box.size() * array.variables);
    const auto received = static_cast<int>(box.size() * array.variables);
    copy(c);
    double* data = buffer_.origin;
    direct_ ? memory_->wait()
            : void(data = memory_->mapped(buffer_, {{}, {sent + received, 1, 1}}, true).origin);
    MPI_Sendrecv(data, sent, MPI_DOUBLE, to < 0 ? MPI_PROC_NULL : to, 0, data + sent, received,
                 MPI_DOUBLE, from < 0 ? MPI_PROC_NULL : from, 0, domain.channel, MPI_STATUS_IGNORE);
    if (from >= 0) copy({array, packed(buffer_.origin + sent, box, array.variables), box});
#endif
  }

  const Memory* memory_;
  Array buffer_;
  bool direct_ = std::getenv("M1RAD_GPU_AWARE_MPI") != nullptr;  // MPI takes device memory
};

}  // namespace m1rad::detail
