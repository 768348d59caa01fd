// Light that is known by its energy and its number of photons, against the whole spectrum's
// history.
#include "m1rad/io/text_table.hpp"
#include "m1rad/opacity/compton.hpp"
#include "support/catch.hpp"

using namespace m1rad;

namespace {

// Ehat over its first value at the Compton parameter y, for electrons that are held at 1e5 K, where
// the Kompaneets equation holds. With Ehat / T_colour fixed, that is the gain in T_colour too.
double gain(double colour, double y) {
  const Units units{10, 1e-6, 0.5};
  const Compton law(units, 0.34);
  const Conditions<double> at{1e-8 * units.g_per_cm3(), 1e5 * units.kelvin(), 0};
  const auto rate = [&](double E) {
    const double T_colour = E * colour * at.T;
    return -law(at, Surroundings<double>{{}, 0, T_colour}).compton * E * (T_colour - at.T);
  };
  const double y_per_cm = 1e5 / 5.929897e9 * 0.34 * 1e-8;
  const int steps = 2000;
  const double dt = y / y_per_cm * units.cm() / steps;
  double E = 1;
  for (int i = 0; i < steps; ++i) E += dt * rate(E + dt / 2 * rate(E));
  return E;
}

// The relative errors of the energy that docs/opacity.md gives.
struct Errors {
  const char* name;
  double early, worst, last;  // at y = 0.1, at any time, and at y = 10
};

}  // namespace

TEST_CASE("Compton scattering has the documented errors against the Kompaneets equation") {
  const Errors documented =
      GENERATE(Errors{"soft", 0.00, 0.45, -0.10}, Errors{"hard", -0.18, -0.21, -0.10},
               Errors{"black_body", 0.01, -0.09, -0.09});
  const TextTable table(std::filesystem::path(M1RAD_REFERENCE_DIR "/kompaneets.csv"));
  Errors found{documented.name, 1, 0, 1};
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.text(row, "case") != documented.name) continue;
    const double y = table.number(row, "y");
    const double error = gain(table.number(row, "colour"), y) / table.number(row, "gain") - 1;
    if (y == 0.1) found.early = error;
    if (std::abs(error) > std::abs(found.worst)) found.worst = error;
    if (y == 10) found.last = error;
  }
  CAPTURE(documented.name);
  const double rounding = 0.005;
  CHECK(found.early == Approx(documented.early).margin(rounding));
  CHECK(found.worst == Approx(documented.worst).margin(rounding));
  CHECK(found.last == Approx(documented.last).margin(rounding));
}
