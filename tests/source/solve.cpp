#include "source/solve.hpp"

#include "m1rad/source/implicit.hpp"

namespace cells {

Outcome<double> solved(const Cell& cell) {
  if (cell.eddington) return exchange(ImplicitExchange{}, Eddington{}, cell.medium, cell.in);
  if (!has_field(cell))
    return exchange(ImplicitExchange{}, M1{}, cell.medium, without_field(cell.in));
  return exchange(ImplicitExchange{}, M1{}, cell.medium, cell.in);
}

}  // namespace cells
