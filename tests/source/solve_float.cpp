#include "m1rad/source/implicit.hpp"
#include "source/solve.hpp"

namespace cells {

Outcome<double> solved_in_float(Cell& cell) {
  ExchangeInput<float, Vec3<float>> in{};
  const auto round = [](auto& wide, auto& narrow) { convert(wide, narrow), convert(narrow, wide); };
  round(cell.in.gas, in.gas);
  round(cell.in.radiation, in.radiation);
  round(cell.in.guess, in.guess);
  round(cell.in.dt, in.dt);
  round(cell.in.B, in.B);
  const Outcome<float> narrow = exchange(ImplicitExchange{}, M1{}, cell.medium, in);
  Outcome<double> outcome{{}, narrow.status};
  convert(narrow.state, outcome.state);
  return outcome;
}

}  // namespace cells
