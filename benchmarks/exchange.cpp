// The implicit exchange alone, in seconds a cell: on each group of examples/reference/cells.csv
// (the workload CELLS), and on cells like those of a run, whose guess is one stage old.
// Times on packs include the lanes that go on to the scalar path.
#include <benchmark/benchmark.h>

#include "m1rad/opacity/simple.hpp"
#include "m1rad/source/implicit.hpp"
#include "source/lanes.hpp"
#include "source/random_cells.hpp"
#include "source/table_cells.hpp"

namespace {

using namespace cells;

// Cells, one by one and in packs. If PackLaw is a record, each lane has its own opacity.
template <class ScalarLaw, class PackLaw, class Field>
class Workload {
 public:
  void add(const Medium<ScalarLaw>& medium, const Input& in) {
    const int lane = static_cast<int>(singles_.size() % pack_width);
    if (lane == 0) packs_.push_back({{medium.gas, medium.a_rad, shared(medium.opacity)}, {}});
    if constexpr (is_record<PackLaw>) set_lane(packs_.back().first.opacity, lane, medium.opacity);
    set_input_lane(packs_.back().second, lane, in);
    if constexpr (has_field) {
      singles_.emplace_back(medium, in);
    } else {
      singles_.emplace_back(medium, without_field(in));
    }
  }

  // Each of these returns the number of cells with no solution.
  int one_by_one() const {
    int failures = 0;
    for (std::size_t i = 0; i < singles_.size(); ++i) failures += fails(i);
    return failures;
  }

  int in_packs() const {
    int failures = 0;
    for (std::size_t i = 0; i < packs_.size(); ++i) {
      auto attempt = attempt_exchange(ImplicitExchange{}, M1{}, packs_[i].first, packs_[i].second);
      benchmark::DoNotOptimize(attempt);
      if (all(attempt.solved)) continue;
      const Lanes solved = lanes_of(indicator(attempt.solved));
      for (int lane = 0; lane < pack_width; ++lane) {
        if (solved[lane] == 0) failures += fails(i * pack_width + lane);
      }
    }
    return failures;
  }

  std::size_t size() const { return singles_.size(); }

 private:
  static constexpr bool has_field = !std::is_same_v<Field, NoField>;
  using PackInput = ExchangeInput<Pack, std::conditional_t<has_field, Vec3<Pack>, NoField>>;

  static PackLaw shared([[maybe_unused]] const ScalarLaw& law) {
    if constexpr (is_record<PackLaw>) {
      return {};
    } else {
      return law;
    }
  }

  int fails(std::size_t i) const {
    auto outcome = exchange(ImplicitExchange{}, M1{}, singles_[i].first, singles_[i].second);
    benchmark::DoNotOptimize(outcome);
    return is_solved(outcome.status) ? 0 : 1;
  }

  std::vector<std::pair<Medium<ScalarLaw>, ExchangeInput<double, Field>>> singles_;
  std::vector<std::pair<Medium<PackLaw>, PackInput>> packs_;
};

template <class Work>
void measure(benchmark::State& state, const Work& work, bool packs) {
  for ([[maybe_unused]] auto round : state) {
    if ((packs ? work.in_packs() : work.one_by_one()) > 0) state.SkipWithError("a cell failed");
  }
  using benchmark::Counter;
  state.counters["per_cell"] = Counter(static_cast<double>(work.size()),
                                       Counter::kIsIterationInvariantRate | Counter::kInvert);
}

// The lanes of a pack share gamma, so the last few cells of each gamma may be left out.
template <class Field>
void table_group(benchmark::State& state, const std::string& group, bool packs) {
  Workload<LocalOpacity<double>, LocalOpacity<Pack>, Field> work;
  for (const auto& [key, batch] : table_cells()) {
    if (key.first != group) continue;
    for (std::size_t i = 0; i < batch.size() / pack_width * pack_width; ++i) {
      work.add(batch[i].medium, batch[i].in);
    }
  }
  measure(state, work, packs);
}

// The input of a cell whose gas and radiation the fluxes have changed by about `change`.
Input stirred(Draw& draw, const IdealGas& eos, const GasState<double>& gas, double J, double flux,
              double dt, double change) {
  const auto near_one = [&] { return 1 + change * (2 * draw.uniform() - 1); };
  const GasState<double> moved{gas.rho * near_one(), gas.p * near_one(),
                               gas.u + draw.vector(change * std::sqrt(gas.p / gas.rho))};
  Input in = cell_of({eos, 1, {}}, moved, {J * near_one(), draw.vector(flux)}).in;
  in.guess = gas;
  in.dt = dt;
  return in;
}

constexpr int run_cells = 1024;

// Between the two ends of radiative shock tube 4b.
void tube(benchmark::State& state, bool packs) {
  const Medium<OpacityPerMass> medium{{5.0 / 3}, 0.18 / std::pow(6e-3, 4), {0.7, 0}};
  Workload<OpacityPerMass, OpacityPerMass, NoField> work;
  Draw draw(1);
  for (int i = 0; i < run_cells; ++i) {
    const double s = i / (run_cells - 1.0);
    const double rho = 1 + 2.65 * s;
    const double T = 6e-3 + 3.84e-3 * s;
    const GasState<double> gas{rho, rho * T, {0.69 / rho, 0, 0}};
    work.add(medium,
             stirred(draw, medium.gas, gas, planck_energy(medium.a_rad, T), 0.05, 0.03, 1e-3));
  }
  measure(state, work, packs);
}

// From the core of a torus at 1 g/cm^3 out to its thin, hot surroundings.
void torus(benchmark::State& state, bool packs) {
  const Units units{10, 1, 0.5};
  using Opacity = OpacitySum<FreeFree, Thomson>;
  const Medium<Opacity> medium{{5.0 / 3}, units.a_rad(), FreeFree(units) + Thomson(units, 0.34)};
  Workload<Opacity, Opacity, NoField> work;
  Draw draw(2);
  for (int i = 0; i < run_cells; ++i) {
    const double rho = std::pow(10.0, -12.0 * i / run_cells);
    const double T_rad = 1e8 * units.kelvin() * std::cbrt(rho);
    const GasState<double> gas{rho, rho * (rho > 1e-6 ? T_rad : 1e-3), draw.vector(0.25)};
    const double flux = 0.5 / (1 + 1e5 * rho);
    work.add(medium,
             stirred(draw, medium.gas, gas, planck_energy(medium.a_rad, T_rad), flux, 0.2, 1e-3));
  }
  measure(state, work, packs);
}

[[maybe_unused]] const bool registered = [] {
  for (const bool packs : {true, false}) {
    const char* path = packs ? "pack" : "scalar";
    benchmark::RegisterBenchmark(fmt::format("exchange/tube/{}", path).c_str(), tube, packs);
    benchmark::RegisterBenchmark(fmt::format("exchange/torus/{}", path).c_str(), torus, packs);
    for (const std::string group : {"thin", "disk", "stiff", "radiation_dominated", "gas_dominated",
                                    "beam", "fast", "magnetised", "kramers"}) {
      const auto run = group == "magnetised" ? table_group<Vec3<double>> : table_group<NoField>;
      benchmark::RegisterBenchmark(fmt::format("cells/{}/{}", group, path).c_str(), run, group,
                                   packs);
    }
  }
  return true;
}();

}  // namespace
