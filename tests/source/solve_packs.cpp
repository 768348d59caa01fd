#include "m1rad/source/implicit.hpp"
#include "source/lanes.hpp"
#include "source/solve.hpp"

namespace cells {

std::vector<Outcome<double>> attempted_in_packs(const std::vector<Cell>& list) {
  const Cell& model = list.front();
  std::vector<Outcome<double>> outcomes(list.size());
  for (std::size_t first = 0; first < list.size(); first += pack_width) {
    Medium<Law<Pack>> medium{model.medium.gas, model.medium.a_rad, {}};
    ExchangeInput<Pack, Vec3<Pack>> in{};
    for (int lane = 0; lane < pack_width; ++lane) {
      const Cell& cell = list[std::min(first + lane, list.size() - 1)];
      set_lane(medium.opacity, lane, cell.medium.opacity);
      set_input_lane(in, lane, cell.in);
    }
    const ImplicitExchange source;
    const Attempt<Pack> attempt =
        model.eddington    ? attempt_exchange(source, Eddington{}, medium, in)
        : has_field(model) ? attempt_exchange(source, M1{}, medium, in)
                           : attempt_exchange(source, M1{}, medium, without_field(in));
    for (int lane = 0; lane < pack_width && first + lane < list.size(); ++lane) {
      Outcome<double>& outcome = outcomes[first + lane];
      get_lane(attempt.state, lane, outcome.state);
      outcome.status = lanes_of(indicator(attempt.solved))[lane] > 0 ? Status::ok : Status::failed;
      if (outcome.status == Status::ok && lanes_of(indicator(attempt.outside_table))[lane] > 0)
        outcome.status = Status::outside_table;
    }
  }
  return outcomes;
}

}  // namespace cells
