// Opacity from a (rho, T) table. The logarithm of each mean per mass is interpolated bilinearly in
// (ln rho, ln T), so a power law is reproduced exactly. Beyond an edge the opacity per mass keeps
// its value at the edge, and `outside_table` is set.
#pragma once

#include "m1rad/opacity/axis.hpp"
#include "m1rad/opacity/lanewise.hpp"
#include "m1rad/opacity/sum.hpp"

namespace m1rad {
namespace detail {

// The four nodes around a point: their extent, and ln(opacity per mass) at each.
template <class Real>
struct TablePatch {
  Real ln_rho, ln_T, per_ln_rho, per_ln_T;
  Opacities<Real> at00, at01, at10, at11;
  M1RAD_RECORD(ln_rho, ln_T, per_ln_rho, per_ln_T, at00, at01, at10, at11)
};

}  // namespace detail

// A view: it owns none of the arrays.
struct TabulatedOpacity {
  TableAxis rho, T;
  const Opacities<double>* ln_per_mass;  // at [i_rho * T.size + i_T]

  template <class F>
  void for_each_array(const F& f) {
    f(rho.ln_nodes, rho.size), f(T.ln_nodes, T.size), f(ln_per_mass, rho.size * T.size);
  }

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    using detail::exp;
    const Real ln_rho = detail::ln_within(rho, at.rho);
    const Real ln_T = detail::ln_within(T, at.T);
    const auto patch = detail::lanewise<detail::TablePatch>(
        [this](double x, double y) { return patch_at(x, y); }, ln_rho, ln_T);
    const Real s = (ln_rho - patch.ln_rho) * patch.per_ln_rho;
    const Real t = (ln_T - patch.ln_T) * patch.per_ln_T;
    const Opacities<Real> thin = patch.at00 + t * (patch.at01 - patch.at00);
    const Opacities<Real> dense = patch.at10 + t * (patch.at11 - patch.at10);
    const Opacities<Real> ln_kappa = thin + s * (dense - thin);
    return {at.rho * exp(ln_kappa.absorption), at.rho * exp(ln_kappa.extinction)};
  }

  template <class Real>
  M1RAD_HD detail::Mask<Real> outside_table(const Conditions<Real>& at) const {
    return beyond(rho, at.rho) || beyond(T, at.T);
  }

 private:
  template <class Real>
  M1RAD_HD static detail::Mask<Real> beyond(const TableAxis& axis, const Real& x) {
    return x < detail::constant<Real>(axis.first) || x > detail::constant<Real>(axis.last);
  }

  M1RAD_HD detail::TablePatch<double> patch_at(double ln_rho, double ln_T) const {
    const int i = detail::interval(rho, ln_rho);
    const int j = detail::interval(T, ln_T);
    const double* x = rho.ln_nodes + i;
    const double* y = T.ln_nodes + j;
    const Opacities<double>* thin = ln_per_mass + i * T.size + j;
    const Opacities<double>* dense = thin + T.size;
    return {x[0], y[0], 1 / (x[1] - x[0]), 1 / (y[1] - y[0]), thin[0], thin[1], dense[0], dense[1]};
  }
};

}  // namespace m1rad
