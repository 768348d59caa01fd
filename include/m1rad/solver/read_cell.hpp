// From a user's State to a cell. Each function returns what is wrong with the state, or nullptr.
#pragma once

#include "m1rad/scheme/ordinates/moments.hpp"
#include "m1rad/solver/point.hpp"

namespace m1rad::detail {

template <class System>
const char* read_cell(const System& system, double lorentz_ceiling, const State& state,
                      Cell<System, double>& cell) {
  const char* fault = nullptr;
  const hook::Read<System, State> read{state, cell, fault};
  system.call_on_host(read);
  read.require(System::magnetised || norm2(state.B) == 0,
               "it has a field B, but the Solver is not With<MagneticField>");
  read.require(System::counts_photons || state.T_colour == 0,
               "it has a T_colour, but the Solver is not With<PhotonNumber>");
  read.require(lorentz_factor(state.u) <= lorentz_ceiling * (1 + 1e-12),
               "the Lorentz factor is above lorentz_ceiling");
  if (fault != nullptr) return fault;
  system.call(hook::Derive<System, double>{system, cell});
  const bool valid = is_valid(system.opacities_of(system, cell));
  return valid ? nullptr : "the opacity is negative, NaN or infinite";
}

// Sets the intensities of a cell that read(state) has made. With a given intensity, or a beam, it
// is read again with their own moments. Or else a beam between the directions would stay M1's.
template <class Read, class AnyCell>
const char* read_intensities(const Quadrature& q, const StateWithIntensity& state, const Read& read,
                             const ByDirection<double>& I, AnyCell& cell) {
  AngularMoments<double> own = set_from_moments(q, I, cell.zamo);
  if (state.intensity) {
    bool valid = true;
    own = assign_each(q, I, host_only([&](int i, const Vec3<double>& n) {
                        const double added = state.intensity(n);
                        return valid = valid && is_finite(added) && added >= 0, I[i] + added;
                      }));
    if (!valid) return "an intensity is negative, NaN or infinite";
  }
  const char* fault = nullptr;
  if (state.intensity || norm2(cell.radiation.f) > fully_beamed) {
    State same = with_zamo_radiation(M1{}, state, own.E, own.E * realizable(M1{}, own.f));
    same.Fhat = same.Ehat * realizable(M1{}, (1 / same.Ehat) * same.Fhat);
    fault = read(same);
  }
  cell.departure = departure_of(q, own, cell);
  return fault;
}

}  // namespace m1rad::detail
