// Gives a block the state of another grid, with that grid's mass and energy.
#pragma once

#include "m1rad/solver/driver/initial_field.hpp"
#include "m1rad/solver/driver/patch.hpp"
#include "m1rad/solver/regrid/exact_sum.hpp"
#include "m1rad/solver/regrid/interpolation.hpp"

namespace m1rad::detail {

// With these factors on its density, its heat and its magnetic energy.
inline State scaled(State s, double dense, double hot, double magnetic = 1) {
  s.rho *= dense, s.p *= hot, s.Ehat *= hot, s.Fhat = hot * s.Fhat, s.B = sqrt(magnetic) * s.B;
  return s;
}

// Each component is within its neighbours' range, but a length or a rounded mean need not be.
inline State within_bounds(State s, const Parameters& p) {
  const double most = square(p.limits.lorentz_ceiling) - 1;
  if (norm2(s.u) > most) s.u = sqrt(most / norm2(s.u)) * s.u;
  for (std::size_t n = 0; n < p.tracers.size(); ++n)
    s.tracers[n] = std::clamp(s.tracers[n], p.tracers[n].least, p.tracers[n].most);
  return s;
}

// A number from -1 to 1 that depends only on the seed and the cell's place (SplitMix64).
inline double noise_at(std::uint64_t seed, std::int64_t place) {
  std::uint64_t x = (seed << 40U ^ static_cast<std::uint64_t>(place)) * 0x9e3779b97f4a7c15U;
  x = (x ^ x >> 30U) * 0xbf58476d1ce4e5b9U, x = (x ^ x >> 27U) * 0x94d049bb133111ebU;
  return std::ldexp(static_cast<double>((x ^ x >> 31U) >> 11U), -52) - 1;
}

// Its calls are collective, and throw InputError.
class Regridding {
 public:
  // Sets the faces. The cells are perturbed if they resolve an axis that the source did not.
  M1RAD_COLD Regridding(const Problem& problem, const Domain& domain, const StateStorage& state,
                        const SourceGrid& source)
      : passes_(*problem.passes), metric_(*problem.metric), domain_(domain), state_(state) {
    std::unique_ptr<Interpolation> from;
    domain.ranks.together<InputError>(
        [&] { from = std::make_unique<Interpolation>(passes_, metric_, domain, source); });
    wanted_ = exact_sum(from->totals(), domain.ranks);
    double amplitude = 0;
    for (const int d : domain.directions)
      amplitude = source.cells[d] == 1 ? source.perturbation.amplitude : amplitude;
    domain.block.for_each([&](const Index& cell) {
      const double noise = noise_at(source.perturbation.seed, place_in(domain.grid.box(), cell));
      cells_.push_back(
          within_bounds(scaled(from->state(cell), 1, 1 + amplitude * noise), problem.parameters));
      for_each_internal([&](int n) { internal_.push_back(from->mean(cell, n)); });
    });
    if (passes_.has(trait::field)) set_field(*from);
  }

  // Sets the cells. The interpolation is off by O(dx^2) in the totals, so one factor on all
  // densities restores the mass, and one on p and Ehat the energy. B.B follows that one by its
  // share of the two energies: at low beta, its error would take all the heat. Beyond a factor of 2
  // the rest counts as a floor.
  M1RAD_COLD void conserve(Ledger& ledger) const {
    const double dense = wanted_.mass / set_cells(1, 1, 1).mass;
    const double energy = set_cells(dense, 1, 1).energy;
    const double heat = set_cells(dense, 2, 1).energy - energy;
    const double field =
        passes_.has(trait::field) ? max(set_cells(dense, 1, 2).energy - energy, 0.0) : 0;
    const double share = heat > 0 ? field / (heat + field) : 0;
    const double exact = 1 + (wanted_.energy - energy) / (heat + share * field);
    const double hot = heat > 0 ? std::clamp(exact, 0.5, 2.0) : 1, magnetic = 1 + share * (hot - 1);
    const double added = set_cells(dense, hot, magnetic).energy - wanted_.energy;
    for (int d = 0; d < 3 && field > 0; ++d) {
      const Copy scale{state_.faces[d], state_.faces[d], domain_.places(on_faces(d)), 0, 1, 0,
                       sqrt(magnetic)};
      passes_.memory->copy(&scale, 1, domain_.block);
    }
    if (hot == exact) return;
    ledger.repairs["floor"] += domain_.grid.box().size(), ledger.added.energy += added;
    ledger.added_by["floor"].gas_energy += added, ledger.added_outside["floor"].gas_energy += added;
  }

 private:
  template <class F>
  void for_each_internal(const F& f) const {
    for (std::size_t n = 0; n < passes_.cell.size(); ++n)
      if (passes_.cell[n].is(is::internal)) f(static_cast<int>(n));
  }

  [[nodiscard]] Span mapped(const Span& array, const Box& box, bool changed) const {
    return passes_.memory->mapped(array, box, changed);
  }

  void set_field(const Interpolation& from) {
    PerAxis<Span> faces;
    for (int d = 0; d < 3; ++d) {
      const Box all = domain_.places(on_faces(d));
      faces[d] = mapped(state_.faces[d], all, true);
      all.for_each([&](const Index& face) { faces[d](face) = from.flux(d, face); });
    }
    const Ghosts ghosts(metric_, domain_, *passes_.memory);
    const Ring ring = ghosts.ring();
    if (ring.exists()) ghosts.extend_axial_flux(state_.faces[ring.axial]);
    for (int d = 0; d < 3; ++d)
      faces[d] = mapped(state_.faces[d], domain_.places(on_faces(d), 1), false);
    const FaceFluxes flux = [&faces](int d, const Index& face) { return faces[d](face); };
    domain_.block.for_each([&](const Index& cell) {
      cells_[place_in(domain_.block, cell)].B = field_in(metric_, domain_, cell, flux, ring);
    });
  }

  // With these factors. Returns the grid's totals.
  [[nodiscard]] Budget set_cells(double dense, double hot, double magnetic) const {
    const Span cells = mapped(state_.cells, domain_.block, true);
    const Span U = mapped(state_.conserved, domain_.block, true);
    std::vector<Totals> each;
    auto internal = internal_.begin();
    domain_.ranks.together<InputError>([&] {
      domain_.block.for_each([&](const Index& cell) {
        const State state = scaled(cells_[each.size()], dense, hot, magnetic);
        set_checked(passes_, cells, cell, state, "regridded",
                    metric_.point(domain_.grid.centre(cell)));
        for_each_internal([&](int n) { cells(cell, n) = *internal++; });
        passes_.derive(cells, U, cell, true);
        each.push_back(totals_in(passes_, metric_, domain_.grid, U, cell));
      });
    });
    return exact_sum(each, domain_.ranks);
  }

  const Passes& passes_;
  const Spacetime& metric_;
  const Domain& domain_;
  const StateStorage& state_;
  std::vector<State> cells_;      // of the block, in order
  std::vector<double> internal_;  // their variables that a State does not hold
  Budget wanted_;
};

}  // namespace m1rad::detail
