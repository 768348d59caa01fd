// The points at which the scheme calls the parts, in their order, the gas first. A hook is a struct
// of the call's arguments, so one that is misspelt does not compile. The records in it join those
// of all parts: `P.gas.rho` is at hand in each.
#pragma once

#include "m1rad/flux/hllc.hpp"
#include "m1rad/metric/frame.hpp"
#include "m1rad/scheme/faces/states.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

template <class Record>
using RealOf = typename Record::real_type;

template <class System, class Real>
using Primitive = typename System::template Primitive<Real>;
template <class System, class Real>
using Cell = typename System::template Cell<Real>;
template <class System, class Real>
using Conserved = typename System::template Conserved<Real>;
template <class System, class Real>
using Transfer = typename System::template Transfer<Real>;
template <class System, class Real>
using Rates = typename System::template Rates<Real>;
template <class System, class Real>
using Input = ExchangeInput<Real, typename System::template Field<Real>>;

// One side of a face: its state, and what follows from that.
template <class System, class Real>
struct Side : System::template Side<Real> {
  Primitive<System, Real> P;
  Real W, per_W, vn;
  Stiffness<Real> stiffness;
  Speeds<Real> sound;
};

template <class System, class Real>
struct FaceSides {
  Side<System, Real> sides[2];
  typename System::template Shared<Real> shared;
};

template <class System, class Real>
struct CellUpdate;

namespace hook {

// Take your parameters. This one is not const.
template <class Setup>
struct Configure {
  const Setup& setup;
};

// Set your primitives from a user's State, or name the fault in it.
template <class System, class State>
struct Read {
  const State& state;
  Cell<System, double>& cell;
  const char*& fault;

  void require(bool holds, const char* otherwise) const {
    if (!holds && fault == nullptr) fault = otherwise;
  }
};

// The reverse.
template <class System, class State>
struct Write {
  const Primitive<System, double>& P;
  State& state;
};

// Call f(variable, value) for each field of a snapshot.
template <class System, class F>
struct Show {
  const Primitive<System, double>& P;
  const F& f;
};

// Tell a CellOpacity opacity law what it may read.
template <class System, class Real, class Law>
struct Expose {
  const Primitive<System, Real>& P;
  Law& law;
};

// Set what follows from the cell's other values.
template <class System, class Real>
struct Derive {
  const System& system;
  Cell<System, Real>& cell;
};

// Set your conserved variables.
template <class System, class Real>
struct Conserve {
  const Primitive<System, Real>& P;
  const Real& W;
  Conserved<System, Real>& U;
};

// Replace each of your four-momenta by to(four-momentum, rest mass).
template <class System, class Real, class F>
struct Convert {
  Conserved<System, Real>& U;
  const F& to;
};

// Reconstruct your values on both sides of the face between cell(0) and cell(1).
template <class System, class Real, class Recon, class CellAt>
struct FaceStates {
  const Recon& recon;
  const CellAt& cell;
  const Across<Real>& across;
  FaceSides<System, Real>& face;
};

// Set your Side values, and add to the gas's stiffness.
template <class System, class Real>
struct Complete {
  const System& system;
  const typename System::template Shared<Real>& shared;
  const Vec3<Real>& n;
  Side<System, Real>& side;
};

// Set your signal speeds, once all parts have completed the side.
template <class System, class Real>
struct Signals {
  const Vec3<Real>& n;
  Side<System, Real>& side;
};

// Set your members of the flux, in the normal frame. You may raise the signal speed.
template <class System, class Real, class Policy, class CellAt, class AnyFrame>
struct Flux {
  const System& system;
  const Side<System, Real>&left, &right;
  const typename System::template Shared<Real>& shared;
  const Face<Real>& face;
  const AnyFrame& frame;
  const CellAt& cell;  // cell(i), for i from -1 to 2
  bool first_order;    // it is FOFC, which reads only cells 0 and 1
  Shares<Real> share;  // of the two sides in the gas's Riemann flux
  Rates<System, Real>& flux;
  Real& speed;

  // The Riemann flux of density(side), which moves with the gas.
  template <class Density>
  M1RAD_HD Real advected(const Density& density) const {
    return advection(share.left, left.vn) * density(left) +
           advection(share.right, right.vn) * density(right);
  }

  // Under Hllc, what a part with these pressures adds to its flux of four-momentum.
  M1RAD_HD FourMomentum<Real> at_contact(const Real& P_left, const Real& P_right) const {
    return pressure_correction(shared.contact, share, P_left, P_right, left.vn, right.vn,
                               face.normal);
  }
};

// Add your explicit sources, times `density`. around.source(T) is the geometric source of a stress.
template <class System, class Real, class AnyFrame, class Around>
struct Source {
  const Cell<System, Real>& P;
  Real W;
  Real density;  // sqrt(-g), or 1 where the fluxes leave that out
  const AnyFrame& frame;
  const Around& around;  // a Neighbourhood
  Rates<System, Real>& S;
};

// Set your rates of change, for these powers per volume in the fluid frame.
template <class System>
struct Heat {
  const Primitive<System, double>& P;
  double W, gas, radiation;
  Conserved<System, double>& S;
};

// Add your Transfer to the conserved variables.
template <class System, class Real>
struct Carry {
  const Transfer<System, Real>& X;
  Conserved<System, Real>& U;
};

// Set your members of the implicit solve's input.
template <class System, class Real>
struct Offer {
  const Conserved<System, Real>& U;
  Input<System, Real>& input;
};

// Repair your variables before the solve. old() is the cell before the update.
template <class System, class Real, class Old>
struct Repair {
  const System& system;
  const Old& old;
  CellUpdate<System, Real>& update;
};

// Set the primitives that follow from the conserved variables without the solve.
template <class System, class Real>
struct Recover {
  const Conserved<System, Real>& U;
  Cell<System, Real>& cell;
};

// Take the result of the solve and the floors. U and X start as they were in `update`.
template <class System, class Real>
struct Take {
  const System& system;
  const CellUpdate<System, Real>& update;
  const Exchanged<Real>& solved;
  Cell<System, Real>& cell;
  Conserved<System, Real>& U;
  Transfer<System, Real>& X;
};

// A boundary has replaced the radiation by one of this colour temperature, or 0 for a black body.
template <class System>
struct Colour {
  double T_colour;
  Cell<System, double>& cell;
};

// A host has given the primitives: set your Derived values.
template <class System, class Real>
struct Import {
  Cell<System, Real>& cell;
};

// A host has asked for primitives without a solve: set those that need the fluid frame.
template <class System, class Real>
struct Invert {
  const Conserved<System, Real>& U;
  Cell<System, Real>& cell;
  Mask<Real>& repaired;
};

}  // namespace hook
}  // namespace m1rad::detail
