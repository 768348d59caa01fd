// Checkpoints: all that a run needs to go on bit for bit, on any number of ranks.
#pragma once

#include <bit>

#include "m1rad/io/hdf5/arrays.hpp"
#include "m1rad/io/hdf5/header.hpp"

namespace m1rad {
namespace detail {

inline Arrays restart_array(const SolverView& solver) {
  return {{"restart/values"},
          static_cast<int>(solver.variables.size()),
          solver.grid.box(),
          solver.block,
          solver.save};
}

// A sum over cells, modulo 2^64, of a hash of each cell's place and values. It does not depend on
// how the cells are shared among ranks.
class Checksum {
 public:
  explicit Checksum(const SolverView& solver) : solver_(solver) {}

  void add(const Index& cell, const double* values) {
    const Grid& grid = solver_.grid;
    std::uint64_t hash =
        1 + cell[0] + grid.x.cells * (cell[1] + std::int64_t{grid.y.cells} * cell[2]);
    for (std::size_t v = 0; v < solver_.variables.size(); ++v) {
      hash = (hash ^ std::bit_cast<std::uint64_t>(values[v])) * 0x9E3779B97F4A7C15U;
      hash ^= hash >> 32U;
    }
    sum_ += hash;
  }

  // Ranks sum doubles, which hold a sum of 32-bit halves exactly.
  [[nodiscard]] std::int64_t total() const {
    const auto sum = [this](std::uint64_t half) {
      return static_cast<std::uint64_t>(solver_.ranks.sum(static_cast<double>(half)));
    };
    const std::uint64_t high = sum(sum_ >> 32U);
    return static_cast<std::int64_t>((high << 32U) + sum(sum_ & 0xFFFFFFFFU));
  }

 private:
  const SolverView& solver_;
  std::uint64_t sum_ = 0;
};

// Writes the header, the restart values and any further arrays as one file.
inline void write_state(const SolverView& solver, const std::filesystem::path& path, Header header,
                        std::vector<Arrays> arrays = {}) {
  Checksum checksum(solver);
  std::vector<double> values(solver.variables.size());
  solver.block.for_each([&](const Index& cell) {
    solver.save(cell, values.data());
    checksum.add(cell, values.data());
  });
  header.checksum = checksum.total();
  arrays.push_back(restart_array(solver));
  write_arrays(path, arrays, solver.ranks, [&header](hid_t file) {
    Header::attributes(header,
                       [file](const char* name, const auto& x) { hdf5::put(file, name, x); });
  });
}

// Calls f(file, its header). Whatever is wrong with the file is an InputError that says what.
template <class F>
void with_saved_state(const std::filesystem::path& path, const F& f) {
  const hdf5::Quiet quiet;
  if (::access(path.c_str(), R_OK) != 0) throw InputError(std::generic_category().message(errno));
  require(std::filesystem::is_regular_file(path), "it is not a regular file");
  require(H5Fis_hdf5(path.c_str()) > 0, "it is not a checkpoint: it is not an HDF5 file");
  try {
    const hdf5::Id file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access()));
    f(file, read_header(file));
  } catch (const hdf5::Error& error) {
    throw InputError(fmt::format("it is truncated or damaged ({})", error.what()));
  }
}

// The values are read twice, so that a damaged file leaves the solver as it was.
inline void restart(const SolverView& solver, const std::filesystem::path& path,
                    const Metadata& metadata) {
  const Header ours = header_of(solver, metadata);
  Header saved;
  const auto for_each_cell = [&](const auto& take) {
    solver.ranks.together<InputError>([&] {
      with_saved_state(path, [&](hid_t file, const Header& header) {
        saved = header;
        for (const std::string& cause : {misfit(saved, ours), changed_parameters(saved, ours)}) {
          if (!cause.empty()) throw InputError(cause);
        }
        read_array(file, restart_array(solver), solver.ranks.size(), take);
      });
    });
  };
  try {
    Checksum checksum(solver);
    for_each_cell([&](const Index& cell, const double* values) { checksum.add(cell, values); });
    require(checksum.total() == saved.checksum, "it is damaged: its checksum is wrong");
    require(is_finite(saved.time) && saved.time >= 0 && saved.steps >= 0,
            "it is damaged: it is at step {}, t = {}", saved.steps, saved.time);
    for_each_cell(solver.load);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot restart from {}: {}", path.string(), error.what()));
  }
  solver.resume(saved.time, saved.steps, ledger_of(saved));
}

}  // namespace detail

// Replaces the file at `path`, whole or not at all. It is collective, and throws OutputError.
template <class AnySolver>
void write_checkpoint(const AnySolver& solver, const std::filesystem::path& path,
                      const Metadata& metadata = {}) {
  const detail::SolverView view = detail::view_of(solver);
  detail::write_state(view, path, detail::header_of(view, metadata));
}

// Gives a solver the state, time and ledger in a checkpoint or snapshot. The solver must have been
// built as in that run. It is collective, and throws InputError if the file is damaged, or has
// another grid, metric, closure or gas, or another value for one of metadata.parameters.
template <class AnySolver>
void restart(AnySolver& solver, const std::filesystem::path& path, const Metadata& metadata = {}) {
  detail::restart(detail::view_of(solver), path, metadata);
}

}  // namespace m1rad
