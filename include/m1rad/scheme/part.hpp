// A part is one thing that is evolved: the gas, the radiation, the tracers. It derives from Part,
// declares the records that it needs, and has an operator() for each hook that it answers.
// docs/architecture.md walks through a new one.
#pragma once

#include "m1rad/scheme/hooks.hpp"

namespace m1rad::detail {

// What a part asks of the scheme, combined with |.
namespace trait {
enum : unsigned {
  has_source = 1U << 0U,    // hook::Source adds something in flat space too,
  feeds_others = 1U << 1U,  // and even to variables that are `sourceless`
  reads_radius = 1U << 2U,  // hook::Source asks for the distance from the origin
  holds_motion = 1U << 3U,  // the gas's density and velocity are fixed
  holds_temperature = 1U << 4U,
  field = 1U << 5U,
  dynamo = 1U << 6U,
  photon_number = 1U << 7U,
  contact = 1U << 8U,
  ordinates = 1U << 9U,
  mends_m1 = 1U << 10U,  // so Ordinates leave it out
};
}  // namespace trait

template <class Self, unsigned its_traits = 0>
struct Part {
  static constexpr unsigned traits = its_traits;

  // At cell centres: what is reconstructed, and what is kept beside that for the faces to read.
  template <class Real>
  using Primitive = Nothing<Self, 0>;
  template <class Real>
  using Derived = Nothing<Self, 1>;

  // What is evolved, per unit of the normal observer's volume; or its flux or source.
  template <class Real>
  using Conserved = Nothing<Self, 2>;

  // What a stage's implicit solve has transferred, which the later stages of its step carry on.
  template <class Real>
  using Transfer = Nothing<Self, 3>;

  // What is evolved at face centres. A vector keeps the one component across each face.
  template <class Real>
  using OnFaces = Nothing<Self, 4>;

  // What is summed over the stages with the fluxes and sources, but not differenced.
  template <class Real>
  using Summed = Nothing<Self, 5>;

  // While a flux is found: what follows from the state on one side, and what both sides share.
  template <class Real>
  using Side = Nothing<Self, 6>;
  template <class Real>
  using Shared = Nothing<Self, 7>;
};

template <class AnyPart, class Hook, class = void>
inline constexpr bool answers = false;
template <class AnyPart, class Hook>
inline constexpr bool
    answers<AnyPart, Hook, decltype(void(std::declval<AnyPart&>()(std::declval<const Hook&>())))> =
        true;

// A part that does not answer has its primitives reconstructed, and shown in snapshots.
template <class AnyPart, class Hook>
M1RAD_HD inline void by_default(const Hook& /*h*/) {}

template <class AnyPart, class System, class Real, class... More>
M1RAD_HD inline void by_default(const hook::FaceStates<System, Real, More...>& h) {
  reconstruct<typename AnyPart::template Primitive<Real>>(h.recon, h.cell, h.face.sides[0].P,
                                                          h.face.sides[1].P);
}

template <class AnyPart, class... T>
M1RAD_HD inline void by_default(const hook::Show<T...>& h) {
  AnyPart::template Primitive<double>::describe(h.f, h.P);
}

template <class AnyPart, class Hook>
M1RAD_HD inline void call_part(AnyPart& part, const Hook& h) {
  if constexpr (answers<std::remove_const_t<AnyPart>, Hook>) {
    part(h);
  } else {
    by_default<std::remove_const_t<AnyPart>>(h);
  }
}

template <class AnyPart, class Hook>
void call_part_on_host(AnyPart& part, const Hook& h) {
  if constexpr (answers<std::remove_const_t<AnyPart>, Hook>) return part(h);
  by_default<std::remove_const_t<AnyPart>>(h);
}

}  // namespace m1rad::detail
