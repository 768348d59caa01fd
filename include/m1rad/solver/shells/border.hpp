// What has crossed the border of two shells during a step of the one that follows. The other leads:
// it takes one step or two in that time, and ends first. The follower then takes the leader's
// fluxes and edge fields for its own, so that mass, energy and div B hold to round-off.
#pragma once

#include <vector>

#include "m1rad/solver/passes/loans.hpp"

namespace m1rad::detail {

template <class AnySystem>
class Passage {
 public:
  static double bytes(const Domain& domain) {
    return (sizeof(Rates<AnySystem, double>) + sizeof(Vec3<double>) + 2 * sizeof(double)) *
           static_cast<double>(end_of(domain, {1, 1, 1}, false).size());
  }

  explicit Passage(const Domain& domain)
      : flux_(end_of(domain, at_centres, false).size()),
        electric_(AnySystem::magnetised ? end_of(domain, {1, 1, 1}, false).size() : 0) {
    for (std::vector<double>& amounts : asked_) amounts.resize(flux_.size());
  }

  void clear() {
    std::ranges::fill(flux_, filled<Rates<AnySystem, double>>(0.0));
    std::ranges::fill(electric_, Vec3<double>{});
    for (std::vector<double>& amounts : asked_) std::ranges::fill(amounts, 0.0);
  }

  // Adds a step through one end of the leader, which is this share of the follower's.
  void add(const Domain& leader, bool upper, double share, const StageSums<AnySystem>& sums,
           const StencilArray<Vec3>& edges) {
    for_each_beside(
        leader.block, end_of(leader, at_centres, upper),
        [&](const Index& face, auto n) { flux_[n] = flux_[n] + share * sums.flux[0].get(face); });
    if (electric_.empty()) return;
    for_each_beside(leader.block, end_of(leader, {1, 1, 1}, upper), [&](const Index& edge, auto n) {
      electric_[n] = electric_[n] + share * edges.get(edge);
    });
  }

  void impose(const Domain& follower, bool upper, StageSums<AnySystem>& sums) const {
    for_each_beside(follower.block, end_of(follower, at_centres, upper),
                    [&](const Index& face, auto n) { sums.flux[0].set(face, flux_[n]); });
  }

  // The follower's fallback has given some faces first-order fluxes. Each moves that way by the
  // share that the leader takes(face, the flux that it had less that one).
  template <class Takes>
  void revise(const Domain& follower, bool upper, StageSums<AnySystem>& sums, const Takes& takes) {
    const Box faces = end_of(follower, at_centres, upper);
    faces.for_each([&](const Index& face) {
      auto& sum = flux_[place_in(faces, face)];
      const auto own = sums.flux[0].get(face);
      bool same = true;
      for_each_member([&same](double a, double b) { same = same && a == b; }, own, sum);
      if (same) return;
      const double share = takes(face, sum - own);
      sum = share * own + (1 - share) * sum;
      sums.flux[0].set(face, sum);
    });
  }

  // The edges along the first axis do not lie in the border.
  void impose(const Domain& follower, bool upper, StencilArray<Vec3>& edges) const {
    for_each_beside(follower.block, end_of(follower, {1, 1, 1}, upper),
                    [&](const Index& edge, auto n) {
                      edges.set(edge, {edges.get(edge).x, electric_[n].y, electric_[n].z});
                    });
  }

  // Notes what the cells at one end of either shell have borrowed from beyond it, in a step.
  void note_loans(const Domain& shell, bool upper, const Loans& loans) {
    for_each_beside(shell.block, end_of(shell, at_centres, upper), [&](const Index& face, auto n) {
      const Index cell = shifted(face, 0, upper ? -1 : 0);
      if (*loans.borrows.at(cell) != 0)
        asked_[upper ? 0 : 1][n] += loans.amounts.at(cell)[loans.from(0, upper ? 1 : -1)];
    });
  }

  // Takes from the cells at one end of either shell what the other has borrowed.
  template <class AnyMesh>
  M1RAD_NOINLINE void settle_loans(const AnySystem& system, const AnyMesh& mesh, bool upper,
                                   GridState<AnySystem>& latest) const {
    const Box faces = end_of(mesh.domain, at_centres, upper);
    faces.for_each([&](const Index& face) {
      const double sum = asked_[upper ? 1 : 0][place_in(faces, face)];
      if (sum == 0) return;
      const Index cell = shifted(face, 0, upper ? -1 : 0);
      const int lane = latest.conserved.lane(cell);
      pay(system, mesh, shifted(cell, 0, -lane), lane + 1,
          select(mask_of(1U << lane), Pack(sum), Pack(0.0)), latest);
    });
  }

 private:
  // The places with this centring whose lower ends lie in one end of a shell.
  static Box end_of(const Domain& shell, const Centring& centring, bool upper) {
    return layers(shell.places(centring), 0, upper ? shell.block.upper[0] : shell.block.lower[0]);
  }

  std::vector<Rates<AnySystem, double>> flux_;
  std::vector<Vec3<double>> electric_;
  std::array<std::vector<double>, 2> asked_;  // of the [lower, upper] end of a shell
};

}  // namespace m1rad::detail
