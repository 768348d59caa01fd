// What Ordinates add to a stage: the intensities' fluxes at the faces, their rates of change in the
// cells, and their update once the moments' is known.
#pragma once

#include "m1rad/block/neighbourhood.hpp"
#include "m1rad/recon/minmod.hpp"
#include "m1rad/scheme/ordinates/part.hpp"
#include "m1rad/scheme/ordinates/turning.hpp"

namespace m1rad::detail {

// Those of a site's cells, in an array that ends with them.
template <class AnyView, class Real>
M1RAD_HD inline ByDirection<Real> intensities_in(const Quadrature& q, const AnyView& array,
                                                 const Site<Real>& at) {
  return {array.address(at) + (array.variables - q.count) * array.pitch, array.pitch, at.lanes};
}

// In an array that has nothing else, and no ghosts for spare lanes to spoil.
template <class Block, class Real>
M1RAD_HD inline ByDirection<Real> scratch_in(const Block& /*b*/, const Span& array,
                                             const Site<Real>& at) {
  return {View<Number, Block::layout>(array).address(at), array.pitch};
}

// The reconstruction of each intensity. A wide stencil's ripples would turn faint ones negative.
template <class Recon>
M1RAD_HD inline auto recon_of_intensities(const Recon& recon) {
  if constexpr (Recon::reach > 1) {
    return Minmod{};
  } else {
    return recon;
  }
}

// The intensity of direction i at a face, from the upwind side. `above` is that of the cell above
// it, and the next lies a stride on.
template <class Recon, class Real>
M1RAD_HD inline Real upwind(const Recon& recon, const Real& speed, const ByDirection<Real>& above,
                            int i, std::ptrdiff_t stride) {
  const auto cell = [&](int by) { return above.shifted(by * stride)[i]; };
  const auto from = [&](int own, int ahead) {
    if constexpr (Recon::reach == 0) {
      return cell(own);
    } else {
      return recon_of_intensities(recon)(cell(2 * own - ahead), cell(own), cell(ahead));
    }
  };
  const Mask<Real> up = speed > Real(0);
  if (all(up)) return from(-1, 0);
  return any(up) ? select(up, from(-1, 0), from(0, -1)) : from(0, -1);
}

// The upwind intensity, scaled so that the sum over directions is the face's energy flux.
template <class Recon, class Real>
M1RAD_HD inline Real emergent(const Recon& recon, const Real& speed, const Emergence<Real>& factor,
                              const ByDirection<Real>& above, int i, std::ptrdiff_t stride) {
  return select(speed > Real(0), factor.below, factor.above) *
         upwind(recon, speed, above, i, stride);
}

template <class Real>
M1RAD_HD inline Real speed_across(const Face<Real>& face, const Vec3<Real>& n) {
  return inner(n, face.normal) - face.speed;
}

// The sum of (1, n) times each direction's flux, through a site's lower faces along d.
template <class Block, class Real, class Recon>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN SplitFlux<Real> kinetic_flux(const Block& b,
                                                                   const Site<Real>& at, int d,
                                                                   const Recon recon) {
  const Quadrature q = b.system.quadrature;
  const ByDirection<Real> I = intensities_in(q, b.before.cells, at);
  const std::ptrdiff_t stride = b.before.cells.stride[d];
  Face<Real> face = b.mesh.face(at, d);
  auto below = filled<FourMomentum<Real>>(Real(0.0)), above = below;
  for (int i = 0; i < q.count; ++i) {
    I.expect(i, b.before.cells.stride[d == 2 ? 2 : 1] + (d == 0 ? 0 : b.before.cells.stride[1]));
    Vec3<Real> n = spread<Real>(q.directions[i].n);
    const Real speed = speed_across(face, n);
    const Real flux = (q.directions[i].solid_angle * speed) * upwind(recon, speed, I, i, stride);
    const Real up = max(flux, Real(0.0)), down = flux - up;
    below = below + FourMomentum<Real>{up, up * n};
    above = above + FourMomentum<Real>{down, down * n};
  }
  return {below, above};
}

template <class Block, class Real>
M1RAD_HD inline Turning<Real> turning_at(const Block& b, const Site<Real>& at) {
  const auto near = around(b, b.before.cells, at);
  auto sum = filled<Turning<Real>>(Real(0.0));
  b.mesh.for_each_axis([&](int d) {
    if (b.mesh.forced[d])
      sum =
          sum + turning_along(d, b.mesh.frame(at), (0.5 / near.spacing(d)) * near.metric_change(d));
  });
  return sum;
}

// After all Riemann fluxes. I/e^4 is constant along a ray, so with the speeds c across the faces,
//   dI/dt = 4 I d ln e/dt - div(c I_face) + I div c,
// and a uniform I stays so on any grid. The rates are summed over the stages as fluxes are. A host
// has the second term itself. Within a coarsened group, rays cross as slowly as it is wide.
template <class Recon>
struct IntensityRates {
  Recon recon;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const Quadrature q = b.system.quadrature;
    const ByDirection<Real> I = intensities_in(q, b.before.cells, at),
                            sum = scratch_in(b, b.intensity_rates, at);
    const double keep = b.step.keep, add = b.step.add;
    auto Q = filled<Turning<Real>>(Real(0.0));
    if constexpr (!Block::flat) Q = Real(4 * add) * turning_at(b, at);
    for (int i = 0; i < q.count; ++i) {
      const Real earlier = keep == 0 ? Real(0.0) : keep * sum[i];
      sum.set(
          i, Block::flat ? earlier : earlier + I[i] * Q.blueshift(spread<Real>(q.directions[i].n)));
    }
    for (int d = 0; d < 3; ++d) {
      if (b.mesh.evolves(d)) add_transport(b, at, d, I, sum);
    }
  }

 private:
  template <class Block, class Real>
  M1RAD_HD void add_transport(const Block& b, const Site<Real>& at, int d,
                              const ByDirection<Real> I, const ByDirection<Real> sum) const {
    const Quadrature q = b.system.quadrature;
    const Recon own = recon;
    const std::ptrdiff_t stride = b.before.cells.stride[d];
    const auto scaled = [&](int upper) {  // its speeds are rates
      const Real scale = (b.step.add / b.mesh.group(at, d)) * b.mesh.opening(at, d, upper);
      return scale * b.mesh.face(at, d, upper);
    };
    Face<Real> below = scaled(0), above = scaled(1);
    Emergence<Real> in = b.emergence[d].load(at), out = b.emergence[d].load(at, d, 1);
    for (int i = 0; i < q.count; ++i) {
      d == 0 ? sum.expect(i, b.intensity_rates.tile) : I.expect(i, 2 * stride + tile_width);
      Vec3<Real> n = spread<Real>(q.directions[i].n);
      const auto excess = [&](const Face<Real>& face, const Emergence<Real>& factor, int upper) {
        const Real speed = speed_across(face, n);
        if (Block::imported) return -speed * I[i];
        return speed * (emergent(own, speed, factor, I.shifted(upper * stride), i, stride) - I[i]);
      };
      sum.set(i, sum[i] + (excess(below, in, 0) - excess(above, out, 1)));
    }
  }
};

// Sets the intensities I, and the departure, of a cell that has been updated over a coordinate
// time. The other arguments are those of `relax`.
template <class Block, class Real, class Transported, class Old, class Meanwhile, class AnyCell>
M1RAD_HD inline void update_intensities(const Block& b, const Site<Real>& at, double time,
                                        const Transported& transported, const Old& old,
                                        const Real& unsolved, const ByDirection<Real> I,
                                        const Meanwhile& meanwhile, AnyCell& cell) {
  const Quadrature q = b.system.quadrature;
  Relaxation<Real> gas{time * b.mesh.lapse(at) * cell.extinction, lorentz_factor(cell.gas.u),
                       cell.gas.u};
  // Rays turn once a step, in its last stage. This returns the sum of the intensities.
  const auto turned = [&](Real E) {
    if constexpr (!Block::flat) {
      if (b.step.last) E = turn(q, turning_at(b, at), Real(time), I, scratch_in(b, b.unturned, at));
    }
    return E;
  };
  cell.departure = departure_of(
      q, relax(q, gas, transported, old, turned, unsolved, cell.zamo, I, meanwhile), cell);
}

// That of a Solver, in these lanes. U is the cell's before the solve. Heating counts as emission.
template <class Block, class Real, class Conserveds, class AnyCell>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN void advance_intensities(const Block& b, Site<Real> at,
                                                               unsigned lanes, const Conserveds& U,
                                                               AnyCell& cell) {
  at.lanes = lanes;
  const Quadrature& q = b.system.quadrature;
  const ByDirection<Real> old = intensities_in(q, b.start.cells, at),
                          rate = scratch_in(b, b.intensity_rates, at);
  const ByDirection<Real> I = intensities_in(q, b.latest.cells, at);
  const std::ptrdiff_t tile = b.intensity_rates.tile;
  const auto meanwhile = [&](int i, int loop) {
    loop == 0   ? old.expect(i, tile_width)
    : loop == 1 ? rate.expect(i, tile)
                : I.expect(i, tile_width);
    if (loop == 2 && b.step.last && !Block::flat) scratch_in(b, b.unturned, at).expect(i, tile);
  };
  const Real dt(b.step.dt);
  Real unsolved = U.radiation.energy;
  if (!b.heating.empty()) unsolved = unsolved - dt * b.heating.load(at).radiation.energy;
  update_intensities(
      b, at, b.step.time * b.step.dt, [&](int i) { return old[i] + dt * rate[i]; },
      [&](int i) { return old[i]; }, unsolved, I, meanwhile, cell);
}

}  // namespace m1rad::detail
