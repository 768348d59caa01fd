// The Solver of docs/gpu.md, as a file that the CPU's compiler sees. tests/gpu compiles its passes.
#include "m1rad/gpu.hpp"

#include "m1rad/m1rad.hpp"

using namespace m1rad;

using Disc = Solver<KerrSchild, M1, Minmod, Thomson>::With<MagneticField, RunsOn<Gpu>>;
extern template struct m1rad::Compiled<Disc::Scheme>;

static_assert(std::is_move_constructible_v<Disc>);
