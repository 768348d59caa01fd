// All five calls in a GPU kernel. It is compiled, and not run.
#include "../../scheme/one_cell.hpp"
#include "../consumer/additions.hpp"
#include "../consumer/five_calls.hpp"

using Opacity = m1rad::OpacitySum<m1rad::Thomson, m1rad::FreeFree>;

template <class Real>
__global__ void kernel(m1rad::host::Radiation<Opacity> radiation, Real* values) {
  values[threadIdx.x] = five_calls(radiation, values[threadIdx.x]);
}

template __global__ void kernel(m1rad::host::Radiation<Opacity>, double*);
template __global__ void kernel(m1rad::host::Radiation<Opacity>, float*);

// The calls for photons and viscosity.
using Plasma = m1rad::OpacitySum<m1rad::Compton, m1rad::Bremsstrahlung>;

__global__ void additions(m1rad::host::Radiation<Plasma> radiation,
                          m1rad::host::Geometry<double> at, m1rad::host::Conserved<double> U,
                          m1rad::host::Primitives<double> P, double* values) {
  const double flat[4][4][4] = {};
  values[0] = photon_calls(radiation, at, U, P, values[0], 1.0) +
              viscous_calls(at, m1rad::host::Connection{flat}, P.radiation, {});
}

// And a whole stage of one cell.
template <class Real>
__global__ void stage(one_cell::Traced system, one_cell::Line<Real>* lines) {
  lines[threadIdx.x].cells[0] = one_cell::stepped(system, lines[threadIdx.x], Real(0.5));
}

template __global__ void stage(one_cell::Traced, one_cell::Line<float>*);
