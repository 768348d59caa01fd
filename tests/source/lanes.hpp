// Moving one cell's exchange into a lane of a pack.
#pragma once

#include "m1rad/core/pack.hpp"
#include "m1rad/source/exchange.hpp"

namespace cells {

using namespace m1rad;
using namespace m1rad::detail;

template <class PackField>
inline void set_input_lane(ExchangeInput<Pack, PackField>& pack, int lane,
                           const ExchangeInput<double, Vec3<double>>& in) {
  set_lane(pack.gas, lane, in.gas);
  set_lane(pack.radiation, lane, in.radiation);
  set_lane(pack.guess, lane, in.guess);
  set_lane(pack.dt, lane, in.dt);
  if constexpr (!std::is_same_v<PackField, NoField>) set_lane(pack.B, lane, in.B);
}

}  // namespace cells
