// What the host's calls do with values that no physical cell has, and at the ends of a range.
#include "m1rad/host.hpp"
#include "support/catch.hpp"

namespace {

using namespace m1rad;
using State = host::Primitives<double>;

constexpr double flat[4][4] = {{-1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}};

// kappa = rho + sqrt(T - 1) above T = 1, where its table ends. Below, the root has no slope.
struct Law {
  template <class Real>
  Opacities<Real> operator()(const Conditions<Real>& at) const {
    using namespace m1rad::math;
    if constexpr (std::is_same_v<Real, double>) unphysical += !(at.rho > 0 && at.T_rad >= 0);
    const Real kappa = at.rho + sqrt(max(at.T - 1, Real(0)));
    return {kappa, kappa};
  }

  template <class Real>
  auto outside_table(const Conditions<Real>& at) const {
    return at.T > Real(1);
  }

  static inline int unphysical = 0;  // the calls at such states
};

const host::Radiation radiation{Medium<Law>{{1.5}, 1, {}}, host::harm};

}  // namespace

TEST_CASE("Gas without density or pressure is transparent, and the law sees no such state") {
  const auto at = host::geometry(flat);
  Law::unphysical = 0;
  CHECK(radiation.to_fluid_frame(at, State{{-2, 1, {}}, {1, {}}}).extinction == 0);
  CHECK(radiation.to_fluid_frame(at, State{{2, 0, {}}, {1, {}}}).extinction == 0);

  // Under Eddington's closure, a long flux makes Ehat negative.
  const host::Radiation eddington{radiation.medium, host::harm, Eddington{}};
  const auto seen = eddington.to_fluid_frame(at, State{{2, 1, {1, 0, 0}}, {1, {5, 0, 0}}});
  CHECK((seen.Ehat < 0 && seen.extinction == 2));
  CHECK(Law::unphysical == 0);
}

TEST_CASE("E <= 0 is darkness, and no flux exceeds E") {
  const auto at = host::geometry(flat);
  for (const double E : {-1.0, 0.0}) {
    const double conserved = -radiation.to_conserved(at, {E, {}}).energy;
    CHECK((conserved > 0 && conserved < 1e-200));
    const auto dark = radiation.from_fluid_frame(at, {}, E);
    CHECK((dark.E > 0 && dark.E < 1e-200 && dark.f.x == 0));
  }
  CHECK(radiation.from_fluid_frame(at, {}, 1, {0, 3, 4}).f.z == Approx(0.8));
}

TEST_CASE("A face's energy is held between half and twice that of its cells") {
  const auto at = host::geometry(flat);
  const auto lit = [](double E) { return State{{1e-9, 1e-9, {}}, {E, {}}}; };
  const auto pressure = [&](double E) {
    const auto cell = [&](int /*i*/) { return radiation.to_fluid_frame(at, lit(6)); };
    return radiation.flux(at, 0, 1, lit(E), lit(E), cell).radiation.momentum.x;
  };
  CHECK(pressure(-1) == Approx(1));
  CHECK(pressure(100) == Approx(4));
}

TEST_CASE("A line of no length along the first axis leaves the frame finite") {
  const double g[4][4] = {{-1}, {0, 0}, {0, 0, 1}, {0, 0, 0, 1}};
  CHECK(radiation.to_conserved(host::geometry(g, 1), {2, {}}).energy == Approx(-2));
}

TEST_CASE("If the radiation too is unusable, the guess's comes back") {
  const auto out = radiation.exchange(host::geometry(flat), {-1, {-1, {}}, {}, {1, {}}},
                                      {{1, 1, {}}, {5, {}}}, 1);
  CHECK(out.status == Status::invalid_input);
  CHECK(out.primitives.radiation.E == 5);
}

TEST_CASE("Radiation that is nearly all absorbed keeps its digits, though the law has no slope") {
  // E' = (E + kappa dt T^4) / (1 + kappa dt), in gas so heavy and cold that it does not glow.
  const auto out = radiation.exchange(host::geometry(flat), {1e15, {-1e6, {}}, {}, {-1, {}}},
                                      {{1e15, 1e6, {}}, {1, {}}}, 1);
  CHECK(out.status == Status::ok);
  CHECK(out.conserved.radiation.energy == Approx(-1e-15));
}

TEST_CASE("A batch flags a state beyond a table") {
  double primitives[9] = {1, 4, 0, 0, 0, 16};
  double conserved[9] = {1, -4, 0, 0, 0, -16};
  const auto at = [](double& first) { return m1rad_array{&first, 0, 1}; };
  CHECK(host::batch::exchange(
            radiation, 1, {{flat[0], 0, 1, 0}, {}},
            {at(conserved[0]), at(conserved[1]), at(conserved[2]), {}, at(conserved[5])},
            {at(primitives[0]), at(primitives[1]), at(primitives[2]), at(primitives[5])},
            1) == Status::outside_table);
}
