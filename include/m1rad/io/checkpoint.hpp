// Checkpoints: all that a run needs to go on bit for bit, on any number of ranks.
#pragma once

#include "m1rad/io/hdf5/misfit.hpp"
#include "m1rad/io/hdf5/write.hpp"

namespace m1rad {
namespace detail {

// An axis with one cell stands for any length. Gives the solver's grid the file's ends along those
// that it resolves, and returns the share of the file's volume that it had.
inline double stretch_to(const Header& saved, Grid& grid) {
  double share = 1;
  for (const int d : evolved_axes(grid)) {
    if (saved.cells[d] > 1) continue;
    share *= (grid[d].upper - grid[d].lower) / (saved.upper[d] - saved.lower[d]);
    grid[d].lower = saved.lower[d], grid[d].upper = saved.upper[d];
  }
  return share;
}

// The ledger of a loaded state. Files of releases 1.0 and 1.1 lack the initial totals.
inline Ledger completed(Ledger ledger, const Header& saved, const Totals& now) {
  if (!saved.ledger.contains("initial.mass"))
    ledger.initial = {now.mass - ledger.gained().mass, now.energy - ledger.gained().energy};
  return ledger;
}

// The file is verified before it is loaded, so that a damaged one leaves the solver as it was.
// So does an InputError from read_more(file). With `regrid`, the file may have other cells.
inline void restart(const SolverView& solver, const std::filesystem::path& path,
                    const Metadata& metadata, bool allow_changes,
                    const std::optional<Perturbation>& regrid = {},
                    const std::function<void(const SavedState&)>& read_more = {}) {
  SolverView compared = solver;
  try {
    const SavedState file(path, solver.ranks);
    const Header& saved = file.header;
    const double share = regrid ? stretch_to(saved, compared.grid) : 1;
    const Header ours = header_of(compared, metadata);
    const std::string unfit = misfit(saved, ours, regrid.has_value()),
                      changed = changes(saved, ours);
    solver.ranks.together<InputError>([&] {
      require(unfit.empty(), "{}", unfit);
      require(changed.empty() || allow_changes, "{}", changed);
      require(is_finite(saved.time) && saved.time >= 0 && saved.steps >= 0,
              "it is damaged: it is at step {}, t = {}", saved.steps, saved.time);
      require(!regrid || std::abs(regrid->amplitude) < 1,
              "the perturbation's amplitude must be below 1");
    });
    file.verify();
    const LayerFlows flows = layers_of(solver.grid, file.lists(flow_group), share);
    if (read_more) read_more(file);
    Ledger ledger = ledger_of(saved, share);
    if (saved.cells == ours.cells) {
      file.load_into(solver);
      if (gains_ordinates(saved, ours)) solver.fit_intensities();
    } else {
      require(solver.regrid != nullptr, "only a Solver can be regridded");
      solver.regrid(file.source_for(solver, regrid.value_or(Perturbation{})), ledger);
      ledger = solver.ledger();
    }
    solver.resume(saved.time, saved.steps, completed(ledger, saved, solver.totals()));
    if (solver.resume_flows) solver.resume_flows(flows);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot restart from {}: {}", path.string(), error.what()));
  }
}

}  // namespace detail

// Replaces the file at `path`, whole or not at all. It is collective, and throws OutputError.
template <class AnySolver>
void write_checkpoint(const AnySolver& solver, const std::filesystem::path& path,
                      const Metadata& metadata = {}) {
  const detail::SolverView view = detail::view_of(solver);
  detail::write_state(view, path, detail::header_of(view, metadata));
}

// Gives a solver the state, time, ledger and flows in a checkpoint or snapshot. The solver must
// have been built as in that run. It is collective, and throws InputError if the file is damaged,
// or has another grid, metric, closure, gas or set of variables. Unless changes are allowed, it
// also throws for another a_rad, other units, or another value of one of metadata.parameters.
template <class AnySolver>
void restart(AnySolver& solver, const std::filesystem::path& path, const Metadata& metadata = {},
             bool allow_changes = false) {
  detail::restart(detail::view_of(solver), path, metadata, allow_changes);
}

// The same from a file that may have other numbers of cells between the same ends, and so other
// dimensions. Mass, energy and div B = 0 are kept.
template <class AnySolver>
void regrid(AnySolver& solver, const std::filesystem::path& path, const Metadata& metadata = {},
            bool allow_changes = false, const Perturbation& perturbation = {}) {
  detail::restart(detail::view_of(solver), path, metadata, allow_changes, perturbation);
}

}  // namespace m1rad
