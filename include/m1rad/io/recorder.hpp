// What a Run keeps beside its solver's state: the plan's quantities, snapshots at intervals, and
// time averages. Every file that it writes has all that they need to go on.
#pragma once

#include "m1rad/io/averaging.hpp"
#include "m1rad/io/hdf5/observations.hpp"
#include "m1rad/io/series.hpp"
#include "m1rad/io/snapshot.hpp"
#include "m1rad/solver/driver/memory.hpp"

namespace m1rad::detail {

// A view that shows the present values of some quantities after its own fields. It is collective.
inline SolverView with_quantities(SolverView view, const std::vector<CellQuantity>& quantities) {
  std::vector<CellValues> all;
  for (const CellQuantity& quantity : quantities) {
    all.push_back(quantity.values());
    const Box& has = all.back().block();
    view.ranks.together<InputError>([&] {
      require(has.lower == view.block.lower && has.upper == view.block.upper,
              "the values of the quantity {} are not those of the solver's block", quantity.name);
    });
  }
  view.show = [own = view.show, count = view.fields.size(), all = std::move(all)](const Index& cell,
                                                                                  double* out) {
    own(cell, out);
    for (std::size_t n = 0; n < all.size(); ++n) out[count + n] = all[n][cell];
  };
  for (const CellQuantity& quantity : quantities) view.fields.push_back(quantity.name);
  return view;
}

// All calls but the accessors are collective.
class Recorder {
 public:
  // It throws InputError.
  Recorder(const RunPlan& plan, const SolverView& solver) : fields_(checked_fields(plan, solver)) {
    start(plan, solver.time());
    allocate_or_refuse(solver.grid, solver.ranks, estimated_bytes(plan, solver));
  }

  // Goes on from the file that the solver is to restart from. It throws InputError.
  void resume(const RunPlan& plan, const SolverView& solver, const SavedState& file) {
    start(plan, file.header.time);
    const std::vector<double> count = file.lists(snapshot_count)[""];
    if (!count.empty()) snapshots = std::llround(count[0]);
    const bool stated = plan.average_from < never;
    if (stated && plan.average_from >= file.header.time) return;
    std::optional<TimeAverages> saved;
    if (cells_of(file.header) == solver.grid.box().upper)
      saved = saved_averages(file, solver, fields_);
    if (saved && (!stated || saved->from <= file.header.time)) averages = std::move(*saved);
    const double planned = planned_start(plan);
    if ((stated ? averages.from != planned : averages.from > planned) && solver.ranks.rank() == 0) {
      fmt::print(stderr,
                 "warning: after this restart the averages are from t = {:g}, not from t = {:g}\n",
                 averages.from, planned);
    }
  }

  // Takes a sample after a step, if that is due.
  void sample(const RunPlan& plan, const SolverView& solver) {
    if (solver.time() > averages.until && solver.steps() % plan.average_every == 0)
      add_sample(with_quantities(solver, plan.quantities), averages);
  }

  void write_checkpoint(const SolverView& solver, const std::filesystem::path& path,
                        const Header& header) const {
    write_state(solver, path, header, arrays(solver));
  }

  void write_snapshot(const RunPlan& plan, const SolverView& solver,
                      const std::filesystem::path& path, const Header& header) const {
    std::vector<Arrays> all = arrays(solver);
    const auto write = [&] {
      detail::write_snapshot(with_quantities(solver, plan.quantities), path, header, all);
    };
    try {
      if (plan.observations) add_arrays(plan.observations(), solver.ranks, all);
    } catch (const InputError&) {  // a bad camera must not cost the state
      write();
      throw;
    }
    write();
  }

  void write_next_snapshot(const RunPlan& plan, const SolverView& solver, const Header& header) {
    write_snapshot(plan, solver, snapshot_path(plan, snapshots++), header);
  }

  TimeAverages averages;
  std::int64_t snapshots = 0;  // of the intervals, since t = 0

 private:
  static constexpr const char* snapshot_count = "run/snapshots";

  // Of the quantities, the averages and the writing of a snapshot, with its three coordinates.
  [[nodiscard]] double estimated_bytes(const RunPlan& plan, const SolverView& solver) const {
    const std::size_t arrays =
        plan.quantities.size() + (averages.from < never ? fields_.size() : 0);
    return sizeof(double) * static_cast<double>(arrays * solver.block.size()) +
           writing_bytes(solver.grid.box().size(),
                         std::max(solver.variables.size(), 3 + fields_.size()),
                         solver.ranks.size());
  }

  static double planned_start(const RunPlan& plan) {
    const bool by_share = plan.average_from >= never && plan.averaged_share > 0;
    return by_share ? (1 - plan.averaged_share) * plan.t_end : std::min(plan.average_from, never);
  }

  void start(const RunPlan& plan, double time) {
    averages.from = averages.until = std::max(planned_start(plan), time);
    const bool late = plan.snapshot_every > 0 && time > 0;
    snapshots = late ? std::llround(snapshot_after(plan, time) / plan.snapshot_every) : 0;
  }

  // The names of the solver's fields and of the quantities.
  static std::vector<std::string> checked_fields(const RunPlan& plan, const SolverView& solver) {
    std::vector<std::string> fields = solver.fields;
    const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    for (const auto& [name, values] : plan.quantities) {
      require(!name.empty() && std::ranges::all_of(name, is_plain) && values,
              "the quantity '{}' needs a function, and a name of letters, digits and _", name);
      require(
          std::ranges::count(fields, name) + std::ranges::count(coordinate_names(solver), name) ==
              0,
          "the quantity {} has the name of another field", name);
      fields.push_back(name);
    }
    return fields;
  }

  [[nodiscard]] std::vector<Arrays> arrays(const SolverView& solver) const {
    std::vector<Arrays> all;
    if (snapshots > 0)
      all.push_back(list_array(snapshot_count, {static_cast<double>(snapshots)}, solver.ranks));
    add_arrays(solver, averages, all);
    return all;
  }

  std::vector<std::string> fields_;
};

}  // namespace m1rad::detail
