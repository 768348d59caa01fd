/* Every call of a block from C99, on the cells of host.cpp. */
#include <m1rad/host/c_block/m1rad_block.h>

#include "../1.0/check.h"

enum { N = 4, ALL = N + 6, RHO = 0, UU, U1, B1 = 5, ER = 8, ENT = 18, NVAR };
static double P[NVAR][ALL], U[NVAR][ALL], F[NVAR][ALL], out[15][ALL];

#define AT(A, v) m1rad_field_of(A[0], ALL, 1, 1, v)

static void site_at(void* lapse, int where, int i, int j, int k, m1rad_site* site) {
  (void)i, (void)j, (void)k;
  site->g[0][0] = -pow(*(double*)lapse, 2), site->g[1][1] = site->g[2][2] = site->g[3][3] = 1;
  site->weight = *(double*)lapse, site->size = where == M1RAD_CENTRE ? 0.25 : 1;
}

static void slice_at(void* context, int where, int i, int j, int k, m1rad_slice* slice) {
  const m1rad_slice expanding = {2, {0, 0, 0}, {1, 0, 0, 1, 0, 1}, {-1, 0, 0, -1, 0, -1}};
  (void)context, (void)where, (void)i, (void)j, (void)k;
  *slice = expanding;
}

static m1rad_fields fields_in_order(void) {
  const m1rad_fields fields = {{AT(P, RHO), AT(P, UU), AT(P, U1), AT(P, B1), AT(P, ER)},
                               {AT(U, RHO), AT(U, UU), AT(U, U1), AT(U, B1), AT(U, ER), AT(U, ENT)},
                               {{AT(F, ER), AT(F, UU), AT(F, RHO), AT(F, ENT)}},
                               AT(out, 0),
                               AT(out, 10),
                               {out[14], {1, 0, 0}, 0}};
  return fields;
}

static void stage(void) {
  const m1rad_block_options options = {.radiation = {.gamma = 1.5,
                                                     .a_rad = 3,
                                                     .absorption_per_mass = 100,
                                                     .scattering_per_mass = 300},
                                       .photons = 1,
                                       .viscous = 1,
                                       .cells = {N},
                                       .ghosts = 3,
                                       .spacing = {0.25},
                                       .edges = {NULL},
                                       .lorentz_ceiling = 50,
                                       .b2_over_rho = 100,
                                       .b2_over_p = 1e4,
                                       .theta = 1.5,
                                       .viscosity = 0.25,
                                       .least_length = 1};
  const char* error = "";
  m1rad_block* block = m1rad_block_create(&options, &error);
  const m1rad_fields fields = fields_in_order();
  double lapse = 2, radius = 10, floors[] = {1.5, 0, 0}, luminosity = 1;
  m1rad_tally tally = {0};
  CHECK(error == NULL && m1rad_block_a_rad(block) == 3);
  CHECK(m1rad_block_set_metric(block, site_at, &lapse) == M1RAD_OK);
  m1rad_block_set_radii(block, (m1rad_field){.data = &radius, .stride = {0}, .component = 0});
  for (int i = 0; i < ALL; ++i)
    P[RHO][i] = 1, P[UU][i] = 4, P[B1][i] = 0.05, U[B1][i] = 0.1, F[RHO][i] = 0.5;
  m1rad_block_share_pressure(block, &fields);
  m1rad_block_to_conserved(block, &fields);
  NEAR(U[ER][4], -6, 1e-12);
  NEAR(U[ENT][4], 1, 1e-12);

  P[ER][0] = P[ER][ALL - 1] = 9;
  m1rad_block_fill_ghosts(block, &fields, 0, 0, M1RAD_MIRROR);
  m1rad_block_fill_ghosts(block, &fields, 0, 1, M1RAD_OUTFLOW);
  NEAR(P[ER][0] + P[ER][ALL - 1], 6, 1e-12);
  m1rad_block_fluxes(block, &fields, 0.01, &tally);
  m1rad_block_entropy_fluxes(block, &fields);
  NEAR(F[ER + 1][4], 2, 1e-9);
  NEAR(F[ENT][4], 0.5, 1e-9);
  CHECK(F[UU][4] > 0.5 && F[UU][4] <= 2 && tally.courant > 0.04 && tally.courant < 0.13);
  m1rad_block_luminosity(block, 0, 4, &luminosity);
  WITHIN(luminosity, 0, 1e-9);
  m1rad_block_optical_depth(block, &fields, 0, 1, AT(out, 10));
  NEAR(out[10][3], 350, 1e-9);

  for (int i = 0; i < ALL; ++i) U[UU][i] -= 2 * 47;
  m1rad_block_exchange(block, &fields, 1e7, 0, &tally);
  NEAR(P[ER][4], 48, 1e-5);
  NEAR(out[10][4], 2 * 45, 1e-5);
  P[UU][4] = 1;
  m1rad_block_invert(block, &fields, (int[]){3, 0, 0}, (int[]){3 + N, 1, 1}, NULL);
  NEAR(P[UU][4], 4, 1e-5);
  m1rad_block_set_floors(block, (m1rad_field){floors, {0, 0, 0}, 1});
  m1rad_block_exchange(block, &fields, 0, 0, &tally);
  CHECK(((int)out[14][4] & (M1RAD_FLOOR | M1RAD_COLD_GAS | M1RAD_ENTROPY_FALLBACK)) == M1RAD_FLOOR);
  CHECK(tally.exchanges == 2 * N && tally.floor == N && m1rad_block_error(block) == NULL);
  NEAR(tally.added_mass, 0.5, 1e-9);
  CHECK(m1rad_block_fluxes(block, &fields, -1, NULL) == M1RAD_INVALID_INPUT);
  CHECK(m1rad_block_error(block) != NULL);
  m1rad_block_destroy(block);
}

/* Units without a law are transparent gas. The light loses energy at the rate lapse E. */
static void expansion(void) {
  const m1rad_block_options options = {.radiation = {.thermal = M1RAD_PRESSURE,
                                                     .gamma = 1.5,
                                                     .solar_masses = 10,
                                                     .density_scale = 1,
                                                     .mu = 1},
                                       .cells = {N}};
  m1rad_block* block = m1rad_block_create(&options, NULL);
  const m1rad_fields fields = {.primitives = {.rho = AT(P, RHO),
                                              .thermal = AT(P, UU),
                                              .u = AT(P, U1),
                                              .radiation = AT(P, ER)},
                               .conserved = {.mass = AT(U, RHO),
                                             .energy = AT(U, UU),
                                             .momentum = AT(U, U1),
                                             .radiation = AT(U, ER)},
                               .fluxes = {{.radiation = AT(F, ER)}}};
  for (int i = 0; i < ALL; ++i) P[RHO][i] = 1, P[UU][i] = 1, P[ER][i] = 3;
  m1rad_block_set_slices(block, slice_at, NULL);
  m1rad_block_to_conserved(block, &fields);
  m1rad_block_fluxes(block, &fields, 0.01, NULL);
  m1rad_block_add_source(block, &fields, 0.01);
  CHECK(m1rad_block_exchange(block, &fields, 0.01, 0, NULL) == M1RAD_OK);
  NEAR(P[ER][4], 3 - 0.06, 1e-9);
  m1rad_block_destroy(block);
}

/* In cool gas of 1e-10 g/cm^3, the table and Klein-Nishina scattering make up the extinction. */
static void laws_in_order(void) {
  const double rho[] = {1e-12, 1e-8}, T[] = {1e4, 1e8}, planck[] = {1, 1, 1, 1},
               flux[] = {2, 2, 2, 2};
  const m1rad_block_options options = {{.thermal = M1RAD_PRESSURE,
                                        .gamma = 1.5,
                                        .solar_masses = 10,
                                        .density_scale = 1e-10,
                                        .mu = 1},
                                       0.34,
                                       0.34,
                                       0.34,
                                       1.2,
                                       0.3,
                                       {2, 2, rho, T, planck, flux},
                                       0,
                                       0,
                                       {N, 1, 1},
                                       3,
                                       {0.25, 1, 1},
                                       {NULL, NULL, NULL},
                                       50,
                                       100,
                                       1e4,
                                       1.5,
                                       0.25,
                                       1};
  m1rad_block* block = m1rad_block_create(&options, NULL);
  const m1rad_fields fields = fields_in_order();
  double lapse = 1;
  for (int i = 0; i < ALL; ++i)
    P[UU][i] = 1e-7, P[B1][i] = 0, P[ER][i] = m1rad_block_a_rad(block) * 1e-28;
  m1rad_block_set_metric(block, site_at, &lapse);
  CHECK(m1rad_block_optical_depth(block, &fields, 0, 1, AT(out, 0)) == M1RAD_OK);
  NEAR(out[0][3], 0.875 * 2.34e-10 * 1.4766e6, 0.01);
  m1rad_block_destroy(block);
}

int main(void) {
  const m1rad_tally t = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17};
  CHECK(t.first_order == 2 && t.limited_source == 3 && t.safe_path == 4 && t.outside_table == 5);
  CHECK(t.flux_limited == 6 && t.radiation_repaired == 7 && t.gas_repaired == 8);
  CHECK(t.approximate == 9 && t.invalid_input == 10 && t.failed == 11 && t.cold_gas == 13);
  CHECK(t.entropy_fallback == 14 && t.added_energy == 16 && M1RAD_VERSION >= 10100);
  stage();
  expansion();
  laws_in_order();
  return failures != 0;
}
