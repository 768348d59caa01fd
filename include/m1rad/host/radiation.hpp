// The calls that a host makes for one cell or one face. Real is float or double.
#pragma once

#include "m1rad/gas/equilibrium.hpp"
#include "m1rad/host/curvature.hpp"
#include "m1rad/host/policies.hpp"
#include "m1rad/scheme/faces/opacity_jump.hpp"
#include "m1rad/source/implicit.hpp"

namespace m1rad::host {

template <class Opacity>
struct Photons;

// A small value with no state: copy it into threads and GPU kernels.
template <class Opacity, class Closure = M1>
struct Radiation {
  static_assert(detail::is_host_closure<Closure>,
                "the closure must be m1rad::M1 or Eddington, or for a Block Ordinates");
  static_assert(detail::is_law_for<Opacity, double>,
                "an opacity needs: template <class Real> m1rad::Opacities<Real> "
                "operator()(const m1rad::Conditions<Real>&) const");
  static_assert(!detail::is_law_for<Opacity, double> || detail::is_generic_law<Opacity>,
                "this opacity takes doubles only: make it a template of the real type, or wrap it "
                "in m1rad::OpacityFunction");

  Medium<Opacity> medium;
  Conventions conventions;
  Closure closure{};

  // w (R^t_t, R^t_i)
  template <class Real>
  M1RAD_HD M1RAD_FLATTEN FourMomentum<Real> to_conserved(const Geometry<Real>& at,
                                                         const Moments<Real>& radiation) const {
    return detail::host_row(at, detail::normal_radiation(Valid{}, at.frame, radiation));
  }

  // Its inverse. With E <= 0 it fails, and returns that E with no flux.
  template <class Real>
  M1RAD_HD M1RAD_FLATTEN Recovered<Real> to_primitives(const Geometry<Real>& at,
                                                       const FourMomentum<Real>& conserved) const {
    const FourMomentum<Real> row = detail::normal_row(at, conserved);
    if (!detail::all_finite(row)) return {{}, Status::invalid_input};
    if (row.energy < detail::tiny<Real>()) return {{row.energy, {}}, Status::failed};
    const Moments<Real> raw = detail::host_radiation(at.frame, row);
    if (detail::is_physical(Valid{}, row)) return {raw, Status::ok};
    return {detail::host_radiation(at.frame, detail::normal_radiation(Valid{}, at.frame, raw)),
            Status::flux_limited};
  }

  // The HLL flux along x^(direction+1) between reconstructed states, with the speeds at an opaque
  // face capped as in the paper. `spacing` is the coordinate distance between the two cells.
  template <class Real>
  M1RAD_HD M1RAD_FLATTEN Flux<Real> flux(const Geometry<Real>& at, int direction,
                                         detail::ByValue<Real> spacing,
                                         const Primitives<Real>& left,
                                         const Primitives<Real>& right) const {
    const FluidFrame<Real> sides[] = {to_fluid_frame(at, left), to_fluid_frame(at, right)};
    return face_flux<Hll>(at, direction, spacing, left, right, [&](int i) { return sides[i]; });
  }

  // The flux that tends to the diffusion limit. `cells` are the four cells about the face, in
  // order: cells[1] and cells[2] touch it.
  template <class Real, class Cells>
  M1RAD_HD M1RAD_FLATTEN Flux<Real> flux(const Geometry<Real>& at, int direction,
                                         detail::ByValue<Real> spacing,
                                         const Primitives<Real>& left,
                                         const Primitives<Real>& right, const Cells& cells) const {
    return face_flux<DiffusionLimit<Hll>>(at, direction, spacing, left, right,
                                          [&](int i) { return detail::component(cells, i + 1); });
  }

  // w R^k_l Gamma^l_{nu k}. `curvature` is a Connection, MetricDerivatives or SliceDerivatives.
  template <class Real, class Curvature>
  M1RAD_HD M1RAD_FLATTEN FourMomentum<Real> source(const Geometry<Real>& at,
                                                   const Primitives<Real>& cell,
                                                   const Curvature& curvature) const {
    return detail::geometric_source(at, side(at, cell, {}).R, curvature);
  }

  // A backward-Euler step of the four-force over the coordinate time dt. If the status is not
  // usable, G = 0: `conserved` and the guess for the gas come back, with the
  // radiation of `conserved` if that is physical.
  template <class Real>
  M1RAD_HD M1RAD_FLATTEN Exchange<Real> exchange(const Geometry<Real>& at,
                                                 const Conserved<Real>& conserved,
                                                 const Primitives<Real>& guess,
                                                 detail::ByValue<Real> dt) const {
    const auto in = detail::exchange_input(conventions, medium.gas, at, conserved, guess.gas, dt);
    return reported(
        at, conserved, guess, in,
        detail::exchange(ImplicitExchange{}, Valid{}, detail::valid_medium(medium), in));
  }

  // For the diffusion limit and for output. Gas without density or pressure is transparent.
  template <class Real>
  M1RAD_HD M1RAD_FLATTEN FluidFrame<Real> to_fluid_frame(const Geometry<Real>& at,
                                                         const Primitives<Real>& cell) const {
    return to_fluid_frame(at, cell, detail::filled<Surroundings<Real>>(Real(0)));
  }

  // The same for a law that reads Surroundings. A T_colour of 0 stands for T_rad.
  template <class Real>
  M1RAD_HD M1RAD_FLATTEN FluidFrame<Real> to_fluid_frame(const Geometry<Real>& at,
                                                         const Primitives<Real>& cell,
                                                         const Surroundings<Real>& around) const {
    using detail::select;
    const detail::Comoving<Real> rad = side(at, cell, {}).comoving;
    const GasState<Real> gas = detail::normal_gas(conventions, medium.gas, at.frame, cell.gas);
    const auto matter = gas.rho > Real(0) && gas.p > Real(0);
    const Real rho = select(matter, gas.rho, Real(1));
    const Conditions<Real> here = detail::conditions_of(
        medium, rho, select(matter, gas.p, rho) / rho, detail::kept_positive(rad.J));
    const Real hardness = select(around.T_colour > Real(0), around.T_colour / here.T_rad, Real(1));
    const Opacities<Real> k = detail::valid_medium(medium, around, hardness).opacity(here);
    return {rad.J, rad.J * rad.f, select(matter, k.extinction, Real(0)),
            detail::kept_positive(cell.radiation.E)};
  }

  // For initial and boundary values: the radiation in which gas of velocity u~ sees (Ehat, Fhat).
  template <class Real>
  M1RAD_HD M1RAD_FLATTEN Moments<Real> from_fluid_frame(const Geometry<Real>& at,
                                                        const Vec3<Real>& u,
                                                        detail::ByValue<Real> Ehat,
                                                        const Vec3<Real>& Fhat = {}) const {
    const Vec3<Real> boost = detail::orthonormal(at.frame, u);
    const Real J = detail::kept_positive(Ehat);
    const detail::Comoving<Real> rad{J, detail::realizable(Valid{}, (1 / J) * Fhat)};
    return detail::host_radiation(
        at.frame, detail::stress(Valid{}, rad, boost, detail::lorentz_factor(boost)).row);
  }

  // For an opaque equilibrium: gas and radiation at one temperature, which together have the
  // pressure that `gas` has alone.
  template <class Real>
  M1RAD_HD M1RAD_FLATTEN Primitives<Real> share_pressure(const Geometry<Real>& at,
                                                         const Gas<Real>& gas) const {
    const Real per_pressure = detail::thermal_per_pressure<Real>(conventions, medium.gas);
    const auto p = detail::shared_pressure(medium.a_rad, gas.rho, gas.thermal / per_pressure);
    return {{gas.rho, per_pressure * p.gas, gas.u},
            from_fluid_frame(at, gas.u, 3 * p.rad, detail::filled<Vec3<Real>>(Real(0)))};
  }

 private:
  friend struct Photons<Opacity>;

  using Valid = detail::ValidClosure<Closure>;

  // An exchange's outcome in the host's variables.
  template <class Real>
  M1RAD_HD Exchange<Real> reported(const Geometry<Real>& at, const Conserved<Real>& conserved,
                                   const Primitives<Real>& guess,
                                   const detail::ExchangeInput<Real, Vec3<Real>>& in,
                                   const detail::Outcome<Real>& out) const {
    if (is_usable(out.status)) {
      return detail::host_exchange(conventions, medium.gas, at, conserved, in, out.state,
                                   out.status);
    }
    const Recovered<Real> alone = to_primitives(at, conserved.radiation);
    return {conserved,
            {guess.gas, is_usable(alone.status) ? alone.radiation : guess.radiation},
            {},
            out.status};
  }

  template <class Real>
  M1RAD_HD detail::RadiationSide<Real> side(const Geometry<Real>& at, const Primitives<Real>& state,
                                            const Vec3<Real>& n) const {
    const GasState<Real> gas = detail::normal_gas(conventions, medium.gas, at.frame, state.gas);
    const Real W = detail::lorentz_factor(gas.u);
    const FourMomentum<Real> row = detail::normal_radiation(Valid{}, at.frame, state.radiation);
    const detail::Stress<Real> R = detail::stress(Valid{}, detail::reduced(row), gas.u, W);
    return {R,
            detail::comoving(Valid{}, row, gas.u, W),
            gas.u,
            W,
            detail::inner(gas.u, n) / W,
            detail::kept_positive(detail::enthalpy_density(medium.gas, gas)),
            detail::speeds(Valid{}, R, gas.u, W, n)};
  }

  // cell(0) and cell(1) are the FluidFrames on the two sides.
  template <class Scheme, class Real, class CellAt>
  M1RAD_HD Flux<Real> face_flux(const Geometry<Real>& at, int direction, const Real& spacing,
                                const Primitives<Real>& left, const Primitives<Real>& right,
                                const CellAt& cell) const {
    const detail::Face<Real> face = detail::face_of(at.frame, direction);
    const Real width = spacing * at.frame.lapse / face.rate;
    const auto neighbour = [&](int i) {
      const FluidFrame<Real> seen = cell(i);
      return detail::Neighbour<Real>{seen.Ehat, detail::inner(seen.Fhat, face.normal),
                                     seen.extinction * width};
    };
    const detail::RadiationSide<Real> L =
        side(at, detail::bounded(left, cell(0).E, cell(1).E), face.normal);
    const detail::RadiationSide<Real> R =
        side(at, detail::bounded(right, cell(1).E, cell(0).E), face.normal);
    const auto depths = [&](const detail::Mask<Real>& wanted) {
      const auto of = [&](const Gas<Real>& own, int i) {
        const GasState<Real> gas = detail::normal_gas(conventions, medium.gas, at.frame, own);
        return detail::face_depth(detail::valid_medium(medium), gas,
                                  detail::internal_energy(medium.gas, detail::kept_positive(gas.p)),
                                  neighbour(i), (neighbour(0).J + neighbour(1).J) / 2,
                                  wanted && gas.rho > Real(0) && gas.p > Real(0));
      };
      return detail::effective_depths(of(left.gas, 0), of(right.gas, 1));
    };
    const auto found = detail::radiation_flux<Scheme, Valid>(L, R, face, neighbour, depths);
    return {face.rate * detail::host_row(at, found.flux), face.rate * found.speed,
            face.rate * found.trapped};
  }
};

template <class Opacity>
M1RAD_GUIDE Radiation(Medium<Opacity>, Conventions)->Radiation<Opacity>;
template <class Opacity, class Closure>
M1RAD_GUIDE Radiation(Medium<Opacity>, Conventions, Closure)->Radiation<Opacity, Closure>;

}  // namespace m1rad::host
