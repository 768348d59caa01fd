// What Hllc adds to the explicit half of a stage: each cell's hydrostatic profile, the faces'
// states and contacts that follow from it, and its force. FOFC goes back to the start of the step,
// so it finds the few profiles that it needs `afresh`.
#pragma once

#include "m1rad/block/pass.hpp"
#include "m1rad/block/storage.hpp"
#include "m1rad/scheme/faces/caution.hpp"
#include "m1rad/scheme/faces/contact.hpp"

namespace m1rad::detail {

template <class Block, class Real>
M1RAD_HD inline Column<Real> column_at(const Block& b, const Site<Real>& at, int d) {
  using System = typename Block::System;
  const auto cell = b.before.cells.load(at);
  const Vec3<Real>& u = cell.gas.u;
  const Real w = enthalpy_density(b.system.eos, cell.gas);
  Real pressure = cell.gas.p;
  if constexpr (System::magnetised) pressure = pressure + comoving_field2(cell.B, u) / 2;
  if (!b.mesh.has_gravity(d)) return {pressure, Real(1.0), Real(1.0), Real(0.0)};
  const Gravity<Real> g = b.mesh.gravity[d].load(at);
  const Real W = lorentz_factor(u), trapped = trapped_in<System>(cell, g.width);
  const Real inertia = w + 4 * trapped;
  return column_of(pressure, pressure + trapped, inertia,
                   inertia * contract(g.gradient, W, u, W, u) + lift_in<System>(cell, d, g.width),
                   u[d] - W * g.rest);
}

template <class Block, class Real>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN Column<Real> column_afresh(const Block& b,
                                                                 const Site<Real>& at, int d) {
  return column_at(b, at, d);
}

// That of the cell `by` places along d.
template <bool afresh, class Block, class Real>
M1RAD_HD inline Column<Real> column(const Block& b, const Site<Real>& at, int d, int by) {
  if constexpr (afresh) return column_afresh(b, at.moved(d, by), d);
  return b.columns[d].load(at, d, by);
}

// The share of its own speed by which a smooth flow may change over two cells, as free fall does on
// a grid of dr/r = 0.08. In cold gas that is far above the speed of sound, and still no shock.
inline constexpr double smooth_change = 0.08;

// w (sum of Delta u_d)^2, between the neighbours along each axis and relative to the grid, less
// that of the smooth change, in which u_d^2 has the weight (Delta u_d)^2. w is the least of
// these cells', so thin gas that falls on a surface is no shock in that. It is negative where the
// gas expands.
template <class Block, class Real>
M1RAD_HD inline Real ram_pressure(const Block& b, const Site<Real>& at) {
  const View<GasState, Layout::rows> cells(b.before.cells);
  const auto enthalpy = [&b](const GasState<Real>& gas) {
    return enthalpy_density(b.system.eos, gas);
  };
  const GasState<Real> own = cells.load(at);
  Real w = enthalpy(own), sum(0.0), size(tiny<Real>()), along(0.0);
  b.mesh.for_each_axis([&](int d) {
    const auto drift = [&](const GasState<Real>& gas, int by) {
      return gas.u[d] -
             (b.mesh.has_gravity(d) ? b.mesh.gravity[d].load(at, d, by).rest : Real(0.0));
    };
    const GasState<Real> below = cells.load(at, d, -1), above = cells.load(at, d, 1);
    const Real jump = drift(above, 1) - drift(below, -1);
    sum = sum + jump, size = size + square(jump), along = along + square(jump * drift(own, 0));
    w = min(w, min(enthalpy(below), enthalpy(above)));
  });
  return select(sum > Real(0.0), -w, w) *
         max(square(sum) - (smooth_change * smooth_change) * along / size, Real(0.0));
}

struct SetColumn {
  int d;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    b.columns[d].store(at, column_at(b, at, d));
  }
};

struct SetRamPressure {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    b.ram.store(at, ram_pressure(b, at));
  }
};

// For those `sites` that are faces of the block or of `beyond` layers of ghosts, and a
// reconstruction of this reach.
template <class Executor, class Block>
void set_columns(const Executor& exec, const Block& b, int reach, int beyond, const Box& sites) {
  const auto columns = [&](int d) {
    const Box cells = intersection(b.mesh.places(at_centres, beyond), sites);
    return over(b.mesh.evolves(d) ? grown(cells, d, reach + 1, reach + 1) : Box{}, SetColumn{d});
  };
  const Box near = grown(grown(sites, 1, reach, reach), 2, reach, reach);
  exec.run(b, columns(0), columns(1), columns(2),
           over(intersection(b.mesh.places(at_centres, beyond + reach), near), SetRamPressure{}));
}

// Sets `shock` and `abrupt` from the four cells about a site's lower faces, or for a linear
// reconstruction from their own two.
template <class Recon, class Block, class Real>
M1RAD_HD inline void find_shocks(const Block& b, const Site<Real>& at, Across<Real>& across) {
  constexpr bool afresh = Recon::reach == 0;
  const int d = across.axis;
  Real most(0.0), least(0.0), P(0.0);
  const auto include = [&](const Real& ram) { most = max(most, ram), least = min(least, ram); };
  for (int by = -1; by < 1; ++by) {
    const auto cell = b.before.cells.load(at, d, by);
    P = max(P, column<afresh>(b, at, d, by).pressure +
                   trapped_in<typename Block::System>(cell, across.width));
    include(afresh ? ram_pressure(b, at.moved(d, by)) : b.ram.load(at, d, by));
  }
  if (Recon::reach > 1) include(b.ram.load(at, d, -2)), include(b.ram.load(at, d, 1));
  across.shock = excess_over(most, carbuncle_ram * P);
  across.abrupt = excess_over(max(most, -least), shock_ram * P);
}

// After Reconstruct. It sets the sides' total pressures, and where the profile is not resolved
// their states.
template <class Recon>
struct BalanceSides {
  static constexpr bool afresh = Recon::reach == 0;

  Recon recon;
  int d;

  template <class Block, class Real, class Sides>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at, Sides& face) const {
    const Site<Real> below = at.moved(d, -1);
    const auto nth = [&](int i) M1RAD_FLATTEN { return column<afresh>(b, at, d, i - 1); };
    const auto pressure = [&](int i) M1RAD_FLATTEN {
      return nth(i).pressure +
             trapped_at<typename Block::System>(b.before.cells.load(at, d, i - 1), face.shared);
    };
    const auto slope = [&](int i, int side) {
      return slope_toward(nth(i + side), nth(i + 1 - side), side == 0);
    };
    const auto in_balance = [&](int i, Real& left, Real& right) {
      left = pressure(i), right = pressure(i + 1);
      if (!Block::flat)
        left = left * pressure_ratio(slope(i, 0)), right = right * pressure_ratio(slope(i, 1));
    };
    balanced_pressures(recon, in_balance, face.shared.P);
    if constexpr (Block::System::magnetised && !afresh) sharpen_field(b, at, face);
    if constexpr (!Block::flat) {
      follow_profile(b, below, slope(0, 0), pressure(0), 0, face);
      follow_profile(b, at, slope(0, 1), pressure(1), 1, face);
    }
  }

 private:
  // A cell's B_e is the mean of its two faces', which exceeds its average by delta_e^2 B_e / 12.
  // That would be the largest error in the speed of an oblique Alfven wave.
  template <class Block, class Real, class Sides>
  M1RAD_HD void sharpen_field(const Block& b, const Site<Real>& at, Sides& face) const {
    b.mesh.for_each_axis([&](int e) {
      if (e == d) return;
      const auto bend = [&](const Site<Real>& cell) M1RAD_FLATTEN {
        const auto B = [&](int by) { return b.before.cells.load(cell, e, by).B[e]; };
        return B(-1) + B(1) - 2 * B(0);
      };
      const Real above = bend(at), change = (1.0 / 12) * face.shared.calm *
                                            minmod(bend(at.moved(d, -1)), above, above);
      for (auto& side : face.sides) side.P.B[e] = side.P.B[e] - change;
    });
  }

  // With x the root's ratio, rho and the entropy go as x^3, and p and trapped radiation as x^4. In
  // FOFC a face has at most its cell's density, which keeps that positive.
  template <class Block, class Real, class Sides>
  M1RAD_HD static void follow_profile(const Block& b, const Site<Real>& at, const Real& s,
                                      const Real& P, int i, Sides& face) {
    face.shared.mass[i] = mass_ratio(s);
    const Real steep = min((1 / unresolved_slope) * abs(s) - 1, Real(1.0));
    if (!any(steep > Real(0.0))) return;
    const auto move = [](Real& x, const Real& share, const Real& to) {
      x = select(share > Real(0.0), (1 - share) * x + share * to, x);
    };
    auto& side = face.sides[i];
    const auto cell = b.before.cells.load(at);
    const Real x = max(root_ratio(s), Real(0x1p-10));  // no side may be a vacuum
    const Real density = afresh ? min(x * x * x, Real(1.0)) : x * x * x;
    move(face.shared.P[i], steep, pressure_ratio(s) * P);
    move(side.P.gas.rho, steep, density * cell.gas.rho);
    move(side.P.gas.p, steep, x * density * cell.gas.p);
    move(side.P.entropy, steep, density * cell.entropy);
    if constexpr (is_radiative<typename Block::System::Closure>) {
      const Real trapped = steep * opaqueness(cell.extinction * face.shared.width);
      move(side.P.radiation.J, trapped, x * density * cell.radiation.J);
      move(side.zamo.E, trapped, x * density * cell.zamo.E);
    }
  }
};

struct FindContact {
  int d;

  template <class Block, class Real, class Sides>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at, Sides& face) const {
    set_contact(face, b.mesh.face(at, d));
  }
};

// What the geometric source along d lacks of the force that holds a cell's profile in balance.
// A pole can hold nothing up, so the half cell beside it continues the other's profile.
template <bool afresh, class Block, class Real>
M1RAD_HD inline Real profile_force(const Block& b, const Site<Real>& at, int d,
                                   const Real& sqrt_g) {
  if (!b.mesh.has_gravity(d)) return Real(0.0);
  const Column<Real> own = column<afresh>(b, at, d, 0);
  const Real s[]{slope_toward(own, column<afresh>(b, at, d, -1), false),
                 slope_toward(own, column<afresh>(b, at, d, 1), true)};
  const auto excess = [&](int upper) {
    const Real area = b.mesh.face_sqrt_g(at, d, upper);
    return profile_excess(select(4 * area < sqrt_g, -s[1 - upper], s[upper]), area, sqrt_g);
  };
  return (Block::imported ? 1 / b.mesh.cell_sizes.load(at).spacing[d]
                          : Real(b.mesh.inverse_spacing[d])) *
         square(square(own.root)) * (excess(1) - excess(0));
}

}  // namespace m1rad::detail
