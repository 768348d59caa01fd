// A host's variables, in its own coordinates. w is the weight of its Geometry, usually sqrt(-g).
#pragma once

#include "m1rad/core/status.hpp"
#include "m1rad/core/tensor.hpp"

namespace m1rad::host {

enum class Thermal { internal_energy, pressure };
enum class Energy {
  without_rest_mass,  // T^t_t + rho u^t, or on a Slice tau
  with_rest_mass,     // T^t_t, or on a Slice tau + D
};

// The two things on which hosts differ.
struct Conventions {
  Thermal thermal;
  Energy energy;
};

inline constexpr Conventions harm{Thermal::internal_energy, Energy::without_rest_mass};
inline constexpr Conventions athena{Thermal::pressure, Energy::with_rest_mass};
inline constexpr Conventions valencia{Thermal::pressure, Energy::without_rest_mass};

// u is the velocity relative to the normal observer, u~^i = u^i + W beta^i/alpha.
template <class Real>
struct Gas {
  Real rho, thermal;
  Vec3<Real> u;
  M1RAD_RECORD(rho, thermal, u)
};

// The radiation's primitives: the energy density that the normal observer measures, and the reduced
// flux f^i = F^i/E. They do not depend on the gas, and a beam has gamma_ij f^i f^j = 1.
template <class Real>
struct Moments {
  Real E;
  Vec3<Real> f;
  M1RAD_RECORD(E, f)
};

template <class Real>
struct Primitives {
  Gas<Real> gas;
  Moments<Real> radiation;
  M1RAD_RECORD(gas, radiation)
};

// Energies are the mixed components, which are negative in flat space.
template <class Real>
struct Conserved {
  Real mass;                     // w rho u^t
  FourMomentum<Real> gas;        // w (the host's Energy, T^t_i), with the field's part
  Vec3<Real> B;                  // w *F^{it}, with magnetic pressure b^2/2
  FourMomentum<Real> radiation;  // w (R^t_t, R^t_i)
  M1RAD_RECORD(mass, gas, B, radiation)
};

// The comoving radiation energy density and flux, and the extinction per length. Fhat is
// orthonormal, as in Solver's State. E is that of the cell's Moments.
template <class Real>
struct FluidFrame {
  Real Ehat;
  Vec3<Real> Fhat;
  Real extinction, E;
  M1RAD_RECORD(Ehat, Fhat, extinction, E)
};

template <class Real>
struct Recovered {
  Moments<Real> radiation;
  Status status;
};

// The speeds are |dx^d/dt|.
template <class Real>
struct Flux {
  FourMomentum<Real> radiation;  // w (R^d_t, R^d_i)
  Real speed;                    // of the radiation's fastest signal, for the time step
  Real trapped_speed;            // the least signal speed for the gas's own flux; 0 if thin
};

template <class Real>
struct Exchange {
  Conserved<Real> conserved;
  Primitives<Real> primitives;
  FourMomentum<Real> handed;  // the four-force on the gas, w G_nu dt
  Status status;
};

}  // namespace m1rad::host
