// What the C interface makes of its options.
#pragma once

#include <initializer_list>

#include "m1rad/host.hpp"
#include "m1rad/host/m1rad.h"

namespace m1rad::detail {

// Every built-in law, each with a coefficient that may be 0. One type keeps the compile time short.
class BuiltInOpacity {
 public:
  BuiltInOpacity(const m1rad_options& o, const Units& units)
      : per_length_{o.absorption_per_length, o.scattering_per_length},
        per_mass_{o.absorption_per_mass, o.scattering_per_mass + o.thomson * units.cm2_per_g()},
        compton_(units, o.compton),
        free_free_(units, o.free_free),
        has_compton_(o.compton > 0),
        has_free_free_(o.free_free > 0) {}

  template <class Real>
  Opacities<Real> operator()(const Conditions<Real>& at) const {
    Opacities<Real> k = (per_length_ + per_mass_)(at);
    if (has_compton_) k = k + compton_(at);
    if (has_free_free_) k = k + free_free_(at);
    return k;
  }

 private:
  OpacityPerLength per_length_;
  OpacityPerMass per_mass_;
  ThermalCompton compton_;
  FreeFree free_free_;
  bool has_compton_, has_free_free_;
};

// An opacity that the function does not set is negative, and so is reported.
struct CalledOpacity {
  m1rad_opacity_function function;
  void* context;

  Opacities<double> operator()(const Conditions<double>& at) const {
    Opacities<double> k{-1, -1};
    clear_upper_halves();
    function(context, at.rho, at.T, at.T_rad, &k.absorption, &k.extinction);
    return k;
  }
};

inline bool has_units(const m1rad_options& o) {
  return o.solar_masses != 0 || o.density_scale != 0 || o.mu != 0;
}

inline Units units_of(const m1rad_options& o) {
  return has_units(o) ? Units{o.solar_masses, o.density_scale, o.mu} : Units{};
}

// What is wrong with the options, or nullptr.
inline const char* fault_of(const m1rad_options& o) {
  const auto is_choice = [](int i) { return i == 0 || i == 1; };
  const auto positive = [](double x) { return is_finite(x) && x > 0; };
  if (!is_choice(o.closure)) return "closure must be M1RAD_M1 or M1RAD_EDDINGTON";
  if (!is_choice(o.thermal)) return "thermal must be M1RAD_INTERNAL_ENERGY or M1RAD_PRESSURE";
  if (!is_choice(o.energy)) return "energy must be M1RAD_WITHOUT_REST_MASS or M1RAD_WITH_REST_MASS";
  if (!positive(o.gamma - 1) || o.gamma > 2) return "gamma must be above 1 and at most 2";
  if (has_units(o)) {
    if (!is_finite(o.a_rad) || o.a_rad != 0)
      return "a_rad follows from the units: give one or the other";
    if (!positive(o.solar_masses) || !positive(o.density_scale) || !positive(o.mu)) {
      return "solar_masses, density_scale and mu must all be positive and finite";
    }
  } else if (!positive(o.a_rad)) {
    return "a_rad must be positive and finite, unless solar_masses, density_scale and mu are given";
  } else if (o.thomson != 0 || o.compton != 0 || o.free_free != 0) {
    return "thomson, compton and free_free are in cgs: they need solar_masses, density_scale and "
           "mu";
  }
  for (const double k : {o.absorption_per_length, o.scattering_per_length, o.absorption_per_mass,
                         o.scattering_per_mass, o.thomson, o.compton, o.free_free}) {
    if (!is_finite(k) || k < 0) return "an opacity is negative, NaN or infinite";
    if (k > 0 && o.opacity != nullptr) return "an opacity function excludes the built-in opacities";
  }
  return nullptr;
}

// Valid options that are likely to be a mistake, or nullptr. A block may have `more_laws`.
inline const char* warning_of(const m1rad_options& o, bool more_laws = false) {
  const double sum = o.absorption_per_length + o.scattering_per_length + o.absorption_per_mass +
                     o.scattering_per_mass + o.thomson + o.compton + o.free_free;
  return sum > 0 || o.opacity != nullptr || more_laws
             ? nullptr
             : "the gas is transparent: an opacity that is 0 is off, and the units turn none on";
}

}  // namespace m1rad::detail
