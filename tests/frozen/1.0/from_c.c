/* Every call of the C interface, on the cell of host.cpp. Arrays are [cell][variable]. */
#include <m1rad/host/m1rad.h>

#include "check.h"

enum { N = 5, NVAR = 9 };
static double P[N][NVAR], U[N][NVAR], seen[N][NVAR], out[N][NVAR];

static m1rad_array row(double* first) {
  const m1rad_array view = {first, NVAR, 1};
  return view;
}

static void grey(void* context, double rho, double T, double T_rad, double* absorption,
                 double* extinction) {
  *absorption = T > 0 && T_rad >= 0 ? *(double*)context * rho : -1;
  *extinction = 3 * *absorption;
}

static void calls(const m1rad_options* options) {
  const double g[4][4] = {{-4}, {0, 9}, {0, 0, 1}, {0, 0, 0, 1}}, w = 6, dx = 1;
  double connection[4][4][4] = {{{0, 1.0 / 8}, {1.0 / 8}}, {{1.0 / 18}}};
  const m1rad_geometry geometry = {.metric = {&g[0][0], 0, 1, 0}, .weight = {.data = &w}};
  const m1rad_curvature curvature = {.connection = {&connection[0][0][0], 0, 1, 0}};
  const m1rad_primitives cells = {row(*P), row(*P + 1), row(*P + 2), row(*P + 5)};
  const m1rad_conserved conserved = {
      .mass = row(*U), .energy = row(*U + 1), .momentum = row(*U + 2), .radiation = row(*U + 5)};
  const m1rad_faces faces = {.direction = 0,
                             .spacing = {&dx, 0, 0, 0},
                             .left = cells,
                             .right = cells,
                             .fluid_frame = row(seen[2]),
                             .along = NVAR};
  const m1rad_fluxes fluxes = {
      .radiation = row(*out), .speed = row(*out + 4), .trapped_speed = row(*out + 5)};
  const double per_energy = options->thermal == M1RAD_PRESSURE ? 0.5 : 1;
  int statuses[N];
  m1rad_radiation* radiation = m1rad_create(options, NULL);
  CHECK(radiation != NULL && m1rad_a_rad(radiation) == 1e9);
  for (int i = 0; i < N; ++i) {
    P[i][0] = 1, P[i][1] = 1e-3 * per_energy, P[i][5] = 2e-3, U[i][0] = 3;
    U[i][1] = (options->energy == M1RAD_WITH_REST_MASS ? 0 : 3) - 6 * 1.001;
  }

  CHECK(m1rad_to_conserved(radiation, N, geometry, cells.radiation, row(*U + 5)) == M1RAD_OK);
  NEAR(U[N - 1][5], -12e-3, 1e-12);
  CHECK(m1rad_to_fluid_frame(radiation, N, geometry, cells, row(*seen)) == M1RAD_OK);
  NEAR(seen[N - 1][4], 3e-3, 1e-12);
  CHECK(m1rad_flux(radiation, N - 3, geometry, faces, fluxes) == M1RAD_OK);
  NEAR(out[1][1], 4e-3, 1e-9);
  CHECK(m1rad_source(radiation, N, geometry, cells, curvature, row(*out)) == M1RAD_OK);
  NEAR(out[N - 1][1], -1.5e-3, 1e-12);
  CHECK(m1rad_exchange(radiation, N, geometry, conserved, cells, 1e12, row(*out), statuses) <=
        M1RAD_SAFE_PATH);
  NEAR(P[N - 1][1], 2e-3 * per_energy, 1e-6);
  NEAR(out[N - 1][0], -6e-3, 1e-6);
  U[0][5] = 1;
  CHECK(m1rad_to_primitives(radiation, N, geometry, row(*U + 5), row(*out), statuses) &
        M1RAD_UNUSABLE);
  CHECK(statuses[0] == M1RAD_FAILED && statuses[1] == M1RAD_OK);
  NEAR(out[N - 1][0], 1e-3, 1e-6);
  CHECK(m1rad_from_fluid_frame(radiation, N, geometry, row(*seen), cells) == M1RAD_OK);
  NEAR(P[N - 1][5], 2e-3, 1e-12);
  CHECK(m1rad_to_conserved(radiation, N, geometry, row(NULL), row(*U)) == M1RAD_INVALID_INPUT);
  m1rad_destroy(radiation);
}

int main(void) {
  double kappa = 1e-3;
  const m1rad_opacity_function law = grey;
  const m1rad_options named = {.closure = M1RAD_M1,
                               .thermal = M1RAD_INTERNAL_ENERGY,
                               .energy = M1RAD_WITHOUT_REST_MASS,
                               .gamma = 1.5,
                               .a_rad = 1e9,
                               .absorption_per_length = 5e-4,
                               .scattering_per_length = 1e-3,
                               .absorption_per_mass = 5e-4,
                               .scattering_per_mass = 1e-3};
  const m1rad_options positional = {M1RAD_EDDINGTON,
                                    M1RAD_PRESSURE,
                                    M1RAD_WITH_REST_MASS,
                                    1.5,
                                    1e9,
                                    0,
                                    0,
                                    0,
                                    0,
                                    0,
                                    0,
                                    0,
                                    0,
                                    0,
                                    0,
                                    law,
                                    &kappa};
  m1rad_options plasma = {.gamma = 1.5,
                          .solar_masses = 10,
                          .density_scale = 1,
                          .mu = 1,
                          .thomson = 0.4,
                          .compton = 0.4,
                          .free_free = 6.4e22};
  const char* error = NULL;
  m1rad_radiation* radiation = m1rad_create(&plasma, &error);
  NEAR(m1rad_a_rad(radiation), 7.5657e-15 * pow(1.08882e13, 4) / 8.98755e20, 1e-3);
  m1rad_destroy(radiation);
  plasma.gamma = 1;
  CHECK(m1rad_create(&plasma, &error) == NULL && error != NULL);

  calls(&named);
  calls(&positional);
  CHECK(M1RAD_SAFE_PATH == 1 && M1RAD_OUTSIDE_TABLE == 2 && M1RAD_FLUX_LIMITED == 4);
  CHECK(M1RAD_RADIATION_REPAIRED == 8 && M1RAD_GAS_REPAIRED == 16 && M1RAD_APPROXIMATE == 32);
  return failures != 0;
}
