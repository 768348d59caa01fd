// The safe path of the implicit solve: three nested, bracketed scalar roots, zeta inside psi inside
// T. It needs no derivative and no good guess, and detects when there is no solution.
#pragma once

#include "m1rad/source/implicit/newton.hpp"
#include "m1rad/source/implicit/root.hpp"

namespace m1rad::detail {

// trial_radiation, continued to trials with E' <= |F'|. For M1 that is a beam along F', with p = 0.
M1RAD_HD inline TrialRadiation<double> bounded_radiation(M1 closure,
                                                         const FourMomentum<double>& old,
                                                         const Unknowns<double>& x,
                                                         const TrialVelocity<double>& m) {
  const double energy = x.kept * old.energy + x.psi * m.W;
  const Vec3<double> flux = x.kept * old.momentum + x.psi * m.u;
  const double length = max(sqrt(norm2(flux)), least_energy<double>());
  if (energy > length) return trial_radiation(closure, old, x, m);
  const double doppler = m.W - inner(m.u, flux) / length;
  return {0, max(energy * doppler * doppler, least_energy<double>()), doppler, 0, 0};
}

M1RAD_HD inline TrialRadiation<double> bounded_radiation(Eddington closure,
                                                         const FourMomentum<double>& old,
                                                         const Unknowns<double>& x,
                                                         const TrialVelocity<double>& m) {
  const TrialRadiation<double> rad = trial_radiation(closure, old, x, m);
  return {rad.p, max(rad.J, least_energy<double>()), rad.doppler, 0, 0};
}

template <class Closure, class Opacity, class Field>
class NestedRoots {
 public:
  M1RAD_HD NestedRoots(const Medium<Opacity>& medium, const OldCell<double, Field>& given)
      : medium_(medium), given_(given) {}

  // T outermost. The gas's energy residual is negative at T = 0 if there is a solution, and
  // positive once its internal energy exceeds the total energy.
  M1RAD_HD bool search_by_temperature(double T_start) {
    if (gas_balance(coldest()) > 0 && gas_balance(T_start) > 0) return false;
    const Crossing T =
        rising_root([this](double x) { return gas_balance(x); }, T_start, coldest(), hottest());
    if (T.found) gas_balance(T.x);
    return T.found;
  }

  // psi outermost, with T from energy conservation. An opacity that rises with T_rad can give
  // several psi for one T.
  M1RAD_HD bool search_by_radiation() {
    const auto total_balance = [this](double T) {
      x_.T = T;
      radiation_balance(x_.psi);
      return heat_.gained - heat_.lost;
    };
    const auto balance = [&](double psi) {
      x_.psi = psi;
      x_.T = rising_root(total_balance, x_.T, coldest(), hottest()).x;
      return radiation_balance(psi);
    };
    const Crossing psi = rising_root(balance, x_.psi, least, most);
    balance(psi.x);
    return psi.found;
  }

  M1RAD_HD const Unknowns<double>& unknowns() const { return x_; }

 private:
  static constexpr double least = 1e-290, most = 1e290;  // within the range of a double

  // The ratio of the bracket's ends in T. In gas at rest an internal energy far below the round-off
  // of E is still meaningful, and T^4 must not underflow.
  static constexpr double temperature_range = 1e-47;

  M1RAD_HD double hottest() const {
    return max(2 * (abs(given_.gas.energy) + abs(given_.radiation.energy)), least);
  }
  M1RAD_HD double coldest() const { return max(temperature_range * hottest(), least); }

  // depth - kx omega, where depth = zeta/(1 - zeta). It leaves the trial state in the members.
  M1RAD_HD M1RAD_RARE M1RAD_FLATTEN double flux_balance(double depth) {
    x_.kept = 1 / (1 + depth);
    x_.zeta = depth * x_.kept;
    const TrialVelocity<double> m = trial_velocity(medium_.gas, given_, x_);
    rad_ = bounded_radiation(Closure{}, given_.radiation, x_, m);
    k_ = depths(
        medium_, given_,
        TrialState<double>{m.per_W, x_.T, rad_.J, trial_field(given_.field, m.u).b2, rad_.doppler});
    heat_ = heat_of(medium_.gas, x_, m, rad_.p);
    return depth - k_.extinction * rad_.doppler;
  }

  M1RAD_HD double absorbed() const {
    return absorbed_heat(k_, rad_.J, planck_energy(given_.a_rad, x_.T));
  }

  // The radiation's energy residual (q - lost)/(1 + ka) at this psi, with zeta solved for.
  M1RAD_HD M1RAD_RARE double radiation_balance(double psi) {
    x_.psi = psi;
    flux_balance(depth_);
    depth_ = k_.extinction * rad_.doppler;
    if (depth_ > 0) {
      depth_ = rising_root([this](double x) { return flux_balance(x); }, depth_, least, most).x;
    }
    flux_balance(depth_);
    return (absorbed() - heat_.lost) / (1 + k_.absorption);
  }

  // The gas's energy residual, gained - q, at this T, with psi solved for. psi < 0 only if
  // kappa > chi, and then psi > -T/(gamma-1) unless T is too low.
  M1RAD_HD M1RAD_RARE double gas_balance(double T) {
    x_.T = T;
    const double at_zero = radiation_balance(0);
    if (at_zero != 0) {
      const double sign = at_zero < 0 ? 1 : -1;
      const auto balance = [this, sign](double x) { return sign * radiation_balance(sign * x); };
      const double highest = at_zero < 0 ? most : internal_energy(medium_.gas, T);
      radiation_balance(sign * rising_root(balance, abs(at_zero), least, highest).x);
    }
    return heat_.gained - (k_.absorption < x_.zeta ? absorbed() : heat_.lost);
  }

  const Medium<Opacity>& medium_;
  const OldCell<double, Field>& given_;
  double depth_ = 0;
  Unknowns<double> x_{};
  TrialRadiation<double> rad_{};
  std::conditional_t<has_coupling<Opacity>, Coupling<double>, Opacities<double>> k_{};
  Heat<double> heat_{};
};

}  // namespace m1rad::detail
