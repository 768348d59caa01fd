// Seeded random cells of hot, magnetised plasma, whose light has a colour of its own.
#pragma once

#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/compton.hpp"
#include "m1rad/opacity/synchrotron.hpp"
#include "source/solve.hpp"

namespace cells {

inline constexpr Units plasma_units{.solar_masses = 10, .density_scale = 1, .mu = 0.5};

// The three processes, with as much more scattering as keeps |F| <= E.
struct Plasma {
  template <class Real>
  Means<Real> operator()(const Conditions<Real>& at, const Surroundings<Real>& around) const {
    Means<Real> k = sum(at, around);
    k.extinction = k.extinction + k.absorption + k.compton * around.T_colour;
    return k;
  }

  decltype(Thomson(plasma_units) + Compton(plasma_units) + Bremsstrahlung(plasma_units) +
           Synchrotron(plasma_units)) sum = Thomson(plasma_units) + Compton(plasma_units) +
                                            Bremsstrahlung(plasma_units) +
                                            Synchrotron(plasma_units);
};

struct PlasmaCell {
  Input in;
  double photons;
};

struct PlasmaOutcome {
  Outcome<double> outcome;
  double photons;
};

PlasmaOutcome solved(const Medium<Plasma>& medium, const PlasmaCell& cell);

// A lane that the packs leave has Status::failed.
std::vector<PlasmaOutcome> attempted_in_packs(const Medium<Plasma>& medium,
                                              const std::vector<PlasmaCell>& list);

// In K and g/cm^3. `hardness` is T_colour/T_rad, and `depth` the step's, by its largest mean.
struct PlasmaGroup {
  const char* name;
  Decades T, T_rad_over_T, hardness, rho, sigma, depth, u{-3, 0.3};
};

inline constexpr std::array<PlasmaGroup, 5> plasma_groups{{
    {"disc", {6, 8}, {-0.05, 0.05}, {-0.02, 0.1}, {-6, -1}, {-5, -1}, {-2, 6}},
    {"corona", {8, 11}, {-4, -0.5}, {0, 2}, {-12, -6}, {-2, 2}, {-6, 4}},
    {"synchrotron", {9.5, 11.5}, {-7, -3}, {-0.5, 3}, {-14, -7}, {-1, 2}, {-4, 8}},
    {"irradiated", {4, 7}, {-1, 2}, {0, 3}, {-10, -2}, {-6, 0}, {-4, 8}},
    {"fast", {6, 10}, {-2, 1}, {-0.3, 1.5}, {-10, -2}, {-4, 2}, {-4, 6}, {0.3, 1.3}},
}};

inline PlasmaCell plasma_cell(const Medium<Plasma>& medium, const PlasmaGroup& group, Draw& draw) {
  const double T = draw.among(group.T) * plasma_units.kelvin();
  const double T_rad = T * draw.among(group.T_rad_over_T);
  const double T_colour = T_rad * draw.among(group.hardness);
  const double rho = draw.among(group.rho);
  const GasState<double> gas{rho, rho * T, draw.vector(draw.among(group.u))};
  const Comoving<double> light{medium.a_rad * square(T_rad * T_rad),
                               draw.vector(draw.among({-4, 0}))};
  const Vec3<double> B = draw.vector(std::sqrt(rho * draw.among(group.sigma)));
  Input in = cell_of({medium.gas, medium.a_rad, {}}, gas, light, B).in;
  const Means<double> k =
      medium.opacity(Conditions<double>{rho, T, T_rad}, {{}, comoving_field2(B, gas.u), T_colour});
  in.dt = draw.among(group.depth) / std::max({k.extinction, k.emission, k.compton * T});
  const Vec3<double> drift = frame_velocity(light.f);
  return {in, light.J / T_colour * (lorentz_factor(gas.u) + inner(gas.u, drift))};
}

}  // namespace cells
