// Views of the arrays of a pack of blocks: those of fields.h, with a stride from block to block.
#pragma once

#include "m1rad/core/tensor.hpp"
#include "m1rad/host/block/fields.h"

namespace m1rad::host {

struct PackField : m1rad_field {
  ptrdiff_t block_stride;  // in doubles

  // NOLINTNEXTLINE(google-explicit-constructor)
  PackField(const m1rad_field& first = {}, ptrdiff_t to_next_block = 0)
      : m1rad_field(first), block_stride(to_next_block) {}
};

// The field that starts at one variable of an array (block, variable, k, j, i) with data() and
// stride(n), such as a Kokkos::View.
template <class Array>
PackField field_of(const Array& array, int variable) {
  const auto stride = [&array](int n) { return static_cast<ptrdiff_t>(array.stride(n)); };
  return {{array.data() + variable * stride(1), {stride(4), stride(3), stride(2)}, stride(1)},
          stride(0)};
}

struct PackFields {
  struct Primitives {
    PackField rho{}, thermal{}, u{}, B{}, radiation{};
  } primitives{};
  struct Conserved {
    PackField mass{}, energy{}, momentum{}, B{}, radiation{}, entropy{};
  } conserved{};
  struct Faces {
    PackField radiation{}, trapped_speed{}, mass{}, entropy{};
  } fluxes[3]{};
  PackField source{}, handed{}, flags{};
};

// Where a host's arrays have each variable, both as a primitive and as a conserved one.
struct VariableIndices {
  int rho, thermal, u, radiation, entropy;
};

// The fields of arrays as for `field_of`, with a flux array for each axis. One array has the field,
// as both kinds of variable. The flux of mass takes the trapped speed too, and the source is kept.
template <class Array, class Field, class Flux>
PackFields fields_of(const VariableIndices& n, const Array& P, const Array& U, const Field& B,
                     const Flux& x, const Flux& y, const Flux& z) {
  const auto faces = [&n](const Flux& F) {
    return PackFields::Faces{field_of(F, n.radiation), field_of(F, n.rho), field_of(F, n.rho),
                             field_of(F, n.entropy)};
  };
  return {{field_of(P, n.rho), field_of(P, n.thermal), field_of(P, n.u), field_of(B, 0),
           field_of(P, n.radiation)},
          {field_of(U, n.rho), field_of(U, n.thermal), field_of(U, n.u), field_of(B, 0),
           field_of(U, n.radiation), field_of(U, n.entropy)},
          {faces(x), faces(y), faces(z)}};
}

enum class Excision {
  none,
  first_order,  // the cell's faces have first-order fluxes
  excised       // they have, and it is held at rest on its floors. Its metric may be singular
};

// The Excision of each cell, from two masks (block, k, j, i), which are read only if `used`.
template <class Mask>
struct ExcisionMasks {
  bool used;
  Mask excised, first_order;

  M1RAD_HD Excision operator()(int block, int i, int j, int k) const {
    if (!used) return Excision::none;
    if (excised(block, k, j, i)) return Excision::excised;
    return first_order(block, k, j, i) ? Excision::first_order : Excision::none;
  }
};

template <class Mask>
M1RAD_GUIDE ExcisionMasks(bool, Mask, Mask)->ExcisionMasks<Mask>;

// A block whose cells are alike in the coordinates: the lower corner of its own, and their widths.
struct UniformBlock {
  Vec3<double> corner, spacing;
};

}  // namespace m1rad::host
