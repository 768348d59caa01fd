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
  const auto cell = b.before.cells.load(at);
  const Vec3<Real>& u = cell.gas.u;
  const Real w = enthalpy_density(b.system.eos, cell.gas);
  Real pressure = cell.gas.p;
  if constexpr (Block::System::magnetised) pressure = pressure + comoving_field2(cell.B, u) / 2;
  if (!b.mesh.has_gravity(d)) return {pressure, Real(1.0), Real(1.0), Real(0.0)};
  const Gravity<Real> g = b.mesh.gravity[d].load(at);
  const Real W = lorentz_factor(u), trapped = b.system.trapped_in(cell, g.width);
  return column_of(pressure, pressure + trapped, w + 4 * trapped, contract(g.gradient, W, u, W, u),
                   u[d] - W * g.rest);
}

// w (sum of Delta u_d)^2, between the neighbours along each axis and relative to the grid. w is the
// least of these cells', so thin gas that falls on a surface is no shock in that.
template <class Block, class Real>
M1RAD_HD inline Real ram_pressure(const Block& b, const Site<Real>& at) {
  const View<GasState, Layout::rows> cells(b.before.cells);
  const auto enthalpy = [&b](const GasState<Real>& gas) { return enthalpy_density(b.system.eos, gas); };
  Real w = enthalpy(cells.load(at)), jump(0.0);
  b.mesh.for_each_axis([&](int d) {
    const GasState<Real> below = cells.load(at, d, -1), above = cells.load(at, d, 1);
    const auto speed = [&](int by) { return b.mesh.gravity[d].load(at, d, by).rest; };
    jump = jump + (above.u[d] - below.u[d]) - (b.mesh.has_gravity(d) ? speed(1) - speed(-1) : Real(0.0));
    w = min(w, min(enthalpy(below), enthalpy(above)));
  });
  return w * square(jump);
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

// For the block's faces, `beyond` further ones, and a reconstruction that reads `reach` cells.
template <class Executor, class Block>
void set_columns(const Executor& exec, const Block& b, int reach, int beyond) {
  const auto columns = [&](int d) {
    const int depth = reach + beyond + 1;
    return over(b.mesh.evolves(d) ? grown(b.mesh.block, d, depth, depth) : Box{}, SetColumn{d});
  };
  exec.run(b, columns(0), columns(1), columns(2),
           over(b.mesh.places(at_centres, beyond + reach), SetRamPressure{}));
}

// From 0 to 1: whether a shock lies in the four cells about a site's lower faces along d, or for a
// linear reconstruction in their own two.
template <class Recon, class Block, class Real>
M1RAD_HD inline Real shock_near(const Block& b, const Site<Real>& at, int d, const Real& width) {
  constexpr bool afresh = Recon::reach == 0;
  Real ram(0.0), P(0.0);
  for (int by = -1; by < 1; ++by) {
    const Site<Real> cell = at.moved(d, by);
    const Real own = (afresh ? column_at(b, cell, d) : b.columns[d].load(at, d, by)).pressure + b.system.trapped_in(b.before.cells.load(at, d, by), width);
    P = max(P, own), ram = max(ram, afresh ? ram_pressure(b, cell) : b.ram.load(at, d, by));
  }
  if (Recon::reach > 1) ram = max(ram, max(b.ram.load(at, d, -2), b.ram.load(at, d, 1)));
  return excess_over(ram, shock_ram * P);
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
    Column<Real> own[2];
    if (afresh) own[0] = column_at(b, below, d), own[1] = column_at(b, at, d);
    const auto column = [&](int i) M1RAD_FLATTEN {
      return afresh ? own[i] : b.columns[d].load(at, d, i - 1);
    };
    const auto pressure = [&](int i) M1RAD_FLATTEN {
      if constexpr (is_radiative<typename Block::System::Closure>) {
        return column(i).pressure + trapped_pressure(face.shared.trapping,
                                                     b.before.cells.load(at, d, i - 1).radiation.J);
      } else {
        return column(i).pressure;
      }
    };
    const auto slope = [&](int i, int side) {
      return slope_toward(column(i + side), column(i + 1 - side), side == 0);
    };
    const auto in_balance = [&](int i, Real& left, Real& right) {
      left = pressure(i), right = pressure(i + 1);
      if (!Block::flat)
        left = left * pressure_ratio(slope(i, 0)), right = right * pressure_ratio(slope(i, 1));
    };
    balanced_pressures(recon, in_balance, face.shared.P);
    const View<GasState, Layout::rows> gas(b.before.cells);
    face.shared.slip2 = norm2(gas.load(at).u - gas.load(at, d, -1).u);
    if constexpr (Block::System::magnetised && !afresh) sharpen_field(b, at, face);
    if constexpr (!Block::flat) {
      follow_profile(b, below, slope(0, 0), pressure(0), 0, face);
      follow_profile(b, at, slope(0, 1), pressure(1), 1, face);
    }
  }

 private:
  // A cell's B_e is the mean of its two faces', which exceeds its average by delta_e^2 B_e / 12. That
  // would be the largest error in the speed of an oblique Alfven wave.
  template <class Block, class Real, class Sides>
  M1RAD_HD void sharpen_field(const Block& b, const Site<Real>& at, Sides& face) const {
    b.mesh.for_each_axis([&](int e) {
      if (e == d) return;
      const auto bend = [&](const Site<Real>& cell) M1RAD_FLATTEN {
        const auto B = [&](int by) { return b.before.cells.load(cell, e, by).B[e]; };
        return B(-1) + B(1) - 2 * B(0);
      };
      const Real above = bend(at), change = (1.0 / 12) * face.shared.calm * minmod(bend(at.moved(d, -1)), above, above);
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
template <class Block, class Real>
M1RAD_HD inline Real profile_force(const Block& b, const Site<Real>& at, int d, const Real& sqrt_g,
                                   bool afresh) {
  if (!b.mesh.has_gravity(d)) return Real(0.0);
  Column<Real> near[3];
  for (int i = 0; i < 3; ++i)
    near[i] = afresh ? column_at(b, at.moved(d, i - 1), d) : b.columns[d].load(at, d, i - 1);
  const auto excess = [&](int upper) {
    const FaceGeometry<Real> g = b.mesh.faces[d].load(at, d, upper);
    return profile_excess(slope_toward(near[1], near[2 * upper], upper == 1),
                          g.lapse * g.cotriad.xx * g.cotriad.yy * g.cotriad.zz, sqrt_g);
  };
  return b.mesh.inverse_spacing[d] * square(square(near[1].root)) * (excess(1) - excess(0));
}

}  // namespace m1rad::detail
