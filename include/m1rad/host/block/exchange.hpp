// Where the shared update finds a host's conserved variables and leaves them, and the two repairs
// that stand in for FOFC and a shorter step, which only the host could take.
#pragma once

#include "m1rad/block/passes/update.hpp"
#include "m1rad/host/block/arrays.hpp"

namespace m1rad::detail::blocks {

// The share of its floor below which the host's fluxes have drained a cell. Gas that only rests on
// the floor loses less in a stage.
inline constexpr double drained_share = 0.5;

// Transfers are kept in the host's form, since its metric may change.
struct FromHost : HostArrays {
  template <class Block, class Real, class System>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at,
                           CellUpdate<System, Real>& u) const {
    u.final = Mask<Real>(true);
    u.U = conserved(b, at);
    u.carried = filled<Transfer<System, Real>>(Real(0.0));
    if (b.step.carry != 0) {
      Transfer<System, Real> earlier = Real(b.step.carry) * b.transfers.load(at);
      u.carried = (1 / b.mesh.volume(at)) * earlier;
      u.carried.G_dt = normal_row(geometry_at(b, at), earlier.G_dt);
    }
    u.input.B = field(b, at), u.input.guess = gas(b, at);
    u.input.dt = b.step.dt * b.mesh.lapse(at);
    u.set_input(b.system);
  }

  template <class Block, class Real>
  M1RAD_HD auto old(const Block& b, const Site<Real>& at) const {
    auto found = cell(b, at).cell;
    if constexpr (Block::System::has_ordinates)
      found.departure = import_intensities(b, at, P.radiation, found);
    return found;
  }

  // The velocity of a drained cell is the ratio of two truncation errors, and a floor would give it
  // mass. So the cell first gains the mass (floor - rho) W, as gas like its old one. Returns
  // whether there is such a cell.
  template <class Block, class Real, class Update>
  M1RAD_HD bool refill(const Block& b, const Site<Real>& at, const Real& rho, const Real& W,
                       Update& u) const {
    const Real least = b.floors_at(at).rho;
    const Mask<Real> drained = least > Real(0.0) && rho < drained_share * least && u.lanes;
    if (any(drained)) add_gas(b, at, drained, (least - rho) * W, u);
    return any(drained);
  }

 private:
  template <class Block, class Real, class Update>
  M1RAD_HD M1RAD_NOINLINE void add_gas(const Block& b, const Site<Real>& at,
                                       const Mask<Real>& lanes, const Real& mass, Update& u) const {
    const auto like = old(b, at);
    const Real W = lorentz_factor(like.gas.u), share = mass / (like.gas.rho * W);
    const GasConserved<Real> added = share * detail::conserved(b.system.eos, like.gas, W);
    assign(u.U.gas, lanes, u.U.gas + added), assign(u.input.gas, lanes, u.input.gas + added);
    if (U.entropy.data != nullptr)
      u.U.entropy = select(lanes, u.U.entropy + share * like.entropy * W, u.U.entropy);
    u.flags.set(flag::floor, lanes);
  }
};

// A cell that the solve shows to be drained is solved again.
struct RefillAfterSolve {
  FromHost host;

  template <class Block, class Real, class Update>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at, Update& u) const {
    const GasState<Real>& gas = u.attempt.state.gas;
    u.unsolved = host.refill(b, at, gas.rho, lorentz_factor(gas.u), u);
  }
};

// A cell without any answer returns to its old primitives, in its new field.
struct RestoreLost {
  FromHost host;

  template <class Block, class Real, class Update>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at, Update& u) const {
    u.flags.set(flag::radiation_repaired, u.flags.has(flag::photons_repaired));
    if (any(u.failure > Real(0.0))) restore(b, at, u);
  }

 private:
  template <class Block, class Real, class Update>
  M1RAD_HD M1RAD_NOINLINE void restore(const Block& b, const Site<Real>& at, Update& u) const {
    const Mask<Real> lost = u.failure > Real(0.0);
    auto old = host.old(b, at);
    old.B = u.input.B;
    const auto U = conserved_of(b.system, old);
    assign(u.U, lost, U), assign(u.carried, lost, filled<decltype(u.carried)>(Real(0.0)));
    assign(u.attempt.state, lost,
           {old.gas, old.radiation, less_static_field(U.gas, old.B), U.radiation,
            filled<FourMomentum<Real>>(Real(0.0))});
    u.lanes = at.live();
  }
};

struct ToHost : HostArrays {
  host::PackField handed, flags;
  double time;  // for which the four-force has acted, with what is carried

  template <class Block, class Real, class System>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at,
                           const CellUpdate<System, Real>& u) const {
    auto now = updated(b.system, u);
    if constexpr (System::has_ordinates)
      exchange_intensities(b, at, P.radiation, U.radiation, time, u.U.radiation.energy, now.cell);
    store_primitives(b, at, now.cell), store_conserved(b, at, now.U);
    Transfer<System, Real> transfer = b.mesh.volume(at) * now.transfer;
    transfer.G_dt = host_row(geometry_at(b, at), now.transfer.G_dt);
    b.transfers.store(at, transfer);
    view_of<FourMomentum>(handed).store(at, transfer.G_dt);
    store_flags(flags, at, u.flags);
  }
};

}  // namespace m1rad::detail::blocks
