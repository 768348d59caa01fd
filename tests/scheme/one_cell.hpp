// One stage of one cell through all of scheme/, as a host or a GPU thread calls it.
#pragma once

#include "m1rad/opacity/simple.hpp"
#include "m1rad/recon/mp5.hpp"
#include "m1rad/scheme/cell_update.hpp"
#include "m1rad/scheme/cold.hpp"
#include "m1rad/scheme/faces/flux.hpp"
#include "m1rad/scheme/floors.hpp"
#include "m1rad/scheme/local_solve.hpp"
#include "m1rad/scheme/overshoot.hpp"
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
  M1RAD_HD Real width(int /*d*/) const { return 1; }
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
  complete(system, face, plane.normal);
  return face_flux<DiffusionLimit<Hll>>(system, face, plane, cell).flux;
}

template <class Real>
M1RAD_HD Cell<Traced, Real> stepped(const Traced& system, const Line<Real>& line, Real dt) {
  const Cell<Traced, Real> old = line.cell(0, 0);
  Transported<Traced, Real> cell{};
  cell.U =
      conserved_of(system, old) + dt * (flux_above(system, line, -1) - flux_above(system, line, 0));
  ExchangeInput<Real>& input = cell.input;
  input.guess = old.gas, input.dt = dt;
  set_input(system, cell.U, cell.carried, input);
  const bool overshot = is_overshot(
                            system, [&old] { return old; }, input) &&
                        !limit_source<Real>(true, {}, input.radiation);
  mend_overshoot(overshot, true, old.radiation.J, input.radiation);
  const Coldness<Real> state = coldness<Real>(system, line, 1, true);
  const Real lacking = lack_of(system.eos, state.cold, cell.U, old.gas).energy;
  input.gas.energy += lacking;
  pay_with_motion<Real>(pay_with_light(lacking, state.lit, input.radiation), {}, {}, input.gas);
  Attempt<Real> attempt = attempt_cell(system, cell.U, input);
  if (!attempt.solved) attempt.state = retried(system, cell.U, input, true).outcome.state;
  apply_floors<M1>(system.eos, Floors<Real>{}, 100, attempt.state);
  return updated(system, cell, attempt.state, entropy_density(system.eos, attempt.state.gas.p))
      .cell;
}

}  // namespace one_cell
