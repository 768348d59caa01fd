// Opacity from a table whose isotherms each have their own nodes in x = ln(rho / T^n_T). The
// logarithm of each mean per mass is interpolated linearly in x along two isotherms, and then in
// ln T between them. Beyond its ends an isotherm keeps its value, and beyond the first or the last
// isotherm the opacity per mass keeps its value at the same density.
#pragma once

#include "m1rad/opacity/axis.hpp"
#include "m1rad/opacity/lanewise.hpp"
#include "m1rad/opacity/sum.hpp"

namespace m1rad {
namespace detail {

// ln(opacity per mass) along an isotherm, as a straight line through a node.
template <class Real>
struct IsothermPiece {
  Real x;
  Opacities<Real> value, slope;

  M1RAD_HD Opacities<Real> at(const Real& where) const { return value + (where - x) * slope; }

  M1RAD_RECORD(x, value, slope)
};

// The two isotherms around a point.
template <class Real>
struct RaggedPatch {
  Real ln_T, per_ln_T;
  IsothermPiece<Real> cold, hot;
  M1RAD_RECORD(ln_T, per_ln_T, cold, hot)
};

// A point this near a node, in x or in ln T, is on the node: rounding does not put it outside.
template <class Real>
inline constexpr double node_slack = is_single<Real> ? 1e-4 : 1e-9;

}  // namespace detail

struct IsothermNode {
  double x;
  Opacities<double> ln_per_mass;
  bool filled;  // the value stands in for a missing one
};

// A view in code units: it owns none of the arrays.
struct RaggedOpacity {
  TableAxis T;
  const int* starts;          // isotherm j has the nodes from starts[j] to before starts[j + 1]
  const IsothermNode* nodes;  // two or more on each isotherm, with rising x
  double n_T;                 // 3 for a table in log R, and 0 for one in rho

  template <class F>
  void for_each_array(const F& f) {
    f(T.ln_nodes, T.size), f(nodes, starts[T.size]), f(starts, T.size + 1);
  }

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    using detail::exp;
    const Real ln_T = detail::ln_within(T, at.T);
    const Real x = x_of(at.rho, ln_T);
    const auto patch = detail::lanewise<detail::RaggedPatch>(
        [this](double a, double b) { return patch_at(a, b); }, x, ln_T);
    const Opacities<Real> cold = patch.cold.at(x);
    const Real t = (ln_T - patch.ln_T) * patch.per_ln_T;
    const Opacities<Real> ln_kappa = cold + t * (patch.hot.at(x) - cold);
    return {at.rho * exp(ln_kappa.absorption), at.rho * exp(ln_kappa.extinction)};
  }

  // Set beyond an edge, and wherever a filled node has weight.
  template <class Real>
  M1RAD_HD detail::Mask<Real> outside_table(const Conditions<Real>& at) const {
    using detail::log, detail::max;
    const Real ln_T = log(max(at.T, detail::tiny<Real>()));
    const auto outside = [this](double a, double b) {
      return covers(a, b, detail::node_slack<Real>) ? 0.0 : 1.0;
    };
    return detail::lanewise<detail::Number>(outside, x_of(at.rho, ln_T), ln_T) > Real(0);
  }

 private:
  template <class Real>
  M1RAD_HD Real x_of(const Real& rho, const Real& ln_T) const {
    using detail::log, detail::max;
    return log(max(rho, detail::tiny<Real>())) - detail::constant<Real>(n_T) * ln_T;
  }

  // The first of the two nodes of isotherm j that are around x, or nearest to it.
  M1RAD_HD const IsothermNode* pair_at(int j, double x) const {
    const IsothermNode* row = nodes + starts[j];
    return row + detail::interval([row](int i) { return row[i].x; }, starts[j + 1] - starts[j], x);
  }

  M1RAD_HD detail::IsothermPiece<double> piece_at(int j, double x) const {
    const IsothermNode* pair = pair_at(j, x);
    const IsothermNode& from = pair[x > pair[1].x ? 1 : 0];
    const double per_x = x < pair[0].x || x > pair[1].x ? 0 : 1 / (pair[1].x - pair[0].x);
    return {from.x, from.ln_per_mass, per_x * (pair[1].ln_per_mass - pair[0].ln_per_mass)};
  }

  M1RAD_HD detail::RaggedPatch<double> patch_at(double x, double ln_T) const {
    const int j = detail::interval(T, ln_T);
    const double* y = T.ln_nodes + j;
    return {y[0], 1 / (y[1] - y[0]), piece_at(j, x), piece_at(j + 1, x)};
  }

  // Whether y lies between two nodes, and each of them that has weight there is known.
  M1RAD_HD static bool rests_on(double y, double low, bool low_known, double high, bool high_known,
                                double slack) {
    return y >= (low_known ? low : high) - slack && y <= (high_known ? high : low) + slack &&
           (low_known || high_known);
  }

  M1RAD_HD bool isotherm_covers(int j, double x, double slack) const {
    const IsothermNode* pair = pair_at(j, x);
    return rests_on(x, pair[0].x, !pair[0].filled, pair[1].x, !pair[1].filled, slack);
  }

  M1RAD_HD bool covers(double x, double ln_T, double slack) const {
    const int j = detail::interval(T, ln_T);
    return rests_on(ln_T, T.ln_nodes[j], isotherm_covers(j, x, slack), T.ln_nodes[j + 1],
                    isotherm_covers(j + 1, x, slack), slack);
  }
};

}  // namespace m1rad
