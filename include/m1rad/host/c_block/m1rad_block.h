/* The C99 interface to the calls for a whole block. Compile m1rad_block.cpp, which lies beside this
   file, as C++17 and link it. See docs/hosts.md and docs/api-host.md. */
#ifndef M1RAD_HOST_C_BLOCK_M1RAD_BLOCK_H
#define M1RAD_HOST_C_BLOCK_M1RAD_BLOCK_H

#include "m1rad/host/block/fields.h"
#include "m1rad/host/m1rad.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Both means in cm^2/g, at [i_rho * T_count + i_T], on rising axes in g/cm^3 and K. */
typedef struct m1rad_table {
  int rho_count, T_count;
  const double *rho, *T, *absorption, *extinction;
} m1rad_table;

/* A law or part that is 0 is off. From `cells` on, a member that is 0 has its default. */
typedef struct m1rad_block_options {
  m1rad_options radiation;
  /* More laws, which need the units and add to those of `radiation`. The first three are their
     kappa_es in cm^2/g (usually 0.4), and the next is the Gaunt factor (usually 1.2). */
  double klein_nishina, relativistic_compton, synchrotron, bremsstrahlung;
  double helium; /* 1 - X, for bremsstrahlung */
  m1rad_table table;
  int photons, viscous; /* whether each is evolved; photons come first among the variables */
  int cells[3], ghosts;
  double spacing[3];
  const double* edges[3];
  double lorentz_ceiling, b2_over_rho, b2_over_p; /* p is the gas's pressure alone */
  double theta, viscosity, least_length;
} m1rad_block_options;

/* A weight or size that is left negative is the default one. */
typedef struct m1rad_site {
  double g[4][4], weight, size;
} m1rad_site;

/* Tensors are in the order xx xy xz yy yz zz. The curvature is read at centres only. */
typedef struct m1rad_slice {
  double lapse, shift[3], metric[6], curvature[6];
} m1rad_slice;

typedef void (*m1rad_site_function)(void* context, int where, int i, int j, int k,
                                    m1rad_site* site);
typedef void (*m1rad_slice_function)(void* context, int where, int i, int j, int k,
                                     m1rad_slice* slice);

typedef struct m1rad_block m1rad_block;

/* Null if the options are wrong; then *error, if given, is a constant string that says why. The
   table and the edges are copied. */
m1rad_block* m1rad_block_create(const m1rad_block_options* options, const char** error);
void m1rad_block_destroy(m1rad_block* block);
const char* m1rad_block_error(const m1rad_block* block);
double m1rad_block_a_rad(const m1rad_block* block);

/* Null, or a constant string to print: the options have no opacity, or a member without effect. */
const char* m1rad_block_warning(const m1rad_block_options* options);

/* Each returns M1RAD_OK, or M1RAD_INVALID_INPUT once the block has an error. Counts of fix-ups
   and failures are added to `tally`, unless that is null. */
int m1rad_block_set_metric(m1rad_block* block, m1rad_site_function site_at, void* context);
int m1rad_block_set_slices(m1rad_block* block, m1rad_slice_function slice_at, void* context);
int m1rad_block_set_floors(m1rad_block* block, m1rad_field floors); /* rho, p, Ehat */
int m1rad_block_set_radii(m1rad_block* block, m1rad_field radii);
int m1rad_block_fluxes(m1rad_block* block, const m1rad_fields* fields, double dt,
                       m1rad_tally* tally);
int m1rad_block_entropy_fluxes(m1rad_block* block, const m1rad_fields* fields);
int m1rad_block_add_source(m1rad_block* block, const m1rad_fields* fields, double dt);
/* The implicit solve for the four-force, with primitive recovery, floors and fix-ups. */
int m1rad_block_exchange(m1rad_block* block, const m1rad_fields* fields, double dt, double carry,
                         m1rad_tally* tally);
int m1rad_block_invert(m1rad_block* block, const m1rad_fields* fields, const int lower[3],
                       const int upper[3], m1rad_tally* tally);
int m1rad_block_to_conserved(m1rad_block* block, const m1rad_fields* fields);
int m1rad_block_share_pressure(m1rad_block* block, const m1rad_fields* fields);
int m1rad_block_fill_ghosts(m1rad_block* block, const m1rad_fields* fields, int axis, int upper,
                            int kind);
int m1rad_block_time_step(m1rad_block* block, double courant, double* dt);
int m1rad_block_luminosity(m1rad_block* block, int axis, int index, double* luminosity);
int m1rad_block_optical_depth(m1rad_block* block, const m1rad_fields* fields, int axis, int upper,
                              m1rad_field depth);

#ifdef __cplusplus
}
#endif

#endif
