// What has crossed the border of two shells during a step of the one that follows. The other leads:
// it takes one step or two in that time, and ends first. The follower then takes the leader's
// fluxes and edge fields for its own, so that mass, energy and div B hold to round-off.
#pragma once

#include <vector>

#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

template <class AnySystem>
class Passage {
 public:
  explicit Passage(const Domain& domain)
      : flux_(end_of(domain, at_centres, false).size()),
        electric_(AnySystem::magnetised ? end_of(domain, {1, 1, 1}, false).size() : 0) {}

  void clear() {
    std::ranges::fill(flux_, filled<Rates<AnySystem, double>>(0.0));
    std::ranges::fill(electric_, Vec3<double>{});
  }

  // Adds a step through one end of the leader, which is this share of the follower's.
  void add(const Domain& leader, bool upper, double share, const StageSums<AnySystem>& sums,
           const StencilArray<Vec3>& edges) {
    for_each_place(end_of(leader, at_centres, upper), flux_, [&](const Index& face, auto& sum) {
      sum = sum + share * sums.flux[0].get(face);
    });
    for_each_place(end_of(leader, {1, 1, 1}, upper), electric_,
                   [&](const Index& edge, auto& sum) { sum = sum + share * edges.get(edge); });
  }

  void impose(const Domain& follower, bool upper, StageSums<AnySystem>& sums) const {
    for_each_place(end_of(follower, at_centres, upper), flux_,
                   [&](const Index& face, const auto& sum) { sums.flux[0].set(face, sum); });
  }

  // The follower's fallback has given some faces first-order fluxes. Each stands if the leader
  // accepts(face, the flux that it had less that one).
  template <class Accepts>
  void revise(const Domain& follower, bool upper, StageSums<AnySystem>& sums,
              const Accepts& accepts) {
    for_each_place(end_of(follower, at_centres, upper), flux_, [&](const Index& face, auto& sum) {
      const auto own = sums.flux[0].get(face);
      bool same = true;
      for_each_member([&same](double a, double b) { same = same && a == b; }, own, sum);
      if (same) return;
      if (accepts(face, sum - own)) sum = own;
      sums.flux[0].set(face, sum);
    });
  }

  // The edges along the first axis do not lie in the border.
  void impose(const Domain& follower, bool upper, StencilArray<Vec3>& edges) const {
    for_each_place(end_of(follower, {1, 1, 1}, upper), electric_,
                   [&](const Index& edge, const Vec3<double>& sum) {
                     edges.set(edge, {edges.get(edge).x, sum.y, sum.z});
                   });
  }

 private:
  // The places with this centring whose lower ends lie in one end of a shell.
  static Box end_of(const Domain& shell, const Centring& centring, bool upper) {
    return layers(shell.places(centring), 0, upper ? shell.block.upper[0] : shell.block.lower[0]);
  }

  template <class Values, class F>
  static void for_each_place(const Box& box, Values& values, const F& f) {
    auto* next = values.data();
    if (!values.empty()) box.for_each([&](const Index& at) { f(at, *next++); });
  }

  std::vector<Rates<AnySystem, double>> flux_;
  std::vector<Vec3<double>> electric_;
};

}  // namespace m1rad::detail
