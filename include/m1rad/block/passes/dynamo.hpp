// The mean-field dynamo's drive. It is slow beside a step, so it is found once, from the step's
// first state. constrained_transport.hpp applies it.
#pragma once

#include "m1rad/block/storage.hpp"

namespace m1rad::detail {

// The array of moments spans the grid in theta. The driver sums it over the ranks.
struct WeighCells {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const Real mass = View<GasState, Layout::rows>(b.start.cells).load(at).rho * b.mesh.sqrt_g(at);
    b.dynamo_moments.store(at, {mass, mass * square(b.dynamo_sites.load(at).z)});
  }
};

// On the first row, where it leaves the sums over theta. In order, no bit depends on the ranks.
struct SumOverTheta {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    DynamoMoments<Real> sum{Real(0.0), Real(0.0)};
    for (int j = 0; j < b.mesh.extent[1]; ++j) sum = sum + b.dynamo_moments.load(at, 1, j);
    b.dynamo_moments.store(at, sum);
  }
};

struct DriveDynamo {
  DynamoRates rates;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    DynamoMoments<Real> sum = b.dynamo_moments.load(at, 1, -at.j);
    auto cell = b.start.cells.load(at);
    b.dynamo_drive.store(
        at, at.live(),
        dynamo_drive(rates, b.dynamo_sites.load(at), sum.mass_z2 / sum.mass, cell.gas.u, cell.B,
                     cell.gas.p + b.system.comoving_energy(cell) / 3));
  }
};

}  // namespace m1rad::detail
