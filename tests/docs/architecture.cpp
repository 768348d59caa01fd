// The code of docs/architecture.md.
#include "m1rad/io/solver_view.hpp"
#include "m1rad/m1rad.hpp"
#include "support/catch.hpp"

using namespace m1rad;

namespace {

struct Age : detail::Part<Age> {
  static constexpr bool has_source = true;

  template <class Real>
  struct Primitive {
    Real age;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(detail::any_scalar("age"), s.age...);
    }
  };

  template <class Real>
  struct Conserved {
    Real age;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(detail::any_scalar("D_age"), s.age...);
    }
  };

  template <class System, class Primitives, class Real, class Conserveds>
  M1RAD_HD void conserve(const System&, const Primitives& P, const Real&, Conserveds& U) const {
    U.age = U.gas.mass * P.age;
  }

  template <class Conserveds, class Primitives>
  M1RAD_HD void recover(const Conserveds& U, Primitives& P) const {
    P.age = U.age / U.gas.mass;
  }

  template <class System, class At, class Found>
  M1RAD_HD void add_flux(const System&, const At& at, Found& found) const {
    found.flux.age = at.advected([](const auto& side) { return side.U.mass * side.P.age; });
  }

  template <class System, class Primitives, class Place, class Conserveds>
  M1RAD_HD void add_source(const System&, const Primitives& P, const Place& at,
                           Conserveds& S) const {
    S.age = at.density * P.gas.rho;
  }
};

}  // namespace

TEST_CASE("a new part is evolved and shown: gas in a circular orbit ages as its own clock runs") {
  const Grid ring{{1, 7.9, 8.1},
                  {1, 1.5, 3.141592653589793 - 1.5},
                  {8, 0, 1, Boundary::periodic, Boundary::periodic}};
  Solver<Schwarzschild, NoRadiation, Minmod>::With<Age> solver({.grid = ring}, [](const Point& at) {
    return State{1, 0.01, at.zamo_velocity({0, 0, std::pow(8, -1.5)})};
  });
  solver.advance(10);
  const detail::SolverView view = detail::view_of(solver);
  REQUIRE(view.fields.back() == "age");
  std::vector<double> values(view.fields.size());
  view.show({0, 0, 3}, values.data());
  CHECK(values.back() == Approx(10 * std::sqrt(1 - 3.0 / 8)).epsilon(1e-12));
}
