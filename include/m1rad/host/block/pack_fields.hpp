// Views of the arrays of a pack of blocks: those of fields.h, with a stride from block to block.
#pragma once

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

enum class Excision {
  none,
  first_order,  // the cell's faces have first-order fluxes
  excised       // they have, and it keeps its primitives. Its metric may be singular
};

}  // namespace m1rad::host
