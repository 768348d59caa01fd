// The reference cells through the host's exchange, per cell and in a batch, and bad input too.
// It is built with -ffast-math, which lets the compiler assume that there is no NaN.
#include <bit>

#include "m1rad/host.hpp"
#include "support/cell_table.hpp"

namespace {

using namespace m1rad;
using detail::TableCell;

constexpr double flat[4][4] = {{-1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}};

host::Exchange<double> exchanged(const TableCell& cell, bool in_batch) {
  const host::Radiation radiation{cell.medium,
                                  {host::Thermal::pressure, host::Energy::without_rest_mass}};
  const auto& in = cell.in;
  host::Conserved<double> U{in.gas.mass,
                            {-in.gas.energy - detail::norm2(in.B) / 2, in.gas.momentum},
                            in.B,
                            {-in.radiation.energy, in.radiation.momentum}};
  host::Primitives<double> P{{in.guess.rho, in.guess.p, in.guess.u}, {}};
  if (!in_batch) return radiation.exchange(host::geometry(flat), U, P, in.dt);

  auto u = std::bit_cast<std::array<double, 12>>(U);
  auto p = std::bit_cast<std::array<double, 9>>(P);
  const auto at = [](double& first) { return m1rad_array{&first, 0, 1}; };
  const Status status = host::batch::exchange(radiation, 1, {{&flat[0][0], 0, 1, 0}, {}},
                                              {at(u[0]), at(u[1]), at(u[2]), at(u[5]), at(u[8])},
                                              {at(p[0]), at(p[1]), at(p[2]), at(p[5])}, in.dt);
  return {std::bit_cast<decltype(U)>(u), std::bit_cast<decltype(P)>(p), {}, status};
}

bool is_right(const TableCell& cell, bool in_batch, double& worst) {
  const auto [U, P, handed, status] = exchanged(cell, in_batch);
  detail::Exchanged<double> state{};
  state.gas = {P.gas.rho, P.gas.thermal, P.gas.u};
  state.radiation = {-U.radiation.energy, U.radiation.momentum};
  const double error = cell.answer ? detail::cell_error(state, *cell.answer) : 1;
  worst = std::max(worst, error);
  return is_solved(status) && detail::all_finite(state) && error <= 1e-6;
}

// NaN or infinity in any one of the conserved variables is reported.
int missed_bad_values(const TableCell& good, bool in_batch) {
  int missed = 0;
  for (const std::uint64_t bits : {0x7ff8ULL << 48U, 0x7ffULL << 52U}) {
    const volatile std::uint64_t hidden = bits;
    TableCell cell = good;
    const auto spoil = [&](double& value) {
      const double kept = std::exchange(value, std::bit_cast<double>(+hidden));
      missed += exchanged(cell, in_batch).status != Status::invalid_input;
      value = kept;
    };
    detail::for_each_member(spoil, cell.in.gas);
    detail::for_each_member(spoil, cell.in.radiation);
    detail::for_each_member(spoil, cell.in.B);
    spoil(cell.in.dt);
  }
  return missed;
}

}  // namespace

int main() try {
  const auto cells = detail::cells_of(TextTable(M1RAD_REFERENCE_DIR "/cells.csv"));
  int faults = cells.empty();
  for (const bool in_batch : {false, true}) {
    double worst = 0;
    int wrong = 0;
    int missed = 0;
    for (const TableCell& cell : cells) wrong += !is_right(cell, in_batch, worst);
    for (std::size_t i = 0; i < cells.size(); i += 97)
      missed += missed_bad_values(cells[i], in_batch);
    fmt::print("{}: {} of {} cells wrong, worst error {:.2g}; {} bad values missed\n",
               in_batch ? "Batch" : "Per cell", wrong, cells.size(), worst, missed);
    faults += wrong + missed;
  }
  return faults == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 2;
}
