// Lets the examples' driver step the host code in flat space, and write and restart it like the
// other examples. A real host has its own main loop and output, and needs none of this.
#pragma once

#include "host/code.hpp"
#include "support/driver.hpp"

namespace example {

// Calls f(name, count) for all of the tally but the plain solutions.
template <class F>
void for_each_repair(mhd::Code& code, const F& f) {
  for (const auto& [name, member, flag] : m1rad::detail::blocks::counts) {
    if (member != &m1rad_tally::exchanges && member != &m1rad_tally::safe_path)
      f(name, code.tally.*member);
  }
}

inline m1rad::detail::SolverView view_of_host(mhd::Code& code) {
  using namespace m1rad;
  const mhd::Problem& problem = code.problem;
  const auto index = [](const Index& cell) { return cell[0] + mhd::Code::ghosts; };
  detail::SolverView view;
  view.grid = {{problem.cells, problem.lower, problem.upper}};
  view.block = view.grid.box();
  view.gamma = code.gamma();
  view.a_rad = problem.radiation.medium.a_rad;
  view.cfl = problem.cfl;
  for (int v = 0; v < 2 * mhd::NVAR; ++v) {
    view.variables.push_back((v < mhd::NVAR ? "P" : "U") + std::to_string(v % mhd::NVAR));
  }
  view.time = [&code] { return code.time; };
  view.steps = [&code] { return code.steps; };
  view.ledger = [&code] {
    Ledger ledger;
    for_each_repair(code, [&](const char* name, long long count) { ledger.repairs[name] = count; });
    return ledger;
  };
  view.metric = Minkowski{};
  view.physical = [](const Vec3<double>& x) { return x; };
  view.state = [&code, index](const Index& cell) {
    const mhd::Variables& Q = code.P[index(cell)];
    const host::Primitives<double> P{
        {Q[mhd::RHO], Q[mhd::UU], {Q[mhd::U1], Q[mhd::U2], Q[mhd::U3]}},
        {Q[mhd::ER], {Q[mhd::F1], Q[mhd::F2], Q[mhd::F3]}}};
    const auto seen =
        code.problem.radiation.to_fluid_frame(host::geometry(code.centre[index(cell)].gcov), P);
    return State{P.gas.rho, (code.gamma() - 1) * P.gas.thermal, P.gas.u, seen.Ehat, seen.Fhat};
  };
  view.closure = "m1";
  view.fields = {"rho",   "p",     "ux", "uy", "uz", "Ehat", "Fhatx",
                 "Fhaty", "Fhatz", "E",  "Fx", "Fy", "Fz"};
  view.vectors = {2, 10};
  view.show = [state = view.state](const Index& cell, double* out) {
    const State s = state(cell);
    const auto write = [&out](const auto&... records) {
      (detail::for_each_member([&out](double x) { *out++ = x; }, records), ...);
    };
    write(s.rho, s.p, s.u, s.Ehat, s.Fhat, zamo_radiation(M1{}, s));
  };
  view.save = [&code, index](const Index& cell, double* values) {
    std::copy_n(code.P[index(cell)].data(), mhd::NVAR, values);
    std::copy_n(code.U[index(cell)].data(), mhd::NVAR, values + mhd::NVAR);
  };
  view.load = [&code, index](const Index& cell, const double* values) {
    std::copy_n(values, mhd::NVAR, code.P[index(cell)].data());
    std::copy_n(values + mhd::NVAR, mhd::NVAR, code.U[index(cell)].data());
  };
  view.resume = [&code](double time, std::int64_t steps, Ledger ledger) {
    code.time = time, code.steps = steps;
    for_each_repair(code,
                    [&](const char* name, long long& count) { count = ledger.repairs[name]; });
  };
  return view;
}

// A step that fails leaves the state as it was, which the driver then saves.
inline void run_host(Driver& driver, mhd::Code& code) {
  driver.run_view(view_of_host(code), [&code](double t_limit) {
    const auto P = code.P;
    const auto U = code.U;
    const auto tally = code.tally;
    try {
      code.step(t_limit);
    } catch (const std::runtime_error& error) {
      code.P = P, code.U = U, code.tally = tally;
      throw m1rad::RunError(error.what());
    }
  });
}

}  // namespace example
