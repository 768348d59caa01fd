// A law from a function that takes doubles only, such as a host code's own opacity routine:
//   Opacities<double> function(const Conditions<double>& at);
// It is called lane by lane and differenced. A generic lambda needs no wrapper, and is faster.
#pragma once

#include "m1rad/opacity/lanewise.hpp"
#include "m1rad/opacity/sum.hpp"

#ifdef M1RAD_ON_GPU
// It is defined nowhere. So a kernel that would call through a host's pointer does not build.
extern "C" __device__ void m1rad_OpacityFunction_on_a_gpu_needs_a_functor_and_not_a_pointer();
#endif

namespace m1rad {

template <class Function>
struct OpacityFunction {
  Function function;

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    const auto value = [this](double rho, double T, double T_rad) {
      return guarded({rho, T, T_rad});
    };
    Opacities<Real> kappa = detail::lanewise<Opacities>(value, at.rho, at.T, at.T_rad);
    if constexpr (detail::is_dual_number<Real>) {
      const Vec3<Real> x{at.rho, at.T, at.T_rad};
      for (int i = 0; i < 3; ++i) {
        const auto slope = [this, i](auto... v) { return derivative({v...}, i); };
        kappa = kappa + (x[i] - x[i].value) * detail::lanewise<Opacities>(slope, x.x, x.y, x.z);
      }
    }
    return kappa;
  }

 private:
  // Idle lanes and rejected trials may hold anything. The function sees none of it.
  M1RAD_HD Opacities<double> guarded(const Vec3<double>& x) const {
#ifdef M1RAD_ON_GPU
    if (std::is_pointer_v<Function>)
      m1rad_OpacityFunction_on_a_gpu_needs_a_functor_and_not_a_pointer();
#endif
    using detail::is_finite;
    if (!(is_finite(x.x) && is_finite(x.y) && x.x > 0 && x.y > 0)) return {0, 0};
    return function(Conditions<double>{x.x, x.y, is_finite(x.z) ? x.z : 0});
  }

  // d function / d x_i at x = (rho, T, T_rad), by a central difference; 0 at x_i = 0.
  M1RAD_HD Opacities<double> derivative(const Vec3<double>& x, int i) const {
    const double step = 1e-5 * x[i];
    if (step < detail::tiny<double>()) return {0, 0};
    const auto at = [&](double offset) {
      return guarded(x + offset * detail::unit_vector<double>(i));
    };
    return (0.5 / step) * (at(step) - at(-step));
  }
};

template <class Function>
M1RAD_GUIDE OpacityFunction(Function)->OpacityFunction<Function>;

}  // namespace m1rad
