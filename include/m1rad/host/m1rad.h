/* The C99 interface: the batch calls of host.hpp. Compile m1rad_c.cpp, which lies beside this file,
   as C++17 and link it. See docs/hosts.md and docs/api-host.md. */
#ifndef M1RAD_HOST_M1RAD_H
#define M1RAD_HOST_M1RAD_H

#include "m1rad/host/arrays.h"
#include "m1rad/version.hpp"

#ifdef __cplusplus
extern "C" {
#endif

/* The flags of a status, as in m1rad::Status. */
enum {
  M1RAD_OK = 0,
  M1RAD_SAFE_PATH = 1,
  M1RAD_OUTSIDE_TABLE = 2,
  M1RAD_FLUX_LIMITED = 4,
  M1RAD_RADIATION_REPAIRED = 8,
  M1RAD_GAS_REPAIRED = 16,
  M1RAD_APPROXIMATE = 32,
  M1RAD_INVALID_INPUT = 64,
  M1RAD_FAILED = 128,
  M1RAD_UNUSABLE = M1RAD_INVALID_INPUT | M1RAD_FAILED
};

enum { M1RAD_M1 = 0, M1RAD_EDDINGTON = 1 };
enum { M1RAD_INTERNAL_ENERGY = 0, M1RAD_PRESSURE = 1 };
enum { M1RAD_WITHOUT_REST_MASS = 0, M1RAD_WITH_REST_MASS = 1 };

/* Sets both opacities per length at T = p/rho, in code units. Threads may call it at once. */
typedef void (*m1rad_opacity_function)(void* context, double rho, double T, double T_rad,
                                       double* absorption, double* extinction);

/* Zeros mean M1, HARM's conventions and no opacity. Give gamma, and either a_rad or the units. */
typedef struct m1rad_options {
  int closure, thermal, energy;
  double gamma;
  double a_rad;                           /* Ehat = a_rad T^4 in equilibrium */
  double solar_masses, density_scale, mu; /* as in m1rad::Units */
  /* The built-in opacities add. These are in code units, */
  double absorption_per_length, scattering_per_length;
  double absorption_per_mass, scattering_per_mass;
  /* and these in cgs: kappa_es for each of the first two (usually 0.4), and the C of the grey
     C rho^2 T^-3.5 (2.7e24 for hydrogen's Planck mean). */
  double thomson, compton, free_free;
  /* Or in their place: */
  m1rad_opacity_function opacity;
  void* context;
} m1rad_options;

typedef struct m1rad_radiation m1rad_radiation;

/* Null if the options are wrong; then *error, if given, is a constant string that says why. The
   result never changes, so threads may share it. */
m1rad_radiation* m1rad_create(const m1rad_options* options, const char** error);
void m1rad_destroy(m1rad_radiation* radiation);
double m1rad_a_rad(const m1rad_radiation* radiation);

/* Null, or a constant string to print: the options have no opacity. */
const char* m1rad_warning(const m1rad_options* options);

/* Each call works on `count` cells or faces, and returns the flags of all of them together. If an
   argument is missing or out of range, it returns M1RAD_INVALID_INPUT and writes nothing.
   `statuses` is null, or takes one status for each cell. */
int m1rad_to_conserved(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                       m1rad_array primitives, m1rad_array conserved);
int m1rad_to_primitives(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                        m1rad_array conserved, m1rad_array primitives, int* statuses);
int m1rad_flux(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
               m1rad_faces faces, m1rad_fluxes fluxes);
int m1rad_source(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                 m1rad_primitives primitives, m1rad_curvature curvature, m1rad_array sources);
/* The implicit solve for the four-force, with primitive recovery. `handed` is w G_nu dt. */
int m1rad_exchange(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                   m1rad_conserved conserved, m1rad_primitives primitives, double dt,
                   m1rad_array handed, int* statuses);
int m1rad_to_fluid_frame(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                         m1rad_primitives primitives, m1rad_array fluid_frame);
int m1rad_from_fluid_frame(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                           m1rad_array fluid_frame, m1rad_primitives primitives);

#ifdef __cplusplus
}
#endif

#endif
