// A user's law in a kernel. Only Callable may compile.
#include "m1rad/gpu.hpp"
#include "m1rad/host.hpp"

using namespace m1rad;

struct Callable {
  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    using namespace m1rad::math;
    const Real x = exp(-abs(log(at.T))) + sqrt(pow(at.T, 1.5)) +
                   tanh(atan(acos(cos(sin(tan(asinh(sinh(cosh(at.T)))))))));
    return {min(x, at.rho), select(x > 1, max(x, at.rho), at.rho)};
  }
};

struct Unmarked {
  template <class Real>
  Opacities<Real> operator()(const Conditions<Real>& at) const {
    return {at.rho, at.rho};
  }
};

using InSum = OpacitySum<Thomson, Unmarked>;
using Pointer = OpacityFunction<Opacities<double> (*)(const Conditions<double>&)>;

__global__ void kernel(host::Radiation<LAW> radiation, host::Geometry<double> at,
                       host::Primitives<double> P, double* extinction) {
  *extinction = radiation.to_fluid_frame(at, P).extinction;
}
