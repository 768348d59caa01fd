// The ghost cells that are more than copies. Each kernel runs on the cells beside one end of the
// grid, after the copies have been made.
#pragma once

#include "m1rad/block/passes/intensity_ghosts.hpp"
#include "m1rad/scheme/faces/flux.hpp"
#include "m1rad/scheme/field/conductor.hpp"
#include "m1rad/scheme/light/boundary.hpp"

namespace m1rad::detail {

struct End {
  int d;
  bool upper;
  int ghosts;

  [[nodiscard]] M1RAD_HD int outward() const { return upper ? 1 : -1; }

  // The face between a cell and its ghosts.
  [[nodiscard]] M1RAD_HD Site<double> face_of(const Site<double>& cell) const {
    return cell.moved(d, upper ? 1 : 0);
  }

  // Those so many layers beyond a cell.
  template <class Block>
  M1RAD_HD ByDirection<double> intensities_at(const Block& b, const Site<double>& cell,
                                              int layers) const {
    return intensities_in(b.system.quadrature, b.before.cells, cell.moved(d, outward() * layers));
  }
};

// The HLL flux of mass vanishes if the density outside is a- (a+ - v) / (a+ (a- + v)) of that
// inside, for gas that enters at v, and signals that enter at a+ and leave at a-. A slope in the
// nearest cell may undo three quarters of that step, hence the fourth power.
M1RAD_HD inline double thinning(const Speeds<double>& signals, double vn, double face_speed) {
  constexpr double vacuum = 1e-10;
  const double v = vn - face_speed;
  const double in = signals.upper - face_speed;
  const double out = max(face_speed - signals.lower, 0.0);
  return v > 0 ? max(square(square(out * (in - v) / (in * (out + v)))), vacuum) : 1;
}

// Boundary::diode. Gas or field lines that would enter are thinned until their Riemann flux points
// outward, and radiation is reflected. The velocity stays as it is: to reverse it would make an
// EMF, which feeds a strong field's waves.
struct Diode : End {
  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    const Face<double> face = b.mesh.face(face_of(at), d), inward = upper ? -face : face;
    auto cell = b.before.cells.load(at);
    const bool thinned = thin(b.system, inward, cell);
    const bool reflected = reflect_incoming<typename Block::System::Closure>(inward, cell);
    for (int layer = 1; (thinned || reflected) && layer <= ghosts; ++layer)
      b.before.cells.store(at.moved(d, outward() * layer), cell);
    if constexpr (Block::System::has_ordinates) {
      for (int layer = 1; layer <= ghosts; ++layer)
        bar_net_inflow(b.system.quadrature, inward, intensities_at(b, at, layer));
    }
  }

 private:
  // Returns whether gas or field was about to enter. Field lines move with v less its part along
  // them.
  template <class System>
  M1RAD_HD static bool thin(const System& system, const Face<double>& face,
                            Cell<System, double>& cell) {
    const Vec3<double>& n = face.normal;
    const Vec3<double> v = (1 / lorentz_factor(cell.gas.u)) * cell.gas.u;
    double drift = face.speed;
    if constexpr (System::magnetised) {
      if (norm2(cell.B) > 0) {
        const Vec3<double> past = v - face.speed * n;
        drift = inner(v, n) - inner(past, cell.B) * inner(cell.B, n) / norm2(cell.B);
      }
    }
    if (!System::moves || max(inner(v, n), drift) <= face.speed) return false;
    const auto side = sides_between(system, cell, cell, n).sides[0];
    const double share = thinning(side.sound, side.vn, face.speed);
    cell.gas.rho *= share, cell.gas.p *= share;
    cell.entropy = entropy_density(system.eos, cell.gas.p);
    if constexpr (System::magnetised) {
      const double kept = thinning(side.sound, min(drift, side.sound.upper), face.speed);
      cell.B = kept * cell.B + ((1 - kept) * inner(cell.B, n)) * n;
    }
    return true;
  }
};

// A RadiationBoundary. Its ghost cells are transparent, so the face is the surface of the matter,
// and lets out whatever arrives.
struct Irradiate : End {
  Irradiation incoming;

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    using System = typename Block::System;
    if constexpr (is_radiative<typename System::Closure>) {
      Vec3<double> n = unit_vector<double>(d);
      if constexpr (!Block::flat) n = detail::face_of(b.mesh.frame(at), d).normal;
      const FourMomentum<double> row = radiation_beyond<typename System::Closure>(
          incoming, upper ? -n : n, row_of(b.before.cells.load(at).zamo));
      for (int layer = 1; layer <= ghosts; ++layer) {
        const Site<double> ghost = at.moved(d, outward() * layer);
        auto cell = with_radiation<typename System::Closure>(b.before.cells.load(ghost), row);
        cell.extinction = 0;
        b.system.call(hook::Colour<System>{incoming.T_colour, cell});
        if constexpr (System::has_ordinates) {
          const Face<double> face = b.mesh.face(face_of(at), d);
          irradiate(b.system.quadrature, upper ? -face : face, incoming, cell.zamo,
                    intensities_at(b, at, layer - 1), intensities_at(b, at, layer - 2),
                    intensities_at(b, at, layer));
          cell.departure = {};
        }
        b.before.cells.store(ghost, cell);
      }
    }
  }
};

// A conducting wall that field lines cross. The EMF along it is zero, which keeps its normal field
// B_n and ties the lines to it. B_n and the velocity are made odd about the wall's, in the ghost
// cells and, for a flux correction, on the face beyond.
struct TieLines : End {
  bool corrected;

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    const Site<double> wall = face_of(at), beyond = wall.moved(d, outward());
    const View<Number, Layout::rows> faces(b.before.faces[d]);
    const double flux = faces.load(wall);
    if (flux == 0) return;
    const Vec3<double> velocity = -drift_of(b.mesh.face_frame(wall, d), Vec3<double>{});
    for (int layer = 1; layer <= ghosts; ++layer) {
      const Site<double> ghost = at.moved(d, outward() * layer);
      b.before.cells.store(ghost, tied_image(b.before.cells.load(ghost), d,
                                             flux * b.mesh.per_area(wall, d), velocity));
    }
    if (corrected) faces.store(beyond, faces.load(beyond) + 2 * flux);
  }
};

// The flux through such a wall. Under Hllc it also closes one that `radiates`, whose ghost cells
// have another hydrostatic profile in FOFC.
struct CloseWall : End {
  bool radiates;  // it has a RadiationBoundary of its own

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    const Site<double> wall = face_of(at);
    bool leaks = radiates && Block::System::has_contact;
    if constexpr (Block::System::magnetised) leaks = leaks || b.start.faces[d].load(wall).B != 0;
    if (leaks) b.flux[d].store(wall, flux_into_wall(b.flux[d].load(wall), radiates));
  }
};

}  // namespace m1rad::detail
