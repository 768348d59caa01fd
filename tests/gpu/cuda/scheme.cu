// The passes of one Solver of schemes.hpp.
#include "gpu/cuda/schemes.hpp"

template struct m1rad::Compiled<card::SCHEME>;
