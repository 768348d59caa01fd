// A stage of uniform gas and light, through the calls for a block.
#pragma once

#include <m1rad/host.hpp>

// What went wrong, or nullptr. `fields` has 8 cells and 3 ghost cells at each end.
template <class Opacity, class Metric>
const char* block_calls(const m1rad::Medium<Opacity>& medium, const Metric& gcov,
                        const m1rad_fields& fields, m1rad::host::Tally& tally) {
  namespace host = m1rad::host;
  const int cells = 8, ghosts = 3;
  const double dx = 1, dt = 0.1;
  // clang-format off
  const host::Radiation radiation{medium, host::harm};
  host::Block block(radiation, host::BlockOptions{{cells, 1, 1}, ghosts, {dx, 1, 1}});
  block.set_metric([&](int where, int i, int j, int k) { return host::geometry(gcov(where, i, j, k)); });
  block.set_floors([](int /*i*/, int /*j*/, int /*k*/) { return host::CellFloor{1e-6, 1e-12, 1e-20}; });
  // clang-format on
  block.share_pressure(fields);
  tally += block.fluxes(fields, dt);
  block.entropy_fluxes(fields);
  tally += block.exchange(fields, dt);
  if (block.error() != nullptr) return block.error();
  return nullptr;
}
