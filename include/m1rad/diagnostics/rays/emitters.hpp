// What rays need of each cell: its extinction, and the source function that the run's own opacity
// law and radiation give it.
#pragma once

#include "m1rad/scheme/faces/opacity_jump.hpp"
#include "m1rad/solver/any_solver.hpp"
#include "m1rad/solver/spacetime.hpp"

namespace m1rad::detail {

// All but u is in the fluid frame.
struct Emitter {
  double extinction;
  double thermal, scattered;  // the two parts of 4 pi times the source function
  double T, T_colour;         // their temperatures
  double opaque;              // from 0 to 1: the cell does not resolve its own surface
  double black;               // there, the share of the source function that does not follow J
  double colour_depth;        // from which photons leave without being absorbed
  Vec3<double> resistance;    // the depth over which J rises from a face, along each axis
  Comoving<double> radiation;
  Vec3<double> u;
};

// Extinction takes chi J from the radiation, and the gas keeps the part that heats it. So
//   4 pi j = chi J - (absorption J - emission a T^4 + compton J (T_colour - T)).
// A Planck mean may be so far above the flux mean that j < 0; then chi is raised to make it 0.
inline Emitter emitter_of(const State& s, const Means<double>& k, double a_rad,
                          const Vec3<double>& widths, double heat) {
  const double T = s.p / s.rho, J = s.Ehat;
  const double T_colour = s.T_colour > 0 ? s.T_colour : sqrt(sqrt(J / a_rad));
  const double emitted = k.emission * a_rad * square(square(T));
  const double heating = (k.absorption + k.compton * (T_colour - T)) * J - emitted;
  const double chi = max(max(k.extinction, heating / J), 1e-100 * k.emission);  // S is finite
  const double per_chi = chi > tiny<double>() ? 1 / chi : 0;
  const double source = max(J - per_chi * heating, 0.0), thermal = min(per_chi * emitted, source);
  const double absorbed = min(per_chi * k.absorption, 1.0);
  const auto skin = [&](double width) {
    return skin_depth<double>({J, 0, chi * width}, absorbed, heat);
  };
  const auto resistance = [&](double width) { return min(chi * width, skin(width)) / 2; };
  const double least = min(min(widths.x, widths.y), widths.z);
  return {chi,
          thermal,
          source - thermal,
          T,
          T_colour,
          opaqueness(chi * least),
          1 / square(1 + skin(least) / (2 * wave_impedance)),
          1 / sqrt(3 * absorbed + 1e-100),
          map_members(resistance, widths),
          radiation_of(s),
          s.u};
}

// The Means that a Solver finds for a state.
template <class Solver>
Means<double> means_in(const Solver& solver, const State& s) {
  const auto& law = solver.setup().opacity;
  const Conditions<double> at{s.rho, s.p / s.rho, sqrt(sqrt(s.Ehat / solver.setup().a_rad))};
  Surroundings<double> around{{}, comoving_field2(s), s.T_colour > 0 ? s.T_colour : at.T_rad};
  std::ranges::copy(s.tracers, around.tracers);
  if constexpr (is_plain<typename Solver::Scheme::Opacity> &&
                (Solver::Scheme::traits & trait::photon_number) == 0) {
    return means_of([&law](const Conditions<double>& x) { return law(x); }, at, around);
  } else {
    return means_of(law, at, around);
  }
}

// A cell's proper widths. Along an axis with one cell, it counts as the widest of the three.
inline Vec3<double> widths_of(const Spacetime& metric, const Grid& grid, const Index& cell) {
  const Frame<double> frame = frame_of(metric(grid.centre(cell)));
  Vec3<double> widths{};
  for (int d = 0; d < 3; ++d) widths[d] = grid[d].spacing() * frame.lapse / face_of(frame, d).rate;
  const double widest = max(max(widths.x, widths.y), widths.z);
  for (int d = 0; d < 3; ++d) widths[d] = grid.evolves(d) ? widths[d] : widest;
  return widths;
}

// Those of the whole grid, in the order of its cells, on every rank. It is collective.
template <class Solver>
std::vector<Emitter> emitters_of(const Solver& solver, const Spacetime& metric) {
  const Grid& grid = solver.grid();
  constexpr bool held = (Solver::Scheme::traits & trait::holds_temperature) != 0;
  std::vector<Emitter> all;
  solver.ranks().template together<InputError>([&] { all.resize(grid.box().size()); });
  solver.block().for_each([&](const Index& cell) {
    const State s = solver.state(cell);
    all[place_in(grid.box(), cell)] =
        emitter_of(s, means_in(solver, s), solver.setup().a_rad, widths_of(metric, grid, cell),
                   held ? DBL_MAX : internal_energy(solver.setup().gas, s.p));
  });
  const std::size_t plane = all.size() / grid.z.cells;  // a message's count is an int
  for (std::size_t first = 0; first < all.size(); first += plane)
    solver.ranks().sum_each(&all[first].extinction, plane * width_of<Emitter>);
  return all;
}

}  // namespace m1rad::detail
