// Between a pack's transport and its solve: what is mended in the solve's input.
#pragma once

#include "m1rad/scheme/lanes.hpp"
#include "m1rad/scheme/overshoot.hpp"
#include "m1rad/scheme/warm_gas.hpp"
#include "m1rad/solver/passes/transport.hpp"

namespace m1rad::detail {

// A pack on its way through the phases.
template <class AnySystem>
struct PackUpdate {
  unsigned lanes;  // those that are being updated, and are in no trouble
  Transported<AnySystem, Pack> cell;
  Attempt<Pack> attempt;
  Pack entropy;  // of the attempt's gas

  // Leaves a cell for the first-order fallback, or as lost.
  void give_up(const Index& first, int lane, Trouble trouble, StageLog& log) {
    log.troubled.at(first)[lane] = trouble;
    lanes &= ~(1U << lane);
  }
};

template <class AnySystem, class AnyMesh>
struct Mend {
  AnySystem system;
  const AnyMesh& mesh;
  const CellArray<AnySystem>& start;
  const SourceArray<AnySystem>& source;
  double dt;
  StageLog& log;

  void operator()(const Index& first, PackUpdate<AnySystem>& pack) const {
    const auto old = [&] { return start.load(first); };
    const unsigned overshot = bits_of(is_overshot(system, old, pack.cell.input)) & pack.lanes;
    if (overshot != 0) mend_light(first, mask_of(overshot), pack);
    const PackEvents& events = log.events[first];
    const unsigned cold = (events[Event::cold_gas] | events.shocked) & pack.lanes;
    if (cold != 0) mend_gas(first, cold, pack.cell);
    if constexpr (AnySystem::counts_photons) mend_photons(first, pack);
    if (pack.lanes != 0 && pack.lanes != first_bits(pack_width))
      keep_only(pack.lanes, pack.cell.input);
  }

 private:
  M1RAD_NOINLINE M1RAD_FLATTEN void mend_light(const Index& first, Mask<Pack> overshot,
                                               PackUpdate<AnySystem>& pack) const {
    PackEvents& events = log.events[first];
    FourMomentum<Pack>& row = pack.cell.input.radiation;
    if constexpr (!AnyMesh::flat) {
      const CellGeometry<Pack>& at = mesh.geometry.cells[first];
      const Mask<Pack> limited = limit_source(
          overshot, (dt * at.weight) * from_covariant(at, system.radiation_in(source.load(first))),
          row);
      events.set(Event::limited_source, bits_of(limited));
      overshot = overshot && !limited;
      if (!any(overshot)) return;
    }
    Pack brightest = system.brightness(start.load(first));
    for (const int d : mesh.domain.directions) {
      for (const std::ptrdiff_t away : {-start.stride(d), start.stride(d)})
        brightest = max(brightest, system.brightness(start.load(first, away)));
    }
    const auto [waiting, cut] =
        mend_overshoot(overshot, mask_of(events[Event::first_order]), brightest, row);
    for_each_lane(waiting, [&](int lane) { pack.give_up(first, lane, Trouble::unphysical, log); });
    events.set(Event::flux_limited, bits_of(cut));
  }

  // A cell without photons gets first-order fluxes, and after them its old number per energy.
  void mend_photons(const Index& first, PackUpdate<AnySystem>& pack) const {
    Pack& photons = pack.cell.U.photons;
    const unsigned empty =
        bits_of(!(photons + pack.cell.carried.photons_made > Pack(0.0))) & pack.lanes;
    if (empty == 0) return;
    PackEvents& events = log.events[first];
    for_each_lane(empty & ~events[Event::first_order],
                  [&](int lane) { pack.give_up(first, lane, Trouble::unphysical, log); });
    events.set(Event::photons_repaired, empty & pack.lanes);
    const Pack energy = max(abs(pack.cell.input.radiation.energy), tiny<Pack>());
    photons = select(mask_of(empty), start.load(first).photon_ratio * energy, photons);
    pack.cell.carried.photons_made =
        select(mask_of(empty), Pack(0.0), pack.cell.carried.photons_made);
  }

  // What the cell itself does not pay for its heat, a neighbour is asked for. In flat space it is
  // made.
  void mend_gas(const Index& first, unsigned lanes, Transported<AnySystem, Pack>& cell) const {
    PackEvents& events = log.events[first];
    const Coldness<Pack> is{mask_of(lanes & ~events.shocked), mask_of(lanes & events.shocked),
                            mask_of(events.lit)};
    const Warmed<Pack> warmed = warm_gas(
        system, is, [&] { return start.load(first); }, free_motion(first), cell);
    if (events.shocked != 0) events.set(Event::cold_gas, bits_of(warmed.lacked));
    events.owing = (events.owing & ~lanes) | bits_of(warmed.owing);
  }

  [[nodiscard]] auto free_motion([[maybe_unused]] const Index& first) const {
    if constexpr (AnyMesh::flat) {
      return NoFreeMotion{};
    } else {
      return [this, &first](const Vec3<Pack>& v) {
        Vec3<Pack> drift = drift_of(mesh.geometry.cells[first], v);
        const auto free = [&](int d) { return mesh.has_force(d) ? drift[d] : Pack(0.0); };
        return Vec3<Pack>{free(0), free(1), free(2)};
      };
    }
  }
};

}  // namespace m1rad::detail
