// The explicit half of a stage: the fluxes at the faces and the sources in the cells, which are
// summed into Phi <- keep Phi + add F.
#pragma once

#include "m1rad/block/neighbourhood.hpp"
#include "m1rad/block/pass.hpp"
#include "m1rad/block/passes/hydrostatic.hpp"
#include "m1rad/block/passes/intensities.hpp"
#include "m1rad/recon/mp5.hpp"
#include "m1rad/scheme/faces/flux.hpp"
#include "m1rad/scheme/field/magnetic_field.hpp"

namespace m1rad::detail {

// FOFC replaces Phi in the live lanes by the stage's time times F.
template <class Sums, class Real, class Record>
M1RAD_HD inline void accumulate(const Stage& stage, bool fofc, const Sums& Phi,
                                const Site<Real>& at, const Record& F) {
  const Real add(fofc ? stage.time : stage.add), keep(stage.keep);
  if (fofc) {
    Phi.update(at, F,
               [&](const Real& sum, const Real& x) { return select(at.live(), add * x, sum); });
  } else if (stage.keep == 0) {
    Phi.update(at, F, [&](const Real& /*sum*/, const Real& x) { return add * x; });
  } else {
    Phi.update(at, F, [&](const Real& sum, const Real& x) { return keep * sum + add * x; });
  }
}

template <class Block, class Real, class AnyRates>
M1RAD_HD inline void accumulate_flux(const Block& b, bool fofc, const Site<Real>& at, int d,
                                     const AnyRates& F) {
  accumulate(b.step, fofc, b.flux[d], at, F);
  if constexpr (Block::System::magnetised && Block::has_gas_fluxes) {
    const Vec3<Real>& E = F.emf.E;
    const EmfSample<Real> sample{
        {d == 0 ? E.y : (d == 1 ? E.z : E.x), d == 0 ? E.z : (d == 1 ? E.x : E.y)},
        F.emf.upwinding,
        F.emf.unseen};
    accumulate(b.step, fofc, b.face_emf[d], at, sample);
  }
}

// The function that gives the cells about a site's lower faces along d, which lie between its
// cell(0) and cell(1).
template <class Block, class Real>
M1RAD_HD inline auto stencil(const Block& b, const Site<Real>& at, int d) {
  return [&b, &at, d](int i) M1RAD_INLINE { return b.before.cells.load(at, d, i - 1); };
}

// The flux takes four kernels. Spare lanes count as transparent, so no opacity law sees them.
template <class Recon>
struct Reconstruct {
  Recon recon;
  int d;

  template <class Block, class Real, class Sides>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at, Sides& face) const {
    const Real width = select(at.live(), b.mesh.width(at, d), Real(0.0));
    Across<Real> across{d, width};
    if constexpr (Block::System::has_contact) find_shocks<Recon>(b, at, across);
    face_states(b.system, recon, stencil(b, at, d), across, face);
    if constexpr (Block::System::has_ordinates) {
      if (!all(face.shared.trapping >= Real(1.0)))
        face.shared.kinetic = kinetic_flux(b, at, d, recon);
    }
  }
};

struct CompleteSides {
  int d;

  template <class Block, class Real, class Sides>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at, Sides& face) const {
    Vec3<Real> n = b.mesh.face(at, d).normal;
    if constexpr (Block::System::magnetised && !Block::imported)
      set_normal_field(face, n, b.before.faces[d].load(at).B * b.mesh.per_area(at, d));
    complete(b.system, face, n);
  }
};

struct SignalSpeeds {
  int d;

  template <class Block, class Real, class Sides>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at, Sides& face) const {
    set_signals(b.system, face, b.mesh.face(at, d).normal);
  }
};

// sqrt(gamma) B^d on a face less that of its two cells' mean, times v_A^2 = B.B / (rho + B.B).
template <class Block, class Real>
M1RAD_HD inline Real unseen_field(const Block& b, const Site<Real>& at, int d) {
  const auto below = b.before.cells.load(at, d, -1), above = b.before.cells.load(at);
  const Vec3<Real> B = Real(0.5) * (below.B + above.B);
  const Real per_area = b.mesh.per_area(at, d), rho = min(below.gas.rho, above.gas.rho);
  return (b.before.faces[d].load(at).B * per_area - inner(B, b.mesh.face(at, d).normal)) *
         (norm2(B) / (per_area * (rho + norm2(B))));
}

// It may keep the flux `raw`, for CorrectFlux. Returns the signal speed over the spacing.
template <class Policy, bool raw = false>
struct RiemannFlux {
  int d;
  bool fofc = false;

  template <class Block, class Real, class Sides>
  M1RAD_HD Real operator()(const Block& b, const Site<Real>& at, const Sides& sides) const {
    Face<Real> face = b.mesh.face(at, d);
    auto found =
        face_flux<Policy>(b.system, sides, face, stencil(b, at, d), b.mesh.face_frame(at, d), fofc);
    if constexpr (!Block::flat) {
      Conserved<typename Block::System, Real>& differenced = found.flux;
      differenced = b.mesh.coordinate_flux(b.system, b.mesh.face_frame(at, d), differenced);
    }
    const Real rate = found.speed * face.rate * (b.mesh.inverse_spacing[d] / b.mesh.group(at, d));
    if constexpr (Block::System::magnetised && !Block::imported)
      found.flux.emf.unseen = rate * unseen_field(b, at, d);
    if constexpr (Block::System::has_ordinates) {
      if (!fofc) b.emergence[d].store(at, found.flux.emergence);
    }
    if (raw && !fofc) {
      b.raw_flux[d].store(at, found.flux);
    } else {
      accumulate_flux(b, fofc, at, d, found.flux);
    }
    if constexpr (Block::imported) {
      if (fofc) return Real(0.0);
      b.speeds[d].store(at, {found.speed * face.rate / b.mesh.face_sizes[d].load(at).distance,
                             face.rate * sides.shared.trapping * sound_speed(sides, face)});
    }
    return rate;
  }
};

template <class System, class Riemann, class Recon>
auto fluxes_over(const Box& faces, const Recon& recon, int d) {
  if constexpr (System::has_contact) {
    return over<FaceSides>(faces, Reconstruct<Recon>{recon, d}, BalanceSides<Recon>{recon, d},
                           CompleteSides{d}, SignalSpeeds{d}, FindContact{d},
                           Riemann{d, Recon::reach == 0});
  } else {
    return over<FaceSides>(faces, Reconstruct<Recon>{recon, d}, CompleteSides{d}, SignalSpeeds{d},
                           Riemann{d, Recon::reach == 0});
  }
}

// The flux at the face's centre becomes that which is differenced to fourth order, except at
// shocks.
struct CorrectFlux {
  int d;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const View<GasState, Layout::rows> gas(b.before.cells);
    const auto p = [&](int i) { return gas.load(at, d, i).p; };
    const Mask<Real> kept = Mask<Real>(!b.mesh.corrects[d]) || is_kinked(p(-2), p(-1), p(0)) ||
                            is_kinked(p(-1), p(0), p(1));
    const auto corrected = [&kept](const Real& below, const Real& here, const Real& above) {
      return select(kept, here, corrected_flux(below, here, above));
    };
    const auto& raw = b.raw_flux[d];
    accumulate_flux(b, false, at, d,
                    map_members(corrected, raw.load(at, d, -1), raw.load(at), raw.load(at, d, 1)));
  }
};

// The geometric sources, and any that a part has of its own.
struct ExplicitSources {
  bool fofc = false;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    if constexpr (Block::has_sources) {
      auto S = sources_at(b, at);
      accumulate(b.step, fofc, b.source, at, S);
      if constexpr (Block::System::magnetised && !Block::imported)
        accumulate(b.step, fofc, b.cell_emf, at, S.emf.E);
    }
  }

  template <class System, Space space, class Real>
  M1RAD_HD Rates<System, Real> sources_at(const BlockView<System, space>& b,
                                          const Site<Real>& at) const {
    Cell<System, Real> cell = b.before.cells.load(at);
    Real density(1.0);
    if constexpr (space != Space::flat) density = b.mesh.lapse(at) / b.mesh.cells.load(at).weight;
    auto frame = b.mesh.frame(at);
    const auto near = around(b, b.before.cells, at);
    auto S = filled<Rates<System, Real>>(Real(0.0));
    b.system.call(hook::Source<System, Real, decltype(frame), decltype(near)>{
        cell, lorentz_factor(cell.gas.u), density, frame, near, S});
    if constexpr (System::has_contact && (space == Space::balanced || space == Space::imported)) {
      b.mesh.for_each_axis([&](int d) {
        S.gas.momentum[d] = S.gas.momentum[d] + (fofc ? profile_force<true>(b, at, d, density)
                                                      : profile_force<false>(b, at, d, density));
      });
    }
    if constexpr (space == Space::paper) {
      FaceGeometry<Real> g = b.mesh.divergences.load(at);
      Conserved<System, Real>& sum = S;
      sum = sum + b.mesh.coordinate_flux(b.system, g, physical_flux(b.system, cell, g.face));
    }
    return S;
  }
};

// source - div Phi
template <class Block, class Real>
M1RAD_HD inline auto net_rate(const Block& b, const Site<Real>& at) {
  using U = Conserved<typename Block::System, Real>;
  auto rate = filled<U>(Real(0.0));
  if constexpr (Block::has_sources) rate = b.source.load(at);
  b.mesh.for_each_axis([&](int d) {
    U below = b.flux[d].load(at), above = b.flux[d].load(at, d, 1);
    if constexpr (Block::imported) {
      const auto size = [&](int upper) { return b.mesh.face_sizes[d].load(at, d, upper).size; };
      rate = rate + (1 / b.mesh.size(at)) * (size(0) * below - size(1) * above);
    } else {
      rate = rate + Real(b.mesh.inverse_spacing[d]) * (below - above);
    }
  });
  return rate;
}

// The gas's signal speed over the spacing, at the lower faces along d.
struct SoundRate {
  int d;

  template <class Block>
  M1RAD_HD double operator()(const Block& b, const Site<double>& at) const {
    const Face<double> face = b.mesh.face(at, d);
    const auto sides = sides_between(b.system, b.before.cells.load(at, d, -1),
                                     b.before.cells.load(at), face.normal);
    return sound_speed(sides, face) * face.rate * b.mesh.inverse_spacing[d] / b.mesh.group(at, d);
  }
};

}  // namespace m1rad::detail
