// The kernels other than the grey exchange, on a double and on a pack, in seconds a cell or a face.
#include <benchmark/benchmark.h>

#include <vector>

#include "m1rad/core/pack.hpp"
#include "m1rad/flux/viscosity.hpp"
#include "m1rad/gas/entropy.hpp"
#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/compton.hpp"
#include "m1rad/recon/mp5.hpp"
#include "m1rad/scheme/faces/flux.hpp"
#include "m1rad/scheme/field/dynamo.hpp"
#include "m1rad/scheme/field/emf.hpp"
#include "m1rad/source/geometric.hpp"
#include "m1rad/source/implicit.hpp"
#include "m1rad/source/photons.hpp"
#include "support/draws.hpp"

namespace {

using namespace m1rad;
using namespace m1rad::detail;

constexpr int count = 64;
constexpr IdealGas eos;
constexpr Medium<Transparent> medium{};
using Plain = SystemOf<M1, Transparent, ImplicitExchange>;

template <class Real>
constexpr int width = std::is_same_v<Real, double> ? 1 : pack_width;

// Cells of moving, warm gas and radiation that vary by a tenth from one to the next.
template <class Real>
std::vector<Cell<Plain, Real>> rough_cells(double extinction) {
  Draws draw;
  std::vector<Cell<Plain, Real>> cells(count + 4);
  Cell<Plain, double> mean{};
  mean.gas = {1, 0.1, {0.5, 0.2, 0.3}}, mean.entropy = 0.25;
  mean.radiation = {2, {0.3, 0.2, 0.1}}, mean.extinction = extinction;
  mean.zamo = reduced(stress(M1{}, mean.radiation, mean.gas.u, lorentz_factor(mean.gas.u)).row);
  for (auto& cell : cells) {
    for_each_member(
        [&draw](Real& x, double value) {
          Lanes lanes{};
          for (double& lane : lanes) lane = value * draw.between(0.95, 1.05);
          if constexpr (std::is_same_v<Real, double>) {
            x = lanes[0];
          } else {
            x = load_pack(lanes.data());
          }
        },
        cell, mean);
  }
  return cells;
}

// Times kernel(pointer to a cell with two neighbours on each side).
template <class Real, class Kernel>
M1RAD_FLATTEN void measure(benchmark::State& state, double extinction, const Kernel& kernel) {
  const std::vector<Cell<Plain, Real>> cells = rough_cells<Real>(extinction);
  for ([[maybe_unused]] auto round : state) {
    for (int i = 0; i < count; ++i) {
      auto result = kernel(&cells[i + 2]);
      benchmark::DoNotOptimize(&result);
      benchmark::ClobberMemory();
    }
  }
  using benchmark::Counter;
  state.counters["per_cell"] =
      Counter(count * width<Real>, Counter::kIsIterationInvariantRate | Counter::kInvert);
}

template <class Real>
void closure(benchmark::State& state) {
  measure<Real>(state, 0, [](const auto* cell) {
    const auto& P = *cell;
    return stress(M1{}, P.radiation, P.gas.u, lorentz_factor(P.gas.u));
  });
}

// From the neighbour's state as a guess.
template <class Real>
void gas_inversion(benchmark::State& state) {
  measure<Real>(state, 0, [](const auto* cell) {
    const GasState<Real>& gas = cell->gas;
    return inverted(eos, conserved(eos, gas, lorentz_factor(gas.u)), cell[1].gas);
  });
}

// A field with a fifth of the gas's rest energy.
template <class AnyCell>
auto field_in(const AnyCell& cell) {
  return Vec3{cell.gas.u.z, cell.gas.u.x, cell.gas.u.y};
}

template <class AnyCell>
auto magnetised_gas(const AnyCell& cell) {
  return conserved(eos, cell.gas, lorentz_factor(cell.gas.u), field_in(cell));
}

// These two start from the neighbour's state.
template <class Real>
void magnetised_inversion(benchmark::State& state) {
  measure<Real>(state, 0, [](const auto* cell) {
    return inverted(eos, magnetised_gas(*cell), cell[1].gas, field_in(*cell));
  });
}

template <class Real>
void inversion_by_entropy(benchmark::State& state) {
  measure<Real>(state, 0, [](const auto* cell) {
    return inverted_by_entropy(eos, magnetised_gas(*cell), cell->entropy, cell[1].gas,
                               field_in(*cell));
  });
}

template <class Real>
void emf(benchmark::State& state) {
  measure<Real>(state, 0, [](const auto* c) {
    const auto pair = [c](int i) {
      return FacePair<Real>{{c[i].gas.p, c[i + 1].gas.p}, {c[i].gas.u.y, c[i + 1].gas.u.y}};
    };
    const Real cells[2][2]{{c[-1].gas.rho, c[0].gas.rho}, {c[1].gas.rho, c[2].gas.rho}};
    return edge_emf(pair(-1), pair(1), cells);
  });
}

template <class Real>
void dynamo(benchmark::State& state) {
  measure<Real>(state, 0, [](const auto* cell) {
    const DynamoSite<Real> site{cell->zamo.f.z, cell->entropy, cell->zamo.E};
    return dynamo_drive({}, site, cell[1].gas.p, cell->gas.u, field_in(*cell), cell->gas.p);
  });
}

// The anisotropy's rate of change, from the strain along one axis.
template <class Real>
void viscous_source(benchmark::State& state) {
  measure<Real>(state, 0, [](const auto* c) {
    const auto strain = symmetrised(frame_velocity(c[1].zamo.f) - frame_velocity(c[-1].zamo.f),
                                    unit_vector<Real>(0));
    return anisotropy_rate(symmetrised(c->zamo.f, c->zamo.f), strain, c->zamo.f, c->entropy,
                           c->gas.p);
  });
}

// The disc's laws and units, in gas that is 5% hotter than its light. The photons are `counted` or
// have a black body's number.
template <class Real, bool counts>
void disc_exchange(benchmark::State& state) {
  const Units units{10, 0.01, 0.6};
  const auto law = Thomson(units) + Bremsstrahlung(units) + Compton(units);
  const Medium<std::remove_const_t<decltype(law)>> plasma{eos, units.a_rad(), law};
  const auto here = surrounded(plasma, filled<Surroundings<Real>>(Real(0)), Real(1));
  measure<Real>(state, 0, [&](const auto* cell) {
    const GasState<Real> gas{cell->gas.rho, 5e-6 * cell->gas.rho, Real(0.2) * cell->gas.u};
    const Vec3<Real> B = Real(0.02) * field_in(*cell);
    const Comoving<Real> light{Real(planck_energy(plasma.a_rad, 4.75e-6)),
                               Real(0.01) * cell->zamo.f};
    const Real W = lorentz_factor(gas.u);
    const ExchangeInput<Real, Vec3<Real>> in{conserved(eos, gas, W, B),
                                             stress(M1{}, light, gas.u, W).row, gas, Real(0.01), B};
    if constexpr (counts) {
      return attempt_exchange(ImplicitExchange{}, M1{},
                              counted(here, black_body_photons(plasma.a_rad, light.J)), in);
    } else {
      return attempt_exchange(ImplicitExchange{}, M1{}, here, in);
    }
  });
}

template <class AnyCell>
const Primitive<Plain, RealOf<AnyCell>>& state_in(const AnyCell& cell) {
  return cell;
}

// Ten variables, on one side of a face.
template <class Real>
void minmod_theta(benchmark::State& state) {
  measure<Real>(state, 0, [](const auto* c) {
    return map_members(Minmod{}, state_in(c[-1]), state_in(c[0]), state_in(c[1]));
  });
}

template <class Real>
void mp5(benchmark::State& state) {
  measure<Real>(state, 0, [](const auto* c) {
    return map_members(Mp5{}, state_in(c[-2]), state_in(c[-1]), state_in(c[0]), state_in(c[1]),
                       state_in(c[2]));
  });
}

// Gas and radiation from two given states, at a face of the given optical depth.
template <class Real, int depth>
void flux(benchmark::State& state) {
  Face<Real> face{{Real(0.8), Real(0.6), Real(0)}, Real(0.1), Real(1)};
  benchmark::DoNotOptimize(&face);
  measure<Real>(state, depth, [&face](const auto* cell) {
    Plain system{};
    system.medium = &medium;
    const auto around = [cell](int i) { return cell[i]; };
    FaceSides<Plain, Real> at;
    face_states(system, FirstOrder{}, around, {0, Real(1)}, at);
    complete(system, at, face.normal), set_signals(system, at, face.normal);
    return face_flux<DiffusionLimit<Hll>>(system, at, face, around);
  });
}

// Gas and radiation, along one coordinate.
template <class Real>
void geometric_source(benchmark::State& state) {
  auto connection = filled<Connection<Real>>(Real(0.1));
  benchmark::DoNotOptimize(&connection);
  measure<Real>(state, 0, [&connection](const auto* cell) {
    const auto& P = *cell;
    const Real W = lorentz_factor(P.gas.u);
    return std::pair{momentum_source(connection, stress(eos, P.gas, W)),
                     momentum_source(connection, stress(M1{}, P.radiation, P.gas.u, W))};
  });
}

template <class Real>
bool register_kernels(const std::string& path) {
  const auto add = [&path](const char* name, void (*kernel)(benchmark::State&)) {
    benchmark::RegisterBenchmark(("kernel/" + std::string(name) + "/" + path).c_str(), kernel);
  };
  add("closure", closure<Real>);
  add("gas_inversion", gas_inversion<Real>);
  add("magnetised_inversion", magnetised_inversion<Real>);
  add("inversion_by_entropy", inversion_by_entropy<Real>);
  add("emf", emf<Real>);
  add("dynamo", dynamo<Real>);
  add("viscous_source", viscous_source<Real>);
  add("disc_exchange", disc_exchange<Real, false>);
  add("disc_exchange_with_photons", disc_exchange<Real, true>);
  add("minmod", minmod_theta<Real>);
  add("mp5", mp5<Real>);
  add("thin_face_flux", flux<Real, 0>);
  add("opaque_face_flux", flux<Real, 100>);
  add("geometric_source", geometric_source<Real>);
  return true;
}

[[maybe_unused]] const bool registered =
    register_kernels<Pack>("pack") && register_kernels<double>("scalar");

}  // namespace
