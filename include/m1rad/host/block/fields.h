/* Views of the arrays of a host's block, and the account of a call, for C, C++ and Fortran.
   docs/api-host.md defines each quantity. */
#ifndef M1RAD_HOST_BLOCK_FIELDS_H
#define M1RAD_HOST_BLOCK_FIELDS_H

#include <stddef.h>

/* Component c of cell (i, j, k) is data[i * stride[0] + j * stride[1] + k * stride[2] + c *
   component]. Indices start at the first ghost cell, and a face has those of the cell above it. */
typedef struct m1rad_field {
  double* data;
  ptrdiff_t stride[3], component;
} m1rad_field;

/* The field that starts at one variable of an array [variable][k][j][i] with these extents. */
static inline m1rad_field m1rad_field_of(double* array, ptrdiff_t i_count, ptrdiff_t j_count,
                                         ptrdiff_t k_count, ptrdiff_t variable) {
  const ptrdiff_t plane = i_count * j_count;
  const m1rad_field field = {
      array + variable * plane * k_count, {1, i_count, plane}, plane * k_count};
  return field;
}

/* The field of any layout, from the addresses of its first number and of the next one along i, j, k
   and the components. Where there is no next one, give the first again. */
static inline m1rad_field m1rad_field_from(double* first, const double* next_i,
                                           const double* next_j, const double* next_k,
                                           const double* next_component) {
  const m1rad_field field = {
      first, {next_i - first, next_j - first, next_k - first}, next_component - first};
  return field;
}

typedef struct m1rad_primitive_fields {
  m1rad_field rho, thermal, u;
  m1rad_field B;         /* null without a field */
  m1rad_field radiation; /* E, f^1, f^2, f^3, and then those of photons and viscosity */
} m1rad_primitive_fields;

typedef struct m1rad_conserved_fields {
  m1rad_field mass, energy, momentum;
  m1rad_field B; /* null without a field */
  m1rad_field radiation;
  m1rad_field entropy; /* w p^(1/gamma) u^t; null if the host does not carry it */
} m1rad_conserved_fields;

/* At the faces across one axis. */
typedef struct m1rad_face_fields {
  m1rad_field radiation, trapped_speed;
  m1rad_field mass, entropy; /* the host's flux of mass, and the entropy that it carries */
} m1rad_face_fields;

typedef struct m1rad_fields {
  m1rad_primitive_fields primitives;
  m1rad_conserved_fields conserved;
  m1rad_face_fields fluxes[3];
  m1rad_field source;
  m1rad_field handed, flags; /* outputs that may be null */
} m1rad_fields;

/* Where a metric is wanted: at a cell's lower face across axis 0, 1 or 2, or at its centre. */
enum { M1RAD_CENTRE = 3 };

/* What lies beyond an end of a block. A mirror is a wall, a plane of symmetry or a pole. */
enum { M1RAD_MIRROR = 0, M1RAD_OUTFLOW = 1 };

/* A cell's flags are those of a status, and these. */
enum { M1RAD_FLOOR = 256, M1RAD_COLD_GAS = 512, M1RAD_ENTROPY_FALLBACK = 1024 };

/* The numbers of cells that each thing befell. */
typedef struct m1rad_tally {
  long long exchanges, first_order, limited_source;
  long long safe_path, outside_table, flux_limited, radiation_repaired, gas_repaired, approximate;
  long long invalid_input, failed, floor, cold_gas, entropy_fallback;
  double added_mass, added_energy; /* by floors, repairs and the entropy */
  double courant;                  /* the largest sum over axes of dt speed / spacing */
} m1rad_tally;

#endif
