// The ghost cells that are copies of other cells, edges and corners included, for any variables.
#pragma once

#include <concepts>

#include "m1rad/scheme/variable.hpp"
#include "m1rad/solver/loops/strips.hpp"
#include "m1rad/solver/mesh/halo.hpp"

namespace m1rad::detail {

// Calls f(direction, upper) for each end of the block that is a boundary for which is(kind) holds.
template <std::predicate<Boundary> Is, class F>
void for_each_edge(const Domain& domain, const Is& is, const F& f) {
  for (const int d : domain.directions) {
    for (const bool upper : {false, true}) {
      if (domain.at_edge(d, upper) && is(domain.edge(d, upper))) f(d, upper);
    }
  }
}

template <class F>
void for_each_edge(const Domain& domain, Boundary kind, const F& f) {
  for_each_edge(
      domain, [kind](Boundary other) { return other == kind; }, f);
}

class Ghosts {
 public:
  Ghosts() = default;

  // A mirror reverses the normal component of a vector. Where pinches(d, upper, along), as across a
  // pole, the unit vector `along` turns round too.
  template <class Pinches>
  Ghosts(const Domain& domain, const Pinches& pinches) {
    for_each_edge(domain, reflects, [&](int d, bool upper) {
      for (int along = 0; along < 3; ++along)
        reversed_[d][upper ? 1 : 0][along] = along == d || pinches(d, upper, along);
    });
  }

  // Beyond a fixed or a user's boundary, the cells beside the block must have been set. All else
  // there, and all on faces and edges, copies the nearest value.
  template <template <class> class Record>
  void fill(const Domain& domain, StencilArray<Record>& array, const Centring& centring) {
    for (const int d : domain.directions) {
      halo.share_along(domain, d, array, centring, domain.ghosts);
      // As many layers at once as the block has: a deeper one is the image of the other end's.
      const int most = domain.block.extent(d);
      for (int layer = 0; layer < domain.ghosts; layer += most) {
        for (const bool upper : {false, true})
          fill_layers(domain, array, centring,
                      {d, upper, layer, std::min(most, domain.ghosts - layer)});
      }
    }
  }

  // One layer along d, which beyond any end that is not periodic copies the nearest value.
  template <template <class> class Record>
  void extend(const Domain& domain, StencilArray<Record>& array, const Centring& centring, int d) {
    halo.share_along(domain, d, array, centring, 1);
    for (const bool upper : {false, true}) {
      if (domain.neighbour(d, upper) >= 0) continue;
      copy(domain, array,
           layers(domain.places(centring, 1), d,
                  upper ? domain.block.upper[d] - 1 : domain.block.lower[d]),
           {d, upper, 0, 1}, 0, 0, filled<Record<double>>(1.0));
    }
  }

  [[nodiscard]] bool reverses(int d, bool upper, int along) const {
    return reversed_[d][upper ? 1 : 0][along];
  }

  Halo halo;

  // [axis][end]: whether it reverses the tangential field, and not the normal one.
  using SymmetryPlanes = std::array<std::array<bool, 2>, 3>;
  SymmetryPlanes symmetry_planes{};

 private:
  static bool is_given(const Domain& domain, int d, bool upper) {
    const Boundary kind = domain.edge(d, upper);
    return domain.at_edge(d, upper) && (kind == Boundary::fixed || kind == Boundary::user);
  }

  // Some layers of ghosts beyond one end, counted outward from 0.
  struct Layers {
    int d;
    bool upper;
    int first, count;
  };

  template <template <class> class Record>
  void fill_layers(const Domain& domain, StencilArray<Record>& array, const Centring& centring,
                   const Layers& these) const {
    const auto [d, upper, first, count] = these;
    if (!domain.at_edge(d, upper) || domain.edge(d, upper) == Boundary::periodic) return;
    const Box box = layers(domain.places(centring, domain.ghosts), d,
                           upper ? domain.block.upper[d] + centring[d] - 1 : 0);
    const auto nearest = [&](const Box& part) {
      copy(domain, array, part, these, 0, 0, filled<Record<double>>(1.0));
    };
    if (reflects(domain.edge(d, upper))) {
      copy(domain, array, box, these, 1, centring[d], signs<Record>(d, upper, centring));
    } else if (!is_given(domain, d, upper) || centring != at_centres) {
      nearest(box);
    } else {  // only the corners with other such boundaries are left
      for (const int other : domain.directions) {
        if (other < d && is_given(domain, other, false))
          nearest(layers(box, other, -domain.ghosts, domain.ghosts));
        if (other < d && is_given(domain, other, true))
          nearest(layers(box, other, domain.block.upper[other], domain.ghosts));
      }
    }
  }

  // -1 for the variables that a mirror reverses. Of a vector, a face holds the component across it
  // and an edge the one along it.
  template <template <class> class Record>
  [[nodiscard]] Record<double> signs(int d, bool upper, const Centring& centring) const {
    Record<double> record{};
    for_each_variable(
        [&](const Variable& variable, double& sign) {
          int component = variable.component;
          for (int e = 0; e < 3; ++e) {
            if (centring == on_faces(e) || centring == on_edges(e)) component = e;
          }
          const bool turns_inside_out =
              (reverses(d, upper, 0) != reverses(d, upper, 1)) != reverses(d, upper, 2);
          const bool opposite =
              (variable.parity == Parity::axial && turns_inside_out) ||
              (variable.parity == Parity::magnetic && symmetry_planes[d][upper ? 1 : 0]);
          const bool odd =
              variable.parity != Parity::even && reverses(d, upper, component) != opposite;
          sign = odd ? -1 : 1;
        },
        record);
    return record;
  }

  // Sets layer n beyond the block's outermost one, `end`, to `signs` times the layer that lies
  // slope n + offset inside that.
  template <class Signs>
  static void copy(const Domain& domain, RawArray<double>& array, const Box& end,
                   const Layers& these, int slope, int offset, const Signs& signs) {
    const std::ptrdiff_t outward = (these.upper ? 1 : -1) * array.stride(these.d);
    const std::ptrdiff_t pitch = array.pitch();
    for_each_row(domain.block, end, [&](const Box& strip) {
      const int count = strip.extent(0);
      for (int n = these.first; n < these.first + these.count; ++n) {
        double* to = array.at(strip.lower) + (n + 1) * outward;
        const double* from = array.at(strip.lower) - (slope * n + offset) * outward;
        for_each_member(
            [&](double sign) {
              *to = sign * *from;  // which is all at the end of a row
              for (int i = 1; i < count; ++i) to[i] = sign * from[i];
              to += pitch, from += pitch;
            },
            signs);
      }
    });
  }

  std::array<std::array<std::array<bool, 3>, 2>, 3> reversed_{};  // [axis][end][component]
};

}  // namespace m1rad::detail
