// Planck, Rosseland and flux means: a law that tells them apart returns Means, not Opacities.
#pragma once

#include "m1rad/opacity/law.hpp"

namespace m1rad {

// Per unit length in the fluid frame. Photons are counted as n = Ehat / T_colour, which is their
// number density times 2.701 k. The gas is heated, and photons are made, at the rates
//   absorption Ehat - emission a_rad T^4 + compton Ehat (T_colour - T),
//   photon_emission a_rad T^3 - photon_absorption n.
template <class Real>
struct Means {
  Real absorption;  // the energy mean, over the radiation's spectrum
  Real extinction;  // the flux mean, with scattering
  Real emission;    // the Planck mean at T
  Real compton;
  Real photon_absorption, photon_emission;  // the number-weighted means
  M1RAD_RECORD(absorption, extinction, emission, compton, photon_absorption, photon_emission)
};

namespace detail {

template <class Law, class... More>
using GivesMeans =
    std::is_invocable_r<Means<double>, const Law&, const Conditions<double>&, const More&...>;

template <class Law>
inline constexpr bool returns_means =
    std::conditional_t<reads_surroundings<Law>, GivesMeans<Law, Surroundings<double>>,
                       GivesMeans<Law>>::value;

// Whether a law takes Conditions alone, and has one mean for absorption and emission.
template <class Law>
inline constexpr bool is_plain = !reads_surroundings<Law> && !returns_means<Law>;

// A law that returns Opacities may also give its means for use with photon number, with
//   template <class Real> Means<Real> means(const Conditions<Real>&, const Surroundings<Real>&).
template <class Law, class = void>
inline constexpr bool offers_means = false;

template <class Law>
inline constexpr bool offers_means<Law, std::void_t<decltype(std::declval<const Law&>().means(
                                            Conditions<double>{}, Surroundings<double>{}))>> = true;

// The Means of any law. One that has only Opacities is grey.
template <class Law, class Real>
M1RAD_HD inline Means<Real> means_of(const Law& law, const Conditions<Real>& at,
                                     const Surroundings<Real>& around) {
  if constexpr (offers_means<Law>) {
    return law.means(at, around);
  } else if constexpr (returns_means<Law>) {
    return evaluated(law, at, around);
  } else {
    Opacities<Real> k = evaluated(law, at, around);
    return {k.absorption, k.extinction, k.absorption, Real(0), k.absorption, k.absorption};
  }
}

}  // namespace detail
}  // namespace m1rad
