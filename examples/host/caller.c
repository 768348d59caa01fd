/* The five calls from C99, on arrays laid out as [variable][cell]. Radiation in half of a ring
   of cold gas spreads and is absorbed, until all is at the one temperature that keeps the energy.
     c++ -std=c++17 -O2 -Iinclude -c include/m1rad/host/m1rad_c.cpp
     cc -Iinclude examples/host/caller.c m1rad_c.o -lstdc++ -lm */
#include <m1rad/host/m1rad.h>
#include <math.h>
#include <stdio.h>

enum { N = 16, RHO = 0, UU, U1, U2, U3, ER, F1, F2, F3, NVAR };
static double P[NVAR][N + 2], U[NVAR][N + 2], F[4][N + 2], S[4][N + 2];

/* The cells of A from i on, starting at variable v. */
#define ROW(A, v, i) ((m1rad_array){&(A)[v][i], 1, N + 2})
#define PRIMITIVES(i) \
  ((m1rad_primitives){ROW(P, RHO, i), ROW(P, UU, i), ROW(P, U1, i), ROW(P, ER, i)})

int main(void) {
  const char* error;
  const m1rad_options options = {.gamma = 1.5, .a_rad = 1e18, .absorption_per_mass = 3};
  m1rad_radiation* radiation = m1rad_create(&options, &error);
  if (!radiation) return fprintf(stderr, "%s\n", error), 2;

  /* One metric serves all cells. Its lapse, and so sqrt(-g), is 2. */
  const double g[4][4] = {{-4}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}, connection[4][4][4] = {{{0}}};
  const m1rad_geometry geometry = {.metric = {&g[0][0], 0, 1, 0}};
  const m1rad_curvature curvature = {.connection = {&connection[0][0][0], 0, 1, 0}};
  const double dx = 1.0 / N, dt = dx / 4;

  for (int i = 1; i <= N; ++i) {
    P[RHO][i] = 1, P[UU][i] = 1e-6, P[ER][i] = i <= N / 2 ? 3e-6 : 1e-6;
    U[RHO][i] = P[RHO][i], U[UU][i] = P[RHO][i] - 2 * (P[RHO][i] + P[UU][i]);
  }
  int status = m1rad_to_conserved(radiation, N, geometry, ROW(P, ER, 1), ROW(U, ER, 1));

  const m1rad_faces faces = {
      .spacing = {&dx, 0, 0, 0}, .left = PRIMITIVES(0), .right = PRIMITIVES(1)};
  const m1rad_conserved conserved = {.mass = ROW(U, RHO, 1),
                                     .energy = ROW(U, UU, 1),
                                     .momentum = ROW(U, U1, 1),
                                     .radiation = ROW(U, ER, 1)};
  for (int step = 0; step < 1000; ++step) {
    for (int v = 0; v < NVAR; ++v) P[v][0] = P[v][N], P[v][N + 1] = P[v][1];
    status |=
        m1rad_flux(radiation, N + 1, geometry, faces, (m1rad_fluxes){.radiation = ROW(F, 0, 1)});
    status |= m1rad_source(radiation, N, geometry, PRIMITIVES(1), curvature, ROW(S, 0, 1));
    for (int v = 0; v < 4; ++v) {
      for (int i = 1; i <= N; ++i) U[ER + v][i] += dt * (S[v][i] + (F[v][i] - F[v][i + 1]) / dx);
    }
    status |= m1rad_exchange(radiation, N, geometry, conserved, PRIMITIVES(1), dt, (m1rad_array){0},
                             NULL);
  }
  status |= m1rad_to_primitives(radiation, N, geometry, ROW(U, ER, 1), ROW(P, ER, 1), NULL);
  m1rad_destroy(radiation);

  /* u + E = 2 T + 1e18 T^4 = 3e-6 has the root T = 1e-6. */
  printf("status %d, T = %.6g, E = %.6g\n", status, P[UU][1] / 2, P[ER][1]);
  return status != M1RAD_OK || fabs(P[UU][1] / 2e-6 - 1) > 1e-4 || fabs(P[ER][1] / 1e-6 - 1) > 1e-4;
}
