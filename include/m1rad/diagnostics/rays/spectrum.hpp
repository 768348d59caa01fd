// A sum of diluted black bodies. A black body that is shifted by g is one at g T, so it is enough
// to know the power at each temperature.
#pragma once

#include <algorithm>
#include <array>
#include <numbers>

#include "m1rad/core/real.hpp"
#include "m1rad/diagnostics/observation.hpp"

namespace m1rad::detail {

// nu B_nu / B, at x = h nu / k T.
inline double planck_share(double x) {
  return 15 / square(square(std::numbers::pi)) * square(square(x)) / std::expm1(min(x, 700.0));
}

struct Colours {
  static constexpr int bins = 2048, per_e_fold = 16;

  // Two neighbouring temperatures share the power, so that the mean of ln T is kept.
  void add(double amount, double T) {
    if (!(amount > 0)) return;
    const double place = std::clamp(per_e_fold * log(T) + bins / 2.0, 0.0, bins - 2.0);
    const int bin = static_cast<int>(place);
    power[bin] += amount * (1 + bin - place), power[bin + 1] += amount * (place - bin);
  }

  static double temperature(int bin) { return exp((bin - bins / 2.0) / per_e_fold); }

  // At the energy k T of a bin.
  [[nodiscard]] double nu_L_nu(int at) const {
    double sum = 0;
    for (int bin = std::max(at - 6 * per_e_fold, 0); bin < bins; ++bin) {
      if (power[bin] > 0) sum += power[bin] * planck_share(temperature(at) / temperature(bin));
    }
    return sum;
  }

  std::array<double, bins> power{};
};

// Gives an observation its luminosity, and its spectrum from the first to the last energy at which
// that has 1e-8 of it.
inline void set_spectrum(const Colours& colours, Observation& seen) {
  for (const double power : colours.power) seen.luminosity += power;
  std::size_t count = 0;
  for (int bin = 0; bin < Colours::bins; bin += 2) {
    const double power = colours.nu_L_nu(bin);
    const bool bright = power > 1e-8 * seen.luminosity;
    if (count == 0 && !bright) continue;
    seen.energies.push_back(Colours::temperature(bin)), seen.spectrum.push_back(power);
    if (bright) count = seen.spectrum.size();
  }
  seen.energies.resize(count), seen.spectrum.resize(count);
}

}  // namespace m1rad::detail
