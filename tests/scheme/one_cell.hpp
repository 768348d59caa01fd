// One stage of one cell through all of scheme/, as a host or a GPU thread calls it.
#pragma once

#include "m1rad/opacity/simple.hpp"
#include "m1rad/recon/mp5.hpp"
#include "m1rad/scheme/cell_update.hpp"
#include "m1rad/scheme/faces/flux.hpp"
#include "m1rad/scheme/recovery.hpp"
#include "m1rad/scheme/repairs/entropy_criterion.hpp"
#include "m1rad/scheme/repairs/floors.hpp"
#include "m1rad/scheme/repairs/realizability.hpp"
#include "m1rad/scheme/tracers.hpp"
#include "m1rad/source/implicit.hpp"

namespace one_cell {

using namespace m1rad;
using namespace m1rad::detail;
using Traced = SystemOf<M1, OpacityPerMass, ImplicitExchange, Tracers<1>>;

// Seven cells of unit width in flat space, about the middle one.
template <class Real>
struct Line {
  Cell<Traced, Real> cells[7];

  template <class F>
  M1RAD_HD void for_each_axis(const F& f) const {
    f(0);
  }
  M1RAD_HD Cell<Traced, Real> cell(int /*d*/, int offset) const { return cells[3 + offset]; }
  M1RAD_HD GasState<Real> gas(int d, int offset) const { return cell(d, offset).gas; }
  M1RAD_HD Real least_width() const { return 1; }
  M1RAD_HD Sym4<Real> metric_change(int /*d*/) const { return {}; }
  M1RAD_HD Vec3<Real> shift() const { return {}; }
};

// The flux above the cell that is `below` places from the middle.
template <class Real>
M1RAD_HD Conserved<Traced, Real> flux_above(const Traced& system, const Line<Real>& line,
                                            int below) {
  const auto cell = [&](int i) { return line.cell(0, below + i); };
  const Face<Real> plane{{1, 0, 0}, 0, 1};
  FaceSides<Traced, Real> face;
  face_states(system, Mp5{}, cell, {0, 1}, face);
  complete(system, face, plane.normal), set_signals(system, face, plane.normal);
  return face_flux<DiffusionLimit<Hll>>(system, face, plane, cell).flux;
}

template <class Real>
M1RAD_HD Cell<Traced, Real> stepped(const Traced& system, const Line<Real>& line, Real dt) {
  const Cell<Traced, Real> old = line.cell(0, 0);
  CellUpdate<Traced, Real> cell{};
  cell.U =
      conserved_of(system, old) + dt * (flux_above(system, line, -1) - flux_above(system, line, 0));
  ExchangeInput<Real>& input = cell.input;
  input.guess = old.gas, input.dt = dt;
  cell.set_input(system);
  const bool overshot = is_unrealizable(
                            system, [&old] { return old; }, input) &&
                        !limit_source<Real>(true, {}, input.radiation);
  limit_flux(overshot, true, old.radiation.J, input.radiation);
  const SwitchState<Real> state = switch_state<Real>(system, line, 1, true);
  const Real lacking = energy_deficit(system.eos, state.cold, cell.U, old.gas).energy;
  input.gas.energy += lacking;
  take_from_motion<Real>(take_from_radiation(lacking, state.opaque, input.radiation), {}, {},
                         input.gas);
  Attempt<Real>& attempt = cell.attempt = attempt_cell(system, cell.U, input);
  if (!attempt.solved) attempt.state = scalar_recovery(system, cell.U, input, true).outcome.state;
  apply_floors<M1>(system.eos, Floors<Real>{}, 100, attempt.state);
  cell.entropy = entropy_density(system.eos, attempt.state.gas.p);
  return updated(system, cell).cell;
}

}  // namespace one_cell
