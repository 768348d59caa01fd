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

  template <class Self, class F>
  M1RAD_HD static void terms(Self& self, const F& f) {
    f(self.cold), f(self.hot);
  }

  template <class Real, class Law = Cold,
            class = std::enable_if_t<detail::is_plain<Law> && detail::is_plain<Hot>>>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    return blend(at.T, [&](const auto& law) -> Opacities<Real> { return law(at); });
  }

  template <class Real>
  M1RAD_HD Means<Real> operator()(const Conditions<Real>& at,
                                  const Surroundings<Real>& around) const {
    return blend(at.T, [&](const auto& law) { return detail::means_of(law, at, around); });
  }

  // Each law's range matters only where that law has weight.
  template <class Real>
  M1RAD_HD detail::Mask<Real> outside_table(const Conditions<Real>& at) const {
    return (needs_cold(at.T) && detail::outside_table(cold, at)) ||
           (needs_hot(at.T) && detail::outside_table(hot, at));
  }

 private:
  // Of value_of(cold) and value_of(hot), each of which is found only if it has weight.
  template <class Real, class ValueOf>
  M1RAD_HD auto blend(const Real& T, const ValueOf& value_of) const {
    using detail::any, detail::select;
    using Values = decltype(value_of(cold));
    const detail::Mask<Real> cold_counts = needs_cold(T), hot_counts = needs_hot(T);
    const auto none = detail::filled<Values>(Real(0));
    const Values below = any(cold_counts) ? value_of(cold) : none;
    const Values above = any(hot_counts) ? value_of(hot) : none;
    Values kappa = select(cold_counts, below, above);
    const detail::Mask<Real> both = cold_counts && hot_counts;
    if (any(both)) {
      const Real w = hot_weight(T);
      kappa = select(both, (1 - w) * below + w * above, kappa);
    }
    return kappa;
  }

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
M1RAD_GUIDE JoinedOpacity(Cold, Hot, double, double)->JoinedOpacity<Cold, Hot>;

}  // namespace m1rad
