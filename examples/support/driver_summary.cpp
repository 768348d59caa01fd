// The verdict on a run: summary.json, the lines on the screen, and the exit status.
#include <fmt/ranges.h>

#include <cmath>

#include "support/driver.hpp"
#include "support/json.hpp"

namespace example {
namespace {

using m1rad::Stop;

std::string json(const std::string& text) { return m1rad::detail::json_string(text); }
std::string json(std::int64_t count) { return fmt::to_string(count); }
std::string json(double x) { return std::isfinite(x) ? fmt::to_string(x) : "null"; }

std::string json(const m1rad::Addition& made) {
  return fmt::format(R"({{"mass": {}, "gas_energy": {}, "radiation_energy": {}}})", json(made.mass),
                     json(made.gas_energy), json(made.radiation_energy));
}

std::string json_list(const std::vector<std::string>& texts) {
  std::string items;
  for (const std::string& text : texts) items += (items.empty() ? "" : ", ") + json(text);
  return "[" + items + "]";
}

template <class Entries>
std::string json_object(const Entries& entries) {
  std::string items;
  for (const auto& [name, value] : entries) {
    items += fmt::format("{}{}: {}", items.empty() ? "" : ", ", json(name), json(value));
  }
  return "{" + items + "}";
}

std::string name_of(Stop stop) {
  return std::array{"failure", "t_end", "steps", "wall_time", "signal"}.at(
      static_cast<std::size_t>(stop));
}

}  // namespace

void Driver::report(double time, long steps, long cell_count, double zone_cycles_per_second) {
  time_ = time;
  steps_ = steps;
  cell_count_ = cell_count;
  rate_ = zone_cycles_per_second;
  stop_ = has_grid_ && steps >= last_step_ && time < t_end() ? Stop::last_step : Stop::t_end;
}

bool Driver::is_full_size() const {
  if (!has_grid_) return true;
  const m1rad::Index used = cells();
  return stop_ == Stop::t_end && t_end() == defaults.t_end &&
         std::equal(defaults.cells.begin(), defaults.cells.end(), used.begin(), std::less_equal{});
}

void Driver::check(const std::string& name, double error, double tolerance) {
  check_if(is_full_size(), name, error, tolerance);
}

void Driver::check_if(bool applies, const std::string& name, double error, double tolerance) {
  errors_.push_back({name, error, tolerance, applies});
}

std::string Driver::summary() const {
  Row errors;
  Row tolerances;
  for (const Error& error : errors_) {
    errors.emplace_back(error.name, error.value);
    if (error.applies) tolerances.emplace_back(error.name, error.tolerance);
  }
  std::string text;
  const auto put = [&text](const std::string& name, const std::string& value) {
    text += fmt::format("{}\n  {}: {}", text.empty() ? "{" : ",", json(name), value);
  };
  put("example", json(example_));
  put("parameters", json_object(values(own_options_)));
  put("time", json(time_));
  put("steps", fmt::to_string(steps_));
  put("stopped_by", json(name_of(stop_)));
  put("cells", fmt::to_string(cell_count_));
  if (has_grid_) put("shape", fmt::format("[{}]", fmt::join(cells(), ", ")));
  put("ranks", fmt::to_string(ranks_.size()));
  put("zone_cycles_per_second", json(rate_));
  put("errors", json_object(errors));
  put("tolerances", json_object(tolerances));
  put("repairs", json_object(ledger_.repairs));
  put("added", json_object(Row{{"mass", ledger_.added.mass}, {"energy", ledger_.added.energy}}));
  put("added_by", json_object(ledger_.added_by));
  put("added_outside", json_object(ledger_.added_outside));
  put("supplied", json(ledger_.supplied));
  put("radiated", json(ledger_.radiated));
  if (const m1rad::TimeAverages& mean = averages(); mean.until > mean.from)
    put("mean_span", fmt::format("[{}, {}]", json(mean.from), json(mean.until)));
  for (const auto& [name, value] : results_) put(name, json(value));
  put("tables", json_list(tables_));
  put("snapshots", json_list(snapshots_));
  return text + "\n}\n";
}

void Driver::print_outcome() const {
  if (steps_ > 0) {
    fmt::print("t = {:.6g} after {} steps of {} cells, at {:.3g} zone-cycles/s\n", time_, steps_,
               cell_count_, rate_);
  }
  std::string repairs;
  for (const auto& [kind, count] : ledger_.repairs) {
    if (count > 0) repairs += fmt::format("{} {} {}", repairs.empty() ? "" : ",", kind, count);
  }
  fmt::print("Repairs:{}\n", repairs.empty() ? " none" : repairs);
  if (const m1rad::TimeAverages& mean = averages(); mean.until > mean.from) {
    fmt::print("Averages: from t = {:.6g} to {:.6g}\n", mean.from, mean.until);
  } else if (run_ && mean.from < m1rad::RunPlan{}.average_from) {
    fmt::print("Averages: from t = {:.6g}, with no sample yet\n", mean.from);
  }
  for (const auto& [name, value] : results_) fmt::print("{} = {:.6g}\n", name, value);
  for (const Error& error : errors_) {
    const std::string verdict = fmt::format("{} the tolerance of {:g}",
                                            error.is_off() ? "ABOVE" : "within", error.tolerance);
    fmt::print("Error {} = {:.3g} ({})\n", error.name, error.value,
               error.applies ? verdict : "no tolerance applies to this run");
  }
  if (stop_ == Stop::signal || stop_ == Stop::wall_time) {
    fmt::print("Stopped early by {}. To go on, add --restart {}\n",
               stop_ == Stop::signal ? "a signal" : "the wall-time limit",
               (plan_.output / "checkpoint.h5").string());
  }
  fmt::print("Output is in {}\n", output_);
  std::fflush(stdout);
}

int Driver::finish() {
  write_file("summary.json", summary());
  if (ranks_.rank() == 0) print_outcome();
  return std::any_of(errors_.begin(), errors_.end(), std::mem_fn(&Error::is_off)) ? 1 : 0;
}

}  // namespace example
