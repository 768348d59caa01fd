// A part is one thing that is evolved: the gas, the radiation, the tracers. It derives from Part
// and replaces only what it needs. docs/architecture.md walks through a new one.
//
// Records are the part's own. The functions see the records of all parts joined, so `P.gas.rho` is
// at hand in each, and they are called in the order of the parts, the gas first.
#pragma once

#include "m1rad/scheme/faces/states.hpp"

namespace m1rad::detail {

template <class Record>
using RealOf = typename Record::real_type;

// What of the gas is held fixed. The second implies the first.
enum class Held { nothing, motion, temperature };

template <class Self>
struct Part {
  // At cell centres: what is reconstructed, and what is kept beside that for the faces to read.
  template <class Real>
  using Primitive = Nothing<Self, 0>;
  template <class Real>
  using Derived = Nothing<Self, 1>;

  // At cell centres: what is evolved, per unit of the normal observer's volume. Fluxes and sources
  // are records of this kind too.
  template <class Real>
  using Conserved = Nothing<Self, 2>;

  // At cell centres: what a stage's exchange did, which the later stages of its step carry on.
  template <class Real>
  using Transfer = Nothing<Self, 3>;

  // At face centres: what is evolved there. A vector keeps the one component across each face.
  template <class Real>
  using OnFaces = Nothing<Self, 4>;

  // Beside the fluxes and sources: what is summed over the stages with them, but not differenced.
  template <class Real>
  using Summed = Nothing<Self, 7>;

  // While a flux is found: what follows from the state on one side, and what both sides share.
  template <class Real>
  using Side = Nothing<Self, 5>;
  template <class Real>
  using Shared = Nothing<Self, 6>;

  // Whether `add_source` adds anything in flat space.
  static constexpr bool has_source = false;

  // Whether it adds to variables that are `without_source`: the mass, the energies or the entropy.
  static constexpr bool feeds_others = false;

  static constexpr Held holds = Held::nothing;
  static constexpr bool is_field = false;
  static constexpr bool is_dynamo = false;
  static constexpr bool is_photon_number = false;

  // Whether `add_source` asks for the distance from the origin.
  static constexpr bool reads_radius = false;

  // (setup): takes its parameters.
  template <class... A>
  void configure(A&&... /*a*/) {}

  // (state, P): sets its primitives from a user's State, and returns what is wrong with them.
  template <class... A>
  const char* read(A&&... /*a*/) const {
    return nullptr;
  }

  // (P, state): the reverse.
  template <class... A>
  void write(A&&... /*a*/) const {}

  // Calls f(variable, value) for each field of a snapshot: by default, its primitives.
  template <class AllPrimitives, class F>
  void show(const AllPrimitives& P, const F& f) const {
    Self::template Primitive<double>::describe(f, P);
  }

  // (P, law): tells a Surrounded law what it may read of it.
  template <class... A>
  M1RAD_HD void expose(A&&... /*a*/) const {}

  // (system, cell): sets what follows from the cell's other values.
  template <class... A>
  M1RAD_HD void derive(A&&... /*a*/) const {}

  // (system, P, W, U): sets its conserved variables.
  template <class... A>
  M1RAD_HD void conserve(A&&... /*a*/) const {}

  // (U, convert): replaces each of its four-momenta by convert(four-momentum, rest mass).
  template <class... A>
  M1RAD_HD void convert(A&&... /*a*/) const {}

  // Sets its values on both sides of the face between cell(0) and cell(1).
  template <class Recon, class CellAt, class Real, class Face>
  M1RAD_HD void face_states(const Recon& recon, const CellAt& cell, const Across<Real>& /*across*/,
                            Face& face) const {
    reconstruct<typename Self::template Primitive<Real>>(recon, cell, face.sides[0].P,
                                                         face.sides[1].P);
  }

  // (system, face, n, side, sound): sets its Side values, and adds to the gas's Stiffness.
  template <class... A>
  M1RAD_HD void complete(A&&... /*a*/) const {}

  // (system, at, found): sets its members of found.flux at a FaceView, and may raise found.speed.
  template <class... A>
  M1RAD_HD void add_flux(A&&... /*a*/) const {}

  // (system, P, at, S): adds its sources at a SourceView.
  template <class... A>
  M1RAD_HD void add_source(A&&... /*a*/) const {}

  // (system, X, U): adds its Transfer to the conserved variables.
  template <class... A>
  M1RAD_HD void carry(A&&... /*a*/) const {}

  // (U, input): sets its members of the exchange's input.
  template <class... A>
  M1RAD_HD void offer(A&&... /*a*/) const {}

  // (U, P): sets the primitives that follow from the conserved variables without the exchange.
  template <class... A>
  M1RAD_HD void recover(A&&... /*a*/) const {}

  // (system, before, exchanged, P, U, X): takes the exchange's result, a Solved. U starts as
  // `before`, which transport left, and X as what was carried.
  template <class... A>
  M1RAD_HD void take(A&&... /*a*/) const {}
};

}  // namespace m1rad::detail
