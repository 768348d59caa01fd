// All five calls in a GPU kernel. It is compiled, and not run.
#include "../consumer/five_calls.hpp"

using Opacity = m1rad::OpacitySum<m1rad::Thomson, m1rad::FreeFree>;

template <class Real>
__global__ void kernel(m1rad::host::Radiation<Opacity> radiation, Real* values) {
  values[threadIdx.x] = five_calls(radiation, values[threadIdx.x]);
}

template __global__ void kernel(m1rad::host::Radiation<Opacity>, double*);
template __global__ void kernel(m1rad::host::Radiation<Opacity>, float*);
