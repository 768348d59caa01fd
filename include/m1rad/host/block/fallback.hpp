// The first-order fallback. Each cell tries an Euler step from its own primitives. Where that would
// leave its light unphysical, its source is limited, or else its faces go to first order.
#pragma once

#include "m1rad/host/block/fluxes.hpp"
#include "m1rad/scheme/overshoot.hpp"

namespace m1rad::detail::blocks {

template <class System>
struct Fallback {
  const System& system;
  const Mesh& mesh;
  Work<System>& work;
  double dt;
  m1rad_tally& tally;

  M1RAD_FLATTEN void operator()() const {
    const Shape& shape = mesh.shape;
    shape.for_each_run(shape.grown(1), [this](const Run<Pack>& run) { try_step(run); });
    shape.for_each_axis([&](int d) {
      shape.for_each_run(shape.own().faces(d), [&](const Run<Pack>& run) { lower_order(d, run); });
    });
  }

 private:
  // Sets a pack's marks.
  M1RAD_NOINLINE M1RAD_FLATTEN void try_step(const Run<Pack>& run) const {
    const CellSite<Pack> site = mesh.cells.load(run.offset);
    Cell<System, Pack> cell = work.cells.load(run.offset);
    const unsigned own = lanes_within(mesh.shape.own(), run);
    const Light<System, Pack> change =
        Pack(dt) * normal_light(mesh.geometry(site), rate_at(site, run.offset));
    Input<System, Pack> tried;
    tried.radiation = row_of(cell.light) + change.radiation;
    tried.dt = dt * site.frame.lapse;
    auto marks = filled<Marks<Pack>>(Pack(0.0));
    marks.brightest = brightest_at(run.offset);
    Mask<Pack> troubled = !(tried.radiation.energy > Pack(0.0));
    if constexpr (System::counts_photons)
      troubled = troubled || !(cell.photon_ratio * cell.light.E + change.photons > Pack(0.0));
    const Mask<Pack> overshot = is_overshot(
        system, [&cell] { return cell; }, tried);
    if (any(overshot)) {
      const Mask<Pack> limited = with_limited_source(site, run.offset, overshot, tried.radiation);
      tally.limited_source += lane_count(bits_of(limited) & own);
      troubled = troubled || mend_overshoot(overshot && !limited, Mask<Pack>(false),
                                            marks.brightest, tried.radiation)
                                 .waiting;
    }
    marks.troubled = indicator(troubled);
    work.marks.store(run.offset, marks);
    tally.first_order += lane_count(bits_of(troubled) & own);
    const Lanes crossings = lanes_of(crossings_at(mesh, work, run.offset));
    for_each_lane(own, [&](int lane) { tally.courant = max(tally.courant, dt * crossings[lane]); });
  }

  [[nodiscard]] Light<System, Pack> rate_at(const CellSite<Pack>& site,
                                            std::ptrdiff_t offset) const {
    auto inflow = filled<Light<System, Pack>>(Pack(0.0));
    mesh.shape.for_each_axis([&](int d) {
      const auto through = [&](std::ptrdiff_t at) {
        return mesh.faces[d].load(at).size * work.faces[d].load(at).flux;
      };
      inflow = inflow + (through(offset) - through(offset + mesh.shape.stride(d)));
    });
    return work.sources.load(offset) + (1 / site.size) * inflow;
  }

  [[nodiscard]] Pack brightest_at(std::ptrdiff_t offset) const {
    const auto at = [&](std::ptrdiff_t away) {
      return System::brightness(work.cells.load(offset + away));
    };
    Pack most = at(0);
    mesh.shape.for_each_axis(
        [&](int d) { most = max(most, max(at(-mesh.shape.stride(d)), at(mesh.shape.stride(d)))); });
    return most;
  }

  // Scales the source where that is enough to keep |F| <= E, and returns those lanes.
  Mask<Pack> with_limited_source(const CellSite<Pack>& site, std::ptrdiff_t offset,
                                 const Mask<Pack>& overshot, FourMomentum<Pack> row) const {
    const host::Geometry<Pack> at = mesh.geometry(site);
    Light<System, Pack> S = work.sources.load(offset);
    const FourMomentum<Pack> step = Pack(dt) * normal_row(at, S.radiation);
    const FourMomentum<Pack> before = row;
    const Mask<Pack> limited = limit_source(overshot, step, row);
    const Pack scale =
        1 + inner((row - before).momentum, step.momentum) / max(norm2(step.momentum), tiny<Pack>());
    assign(S.radiation, limited, scale * S.radiation);
    work.sources.store(offset, S);
    return limited;
  }

  void lower_order(int d, const Run<Pack>& run) const {
    const auto troubled = [&](std::ptrdiff_t at) { return is_set(work.marks.load(at).troubled); };
    const Mask<Pack> touching =
        (troubled(run.offset) || troubled(run.offset - mesh.shape.stride(d))) &&
        first_lanes(run.count);
    if (!any(touching)) return;
    using Scheme = typename FluxTraits<FaceScheme>::FirstOrder;
    auto values = work.faces[d].load(run.offset);
    assign(values.flux, touching,
           face_values<Scheme>(system, FirstOrder{}, mesh, work, d, run.offset).flux);
    work.faces[d].store(run.offset, values);
  }
};

}  // namespace m1rad::detail::blocks
