// A table whose isotherms have their own nodes, what absorbs in it, and the join of two laws.
#include <limits>
#include <vector>

#include "m1rad/opacity/absorbing.hpp"
#include "m1rad/opacity/joined.hpp"
#include "m1rad/opacity/simple.hpp"
#include "opacity/real_types.hpp"

using namespace m1rad;

namespace {

// Per mass: a power law, and one that bends at R = rho / T^3 = 1 and at T = 2.
Opacities<double> per_mass(double R, double T) {
  return {3 * R / std::sqrt(T), std::max(R, 1.0) * std::min(T * T, 8 / T)};
}

Conditions<double> at_R(double R, double T) { return {R * T * T * T, T, 1}; }

// The node at R = 4 and T = 1 is marked as filled.
struct Table {
  std::vector<double> ln_T;
  std::vector<int> starts{0};
  std::vector<IsothermNode> nodes;

  Table() {
    add(1, {0.1, 1, 2, 4, 8, 100});
    add(2, {0.01, 0.3, 1, 100});
    add(10, {0.01, 1, 5});
  }

  void add(double T, const std::vector<double>& all_R) {
    ln_T.push_back(std::log(T));
    for (const double R : all_R) {
      const auto [absorption, extinction] = per_mass(R, T);
      nodes.push_back({std::log(R), {std::log(absorption), std::log(extinction)}, R == 4});
    }
    starts.push_back(static_cast<int>(nodes.size()));
  }

  RaggedOpacity law() const { return {{ln_T.data(), 3, 1, 10}, starts.data(), nodes.data(), 3}; }
};

}  // namespace

TEST_CASE("A ragged table is exact for broken power laws, and holds its edges beyond them") {
  const Table table;
  const auto check = [&](const Conditions<double>& at, const Opacities<double>& expected) {
    CAPTURE(at.rho, at.T);
    CHECK(table.law()(at).absorption == Approx(at.rho * expected.absorption).epsilon(1e-13));
    CHECK(table.law()(at).extinction == Approx(at.rho * expected.extinction).epsilon(1e-13));
  };
  for (const double R : {0.1, 0.2, 1.0, 3.0, 5.0}) {
    for (const double T : {1.0, 1.5, 2.0, 7.0, 10.0}) check(at_R(R, T), per_mass(R, T));
  }
  check(at_R(1e-9, 1), per_mass(0.1, 1));
  check(at_R(1e9, 10), per_mass(5, 10));
  check({0.5, -1, 1}, per_mass(0.5, 1));
  check({2000, 1e300, 1}, per_mass(2, 10));
  check({0, 3, 1}, {0, 0});
  const double nan = std::numeric_limits<double>::quiet_NaN();
  CHECK(std::isnan(table.law()(Conditions<double>{1, nan, 1}).absorption));
}

TEST_CASE("A point is outside wherever a missing or a filled node has weight") {
  const Table table;
  using Points = std::vector<std::pair<double, double>>;
  for (const auto& [R, T] :
       Points{{0.1, 1}, {2, 1}, {8, 1}, {4, 2}, {0.01, 2}, {100, 2}, {5, 10}}) {
    const Conditions<double> at = at_R(R, T);
    CHECK_FALSE(table.law().outside_table(at));
    CHECK_FALSE(table.law().outside_table(Conditions<float>{float(at.rho), float(at.T), 1}));
  }
  for (const auto& [R, T] : Points{{0.099, 1},
                                   {2.01, 1},
                                   {4, 1},
                                   {7.9, 1.9},
                                   {0.05, 1.99},
                                   {6, 2.01},
                                   {1, 0.99},
                                   {1, 10.1},
                                   {0, 3},
                                   {1, 0}}) {
    CHECK(table.law().outside_table(at_R(R, T)));
  }
}

TEST_CASE("What absorbs leaves a table's extinction as it is") {
  const Table table;
  const Conditions<double> at = at_R(2, 2);  // rho = 16, and the extinction per mass is 8
  const auto is = [&at](const auto& law, double absorption) {
    return law(at).absorption == Approx(16 * absorption) && law(at).extinction == Approx(16 * 8);
  };
  CHECK(is(AbsorbingAs<OpacityPerMass>{table.law(), {3, 100}}, 3));
  CHECK(is(AbsorbingAllBut<OpacityPerMass>{{table.law(), {0, 3}}}, 5));
  CHECK(is(AbsorbingAllBut<OpacityPerMass>{{table.law(), {0, 9}}}, 0));

  RaggedOpacity in_rho = table.law();
  in_rho.n_T = 0;
  const AbsorbingAs<RaggedOpacity> both{table.law(), in_rho};
  CHECK_FALSE(both.outside_table(at));
  CHECK(both.outside_table(at_R(50, 2)));
  CHECK(both.outside_table(at_R(0.005, 2)));
}

TEST_CASE("A law with separate means keeps them beside a table, and when it is joined") {
  const auto separate = [](const auto& at, const auto& around) {
    return Means<decltype(at.rho)>{around.T_colour, 100 * at.rho, at.T, at.rho, 5 * at.T, 6 * at.T};
  };
  const Table table;
  const AbsorbingAs<decltype(separate)> hot{table.law(), separate};
  const Surroundings<double> around{{}, 0, 7};
  const Means<double> k = hot(at_R(2, 2), around);  // rho = 16, and the table has 8 per mass
  CHECK(std::array{k.absorption, k.emission, k.compton, k.photon_absorption, k.photon_emission} ==
        std::array<double, 5>{7, 2, 16, 10, 12});
  CHECK(k.extinction == Approx(16 * 8));

  // At T = 2, the hot law has a quarter of the weight.
  const Means<double> mixed = JoinedOpacity{OpacityPerLength{4, 4}, hot, 1, 16}(at_R(2, 2), around);
  CHECK(mixed.absorption == Approx(3 + 7 / 4.0));
  CHECK(mixed.emission == Approx(3 + 2 / 4.0));
  CHECK(mixed.extinction == Approx(6 + 32));
  static_assert(!detail::is_plain<JoinedOpacity<Transparent, decltype(hot)>>);
  static_assert(detail::is_plain<JoinedOpacity<Transparent, AbsorbingAs<Transparent>>>);
}

TEST_CASE("Joined laws blend in ln T, and each is outside only where it counts") {
  const auto absorption = [](double T_low, double T_high, double T) {
    const JoinedOpacity law{OpacityPerMass{0, 1}, OpacityPerLength{8, 0}, T_low, T_high};
    return law(Conditions<double>{1, T, 1}).absorption;
  };
  CHECK(absorption(1, 16, 0.5) == 0);
  CHECK(absorption(1, 16, 2) == Approx(2));
  CHECK(absorption(1, 16, 17) == 8);
  CHECK(absorption(3, 3, 2.9) == 0);
  CHECK(absorption(3, 3, 3) == 8);

  const Table table;
  const JoinedOpacity below{table.law(), Transparent{}, 5, 20};
  CHECK(below.outside_table(at_R(1, 19)));
  CHECK_FALSE(below.outside_table(at_R(1, 20)));
  const JoinedOpacity above{Transparent{}, table.law(), 0.5, 2};
  CHECK(above.outside_table(at_R(1, 0.6)));
  CHECK_FALSE(above.outside_table(at_R(1, 0.5)));
}

TEST_CASE("Ragged and joined tables serve every real type") {
  const Table table;
  check_real_types(table.law(), {7, 0.9, 1});
  const AbsorbingAllBut<OpacityPerMass> cold{{table.law(), {0, 3}}};
  const AbsorbingAs<PowerLawOpacity> hot{table.law(), {2, 2, -3.5}};
  check_real_types(JoinedOpacity{cold, hot, 1.5, 5}, {9, 1.2, 1});
}
