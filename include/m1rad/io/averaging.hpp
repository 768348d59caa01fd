// How time averages grow by a sample, and how they go into a file and come back.
#pragma once

#include "m1rad/diagnostics/time_averages.hpp"
#include "m1rad/io/hdf5/write.hpp"

namespace m1rad::detail {

inline constexpr const char* mean_group = "mean/";
inline constexpr const char* mean_flow_group = "mean_flow/";
inline constexpr const char* mean_span = "run/mean_span";

// The start of averages that are not kept.
inline constexpr double never = std::numeric_limits<double>::max();

// The present state, and the latest step's flows, stand for all the time since the last sample. It
// is collective.
inline void add_sample(const SolverView& solver, TimeAverages& means) {
  const double share = (solver.time() - means.until) / (solver.time() - means.from);
  const auto add = [share](double& mean, double now) { mean += share * (now - mean); };
  std::vector<CellValues*> fields;
  fields.reserve(solver.fields.size());
  for (const std::string& name : solver.fields)
    fields.push_back(&means.fields.try_emplace(name, solver.block).first->second);
  std::vector<double> shown(fields.size());
  solver.block.for_each([&](const Index& cell) {
    solver.show(cell, shown.data());
    for (std::size_t n = 0; n < fields.size(); ++n) add((*fields[n])[cell], shown[n]);
  });
  const LayerFlows now = solver.flows();
  for (int d = 0; d < 3; ++d) {
    means.flows[d].resize(now[d].size());
    for (std::size_t n = 0; n < now[d].size(); ++n)
      for_each_flow([&](auto, double& mean, double x) { add(mean, x); }, means.flows[d][n],
                    now[d][n]);
  }
  means.until = solver.time();
}

// Adds the datasets of averages, which refer to `means`. Before the first sample that is the span
// alone, so that a restart keeps its start.
inline void add_arrays(const SolverView& solver, const TimeAverages& means,
                       std::vector<Arrays>& all) {
  if (means.from == never) return;
  all.push_back(list_array(mean_span, {means.from, means.until}, solver.ranks));
  for (const auto& [name, list] : lists_of(means.flows))
    all.push_back(list_array(mean_flow_group + name, list, solver.ranks));
  for (const auto& field : means.fields) {
    const auto fill = [&field](const Index& cell, double* out) { *out = field.second[cell]; };
    all.push_back({{mean_group + field.first}, 1, solver.grid.box(), solver.block, fill});
  }
}

// A file's averages of these fields, if it has any. It is collective, and throws InputError.
inline std::optional<TimeAverages> saved_averages(const SavedState& file, const SolverView& solver,
                                                  const std::vector<std::string>& fields) {
  const std::vector<double> span = file.lists(mean_span)[""];
  if (span.size() != 2) return {};
  if (span[0] == span[1]) return TimeAverages{span[0], span[1]};
  TimeAverages means{span[0], span[1], {}, layers_of(solver.grid, file.lists(mean_flow_group))};
  for (const std::string& name : fields) {
    CellValues& values = means.fields[name] = CellValues(solver.block);
    const bool found =
        file.read(mean_group + name, solver.block,
                  [&values](const Index& cell, const double* x) { values[cell] = *x; });
    require(found, "its time averages lack {}. To start them anew, average from t = {} or later",
            name, file.header.time);
  }
  return means;
}

}  // namespace m1rad::detail
