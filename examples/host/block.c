/* A block from C99, on arrays laid out as [variable][cell]. The problem is that of caller.c: light
   that fills half of a ring of cold gas spreads and is absorbed, until all is at one temperature.
     c++ -std=c++17 -O2 -Iinclude -c include/m1rad/host/c_block/m1rad_block.cpp
     cc -Iinclude examples/host/block.c m1rad_block.o -lstdc++ -lm */
#include <m1rad/host/c_block/m1rad_block.h>
#include <math.h>
#include <stdio.h>

enum { N = 8, NG = 3, ALL = N + 2 * NG, RHO = 0, UU, U1, U2, U3, ER, F1, F2, F3, NVAR };
static double P[NVAR][ALL], U[NVAR][ALL], F[4][ALL], S[4][ALL];

#define AT(A, v) m1rad_field_of(A[0], ALL, 1, 1, v)

/* The lapse is 2. Each cell has the volume 3, and each face the area 24. */
static void site_at(void* context, int where, int i, int j, int k, m1rad_site* site) {
  (void)context, (void)i, (void)j, (void)k;
  site->g[0][0] = -4, site->g[1][1] = site->g[2][2] = site->g[3][3] = 1;
  site->weight = 1, site->size = where == M1RAD_CENTRE ? 3 : 24;
}

int main(void) {
  const char* error;
  const m1rad_block_options options = {
      .radiation = {.gamma = 1.5, .a_rad = 1e18, .absorption_per_mass = 3},
      .cells = {N},
      .spacing = {1.0 / N}};
  m1rad_block* block = m1rad_block_create(&options, &error);
  if (!block) return fprintf(stderr, "%s\n", error), 2;
  m1rad_block_set_metric(block, site_at, NULL);

  const m1rad_fields fields = {
      .primitives = {AT(P, RHO), AT(P, UU), AT(P, U1), .radiation = AT(P, ER)},
      .conserved = {AT(U, RHO), AT(U, UU), AT(U, U1), .radiation = AT(U, ER)},
      .fluxes = {{.radiation = AT(F, 0)}},
      .source = AT(S, 0)};
  for (int i = 0; i < ALL; ++i)
    P[RHO][i] = 1, P[UU][i] = 1e-6, P[ER][i] = i < ALL / 2 ? 3e-6 : 1e-6;
  m1rad_block_to_conserved(block, &fields);

  const double dt = 0.25 / N;
  m1rad_tally tally = {0};
  for (int step = 0; step < 300; ++step) {
    for (int v = 0; v < NVAR; ++v) {
      for (int g = 0; g < NG; ++g) P[v][g] = P[v][N + g], P[v][N + NG + g] = P[v][NG + g];
    }
    m1rad_block_fluxes(block, &fields, dt, &tally);
    for (int v = 0; v < 4; ++v) {
      for (int i = NG; i < N + NG; ++i)
        U[ER + v][i] += dt * (S[v][i] + 24 * (F[v][i] - F[v][i + 1]) / 3);
    }
    m1rad_block_exchange(block, &fields, dt, 0, &tally);
  }
  error = m1rad_block_error(block);
  m1rad_block_destroy(block);
  if (error) return fprintf(stderr, "%s\n", error), 2;

  /* u + E = 2 T + 1e18 T^4 = 3e-6 has the root T = 1e-6. */
  printf("%lld exchanges, T = %.6g, E = %.6g\n", tally.exchanges, P[UU][NG] / 2, P[ER][NG]);
  return tally.exchanges != 300 * N || fabs(P[UU][NG] / 2e-6 - 1) > 1e-3 ||
         fabs(P[ER][NG] / 1e-6 - 1) > 1e-3;
}
