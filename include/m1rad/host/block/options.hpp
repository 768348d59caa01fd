// What a host says of its block, and the checks of all that it hands over.
#pragma once

#include <array>
#include <tuple>

#include "m1rad/block/box.hpp"
#include "m1rad/block/step.hpp"
#include "m1rad/flux/viscosity.hpp"
#include "m1rad/host/block/pack_fields.hpp"
#include "m1rad/recon/minmod.hpp"

namespace m1rad {
namespace host {

struct BlockOptions {
  std::array<int, 3> cells{1, 1, 1};
  int ghosts = 3;                          // at each end of an axis that has more than one cell
  std::array<double, 3> spacing{1, 1, 1};  // of the coordinates, where they have no `edges`
  std::array<const double*, 3> edges{};    // the coordinates of all faces, the ghost cells' too
  double lorentz_ceiling = 1e4;
  FieldCeilings field_ceilings{};
  Minmod recon{};
  Viscosity viscosity{};
};

// The least values that a cell may hold.
struct CellFloor {
  double rho = 0, p = 0, Ehat = 0;
};

}  // namespace host

namespace detail::blocks {

inline constexpr int least_ghosts = 3;

inline bool is_positive(double x) { return is_finite(x) && x > 0; }

// Each of these returns what is wrong, or nullptr.
inline const char* fault_of(const host::BlockOptions& o, const IdealGas& gas, double a_rad) {
  constexpr double most_cells = 1 << 30;
  double count = 1;
  if (o.ghosts < least_ghosts) return "a block needs at least 3 layers of ghost cells";
  for (const int cells : o.cells) {
    if (cells != 1 && cells < o.ghosts)
      return "an axis needs 1 cell, or at least as many as ghosts";
    count *= cells == 1 ? 1 : cells + 2.0 * o.ghosts;
  }
  if (count > most_cells) return "a block has at most 2^30 cells";
  if (!is_positive(gas.gamma - 1) || gas.gamma > 2) return "gamma must be above 1 and at most 2";
  if (!is_positive(a_rad)) return "a_rad must be positive and finite";
  if (!is_positive(o.lorentz_ceiling - 1)) return "lorentz_ceiling must be finite and above 1";
  if (!is_positive(o.field_ceilings.b2_over_rho) || !is_positive(o.field_ceilings.b2_over_p))
    return "the field's ceilings must be positive and finite";
  if (!is_finite(o.recon.theta) || o.recon.theta < 1 || o.recon.theta > 2)
    return "theta must be from 1 to 2";
  if (!is_positive(o.viscosity.coefficient) || !is_positive(o.viscosity.least_length))
    return "the viscosity's coefficient and least_length must be positive and finite";
  return nullptr;
}

inline bool is_given(const m1rad_field& field) { return field.data != nullptr; }

// A vector whose components all lie in one place has had its stride forgotten.
inline bool is_vector(const m1rad_field& field) { return is_given(field) && field.component != 0; }
inline bool is_vector_or_null(const m1rad_field& field) {
  return !is_given(field) || is_vector(field);
}

inline const char* fault_of(const host::PackFields::Primitives& P) {
  const bool complete = is_given(P.rho) && is_given(P.thermal) && is_vector(P.u) &&
                        is_vector_or_null(P.B) && is_vector(P.radiation);
  return complete ? nullptr : "a field of the primitives is null, or a vector's `component` is 0";
}

inline constexpr const char* incomplete =
    "a field of the conserved variables is null, or a vector's `component` is 0";

inline const char* fault_of_gas(const host::PackFields::Conserved& U) {
  const bool complete = is_given(U.mass) && is_given(U.energy) && is_vector(U.momentum);
  return complete && is_vector_or_null(U.B) ? nullptr : incomplete;
}

inline const char* fault_of(const host::PackFields& fields) {
  const host::PackFields::Conserved& U = fields.conserved;
  if (const char* fault = fault_of(fields.primitives)) return fault;
  if (fault_of_gas(U) != nullptr || !is_vector(U.radiation) || !is_vector_or_null(fields.handed))
    return incomplete;
  if (is_given(U.B) != is_given(fields.primitives.B))
    return "B must be among both the primitives and the conserved variables, or neither";
  return nullptr;
}

inline const char* fault_of_strides(const host::PackFields& fields, int blocks) {
  const auto& [P, U, F] = std::tie(fields.primitives, fields.conserved, fields.fluxes);
  for (const host::PackField& f :
       {P.rho, P.thermal, P.u, P.radiation, U.mass, U.energy, U.momentum, U.radiation, U.entropy,
        F[0].radiation, F[1].radiation, F[2].radiation}) {
    if (blocks > 1 && is_given(f) && f.block_stride == 0)
      return "a field of several blocks has `block_stride` 0";
  }
  return nullptr;
}

inline const char* fault_of_range(const Box& range, const Box& whole) {
  for (int d = 0; d < 3; ++d) {
    if (range.lower[d] < 0 || range.lower[d] > range.upper[d] || range.upper[d] > whole.upper[d])
      return "the range of cells is not within the block";
  }
  return nullptr;
}

inline const char* fault_of_step(double dt) {
  return is_finite(dt) && dt >= 0 ? nullptr : "dt is negative, NaN or infinite";
}

}  // namespace detail::blocks
}  // namespace m1rad
