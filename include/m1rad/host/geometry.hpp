// The geometry at a point, from a host's own numbers. A tensor is anything that can be read as
// t[i][j] or as t(i, j), with time as index 0.
#pragma once

#include <cstddef>

#include "m1rad/metric/frame.hpp"

namespace m1rad {
namespace detail {

template <class Tensor, class... Indices>
M1RAD_HD inline auto component(const Tensor& tensor, int first, Indices... rest) {
  if constexpr (std::is_invocable_v<const Tensor&, int, Indices...>) {
    return tensor(first, rest...);
  } else if constexpr (sizeof...(rest) == 0) {
    return tensor[first];
  } else {
    return component(tensor[first], rest...);
  }
}

// The place of (m, n) among 00 01 02 03 11 12 13 22 23 33.
M1RAD_HD constexpr int packed_index(int m, int n) {
  const int low = m < n ? m : n;
  return low * (5 - low) / 2 + m + n;
}

// The upper triangle of the last two indices.
template <class Tensor, class... Leading>
M1RAD_HD inline auto symmetric_part(const Tensor& tensor, Leading... leading) {
  const auto at = [&](int mu, int nu) { return component(tensor, leading..., mu, nu); };
  return Sym4<decltype(at(0, 0))>{at(0, 0),
                                  {at(0, 1), at(0, 2), at(0, 3)},
                                  {at(1, 1), at(1, 2), at(1, 3), at(2, 2), at(2, 3), at(3, 3)}};
}

template <class Real>
M1RAD_HD inline Sym4<Real> symmetric_part(const Sym4<Real>& tensor) {
  return tensor;
}

// On an axis or at an origin a coordinate line has no length. The frame there stays finite.
template <class Real>
M1RAD_HD inline Frame<Real> regular_frame(Sym4<Real> g) {
  const Real least = tiny<Real>() / epsilon<Real>();
  g.ss.yy = max(g.ss.yy, least);
  g.ss.zz = max(g.ss.zz, least);
  g.ss.xx = max(g.ss.xx, least);
  return frame_of(g);
}

// Whether that had to give a line its length.
M1RAD_HD inline bool is_degenerate(const Frame<double>& frame) {
  const double shortest = min(frame.cotriad.xx, min(frame.cotriad.yy, frame.cotriad.zz));
  return square(shortest) < 2 * tiny<double>() / epsilon<double>();
}

}  // namespace detail

namespace host {

// A metric whose ten components lie `stride` apart. It refers to them.
template <class Real>
struct PackedMetric {
  const Real* first;
  std::ptrdiff_t stride = 1;

  M1RAD_HD Real operator()(int m, int n) const {
    return first[stride * detail::packed_index(m, n)];
  }
};

template <class Real, class... Stride>
M1RAD_GUIDE PackedMetric(const Real*, Stride...)->PackedMetric<Real>;

// Made by `geometry`. A host may store it, but not read it.
template <class Real>
struct Geometry {
  detail::Frame<Real> frame;
  Real volume;          // weight / lapse
  bool sliced = false;  // energies are the normal observer's, as in the 3+1 convention
};

// From g_{mu nu}, for a host whose conserved variables and fluxes carry sqrt(-g).
template <class Metric>
M1RAD_HD M1RAD_FLATTEN inline auto geometry(const Metric& g) {
  const auto frame = detail::regular_frame(detail::symmetric_part(g));
  return Geometry<std::remove_const_t<decltype(frame.lapse)>>{frame, detail::volume_element(frame)};
}

// For a host whose variables carry `weight`: its own value of sqrt(-g), or 1.
template <class Metric, class Weight>
M1RAD_HD M1RAD_FLATTEN inline auto geometry(const Metric& g, const Weight& weight) {
  auto at = geometry(g);
  at.volume = static_cast<decltype(at.volume)>(weight) / at.frame.lapse;
  return at;
}

// Gamma^l_{m n}, read as (l, m, n). It refers to its argument.
template <class Tensor>
struct Connection {
  const Tensor& components;
};

// d g_{m n} / d x^(d+1) of a stationary metric, read as (d, m, n) with d = 0, 1, 2.
template <class Tensor>
struct MetricDerivatives {
  const Tensor& components;
};

template <class Tensor>
M1RAD_GUIDE Connection(const Tensor&)->Connection<Tensor>;
template <class Tensor>
M1RAD_GUIDE MetricDerivatives(const Tensor&)->MetricDerivatives<Tensor>;

}  // namespace host
}  // namespace m1rad
