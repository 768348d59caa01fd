// Two ways to add absorption to a table of Rosseland means, which gives the whole extinction.
#pragma once

#include "m1rad/opacity/means.hpp"
#include "m1rad/opacity/ragged.hpp"

namespace m1rad {

// The absorption is that of `law`, and so is each of its other means but the extinction.
template <class Law>
struct AbsorbingAs {
  RaggedOpacity table;
  Law law;

  template <class Self, class F>
  M1RAD_HD static void terms(Self& self, const F& f) {
    f(self.table), f(self.law);
  }

  template <class Real, class Own = Law, class = std::enable_if_t<!detail::reads_surroundings<Own>>>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    return {law(at).absorption, table(at).extinction};
  }

  template <class Real>
  M1RAD_HD auto operator()(const Conditions<Real>& at, const Surroundings<Real>& around) const {
    auto found = detail::evaluated(law, at, around);
    found.extinction = table(at).extinction;
    return found;
  }

  template <class Real>
  M1RAD_HD detail::Mask<Real> outside_table(const Conditions<Real>& at) const {
    return table.outside_table(at) || detail::outside_table(law, at);
  }
};

// kappa = max(the table's chi - the law's chi, 0)
template <class Law>
struct AbsorbingAllBut : AbsorbingAs<Law> {
  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    using detail::max;
    const Real extinction = this->table(at).extinction;
    return {max(extinction - this->law(at).extinction, Real(0)), extinction};
  }
};

}  // namespace m1rad
