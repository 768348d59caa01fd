/* A block from C99, in a small MHD code with HARM's variables, layout and midpoint step. A fast
   wave stands in a periodic square of opaque plasma, with a field along z.
     c++ -std=c++17 -O2 -Iinclude -c include/m1rad/host/c_block/m1rad_block.cpp
     cc -Iinclude examples/host/block.c m1rad_block.o -lstdc++ -lm */
#include <m1rad/host/c_block/m1rad_block.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { N = 16, NG = 3, ALL = N + 2 * NG };
enum { RHO, UU, U1, U2, U3, B1, B2, B3, ER, F1, F2, F3, ENT, NVAR };
typedef double Grid[ALL][ALL][NVAR];
static Grid P, U, U0, F[2], S, trapped;
static const double gam = 5.0 / 3, dx = 1000, pi = 3.141592653589793;

#define AT(A, v) \
  m1rad_field_from(&A[0][0][v], &A[1][0][v], &A[0][1][v], &A[0][0][v], &A[0][0][v] + 1)
#define EACH_CELL(from, to)       \
  for (int i = from; i < to; ++i) \
    for (int j = from; j < to; ++j)

static void site_at(void* context, int where, int i, int j, int k, m1rad_site* site) {
  (void)context, (void)where, (void)i, (void)j, (void)k;
  site->g[0][0] = -1, site->g[1][1] = site->g[2][2] = site->g[3][3] = 1;
}

/* The conserved variables of gas and field (mu = 0), or their flux along x or y (1 or 2). It
   returns a bound on their signal speeds. */
static double mhd_flux(const double* Q, int mu, double* flux) {
  const double W = sqrt(1 + Q[U1] * Q[U1] + Q[U2] * Q[U2]), u[] = {W, Q[U1], Q[U2]};
  const double b2 = Q[B3] * Q[B3] / (W * W), p = (gam - 1) * Q[UU];
  const double w = Q[RHO] + gam * Q[UU] + b2;
  flux[RHO] = Q[RHO] * u[mu], flux[B3] = Q[B3] * u[mu] / W;
  flux[UU] = (Q[RHO] - w * W) * u[mu] + (mu == 0) * (p + b2 / 2);
  for (int i = 1; i < 3; ++i) flux[UU + i] = w * u[i] * u[mu] + (mu == i) * (p + b2 / 2);
  return fabs(u[mu] / W) + sqrt((gam * p + b2) / w);
}

/* Lax-Friedrichs, at the face below a cell. The wave is smooth, so the slopes need no limiter. */
static void find_flux(int d, int i, int j) {
  const int di = d == 0, dj = d == 1;
  double Q[2][ER], state[2][ER] = {{0}}, flux[2][ER] = {{0}}, speed = trapped[i][j][d];
  for (int side = 0; side < 2; ++side) {
    const int a = side ? i : i - di, b = side ? j : j - dj;
    for (int v = 0; v < ER; ++v)
      Q[side][v] = P[a][b][v] + (0.25 - 0.5 * side) * (P[a + di][b + dj][v] - P[a - di][b - dj][v]);
    mhd_flux(Q[side], 0, state[side]);
    speed = fmax(speed, mhd_flux(Q[side], 1 + d, flux[side]));
  }
  for (int v = 0; v < ER; ++v)
    F[d][i][j][v] = (flux[0][v] + flux[1][v] - speed * (state[1][v] - state[0][v])) / 2;
}

static void fill_ghosts(void) {
  EACH_CELL(0, ALL) {
    memmove(P[i][j], P[NG + (i + N - NG) % N][NG + (j + N - NG) % N], sizeof P[i][j]);
  }
}

/* U = U0 + dt L(P), and then the implicit four-force solve, which gives the new P. */
static void stage(m1rad_block* block, m1rad_fields fields, double dt, m1rad_tally* tally) {
  fill_ghosts();
  m1rad_block_fluxes(block, &fields, dt, tally);
  EACH_CELL(NG, NG + N + 1) { find_flux(0, i, j), find_flux(1, i, j); }
  m1rad_block_entropy_fluxes(block, &fields);
  EACH_CELL(NG, NG + N) {
    for (int v = 0; v < NVAR; ++v) {
      const double in = F[0][i][j][v] - F[0][i + 1][j][v] + F[1][i][j][v] - F[1][i][j + 1][v];
      U[i][j][v] = U0[i][j][v] + dt * (in / dx + S[i][j][v]);
    }
    P[i][j][B3] = U[i][j][B3];
  }
  m1rad_block_exchange(block, &fields, dt, 0, tally);
}

static double wave(int i, int j) { return 1e-3 * cos(2 * pi * (i + j) / N); }

int main(void) {
  const char* error;
  const m1rad_block_options options = {.radiation = {.gamma = gam,
                                                     .solar_masses = 10,
                                                     .density_scale = 1e-6,
                                                     .mu = 0.5,
                                                     .thomson = 0.4},
                                       .relativistic_compton = 0.4,
                                       .bremsstrahlung = 1.2,
                                       .cells = {N, N},
                                       .spacing = {dx, dx},
                                       .b2_over_rho = 50};
  if (m1rad_block_warning(&options)) puts(m1rad_block_warning(&options));
  m1rad_block* block = m1rad_block_create(&options, &error);
  if (!block) return fprintf(stderr, "%s\n", error), 2;
  double floors[] = {1e-6, 1e-14, 1e-20}; /* of rho, p and Ehat, in all cells */
  m1rad_block_set_metric(block, site_at, NULL);
  m1rad_block_set_floors(block, (m1rad_field){floors, {0, 0, 0}, 1});
  const m1rad_fields fields = {
      .primitives = {AT(P, RHO), AT(P, UU), AT(P, U1), AT(P, B1), AT(P, ER)},
      .conserved = {AT(U, RHO), AT(U, UU), AT(U, U1), AT(U, B1), AT(U, ER), AT(U, ENT)},
      .fluxes = {{AT(F[0], ER), AT(trapped, 0), AT(F[0], RHO), AT(F[0], ENT)},
                 {AT(F[1], ER), AT(trapped, 1), AT(F[1], RHO), AT(F[1], ENT)}},
      .source = AT(S, ER)};

  /* A standing wave along the diagonal. Radiation gives nearly all of the pressure p. */
  const double p = 0.1, B = 0.3, speed = sqrt((4 * p / 3 + B * B) / (1 + 4 * p + B * B));
  EACH_CELL(0, ALL) {
    P[i][j][RHO] = 1 + wave(i, j), P[i][j][UU] = p * pow(P[i][j][RHO], 4.0 / 3) / (gam - 1);
    P[i][j][B3] = U[i][j][B3] = B * P[i][j][RHO];
  }
  m1rad_block_share_pressure(block, &fields);
  m1rad_block_fluxes(block, &fields, 0, NULL); /* for the first time step */

  const double t_end = N * dx / sqrt(2) / speed / 3; /* a third of its period */
  m1rad_tally tally = {0};
  for (double t = 0, dt; t < t_end; t += dt) {
    if (m1rad_block_time_step(block, 0.8, &dt) != M1RAD_OK) break;
    dt = fmin(dt, t_end - t);
    memcpy(U0, U, sizeof U);
    stage(block, fields, dt / 2, &tally);
    stage(block, fields, dt, &tally);
  }
  error = m1rad_block_error(block);
  m1rad_block_destroy(block);
  if (error) return fprintf(stderr, "%s\n", error), 2;

  const double amplitude = (P[N / 2][N / 2][RHO] - 1) / wave(N / 2, N / 2);
  printf("%lld exchanges; the amplitude is %.3f, and should be -0.5\n", tally.exchanges, amplitude);
  return tally.invalid_input + tally.failed + tally.floor > 0 || !(fabs(amplitude + 0.5) < 0.05);
}
