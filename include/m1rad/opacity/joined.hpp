// One law for cold gas and another for hot gas, joined over a range of temperature. Within it the
// opacities are (1 - w) cold + w hot, with w = ln(T / T_low) / ln(T_high / T_low).
#pragma once

#include "m1rad/opacity/sum.hpp"

namespace m1rad {

template <class Cold, class Hot>
struct JoinedOpacity {
  Cold cold;
  Hot hot;
  double T_low, T_high;  // positive, in code units. Unless T_low < T_high, the laws meet at T_high

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    using detail::any, detail::select;
    const detail::Mask<Real> cold_counts = needs_cold(at.T), hot_counts = needs_hot(at.T);
    const Opacities<Real> none{Real(0), Real(0)};
    const Opacities<Real> below = any(cold_counts) ? cold(at) : none;
    const Opacities<Real> above = any(hot_counts) ? hot(at) : none;
    Opacities<Real> kappa = select(cold_counts, below, above);
    const detail::Mask<Real> both = cold_counts && hot_counts;
    if (any(both)) {
      const Real w = hot_weight(at.T);
      kappa = select(both, (1 - w) * below + w * above, kappa);
    }
    return kappa;
  }

  // Each law's range matters only where that law has weight.
  template <class Real>
  M1RAD_HD detail::Mask<Real> outside_table(const Conditions<Real>& at) const {
    return (needs_cold(at.T) && detail::outside_table(cold, at)) ||
           (needs_hot(at.T) && detail::outside_table(hot, at));
  }

 private:
  template <class Real>
  M1RAD_HD detail::Mask<Real> needs_cold(const Real& T) const {
    return T < detail::constant<Real>(T_high);
  }

  template <class Real>
  M1RAD_HD detail::Mask<Real> needs_hot(const Real& T) const {
    return T > detail::constant<Real>(T_low) || !needs_cold(T);
  }

  template <class Real>
  M1RAD_HD Real hot_weight(const Real& T) const {
    using detail::constant, detail::log;
    return log(T * constant<Real>(1 / T_low)) * constant<Real>(1 / std::log(T_high / T_low));
  }
};

template <class Cold, class Hot>
JoinedOpacity(Cold, Hot, double, double) -> JoinedOpacity<Cold, Hot>;

}  // namespace m1rad
