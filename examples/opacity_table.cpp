// An opacity table as it is published: what the reader makes of a file, and its means at one point.
//
// docs/opacity.md lists the layouts. The default file is made from Thomson's and Kramers's laws.
#include "m1rad/io/opacity_table.hpp"

#include "support/driver.hpp"

namespace {

using namespace m1rad;
using example::Driver;

constexpr Units units;

// The least and the greatest log10 of a quantity in cgs.
struct Span {
  double low = HUGE_VAL, high = -HUGE_VAL;

  void include(double log10) { *this = {std::min(low, log10), std::max(high, log10)}; }
  double at(double share) const { return low + share * (high - low); }
};

struct Extent {
  Span rho, T;
};

// Prints the table's size and ranges, and returns the ranges.
Extent report_extent(const RaggedOpacity& table) {
  Extent extent;
  Span R;
  int filled = 0;
  for (int j = 0; j < table.T.size; ++j) {
    const double ln_T = table.T.ln_nodes[j];
    const double log_T = std::log10(std::exp(ln_T) / units.kelvin());
    extent.T.include(log_T);
    for (int n = table.starts[j]; n < table.starts[j + 1]; ++n) {
      const double log_rho = (table.nodes[n].x + table.n_T * ln_T) / std::numbers::ln10 -
                             std::log10(units.g_per_cm3());
      extent.rho.include(log_rho);
      R.include(log_rho - 3 * log_T + 18);
      filled += table.nodes[n].filled ? 1 : 0;
    }
  }
  fmt::print("{} nodes, of which {} are filled in, at {} temperatures\n",
             table.starts[table.T.size], filled, table.T.size);
  const auto print = [](const char* name, const Span& span) {
    fmt::print("  log {:3} from {:.3f} to {:.3f}\n", name, span.low, span.high);
  };
  print("T", extent.T);
  print("rho", extent.rho);
  if (table.n_T != 0) print("R", R);
  return extent;
}

// The means in cm^2/g at a point in cgs, and 1 if the point is outside the table.
example::Row means_at(const RaggedOpacity& table, bool has_planck, double rho, double T) {
  const Conditions<double> at{rho * units.g_per_cm3(), T * units.kelvin(), 0};
  const Opacities<double> per_length = table(at);
  example::Row row{{"rho", rho}, {"T", T}, {"rosseland", per_length.extinction * units.cm() / rho}};
  if (has_planck) row.emplace_back("planck", per_length.absorption * units.cm() / rho);
  row.emplace_back("outside_table", table.outside_table(at) ? 1 : 0);
  return row;
}

// The same on an even grid over the table's extent.
example::Columns map_of(const RaggedOpacity& table, bool has_planck, const Extent& extent) {
  constexpr int densities = 161, temperatures = 241;
  example::Columns columns;
  for (int i = 0; i < densities; ++i) {
    for (int j = 0; j < temperatures; ++j) {
      const example::Row row =
          means_at(table, has_planck, std::pow(10, extent.rho.at(i / (densities - 1.0))),
                   std::pow(10, extent.T.at(j / (temperatures - 1.0))));
      for (std::size_t c = 0; c < row.size(); ++c) {
        if (c == columns.size()) columns.push_back({row[c].first, {}});
        columns[c].second.push_back(row[c].second);
      }
    }
  }
  return columns;
}

int problem(Driver& driver) {
  std::string file = M1RAD_REFERENCE_DIR "/kramers_table.txt", log_T, log_R;
  double rho = 1e-6, T = 1e5;
  int number = 0;
  driver.path("FILE", file, "An opacity table, in any layout of docs/opacity.md");
  driver.option("--at", {{"RHO", rho, example::above(0)}, {"T", T, example::above(0)}},
                "Where to look up the means, in g/cm^3 and K");
  driver.option("--table", number, "Which table of a file with several; 0 for its only one",
                example::at_least(0));
  driver.path("--log-T", log_T, "The file that lists log T for a bare matrix");
  driver.path("--log-R", log_R, "The file that lists log R for a bare matrix");
  driver.parse("Reads an opacity table, says what it holds, and looks up its means in cm^2/g.");

  const PublishedTable published(file, units, {number, log_T, log_R});
  const bool has_planck = published.has_planck();
  // The choice of what absorbs leaves the table's own means as they are.
  const RaggedOpacity table = published.absorbing_as(Transparent{}).table;
  fmt::print(
      "{}\n{}\n", published.description(),
      has_planck ? "Rosseland and Planck means" : "No Planck mean: a run must say what absorbs");
  driver.table("opacity_map", map_of(table, has_planck, report_extent(table)));
  for (const auto& [name, value] : means_at(table, has_planck, rho, T)) driver.result(name, value);
  driver.report(0, 0, table.starts[table.T.size], 0);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "opacity_table", problem); }
