// `opacities FOLDER` checks the laws with separate means, and reads the made-up tables in FOLDER.
// In cgs, their Rosseland mean is 1e8 sqrt(rho) / T, and their Planck mean 1e17 rho / T^2.
#include <m1rad/io/opacity_table.hpp>
#include <m1rad/opacity/bremsstrahlung.hpp>
#include <m1rad/opacity/compton.hpp>
#include <m1rad/opacity/simple.hpp>
#include <m1rad/opacity/synchrotron.hpp>

#include "../1.0/check.h"

using namespace m1rad;

namespace {

const Units units{10, 1e-6, 0.5};

Conditions<double> gas_at(double kelvin) {
  return {1, kelvin * units.kelvin(), 1e5 * units.kelvin()};
}

void separate_means() {
  const Conditions<double> at = gas_at(1e8);
  const Surroundings<double> equal{{}, 0, at.T};
  const double black_body = 4 * 5.6704e-5 * 1e32, ions = 1e-6 / 1.6726e-24;
  const Means<double> free_free = Bremsstrahlung(units, 0.7, 1.1)(at, equal);
  NEAR(free_free.emission * units.cm() * black_body,
       1.426e-27 * 1.1 * 0.85 * ions * ions * 1e4 * 1.044, 0.01);
  NEAR(free_free.absorption, free_free.emission, 1e-9);
  NEAR(free_free.photon_absorption, free_free.photon_emission, 1e-9);
  CHECK(free_free.extinction > 0 && free_free.extinction < 0.1 * free_free.emission);

  // K_3 / K_2 = 1 + 2.5 Theta where Theta is small, and 4 Theta where it is large.
  const double per_mass = 0.34 * units.cm2_per_g(), theta = at.T / units.electron_temperature();
  const Means<double> sum = (Thomson(units, 0.34) + Compton(units, 0.34))(at, equal);
  NEAR(sum.compton, 4 * per_mass * (1 + 2.5 * theta) / units.electron_temperature(), 0.01);
  NEAR(sum.extinction, per_mass, 1e-12);

  const Conditions<double> hot = gas_at(100 * 5.93e9);
  const Surroundings<double> field{.tracers = {}, .b2 = 1e-8, .T_colour = hot.T};
  NEAR(Synchrotron(units, 0.34, 0)(hot, field).emission * units.a_rad() * std::pow(hot.T, 4),
       2.0 / 3 * per_mass * 1e-8 * 12 * 100 * 100, 0.02);

  const Means<double> k{1, 2, 3, 4, 5, 6};
  CHECK(k.absorption == 1 && k.extinction == 2 && k.emission == 3 && k.compton == 4);
  CHECK(k.photon_absorption == 5 && k.photon_emission == 6 && most_tracers >= 8);
}

// At 1e-6 g/cm^3 and 1e5 K, in cm^2/g.
template <class Law>
void check_means(const Law& law, double absorption, double extinction) {
  NEAR(law(gas_at(1e5)).absorption / units.cm2_per_g(), absorption, 1e-4);
  NEAR(law(gas_at(1e5)).extinction / units.cm2_per_g(), extinction, 1e-4);
}

void tables(const std::filesystem::path& folder) {
  for (const char* name : {"columns.csv", "opacity_project.txt", "tops.txt", "zhu.txt"}) {
    const PublishedTable table(folder / name, units);
    CHECK(table.has_planck() && !table.description().empty());
    const RaggedOpacity law = table.view();
    check_means(law, 10, 1);
  }
  const PublishedTable mesa(folder / "mesa.txt", units);
  CHECK(!mesa.has_planck() && throws<InputError>([&] { (void)mesa.view(); }));
  const AbsorbingAllBut<Thomson> cold = mesa.absorbing_all_but(Thomson(units));
  check_means(cold, 0.6, 1);

  const PublishedTable opal(folder / "opal.txt", units, {.table = 7});
  const AbsorbingAs<OpacityPerMass> hot =
      opal.absorbing_as(OpacityPerMass{2 * units.cm2_per_g(), 0});
  check_means(hot, 2, 10);
  check_means(JoinedOpacity{cold, hot, 1e4 * units.kelvin(), 1e6 * units.kelvin()}, 1.3, 5.5);
  NEAR(hot.table(gas_at(1e5)).extinction, 10 * units.cm2_per_g(), 1e-4);

  const PublishedTable matrix(folder / "matrix.txt", units,
                              {.log_T = folder / "log_T.txt", .log_R = folder / "log_R.txt"});
  const PublishedTable planck(
      folder / "planck_matrix.txt", units,
      TableOptions{0, folder / "planck_log_T.txt", folder / "planck_log_R.txt"});
  check_means(matrix.absorbing_as(planck), 10, 1);
  CHECK(TextTable(folder / "columns.csv").unit("T") == "K");
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 2) return 2;
  separate_means();
  tables(arguments[1]);
  return failures != 0;
}
