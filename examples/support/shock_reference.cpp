#include "support/shock_reference.hpp"

#include "m1rad/io/text_table.hpp"

namespace example {
namespace {

Columns read_reference(const std::string& tube, const std::string& closure) {
  const m1rad::TextTable table(
      fmt::format("{}/radshock_{}_{}.csv", M1RAD_REFERENCE_DIR, tube, closure));
  Columns columns;
  for (const char* name : {"x", "rho", "p", "ux", "Ehat", "Fhat"}) {
    columns.emplace_back(name, table.numbers(name));
  }
  return columns;
}

// Linear between the nodes, and constant beyond them. A repeated node is a jump.
double interpolated(const std::vector<double>& nodes, const std::vector<double>& values, double x) {
  const auto i =
      static_cast<std::size_t>(std::upper_bound(nodes.begin(), nodes.end(), x) - nodes.begin());
  if (i == 0 || i == nodes.size()) return i == 0 ? values.front() : values.back();
  return std::lerp(values[i - 1], values[i], (x - nodes[i - 1]) / (nodes[i] - nodes[i - 1]));
}

double error_at(double shift, const Columns& profile, const Columns& reference,
                const Driver& driver) {
  const std::vector<double>& x = profile[0].second;
  double worst = 0;
  for (std::size_t c = 1; c <= 4; ++c) {
    const std::vector<double>& exact = reference[c].second;
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      sum +=
          std::abs(profile[c].second[i] - interpolated(reference[0].second, exact, x[i] - shift));
    }
    const double scale = *std::max_element(exact.begin(), exact.end()) * driver.cells()[0];
    worst = std::max(worst, driver.ranks().sum(sum) / scale);
  }
  return worst;
}

}  // namespace

double shock_error(Driver& driver, const std::string& tube, const std::string& closure) {
  Columns reference = read_reference(tube, closure);
  const Columns& profile = driver.profile();
  // Scans the shifts, and then again around the best, eight times as finely.
  double best = 0;
  double least = error_at(best, profile, reference, driver);
  for (const double spacing : {1.0, 1.0 / 8, 1.0 / 64, 1.0 / 512, 1.0 / 4096}) {
    const double centre = best;
    for (int n = -12; n <= 12; ++n) {
      const double error = error_at(centre + n * spacing, profile, reference, driver);
      if (error < least) least = error, best = centre + n * spacing;
    }
  }
  for (double& x : reference[0].second) x += best;
  driver.table("reference", reference);
  driver.result("shift", best);
  return least;
}

}  // namespace example
