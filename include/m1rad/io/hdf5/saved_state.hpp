// A checkpoint or snapshot that is open for reading.
#pragma once

#include <unistd.h>

#include <memory>

#include "m1rad/io/atomic_file.hpp"
#include "m1rad/io/hdf5/flow_lists.hpp"
#include "m1rad/io/hdf5/header.hpp"

namespace m1rad::detail {

// It throws InputError or hdf5::Error.
inline hdf5::Id opened(const std::filesystem::path& path) {
  if (::access(path.c_str(), R_OK) != 0) throw InputError(std::generic_category().message(errno));
  require(std::filesystem::is_regular_file(path), "it is not a regular file");
  require(hdf5::is_hdf5(path), "it is not a checkpoint: it is not an HDF5 file");
  return hdf5::Id(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access()));
}

// Every call is collective. Whatever is wrong with the file is an InputError that says what.
class SavedState {
 public:
  SavedState(const std::filesystem::path& path, Ranks ranks) : ranks_(std::move(ranks)) {
    together(
        [&] { file_ = std::make_unique<hdf5::Id>(opened(path)), header = read_header(*file_); });
  }

  // Reads each dataset that has a checksum, and compares. A user may have deleted some.
  void verify() const {
    together([&] {
      const StoredArray array(*file_, restart_path);
      require(shape_of(array.whole, array.components) ==
                  shape_of({{}, cells_of(header)}, static_cast<int>(variables_of(header).size())),
              "it is damaged: {} has the wrong shape", restart_path);
    });
    Checksums expected = header.checksums;
    expected[restart_path] = header.checksum;
    for (const auto& entry : expected) {
      const std::string& name = entry.first;
      std::uint64_t part = 0;
      bool present = false;
      together([&] {
        present = name == restart_path || hdf5::has_dataset(*file_, name);
        if (present) part = part_of_checksum(StoredArray(*file_, name), ranks_);
      });
      require(checksum_from(part, ranks_) == entry.second || !present,
              "it is damaged: the checksum of {} is wrong", name);
    }
  }

  // The lists whose paths start with a prefix, by the rest. A file from release 1.0 has none.
  [[nodiscard]] NamedLists lists(std::string_view prefix) const {
    NamedLists all;
    together([&] {
      for (const auto& [name, checksum] : header.checksums) {
        if (!name.starts_with(prefix) || !hdf5::has_dataset(*file_, name)) continue;
        const StoredArray array(*file_, name);
        std::vector<double>& list = all[name.substr(prefix.size())];
        array.read(array.whole, [&list](const Index&, const double* x) { list.push_back(*x); });
      }
    });
    return all;
  }

  // Calls take(point, its components) in a box of a dataset. Returns false if there is no such.
  template <class Take>
  [[nodiscard]] bool read(const std::string& name, const Box& box, const Take& take) const {
    bool found = false;
    together([&] {
      found = header.checksums.contains(name) && hdf5::has_dataset(*file_, name);
      if (found) read_in_tiles(StoredArray(*file_, name), box, take);
    });
    return found;
  }

  // Gives each cell of the block the solver's variables.
  void load_into(const SolverView& solver) const {
    together([&] { read_state(solver, solver.block, solver.load); });
  }

  // The state for a solver with other cells. It refers to both.
  [[nodiscard]] SourceGrid source_for(const SolverView& solver, Perturbation perturbation) const {
    return {cells_of(header),
            [this, &solver](const Box& box, const SourceGrid::Take& take) {
              explained([&] { read_state(solver, box, take); });
            },
            perturbation};
  }

  Header header;

 private:
  template <class Take>
  static void read_in_tiles(const StoredArray& array, const Box& box, const Take& take) {
    for_each_tile(box, [&](const Box& tile) { array.read(tile, take); });
  }

  // Calls take(cell, the solver's variables), wherever the file has them. Along an axis with one
  // cell, its lower face stands for the upper too.
  void read_state(const SolverView& solver, const Box& box, const SourceGrid::Take& take) const {
    if (box.size() == 0) return;
    const std::vector<std::string> names = variables_of(header);
    const StoredArray array(*file_, restart_path);
    std::vector<std::ptrdiff_t> columns;
    for (const std::string& name : solver.variables) {
      const auto found = std::ranges::find(names, name);
      columns.push_back(found == names.end() ? columns.back() : found - names.begin());
    }
    std::vector<double> values(columns.size());
    read_in_tiles(array, box, [&](const Index& cell, const double* stored) {
      for (std::size_t v = 0; v < columns.size(); ++v) values[v] = stored[columns[v]];
      take(cell, values.data());
    });
  }

  template <class F>
  static void explained(const F& f) {
    try {
      f();
    } catch (const hdf5::Error& error) {
      throw InputError(fmt::format("it is truncated or damaged ({})", error.what()));
    }
  }

  template <class F>
  void together(const F& f) const {
    ranks_.together<InputError>([&] { explained(f); });
  }

  hdf5::Quiet quiet_;
  Ranks ranks_;
  std::unique_ptr<hdf5::Id> file_;
};

}  // namespace m1rad::detail
