// A radiative shock on a 1D grid, against the stationary solution in examples/reference.
#pragma once

#include "support/driver.hpp"

namespace example {

// The shock error: the worst of rho, p, ux and Ehat in mean |difference| over the column's maximum,
// at the shift of the reference that makes it least. It writes the shifted reference as
// reference.csv, and the shift into the summary.
double shock_error(Driver& driver, const std::string& tube, const std::string& closure);

}  // namespace example
