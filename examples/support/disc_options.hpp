// The options that the two magnetised tori share.
#pragma once

#include "problems/disc_choices.hpp"
#include "support/choices.hpp"

namespace example {

inline void disc_options(Driver& driver, problems::DiscChoices& choices) {
  driver.choice("--field", choices.mad, "Weak loops, or one that has the flux to arrest the disc",
                {{"sane", false}, {"mad", true}});
  driver.option("--tilt", choices.tilt, "Of the torus against the spin, in degrees. It needs 3D",
                at_least(0).at_most(180));
  driver.option("--wedge", choices.wedges, "In 3D, phi spans 2 pi over this number", at_least(1));
  on_or_off(driver, "--polar-coarsening", choices.coarsened,
            "In 3D, join cells in phi toward the poles, for a longer step");
}

// After `parse`. Returns whether the run is 3D. A 2D run's files then fit a 3D one.
inline bool settle_dimensions(Driver& driver, const problems::DiscChoices& choices) {
  using m1rad::detail::require;
  require(choices.tilt == 0 || choices.wedges == 1, "a tilted torus does not fit a --wedge");
  if (driver.cells()[2] > 1) return true;
  require(choices.tilt == 0 && choices.wedges == 1,
          "--tilt and --wedge need a 3D grid: --cells NR,NTHETA,NPHI");
  driver.omit("--polar-coarsening"), driver.omit("--wedge");
  return false;
}

}  // namespace example
