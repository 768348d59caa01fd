// A law must mean the same for every real type.
#pragma once

#include "m1rad/core/pack.hpp"
#include "m1rad/opacity/range.hpp"
#include "support/catch.hpp"

// Floats and each lane of a pack give the double's value, and dual numbers its derivatives.
template <class Law>
void check_real_types(const Law& law, const m1rad::Conditions<double>& at) {
  using namespace m1rad;
  using detail::lanes_of, detail::Pack;
  using Varied = detail::Dual<Pack, 3>;
  const auto total = [](const auto& kappa) { return kappa.absorption + 2 * kappa.extinction; };
  const auto value = [&](const Vec3<double>& x) {
    return total(law(Conditions<double>{x.x, x.y, x.z}));
  };

  const Conditions<float> single{float(at.rho), float(at.T), float(at.T_rad)};
  CHECK(total(law(single)) == Approx(total(law(at))).epsilon(1e-4));

  detail::Lanes spread{};
  for (int lane = 0; lane < detail::pack_width; ++lane) spread[lane] = 1 + 0.9 * lane;
  const Pack factor = detail::load_pack(spread.data());
  const Conditions<Pack> packed{at.rho * factor, at.T * factor, at.T_rad / factor};
  const Varied varied =
      total(law(Conditions<Varied>{Varied::variable(packed.rho, 0), Varied::variable(packed.T, 1),
                                   Varied::variable(packed.T_rad, 2)}));
  const auto outside = lanes_of(detail::indicator(detail::outside_table(law, packed)));
  for (int lane = 0; lane < detail::pack_width; ++lane) {
    const Vec3<double> x{at.rho * spread[lane], at.T * spread[lane], at.T_rad / spread[lane]};
    CHECK(lanes_of(total(law(packed)))[lane] == Approx(value(x)).epsilon(1e-13));
    CHECK(lanes_of(varied.value)[lane] == Approx(value(x)).epsilon(1e-13));
    CHECK((outside[lane] > 0) == detail::outside_table(law, Conditions<double>{x.x, x.y, x.z}));
    for (int i = 0; i < 3; ++i) {
      const Vec3<double> step = 1e-6 * x[i] * detail::unit_vector<double>(i);
      CHECK(lanes_of(varied.slope[i])[lane] * x[i] ==
            Approx((value(x + step) - value(x - step)) / 2e-6).margin(1e-7 * value(x)));
    }
  }
}
