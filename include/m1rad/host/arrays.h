/* Views of a host's arrays, for the batch calls of C, C++ and Fortran. Strides count doubles, and
   may be 0 or negative. docs/api-host.md defines each quantity. */
#ifndef M1RAD_HOST_ARRAYS_H
#define M1RAD_HOST_ARRAYS_H

#include <stddef.h>

/* Component c of cell i is data[i * stride + c * component]. An input is never written. An output
   whose data is null is left out. */
typedef struct m1rad_array {
  double* data;
  ptrdiff_t stride, component;
} m1rad_array;

/* The same for geometry. The last two indices (m, n) count as c = 4 m + n, or if `packed` as the
   ten of the upper triangle: 00 01 02 03 11 12 13 22 23 33. A first index of three runs slowest. */
typedef struct m1rad_tensor {
  const double* data;
  ptrdiff_t stride, component;
  int packed;
} m1rad_tensor;

typedef struct m1rad_geometry {
  m1rad_tensor metric; /* g_{m n} */
  m1rad_tensor weight; /* the factor w in conserved variables and fluxes; if null, sqrt(-g) */
} m1rad_geometry;

/* One of the two is given, and the other is null. */
typedef struct m1rad_curvature {
  m1rad_tensor connection;  /* Gamma^l_{m n} */
  m1rad_tensor derivatives; /* d g_{m n} / d x^(d+1), for d = 0, 1, 2 */
} m1rad_curvature;

typedef struct m1rad_primitives {
  m1rad_array rho, thermal;
  m1rad_array u;         /* u~^1, u~^2, u~^3 */
  m1rad_array radiation; /* E, f^1, f^2, f^3 */
} m1rad_primitives;

typedef struct m1rad_conserved {
  m1rad_array mass, energy;
  m1rad_array momentum;  /* w T^t_1, w T^t_2, w T^t_3 */
  m1rad_array B;         /* w B^1, w B^2, w B^3; null without a field */
  m1rad_array radiation; /* w R^t_t, w R^t_1, w R^t_2, w R^t_3 */
} m1rad_conserved;

typedef struct m1rad_faces {
  int direction;                /* 0, 1 or 2 */
  m1rad_tensor spacing;         /* the coordinate distance between a face's two cells */
  m1rad_primitives left, right; /* reconstructed at the face */
  m1rad_array fluid_frame;      /* of the cell on the right; if null, there is no diffusion limit */
  ptrdiff_t along;              /* the stride of fluid_frame along the direction */
} m1rad_faces;

typedef struct m1rad_fluxes {
  m1rad_array radiation; /* w R^d_t, w R^d_1, w R^d_2, w R^d_3 */
  m1rad_array speed, trapped_speed;
} m1rad_fluxes;

#endif
