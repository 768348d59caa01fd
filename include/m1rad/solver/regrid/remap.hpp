// The weights with which one axis passes from a source's cells to another number of them, over the
// same extent. Along a periodic axis the source's indices run beyond its ends.
#pragma once

#include <algorithm>
#include <vector>

#include "m1rad/block/box.hpp"
#include "m1rad/core/tensor.hpp"

namespace m1rad::detail {

struct SourceWeight {
  int index;
  double weight;
  double offset = 0;  // of an overlap's centre from the source cell's, in that one's widths
};
using SourceWeights = std::vector<SourceWeight>;

// `at_face` interpolates by cubics, and `over_cell` is the difference of that for a cumulative sum.
// So differences commute with them: a field that takes the first along its direction, and the
// second across it, keeps div B = 0.
struct Remap {
  int source_cells, cells;
  bool periodic;

  // A face's place among the source's.
  [[nodiscard]] double place(int face) const { return 1.0 * face * source_cells / cells; }

  // The source's cells that all weights of the cells from <= n < to read, and their neighbours.
  [[nodiscard]] std::pair<int, int> reach(int from, int to) const {
    const int lower = first_node(place(from)) - 1, upper = first_node(place(to)) + nodes();
    if (wraps()) return {lower, upper};
    return {std::max(lower, 0), std::min(upper, source_cells)};
  }

  // The source's cells in which a cell lies, weighted by length.
  [[nodiscard]] SourceWeights overlaps(int cell) const {
    const double a = place(cell), b = place(cell + 1);
    SourceWeights all;
    for (auto m = static_cast<int>(a); m < b; ++m) {
      const double lower = max<double>(a, m), upper = min<double>(b, m + 1);
      all.push_back({m, upper - lower, (lower + upper) / 2 - (m + 0.5)});
    }
    return all;
  }

  // Of the source's faces.
  [[nodiscard]] SourceWeights at_face(int face) const { return lagrange(place(face)); }

  // Of the source's cells, for the mean over one.
  [[nodiscard]] SourceWeights over_cell(int cell) const {
    const double a = place(cell), b = place(cell + 1);
    const SourceWeights lower = lagrange(a), upper = lagrange(b);
    SourceWeights all;
    for (int m = lower.front().index; m < upper.back().index; ++m) {
      const auto summed = [m](const SourceWeights& faces) {
        double share = 0;
        for (const SourceWeight& face : faces) share += face.index > m ? face.weight : 0;
        return share;
      };
      all.push_back({m, (summed(upper) - summed(lower)) / (b - a)});
    }
    return all;
  }

  [[nodiscard]] bool wraps() const { return periodic && source_cells > 1; }

 private:
  [[nodiscard]] int nodes() const { return wraps() ? 4 : std::min(4, source_cells + 1); }

  [[nodiscard]] int first_node(double x) const {
    const int centred = static_cast<int>(x) - 1;
    return wraps() ? centred : std::clamp(centred, 0, source_cells + 1 - nodes());
  }

  [[nodiscard]] SourceWeights lagrange(double x) const {
    const int first = first_node(x), end = first + nodes();
    SourceWeights all;
    for (int p = first; p < end; ++p) {
      double weight = 1;
      for (int q = first; q < end; ++q) weight *= q == p ? 1 : (x - q) / (p - q);
      all.push_back({p, weight});
    }
    return all;
  }
};

// Calls f(index, weight, offsets) for each combination of the three axes' weights.
template <class F>
void for_each_source(const SourceWeights& x, const SourceWeights& y, const SourceWeights& z,
                     const F& f) {
  for (const SourceWeight& k : z) {
    for (const SourceWeight& j : y) {
      for (const SourceWeight& i : x)
        f(Index{i.index, j.index, k.index}, i.weight * j.weight * k.weight,
          Vec3<double>{i.offset, j.offset, k.offset});
    }
  }
}

}  // namespace m1rad::detail
