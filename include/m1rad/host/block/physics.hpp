// The System that a block evolves, and its records in the host's arrays.
#pragma once

#include "m1rad/host/block/mesh.hpp"
#include "m1rad/host/normal_frame.hpp"
#include "m1rad/scheme/field/magnetic_field.hpp"
#include "m1rad/scheme/light/relit.hpp"
#include "m1rad/scheme/system.hpp"
#include "m1rad/source/implicit.hpp"

namespace m1rad::detail::blocks {

// The components of E and f^i, after which those of further parts lie.
inline constexpr int moment_count = 4;

template <class Opacity, class ClosureType, class... Parts>
struct Physics : SystemOf<ClosureType, Opacity, ImplicitExchange, MagneticField, Parts...> {
  host::Conventions conventions{};

  // The conserved variables that the host keeps for us, or their fluxes or sources.
  template <class Real>
  using Light = Joined<
      Real,
      typename RadiationPart<ClosureType, Opacity, ImplicitExchange>::template Conserved<Real>,
      typename Parts::template Conserved<Real>...>;

  // The primitives of the further parts.
  template <class Real>
  using Further = Joined<Real, Nothing<void, 0>, typename Parts::template Primitive<Real>...>;
};

template <class System, class Real>
using Light = typename System::template Light<Real>;
template <class System, class Real>
using Further = typename System::template Further<Real>;

// Copies the members of a Description between records that both have them.
template <class Description, class To, class From>
void copy_members(To& to, const From& from) {
  Description::members([](auto& a, const auto& b) { a = b; }, to, from);
}

// The host's form of the radiation's variables in U.
template <class System, class Conserveds>
Light<System, Pack> host_light(const host::Geometry<Pack>& at, const Conserveds& U) {
  Light<System, Pack> light;
  copy_members<Light<System, Pack>>(light, U);
  light = at.volume * light;
  light.radiation = host_row(at, U.radiation);
  return light;
}

// Its inverse.
template <class Lights>
Lights normal_light(const host::Geometry<Pack>& at, const Lights& light) {
  Lights normal = (1 / at.volume) * light;
  normal.radiation = normal_row(at, light.radiation);
  return normal;
}

template <class System>
GasState<Pack> gas_in(const System& system, const Frame<Pack>& frame, const Run<Pack>& run,
                      const m1rad_primitive_fields& P) {
  return normal_gas(system.conventions, system.eos, frame,
                    {run.number(P.rho), run.number(P.thermal), run.load<Vec3>(P.u)});
}

template <class System>
struct ReadCell {
  Cell<System, Pack> cell;
  Mask<Pack> physical;  // elsewhere the cell is the nearest one that is
};

// The cells that the host's primitives describe.
template <class System>
M1RAD_NOINLINE M1RAD_FLATTEN ReadCell<System> cell_in(const System& system, const Mesh& mesh,
                                                      const Run<Pack>& run,
                                                      const m1rad_primitive_fields& P) {
  using Closure = typename System::Closure;
  const Frame<Pack> frame = mesh.cells.load(run.offset).frame;
  const GasState<Pack> gas = gas_in(system, frame, run, P);
  const auto light = run.load<host::Moments>(P.radiation);
  const FourMomentum<Pack> row = normal_radiation(Closure{}, frame, light);
  auto cell = filled<Cell<System, Pack>>(Pack(0.0));
  cell.gas = {kept_positive(gas.rho), kept_positive(gas.p), gas.u};
  cell.entropy = entropy_density(system.eos, cell.gas.p);
  cell.B = (mesh.sliced ? Pack(1.0) : frame.lapse) * orthonormal(frame, run.load<Vec3>(P.B));
  cell = lit_by<typename System::Closure>(cell, row);
  cell.radiation.J = kept_positive(cell.radiation.J);
  Mask<Pack> physical =
      gas.rho > Pack(0.0) && gas.p > Pack(0.0) &&
      is_physical(Closure{}, FourMomentum<Pack>{light.E, light.E * orthonormal(frame, light.f)});
  int component = moment_count;
  Further<System, Pack>::describe(by_component([&](const Variable& variable, Pack& x) {
                                    x = run.number(P.radiation, component++);
                                    if (!variable.positive) return;
                                    physical = physical && x > Pack(0.0);
                                    x = select(x > Pack(0.0), x, Pack(1.0));
                                  }),
                                  cell);
  if constexpr (System::counts_photons)
    cell.photon_ratio = conserved_of(system, cell).photons / row.energy;
  system.for_each_part([&](const auto& part) { part.derive(system, cell); });
  return {cell, physical};
}

// The conserved variables in the normal frame. An entropy that the host lacks is 0.
template <class System>
Conserved<System, Pack> conserved_in(const System& system, const host::Geometry<Pack>& at,
                                     const Run<Pack>& run, const m1rad_conserved_fields& fields) {
  Conserved<System, Pack> U;
  U.gas = normal_conserved(system.conventions, at, run.number(fields.mass),
                           {run.number(fields.energy), run.load<Vec3>(fields.momentum)});
  U.entropy = fields.entropy.data == nullptr ? Pack(0.0) : run.number(fields.entropy) / at.volume;
  copy_members<Light<System, Pack>>(
      U, normal_light(at, run.load<System::template Light>(fields.radiation)));
  return U;
}

// All but the field, which is the host's to set.
template <class System>
void store_primitives(const System& system, const Frame<Pack>& frame, const Run<Pack>& run,
                      const Cell<System, Pack>& cell, const m1rad_primitive_fields& P) {
  const host::Gas<Pack> gas = host_gas(system.conventions, system.eos, frame, cell.gas);
  run.store(P.rho, gas.rho), run.store(P.thermal, gas.thermal), run.store(P.u, gas.u);
  run.store(P.radiation, host::Moments<Pack>{cell.light.E, contravariant(frame, cell.light.f)});
  Further<System, Pack> further;
  copy_members<Further<System, Pack>>(further, cell);
  run.store(P.radiation, further, moment_count);
}

template <class System>
void store_conserved(const System& system, const host::Geometry<Pack>& at, const Run<Pack>& run,
                     const Conserved<System, Pack>& U, const m1rad_conserved_fields& fields) {
  const Pack mass = at.volume * U.gas.mass;
  const FourMomentum<Pack> row = host_row(at, {U.gas.energy, U.gas.momentum}, U.gas.mass);
  run.store(fields.mass, mass);
  run.store(fields.energy, row.energy + rest_energy(system.conventions, at, mass));
  run.store(fields.momentum, row.momentum);
  run.store(fields.radiation, host_light<System>(at, U));
  run.store(fields.entropy, at.volume * U.entropy);
}

}  // namespace m1rad::detail::blocks
