// The code of docs/architecture.md.
#include "m1rad/io/solver_view.hpp"
#include "m1rad/m1rad.hpp"
#include "support/catch.hpp"

using namespace m1rad;

namespace {

struct Age : detail::Part<Age, detail::trait::has_source> {
  template <class Real>
  struct Primitive {
    Real age;
    M1RAD_VARIABLES((age, scalar("age")))
  };

  template <class Real>
  struct Conserved {
    Real age;
    M1RAD_VARIABLES((age, scalar("D_age")))
  };

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Conserve<T...>& h) const {
    h.U.age = h.U.gas.mass * h.P.age;
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Recover<T...>& h) const {
    h.cell.age = h.U.age / h.U.gas.mass;
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Flux<T...>& h) const {
    h.flux.age = h.advected([](const auto& side) { return side.U.mass * side.P.age; });
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Source<T...>& h) const {
    h.S.age = h.density * h.P.gas.rho;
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
