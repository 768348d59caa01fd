// A host's arrays as views, and its variables in the normal frame and back.
#pragma once

#include "m1rad/host/block/intensities.hpp"
#include "m1rad/host/radiation.hpp"
#include "m1rad/scheme/light/boundary.hpp"

namespace m1rad::detail::blocks {

// A field that is null reads as 0, and is not written.
template <template <class> class Record = Number, unsigned needed = 0>
M1RAD_HD inline View<Record, Layout::strided, needed> view_of(const host::PackField& f,
                                                              int from = 0) {
  return Span{f.data == nullptr ? nullptr : f.data + from * f.component,
              {f.stride[0], f.stride[1], f.stride[2]},
              tile_width * f.stride[0],
              f.component,
              0,
              f.block_stride};
}

// The radiation's conserved variables, fluxes or sources.
template <class System>
M1RAD_HD inline auto radiation_view(const host::PackField& field) {
  return view_of<System::template Conserved, is::radiative>(field);
}

// The primitives of the further parts, which follow E and f^i.
template <class System>
M1RAD_HD inline auto further_view(const host::PackField& radiation) {
  return view_of<System::template Cell, is::radiative>(radiation, 4);
}

template <class Block, class Real>
M1RAD_HD inline host::Geometry<Real> geometry_at(const Block& b, const Site<Real>& at) {
  return {b.mesh.frame(at), b.mesh.volume(at), b.mesh.sliced};
}

// 1 in each variable that is positive, and 0 in the others.
template <class System, class Real>
M1RAD_HD inline Cell<System, Real> unit_cell() {
  Cell<System, Real> cell;
  for_each_variable([](const Variable& v, Real& x) { x = Real(v.is(is::positive) ? 1.0 : 0.0); },
                    cell);
  return cell;
}

template <class System, class Real>
struct ImportedCell {
  Cell<System, Real> cell;
  Mask<Real> physical;  // elsewhere the cell is the nearest one that is
};

struct HostArrays {
  host::PackFields::Primitives P;
  host::PackFields::Conserved U;
  host::Conventions conventions;

  template <class Block, class Real>
  M1RAD_HD GasState<Real> gas(const Block& b, const Site<Real>& at) const {
    return normal_gas(
        conventions, b.system.eos, b.mesh.frame(at),
        {view_of(P.rho).load(at), view_of(P.thermal).load(at), view_of<Vec3>(P.u).load(at)});
  }

  // The cells that the primitives describe.
  template <class System, class Real>
  M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN ImportedCell<System, Real> cell(
      const BlockView<System, Space::imported>& b, const Site<Real>& at) const {
    using Closure = typename System::Closure;
    Frame<Real> frame = b.mesh.frame(at);
    GasState<Real> given = gas(b, at);
    auto moments = view_of<host::Moments>(P.radiation).load(at);
    Cell<System, Real> cell = further_view<System>(P.radiation).load(at);
    // A beam's |f| = 1 has been rounded on its way to coordinate components and back.
    const Real beam = constant<Real>(1 - 1e-12) * moments.E;
    Mask<Real> physical =
        given.rho > Real(0.0) && given.p > Real(0.0) &&
        is_physical(Closure{}, FourMomentum<Real>{moments.E, beam * orthonormal(frame, moments.f)});
    View<System::template Cell, Layout::rows, is::radiative | is::positive>::for_each_held(
        cell, [&physical](Real& x) {
          physical = physical && x > Real(0.0);
          x = select(x > Real(0.0), x, Real(1.0));
        });
    cell.gas = {kept_positive(given.rho), kept_positive(given.p), given.u};
    cell.entropy = entropy_density(b.system.eos, cell.gas.p);
    cell.B =
        (b.mesh.sliced ? Real(1.0) : frame.lapse) * orthonormal(frame, view_of<Vec3>(P.B).load(at));
    cell = with_radiation<Closure>(cell, normal_radiation(Closure{}, frame, moments));
    cell.radiation.J = kept_positive(cell.radiation.J);
    b.system.call(hook::Import<System, Real>{cell});
    b.system.call(hook::Derive<System, Real>{b.system, cell});
    return {cell, physical};
  }

  // An entropy that the host lacks is 0.
  template <class System, class Real>
  M1RAD_HD Conserved<System, Real> conserved(const BlockView<System, Space::imported>& b,
                                             const Site<Real>& at) const {
    const host::Geometry<Real> there = geometry_at(b, at);
    Conserved<System, Real> theirs = radiation_view<System>(U.radiation).load(at);
    Conserved<System, Real> ours = (1 / there.volume) * theirs;
    ours.radiation = normal_row(there, theirs.radiation);
    ours.gas = normal_conserved(conventions, there, view_of(U.mass).load(at),
                                {view_of(U.energy).load(at), view_of<Vec3>(U.momentum).load(at)});
    ours.entropy = view_of(U.entropy).load(at) / there.volume;
    return ours;
  }

  template <class Block, class Real>
  M1RAD_HD Vec3<Real> field(const Block& b, const Site<Real>& at) const {
    return normal_field(geometry_at(b, at), view_of<Vec3>(U.B).load(at));
  }

  // All but the field, which is the host's to set.
  template <class Block, class Real, class AnyCell>
  M1RAD_HD void store_primitives(const Block& b, const Site<Real>& at, const AnyCell& cell) const {
    Frame<Real> frame = b.mesh.frame(at);
    host::Gas<Real> gas = host_gas(conventions, b.system.eos, frame, cell.gas);
    view_of(P.rho).store(at, gas.rho), view_of(P.thermal).store(at, gas.thermal);
    view_of<Vec3>(P.u).store(at, gas.u);
    view_of<host::Moments>(P.radiation).store(at, {cell.zamo.E, contravariant(frame, cell.zamo.f)});
    further_view<typename Block::System>(P.radiation).store(at, cell);
  }

  template <class Block, class Real, class Conserveds>
  M1RAD_HD void store_conserved(const Block& b, const Site<Real>& at,
                                const Conserveds& ours) const {
    const host::Geometry<Real> there = geometry_at(b, at);
    Conserveds theirs = there.volume * ours;
    theirs.radiation = host_row(there, ours.radiation);
    FourMomentum<Real> row = host_row(there, {ours.gas.energy, ours.gas.momentum}, ours.gas.mass);
    view_of(U.mass).store(at, theirs.gas.mass), view_of(U.entropy).store(at, theirs.entropy);
    view_of(U.energy).store(at, row.energy + rest_energy(conventions, there, theirs.gas.mass));
    view_of<Vec3>(U.momentum).store(at, row.momentum);
    radiation_view<typename Block::System>(U.radiation).store(at, theirs);
  }
};

// The flags of m1rad_fields.
template <class Real>
M1RAD_HD inline void store_flags(const host::PackField& field, const Site<Real>& at,
                                 const Flags<Real>& flags) {
  view_of(field).store(at, flags.only(2 * flag::entropy_fallback - 1).value());
}

struct ToConserved {
  HostArrays arrays;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const auto cell = arrays.cell(b, at).cell;
    arrays.store_conserved(b, at, conserved_of(b.system, cell));
    if constexpr (Block::System::has_ordinates) {
      import_intensities(b, at, arrays.P.radiation, cell);
      export_intensities(b, at, arrays.P.radiation, arrays.U.radiation);
    }
  }
};

// Radiation::share_pressure. The radiation is a black body's, with no viscous stress.
struct SharePressure : HostArrays {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const host::Radiation<Transparent, typename Block::System::Closure> radiation{
        {b.system.eos, b.system.medium->a_rad, {}}, conventions};
    const host::Primitives<Real> shared = radiation.share_pressure(
        geometry_at(b, at),
        {view_of(P.rho).load(at), view_of(P.thermal).load(at), view_of<Vec3>(P.u).load(at)});
    view_of(P.thermal).store(at, shared.gas.thermal);
    view_of<host::Moments>(P.radiation).store(at, shared.radiation);
    further_view<typename Block::System>(P.radiation)
        .store(at, unit_cell<typename Block::System, Real>());
    if constexpr (Block::System::has_ordinates) {
      const HostIntensities<Real> I(b, P.radiation, at);
      for (int i = 0; i < b.system.quadrature.count; ++i) I.set(i, Real(0.0));
    }
  }
};

}  // namespace m1rad::detail::blocks
