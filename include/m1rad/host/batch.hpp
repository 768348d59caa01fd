// The calls of host::Radiation for `count` cells or faces in a row, on xsimd packs where there are
// any. A cell's result does not depend on the others, on the strides or on where a batch starts.
#pragma once

#include "m1rad/host/radiation.hpp"
#include "m1rad/host/strided.hpp"
#include "m1rad/scheme/lanes.hpp"

namespace m1rad::host::batch {

template <class Opacity, class Closure>
void to_conserved(const Radiation<Opacity, Closure>& radiation, int count,
                  const m1rad_geometry& geometry, const m1rad_array& primitives,
                  const m1rad_array& conserved) {
  detail::for_each_strided(count, [&](const detail::PackOfCells& cells) {
    cells.store(conserved,
                radiation.to_conserved(cells.geometry(geometry), cells.load<Moments>(primitives)));
  });
}

// It returns the flags of all cells together, and lists each cell's in `statuses` if that is given.
template <class Opacity, class Closure>
Status to_primitives(const Radiation<Opacity, Closure>& radiation, int count,
                     const m1rad_geometry& geometry, const m1rad_array& conserved,
                     const m1rad_array& primitives, int* statuses = nullptr) {
  Status all = Status::ok;
  detail::for_each_strided(count, [&](const detail::PackOfCells& cells) {
    const auto at = cells.geometry(geometry);
    const auto row = detail::normal_row(at, cells.load<FourMomentum>(conserved));
    auto result = detail::host_radiation(at.frame, row);
    const auto redo = [&](int lane) M1RAD_NOINLINE {
      const auto cell = cells.lane(lane);
      const Recovered<double> one =
          radiation.to_primitives(cell.geometry(geometry), cell.load<FourMomentum>(conserved));
      detail::set_lane(result, lane, one.radiation);
      return one.status;
    };
    const auto solved = detail::is_physical(detail::ValidClosure<Closure>{}, row);
    const auto sum = result.E + result.f.x + result.f.y + result.f.z;
    all = all | detail::lane_statuses(
                    cells, detail::lanes_to_retry(solved, sum), statuses,
                    [](int) { return Status::ok; }, redo);
    cells.store(primitives, result);
  });
  return all;
}

template <class Opacity, class Closure>
void flux(const Radiation<Opacity, Closure>& radiation, int count, const m1rad_geometry& geometry,
          const m1rad_faces& faces, const m1rad_fluxes& fluxes) {
  const auto run = [&](const auto& flux_at) {
    detail::for_each_strided(count, [&](const detail::PackOfCells& row) {
      const auto found =
          flux_at(row, row.geometry(geometry), faces.direction, row.number(faces.spacing),
                  row.primitives(faces.left), row.primitives(faces.right));
      row.store(fluxes.radiation, found.radiation);
      row.store(fluxes.speed, found.speed);
      row.store(fluxes.trapped_speed, found.trapped_speed);
    });
  };
  if (faces.fluid_frame.data == nullptr) {
    return run(
        [&](const detail::PackOfCells&, const auto&... face) { return radiation.flux(face...); });
  }
  run([&](const detail::PackOfCells& row, const auto&... face) {
    return radiation.flux(face..., [&](int i) {
      m1rad_array cells = faces.fluid_frame;
      cells.data += (i - 2) * faces.along;
      return row.load<FluidFrame>(cells);
    });
  });
}

template <class Opacity, class Closure>
void source(const Radiation<Opacity, Closure>& radiation, int count, const m1rad_geometry& geometry,
            const m1rad_primitives& primitives, const m1rad_curvature& curvature,
            const m1rad_array& sources) {
  detail::for_each_strided(count, [&](const detail::PackOfCells& cells) {
    const auto at = cells.geometry(geometry);
    const auto cell = cells.primitives(primitives);
    const auto connection = cells.tensor(curvature.connection);
    const auto derivatives = cells.tensor(curvature.derivatives);
    cells.store(sources, curvature.connection.data != nullptr
                             ? radiation.source(at, cell, Connection{connection})
                             : radiation.source(at, cell, MetricDerivatives{derivatives}));
  });
}

// It updates `conserved` and `primitives` in place; the latter come in as the guess. It returns the
// flags of all cells together, and lists each cell's in `statuses` if that is given.
template <class Opacity, class Closure>
Status exchange(const Radiation<Opacity, Closure>& radiation, int count,
                const m1rad_geometry& geometry, const m1rad_conserved& conserved,
                const m1rad_primitives& primitives, double dt, const m1rad_array& handed = {},
                int* statuses = nullptr) {
  const IdealGas& eos = radiation.medium.gas;
  Status all = Status::ok;
  detail::for_each_strided(count, [&](const detail::PackOfCells& cells) {
    const auto at = cells.geometry(geometry);
    const auto U = cells.conserved(conserved);
    const auto in = detail::exchange_input(radiation.conventions, eos, at, U,
                                           cells.primitives(primitives).gas, detail::Pack(dt));
    const auto attempt =
        detail::attempt_exchange(ImplicitExchange{}, detail::ValidClosure<Closure>{},
                                 detail::valid_medium(radiation.medium), in);
    auto result =
        detail::host_exchange(radiation.conventions, eos, at, U, in, attempt.state, Status::ok);
    const detail::Lanes outside = detail::lanes_of(detail::indicator(attempt.outside_table));
    const auto usual = [&](int lane) {
      return outside[lane] != 0 ? Status::outside_table : Status::ok;
    };
    const auto redo = [&](int lane) M1RAD_NOINLINE {
      const auto cell = cells.lane(lane);
      const Exchange<double> one = radiation.exchange(
          cell.geometry(geometry), cell.conserved(conserved), cell.primitives(primitives), dt);
      detail::set_lane(result.conserved, lane, one.conserved);
      detail::set_lane(result.primitives, lane, one.primitives);
      return detail::set_lane(result.handed, lane, one.handed), one.status;
    };
    all =
        all | detail::lane_statuses(cells, detail::lanes_to_retry(attempt), statuses, usual, redo);
    cells.store(conserved.energy, result.conserved.gas.energy);
    cells.store(conserved.momentum, result.conserved.gas.momentum);
    cells.store(conserved.radiation, result.conserved.radiation);
    cells.store(primitives.rho, result.primitives.gas.rho);
    cells.store(primitives.thermal, result.primitives.gas.thermal);
    cells.store(primitives.u, result.primitives.gas.u);
    cells.store(primitives.radiation, result.primitives.radiation);
    cells.store(handed, result.handed);
  });
  return all;
}

// `fluid_frame` takes six components: Ehat, Fhat, the extinction and E.
template <class Opacity, class Closure>
void to_fluid_frame(const Radiation<Opacity, Closure>& radiation, int count,
                    const m1rad_geometry& geometry, const m1rad_primitives& primitives,
                    const m1rad_array& fluid_frame) {
  detail::for_each_strided(count, [&](const detail::PackOfCells& cells) {
    cells.store(fluid_frame,
                radiation.to_fluid_frame(cells.geometry(geometry), cells.primitives(primitives)));
  });
}

// Sets primitives.radiation from primitives.u and the first four components of `fluid_frame`, which
// may be the same array.
template <class Opacity, class Closure>
void from_fluid_frame(const Radiation<Opacity, Closure>& radiation, int count,
                      const m1rad_geometry& geometry, const m1rad_array& fluid_frame,
                      const m1rad_primitives& primitives) {
  detail::for_each_strided(count, [&](const detail::PackOfCells& cells) {
    const auto seen = cells.load<FourMomentum>(fluid_frame);
    cells.store(primitives.radiation,
                radiation.from_fluid_frame(cells.geometry(geometry), cells.load<Vec3>(primitives.u),
                                           seen.energy, seen.momentum));
  });
}

}  // namespace m1rad::host::batch
