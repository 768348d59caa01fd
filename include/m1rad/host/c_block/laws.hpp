// The opacity that the C interface makes of a block's options.
#pragma once

#include <optional>

#include "m1rad/host/c_block/m1rad_block.h"
#include "m1rad/host/c_options.hpp"

namespace m1rad::detail::blocks {

inline bool has_table(const m1rad_table& t) {
  return t.rho_count != 0 || t.T_count != 0 || t.rho != nullptr || t.T != nullptr ||
         t.absorption != nullptr || t.extinction != nullptr;
}

// What is wrong, or nullptr.
inline const char* fault_of(const m1rad_table& t) {
  constexpr double most_nodes = 1 << 30;
  if (t.rho == nullptr || t.T == nullptr || t.absorption == nullptr || t.extinction == nullptr)
    return "an array of the table is null";
  if (t.rho_count < 2 || t.T_count < 2 || 1.0 * t.rho_count * t.T_count > most_nodes)
    return "a table needs two or more nodes on each axis, and at most 2^30 in all";
  const auto rises = [](const double* x, int count) {
    bool rising = is_positive(x[0]);
    for (int i = 1; i < count; ++i) rising = rising && is_positive(x[i] - x[i - 1]);
    return rising;
  };
  if (!rises(t.rho, t.rho_count) || !rises(t.T, t.T_count))
    return "the axes of a table must be positive, finite and rising";
  for (int i = 0; i < t.rho_count * t.T_count; ++i) {
    if (!is_positive(t.absorption[i]) || !is_positive(t.extinction[i]))
      return "the opacities of a table must be positive and finite";
  }
  return nullptr;
}

inline bool has_more_laws(const m1rad_block_options& o) {
  return has_table(o.table) ||
         o.klein_nishina + o.relativistic_compton + o.synchrotron + o.bremsstrahlung > 0;
}

inline const char* fault_of(const m1rad_block_options& o) {
  if (const char* fault = detail::fault_of(o.radiation)) return fault;
  if (o.radiation.closure != M1RAD_M1) return "in C and Fortran, a block needs M1RAD_M1";
  for (const double k :
       {o.klein_nishina, o.relativistic_compton, o.synchrotron, o.bremsstrahlung}) {
    if (!is_finite(k) || k < 0) return "an opacity is negative, NaN or infinite";
  }
  if (!is_finite(o.helium) || o.helium < 0 || o.helium > 1) return "helium must be from 0 to 1";
  if (has_more_laws(o) && !has_units(o.radiation))
    return "these laws and tables are in cgs: they need solar_masses, density_scale and mu";
  return has_table(o.table) ? fault_of(o.table) : nullptr;
}

inline const char* warning_of(const m1rad_block_options& o) {
  if (o.helium != 0 && o.bremsstrahlung == 0)
    return "helium does nothing while bremsstrahlung is 0";
  if ((o.viscosity != 0 || o.least_length != 0) && o.viscous == 0)
    return "viscosity and least_length do nothing while viscous is 0";
  return detail::warning_of(o.radiation, has_more_laws(o));
}

// The numbers of a TabulatedOpacity, in code units.
class OwnedTable {
 public:
  OwnedTable(const m1rad_table& t, const Units& units) {
    for (int i = 0; i < t.rho_count; ++i) ln_rho_.push_back(log(t.rho[i] * units.g_per_cm3()));
    for (int i = 0; i < t.T_count; ++i) ln_T_.push_back(log(t.T[i] * units.kelvin()));
    for (int i = 0; i < t.rho_count * t.T_count; ++i) {
      ln_per_mass_.push_back(
          {log(t.absorption[i] * units.cm2_per_g()), log(t.extinction[i] * units.cm2_per_g())});
    }
  }

  [[nodiscard]] std::optional<TabulatedOpacity> view() const {
    if (ln_per_mass_.empty()) return {};
    return TabulatedOpacity{axis_of(ln_rho_.data(), ln_rho_.size()),
                            axis_of(ln_T_.data(), ln_T_.size()), ln_per_mass_.data()};
  }

 private:
  std::vector<double> ln_rho_, ln_T_;
  std::vector<Opacities<double>> ln_per_mass_;
};

// The sum of the laws that were chosen. One type keeps the compile time short.
class ChosenLaws {
 public:
  ChosenLaws(const m1rad_block_options& more, const Units& units, const OwnedTable& table)
      : table_(table.view()) {
    const m1rad_options& o = more.radiation;
    grey_ = {{o.absorption_per_length, o.scattering_per_length},
             {o.absorption_per_mass, o.scattering_per_mass + o.thomson * units.cm2_per_g()}};
    if (o.opacity != nullptr) called_ = {{o.opacity, o.context}};
    if (o.compton > 0) slow_compton_.emplace(units, o.compton);
    if (o.free_free > 0) free_free_.emplace(units, o.free_free);
    if (more.klein_nishina > 0) klein_nishina_.emplace(units, more.klein_nishina);
    if (more.relativistic_compton > 0) compton_.emplace(units, more.relativistic_compton);
    if (more.synchrotron > 0) synchrotron_.emplace(units, more.synchrotron);
    if (more.bremsstrahlung > 0)
      bremsstrahlung_.emplace(units, 1 - more.helium, more.bremsstrahlung);
  }

  template <class Real>
  M1RAD_NOINLINE M1RAD_FLATTEN Means<Real> operator()(const Conditions<Real>& at,
                                                      const Surroundings<Real>& around) const {
    Means<Real> sum = means_of(grey_, at, around);
    const auto add = [&](const auto&... law) {
      ((law ? void(sum = detail::operator+<Means<Real>>(sum, means_of(*law, at, around))) : void()),
       ...);
    };
    add(called_, slow_compton_, free_free_, klein_nishina_, compton_, synchrotron_, bremsstrahlung_,
        table_);
    return sum;
  }

  template <class Real>
  Mask<Real> outside_table(const Conditions<Real>& at) const {
    return table_ ? table_->outside_table(at) : Mask<Real>(false);
  }

 private:
  OpacitySum<OpacityPerLength, OpacityPerMass> grey_{};
  std::optional<OpacityFunction<CalledOpacity>> called_;
  std::optional<ThermalCompton> slow_compton_;
  std::optional<FreeFree> free_free_;
  std::optional<KleinNishina> klein_nishina_;
  std::optional<Compton> compton_;
  std::optional<Synchrotron> synchrotron_;
  std::optional<Bremsstrahlung> bremsstrahlung_;
  std::optional<TabulatedOpacity> table_;
};

}  // namespace m1rad::detail::blocks
