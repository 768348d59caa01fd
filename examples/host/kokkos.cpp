// The calls for one cell, in Kokkos kernels. A sine wave in E decays by diffusion, through dense
// gas that only scatters, at the rate k^2 / (3 chi).
//   c++ -std=c++17 -O2 -Iinclude -I/usr/include/trilinos examples/host/kokkos.cpp
//   -ltrilinos_kokkoscore
#include <Kokkos_Core.hpp>
#include <cstdio>
#include <m1rad/host.hpp>

namespace {

namespace host = m1rad::host;

constexpr int cells = 64;
constexpr double k = 6.283185307179586, dx = 1.0 / cells, dt = dx / 2;
constexpr double chi = 640, rho = 1e12, ripple = 0.01;

KOKKOS_INLINE_FUNCTION int wrapped(int i) { return (i + cells) % cells; }

KOKKOS_INLINE_FUNCTION host::Geometry<double> flat_space() {
  return host::geometry([](int m, int n) { return m != n ? 0.0 : (m == 0 ? -1.0 : 1.0); });
}

// The state at the face of cell `own` that lies toward `own + side`.
template <class View>
KOKKOS_INLINE_FUNCTION host::Primitives<double> at_face(const View& P, int own, int side) {
  const auto &behind = P(wrapped(own - side)), &ahead = P(wrapped(own + side));
  host::Primitives<double> face = P(wrapped(own));
  face.radiation.E = m1rad::Minmod{}(behind.radiation.E, face.radiation.E, ahead.radiation.E);
  face.radiation.f.x =
      m1rad::Minmod{}(behind.radiation.f.x, face.radiation.f.x, ahead.radiation.f.x);
  return face;
}

struct Fields {
  Kokkos::View<host::Primitives<double>*> P{"primitives", cells};
  Kokkos::View<host::Conserved<double>*> U{"conserved", cells};
  Kokkos::View<host::FluidFrame<double>*> seen{"fluid frame", cells};
  Kokkos::View<m1rad::FourMomentum<double>*> F{"flux", cells};
};

using Radiation = host::Radiation<m1rad::OpacityPerLength>;

void start(const Radiation& radiation, const Fields& a) {
  Kokkos::parallel_for(
      "start", cells, KOKKOS_LAMBDA(int i) {
        a.P(i) = {{rho, 1, {}}, {1 + ripple * std::cos(k * (i + 0.5) * dx), {}}};
        a.U(i) = {rho, {-1, {}}, {}, radiation.to_conserved(flat_space(), a.P(i).radiation)};
      });
}

// Returns the number of cells that were not solved as they came.
int step(const Radiation& radiation, const Fields& a) {
  Kokkos::parallel_for(
      "fluid frame", cells,
      KOKKOS_LAMBDA(int i) { a.seen(i) = radiation.to_fluid_frame(flat_space(), a.P(i)); });
  Kokkos::parallel_for(
      "flux", cells, KOKKOS_LAMBDA(int i) {
        const auto about = [&](int n) { return a.seen(wrapped(i - 2 + n)); };
        a.F(i) =
            radiation.flux(flat_space(), 0, dx, at_face(a.P, i - 1, 1), at_face(a.P, i, -1), about)
                .radiation;
      });
  int repairs = 0;
  Kokkos::parallel_reduce(
      "exchange", cells,
      KOKKOS_LAMBDA(int i, int& count) {
        a.U(i).radiation = a.U(i).radiation + (dt / dx) * (a.F(i) - a.F(wrapped(i + 1)));
        const auto after = radiation.exchange(flat_space(), a.U(i), a.P(i), dt);
        a.U(i) = after.conserved, a.P(i) = after.primitives;
        count += m1rad::is_solved(after.status) ? 0 : 1;
      },
      repairs);
  return repairs;
}

double amplitude(const Fields& a) {
  double sum = 0;
  Kokkos::parallel_reduce(
      "amplitude", cells,
      KOKKOS_LAMBDA(int i, double& part) {
        part += 2 * dx * a.P(i).radiation.E * std::cos(k * (i + 0.5) * dx);
      },
      sum);
  return sum;
}

}  // namespace

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const Radiation radiation{{{5.0 / 3}, 1, {0, chi}}, host::harm};
  const Fields fields;
  const int steps = 1000;
  int repairs = 0;
  start(radiation, fields);
  for (int n = 0; n < steps; ++n) repairs += step(radiation, fields);
  const double rate = -std::log(amplitude(fields) / ripple) / (steps * dt),
               exact = k * k / (3 * chi);
  std::printf("The ripple decays at %.5f, against %.5f, with %d repairs.\n", rate, exact, repairs);
  return std::abs(rate / exact - 1) < 0.01 && repairs == 0 ? 0 : 1;
}
