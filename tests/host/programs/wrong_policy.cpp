// Three mistakes that must not compile; MISTAKE picks one.
#include "../consumer/five_calls.hpp"

using namespace m1rad;

struct NoCall {};
struct DoublesOnly {
  Opacities<double> operator()(const Conditions<double>& at) const { return {at.rho, at.rho}; }
};

#if MISTAKE == 1
using Wrong = host::Radiation<Transparent, Hll>;
#elif MISTAKE == 2
using Wrong = host::Radiation<NoCall>;
#else
using Wrong = host::Radiation<DoublesOnly>;
#endif

double step(const Wrong& radiation) { return five_calls(radiation, 1.0); }
