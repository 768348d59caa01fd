// The repairs, in the order in which a cell meets them. docs/solver.md has each one's bounds.
#pragma once

namespace m1rad {

// Switches are for finding out what a repair does to a problem. Without one, a cell goes on to the
// next, and at last the step is halved. The floors come last, and are off until they are set.
struct Repairs {
  // Scales the geometric source to keep |F| <= E on a beam's flank (realizability.hpp).
  bool source_limiter = true;

  // tau <- tau(D, S, s) where the internal energy is unresolved (entropy_switch.hpp; Bryan et al.
  // 1995; Sadowski et al. 2013, section 3.5).
  bool entropy_switch = true;

  // First-order flux correction about a cell with no physical state (block/passes/fofc.hpp).
  bool fofc = true;

  // The same tau(D, S, s), where even that leaves no positive pressure (recovery.hpp).
  bool entropy_inversion = true;

  // Takes the energy that these have made from the neighbours (block/passes/redistribution.hpp).
  bool redistribution = true;
};

}  // namespace m1rad
