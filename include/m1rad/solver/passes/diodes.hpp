// The ghost cells of a Boundary::diode. They start as copies of the nearest cell. Gas or field
// lines that would enter are thinned until their Riemann flux points outward, and light bounces off
// the face. The velocity stays as it is: to turn it would make an electric field, which feeds a
// strong field's waves.
#pragma once

#include <vector>

#include "m1rad/scheme/faces/flux.hpp"
#include "m1rad/scheme/light/relit.hpp"
#include "m1rad/solver/mesh/ghosts.hpp"
#include "m1rad/solver/mesh/regularity.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

// The HLL flux of mass vanishes if the density outside is a- (a+ - v) / (a+ (a- + v)) of that
// inside, for gas that enters at v, and signals that enter at a+ and leave at a-. A slope in the
// nearest cell may undo three quarters of that step, hence the fourth power.
inline double thinning(const Speeds<double>& signals, double vn, double face_speed) {
  constexpr double vacuum = 1e-10;
  const double v = vn - face_speed;
  const double in = signals.upper - face_speed;
  const double out = max(face_speed - signals.lower, 0.0);
  return v > 0 ? max(square(square(out * (in - v) / (in * (out + v)))), vacuum) : 1;
}

class Diodes {
 public:
  Diodes() = default;

  template <class Metric>
  Diodes(const Metric& metric, const Domain& domain) {
    for_each_edge(domain, Boundary::diode, [&](int d, bool upper) {
      const Box cells = layers(domain.block, d, upper ? domain.block.upper[d] - 1 : 0);
      End& end = ends_.emplace_back(End{d, upper ? 1 : -1, cells, {}});
      cells.for_each([&](const Index& nearest) {
        const Vec3<double> x = face_position(domain.grid, d, shifted(nearest, d, upper ? 1 : 0), 0);
        const Face<double> face = face_of(frame_of(metric(x)), d);
        end.faces.push_back(upper ? -face : face);
      });
    });
  }

  template <class AnySystem>
  void fill(const AnySystem& system, const Domain& domain, CellArray<AnySystem>& cells) const {
    for (const End& end : ends_) {
      for_each_beside(domain.block, end.cells, [&](const Index& nearest, std::int64_t n) {
        Cell<AnySystem, double> cell = cells.get(nearest);
        const bool thinned = thin(system, end.faces[n], cell);
        const bool turned = turn_back<typename AnySystem::Closure>(end.faces[n], cell);
        for (int layer = 1; (thinned || turned) && layer <= domain.ghosts; ++layer)
          cells.set(shifted(nearest, end.d, end.outward * layer), cell);
      });
    }
  }

 private:
  // Returns whether gas or field was about to enter. Field lines move with v less its part along
  // them.
  template <class AnySystem>
  static bool thin(const AnySystem& system, const Face<double>& face,
                   Cell<AnySystem, double>& cell) {
    const Vec3<double>& n = face.normal;
    const Vec3<double> v = (1 / lorentz_factor(cell.gas.u)) * cell.gas.u;
    double drift = face.speed;
    if constexpr (AnySystem::magnetised) {
      if (norm2(cell.B) > 0) {
        const Vec3<double> past = v - face.speed * n;
        drift = inner(v, n) - inner(past, cell.B) * inner(cell.B, n) / norm2(cell.B);
      }
    }
    if (!AnySystem::moves || max(inner(v, n), drift) <= face.speed) return false;
    FaceSides<AnySystem, double> at;
    face_states(
        system, FirstOrder{}, [&cell](int /*i*/) { return cell; }, {0, 0.0}, at);
    complete(system, at, n);
    const double share = thinning(at.sides[0].sound, at.sides[0].vn, face.speed);
    cell.gas.rho *= share, cell.gas.p *= share;
    cell.entropy = entropy_density(system.eos, cell.gas.p);
    if constexpr (AnySystem::magnetised) {
      const double kept =
          thinning(at.sides[0].sound, min(drift, at.sides[0].sound.upper), face.speed);
      cell.B = kept * cell.B + ((1 - kept) * inner(cell.B, n)) * n;
    }
    return true;
  }

  struct End {
    int d, outward;
    Box cells;                        // the nearest ones
    std::vector<Face<double>> faces;  // with their normals inward
  };

  std::vector<End> ends_;
};

}  // namespace m1rad::detail
