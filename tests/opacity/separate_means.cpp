// What the exchange needs of a law with separate means.
#include <array>

#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/synchrotron.hpp"
#include "opacity/real_types.hpp"

using namespace m1rad;

namespace {

const Units stellar{10, 1, 0.5};
const Units supermassive{6.5e9, 1e-18, 0.5};

template <class Real>
std::array<Real, 6> listed(const Means<Real>& k) {
  return {k.absorption, k.extinction,        k.emission,
          k.compton,    k.photon_absorption, k.photon_emission};
}

// The means with their slopes in rho, T, T_colour and b2.
template <class Real, class Law>
auto varied_means(const Law& law, Real rho, Real T, Real T_colour, Real b2) {
  using Varied = detail::Dual<Real, 4>;
  return law(Conditions<Varied>{Varied::variable(rho, 0), Varied::variable(T, 1), Varied(T_colour)},
             Surroundings<Varied>{{}, Varied::variable(b2, 3), Varied::variable(T_colour, 2)});
}

template <class Varied>
bool is_sound(const Means<Varied>& means) {
  bool sound = true;
  for (const Varied& k : listed(means)) {
    sound = sound && k.value >= 0 && std::isfinite(k.value);
    for (const auto slope : k.slope) sound = sound && std::isfinite(slope);
  }
  return sound;
}

// Calls f(law) for each of the three.
template <class F>
void for_each_law(const Units& units, const F& f) {
  f(Bremsstrahlung(units));
  f(Synchrotron(units));
  f(Compton(units));
}

// One mean as a plain law, in a field that follows the density and light of the colour T_rad.
template <class Law>
struct OneMean {
  Law law;
  int index;
  double magnetisation;

  template <class Real>
  Opacities<Real> operator()(const Conditions<Real>& at) const {
    const Real b2 = detail::constant<Real>(magnetisation) * at.rho;
    return {listed(law(at, Surroundings<Real>{{}, b2, at.T_rad}))[index], Real(0)};
  }
};

struct Cell {
  Units units;
  double rho, T, T_colour, magnetisation;  // g/cm^3, K, K, and b^2 / rho c^2
};

Cell astrophysical_cell() {
  return GENERATE(Cell{stellar, 1e-3, 3e7, 1e7, 1e-3}, Cell{stellar, 1e-8, 3e9, 1e6, 0.1},
                  Cell{stellar, 1e-10, 1e11, 1e5, 10}, Cell{supermassive, 1e-18, 1e11, 30, 1},
                  Cell{{1e8, 1e-10, 0.6}, 1e-9, 2e8, 1e9, 1e-2});
}

}  // namespace

TEST_CASE("Separate means obey Kirchhoff's law") {
  for_each_law(GENERATE(stellar, supermassive), [](const auto& law) {
    for (int decade = -40; decade <= 10; ++decade) {
      for (const double b2 : {0.0, 1e-12, 1.0, 1e8}) {
        const double T = 0.7 * std::pow(10, decade);
        const auto k = law(Conditions<double>{0.3, T, T / 5}, Surroundings<double>{{}, b2, T});
        CAPTURE(T, b2);
        CHECK(k.absorption == Approx(k.emission).epsilon(1e-15));
        CHECK(k.photon_absorption == Approx(k.photon_emission).epsilon(1e-15));
      }
    }
  });
}

TEST_CASE("Separate means are sound at any trial, and harder light loses fewer photons") {
  for_each_law(GENERATE(stellar, supermassive), [](const auto& law) {
    for (int decade = -40; decade <= 10; decade += 2) {
      for (const double b2 : {0.0, 1e-300, 1e-12, 1e8}) {
        const double T = std::pow(10, decade);
        const auto dark = varied_means(law, 1e3, T, 0.0, b2);
        bool sound = is_sound(dark);
        bool falls = true;
        double last = dark.photon_absorption.value;
        for (int i = -80; i <= 20; ++i) {
          const auto k = varied_means(law, 1e3, T, std::pow(10, i / 2.0), b2);
          sound = sound && is_sound(k);
          falls = falls && k.photon_absorption.value <= last && k.photon_absorption.slope[2] <= 0;
          last = k.photon_absorption.value;
        }
        CAPTURE(T, b2);
        CHECK(sound);
        CHECK(falls);
      }
    }
  });
}

TEST_CASE("Without a field there is no synchrotron") {
  const Synchrotron law(stellar);
  const double b2 = GENERATE(0.0, -1e-20);
  for (const auto& k : listed(varied_means(law, 1e-8, 1e-2, 1e-7, b2))) CHECK(k.value == 0);
  CHECK(is_sound(varied_means(law, 1e-8, 1e-2, 1e-7, b2)));
  CHECK(is_sound(varied_means(law, 1e-8F, 1e-2F, 1e-7F, float(b2))));
}

TEST_CASE("Separate means are the same for every real type, and a float survives darkness") {
  const Cell cell = astrophysical_cell();
  const double kelvin = cell.units.kelvin();
  const Conditions<double> at{cell.rho * cell.units.g_per_cm3(), cell.T * kelvin,
                              cell.T_colour * kelvin};
  CAPTURE(cell.rho, cell.T);
  for_each_law(cell.units, [&](auto law) {
    for (int index = 0; index < 6; ++index) {
      CAPTURE(index);
      check_real_types(OneMean<decltype(law)>{law, index, cell.magnetisation}, at);
    }
    const auto dark = law(Conditions<float>{float(at.rho), float(at.T), 0},
                          Surroundings<float>{{}, float(cell.magnetisation * at.rho), 0});
    CHECK(detail::all_finite(dark));
  });
}

TEST_CASE("The older Compton laws follow the colour, and keep the photons") {
  const double kelvin = stellar.kelvin();
  const Conditions<double> at{1e-6, GENERATE(1e6, 3e9) * kelvin, 1e8 * kelvin};
  const Surroundings<double> black{{}, 0, at.T_rad};
  const Surroundings<double> hard{{}, 0, 2e9 * kelvin};

  const ThermalCompton compton(stellar, 0.34);
  const Means<double> k = detail::means_of(compton, at, black);
  CHECK(
      k.compton * std::pow(at.T_rad, 4) * (at.T_rad - at.T) ==
      Approx(compton(at).absorption * (std::pow(at.T_rad, 4) - std::pow(at.T, 4))).epsilon(1e-12));
  CHECK(listed(k) == std::array<double, 6>{0, 0, 0, k.compton, 0, 0});

  const KleinNishina scattering(stellar);
  const double reduced = scattering(Conditions<double>{at.rho, at.T, hard.T_colour}).extinction;
  CHECK(reduced < 0.5 * scattering(at).extinction);
  CHECK(listed(detail::means_of(scattering, at, hard)) ==
        std::array<double, 6>{0, reduced, 0, 0, 0, 0});
}

TEST_CASE("Laws with one mean and with separate means add") {
  const Conditions<double> at{1e-6, 3e9 * stellar.kelvin(), 1e6 * stellar.kelvin()};
  const Surroundings<double> around{{}, 1e-8, 1e7 * stellar.kelvin()};
  const Bremsstrahlung free_free(stellar);
  const Synchrotron synchrotron(stellar);
  const Compton compton(stellar);
  const auto law = Thomson(stellar) + free_free + FreeFree(stellar) + (synchrotron + compton);

  const double grey = FreeFree(stellar)(at).absorption;
  const std::array<double, 6> older{grey, grey + Thomson(stellar)(at).extinction, grey, 0, grey,
                                    grey};
  for (int i = 0; i < 6; ++i) {
    CHECK(listed(law(at, around))[i] ==
          Approx(older[i] + listed(free_free(at, around))[i] + listed(synchrotron(at, around))[i] +
                 listed(compton(at, around))[i])
              .epsilon(1e-14));
  }
}
