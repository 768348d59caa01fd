#include "m1rad/source/implicit.hpp"
#include "m1rad/source/photons.hpp"
#include "source/lanes.hpp"
#include "source/plasma_cells.hpp"

namespace cells {
namespace {

template <class Real>
auto with_photons(const Medium<Plasma>& medium, const Real& photons) {
  return counted(surrounded(medium, filled<Surroundings<Real>>(Real(0)), Real(1)), photons);
}

template <class Real>
Real photons_in(const Medium<Plasma>& plasma, const ExchangeInput<Real, Vec3<Real>>& in,
                const Real& before, const Exchanged<Real>& state) {
  auto medium = with_photons(plasma, before);
  medium.opacity.around.b2 = comoving_field2(in.B, state.gas.u);
  return photons_after(medium, state.gas, state.comoving.J, reduced(state.radiation), in.dt);
}

}  // namespace

PlasmaOutcome solved(const Medium<Plasma>& medium, const PlasmaCell& cell) {
  const Outcome<double> outcome =
      exchange(ImplicitExchange{}, M1{}, with_photons(medium, cell.photons), cell.in);
  return {outcome, photons_in(medium, cell.in, cell.photons, outcome.state)};
}

std::vector<PlasmaOutcome> attempted_in_packs(const Medium<Plasma>& medium,
                                              const std::vector<PlasmaCell>& list) {
  std::vector<PlasmaOutcome> results(list.size());
  for (std::size_t first = 0; first < list.size(); first += pack_width) {
    ExchangeInput<Pack, Vec3<Pack>> in{};
    Pack before(0.0);
    for (int lane = 0; lane < pack_width; ++lane) {
      const PlasmaCell& cell = list[std::min(first + lane, list.size() - 1)];
      set_input_lane(in, lane, cell.in);
      lane_in(before, lane) = cell.photons;
    }
    const Attempt<Pack> attempt =
        attempt_exchange(ImplicitExchange{}, M1{}, with_photons(medium, before), in);
    const Pack after = photons_in(medium, in, before, attempt.state);
    for (int lane = 0; lane < pack_width && first + lane < list.size(); ++lane) {
      auto& [outcome, photons] = results[first + lane];
      get_lane(attempt.state, lane, outcome.state);
      outcome.status = (bits_of(attempt.solved) >> lane & 1U) != 0 ? Status::ok : Status::failed;
      photons = lane_in(after, lane);
    }
  }
  return results;
}

}  // namespace cells
