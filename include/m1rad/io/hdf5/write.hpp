// Writes a solver's state as one file: laid out by one rank, filled by all, read back, and only
// then put in the place of the earlier one.
#pragma once

#include "m1rad/io/hdf5/pieces.hpp"
#include "m1rad/io/hdf5/saved_state.hpp"

namespace m1rad::detail {

// Creates a file with its header and its unfilled datasets, takes the disk space for them, and
// returns their first bytes. The space is tried first, because HDF5 cannot close a file whose
// layout it has failed to write.
inline std::vector<double> laid_out(const std::filesystem::path& path, const Header& header,
                                    const std::vector<Arrays>& all) {
  constexpr std::size_t page = page_points * sizeof(double);
  std::uintmax_t bytes = page;  // for the header
  for (const Arrays& arrays : all) {
    const std::uintmax_t each = sizeof(double) * arrays.components * arrays.whole.size();
    bytes += arrays.names.size() * (each > page ? each + page : each);
  }
  PosixFile(path, O_WRONLY | O_CREAT | O_EXCL).reserve(bytes);
  const hdf5::Id access = hdf5::file_access();
  hdf5::checked(H5Pset_alignment(access, page + 1, page));
  hdf5::Id file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, hdf5::timeless(H5P_FILE_CREATE), access));
  write_header(file, header);
  std::vector<double> offsets;
  for (const Arrays& arrays : all) {
    for (const std::string& name : arrays.names)
      offsets.push_back(static_cast<double>(hdf5::create_dataset(file, name, arrays.shape())));
  }
  file.close();
  const PosixFile draft(path, O_WRONLY);
  draft.reserve(std::filesystem::file_size(path));
  draft.sync();
  return offsets;
}

// Replaces the file at `path`, whole or not at all.
inline void write_arrays(const std::filesystem::path& path, const Header& header,
                         const std::vector<Arrays>& all, const Ranks& ranks) {
  const hdf5::Quiet quiet;
  std::vector<double> offsets;
  for (const Arrays& arrays : all) offsets.resize(offsets.size() + arrays.names.size());
  try {
    const Draft draft(path, ranks);
    on_first_rank(ranks, [&] { offsets = laid_out(draft.path(), header, all); });
    ranks.sum_each(offsets);
    fill_file(draft.path(), all, offsets.data(), ranks);
    SavedState(draft.path(), ranks).verify();
    draft.publish();
  } catch (const OutputError& error) {
    throw OutputError(fmt::format("{} was not saved: {}", path.string(), error.what()));
  } catch (const InputError& error) {
    throw OutputError(fmt::format("{} was not saved: read back, {}", path.string(), error.what()));
  }
}

// A list that every rank has, as a dataset.
inline Arrays list_array(const std::string& name, const std::vector<double>& list,
                         const Ranks& ranks) {
  const Box whole{{}, {static_cast<int>(list.size()), 1, 1}};
  const auto fill = [list](const Index& point, double* out) { *out = list[point[0]]; };
  return {{name}, 1, whole, ranks.rank() == 0 ? whole : Box{}, fill};
}

inline Arrays restart_array(const SolverView& solver) {
  const int count = static_cast<int>(solver.variables.size());
  return {{restart_path}, count, solver.grid.box(), solver.block, solver.save};
}

// Writes the header, the restart values, the flows and any further arrays.
inline void write_state(const SolverView& solver, const std::filesystem::path& path, Header header,
                        std::vector<Arrays> all = {}) {
  all.push_back(restart_array(solver));
  for (const auto& [name, list] : lists_of(solver.flows()))
    all.push_back(list_array(std::string(flow_group) + name, list, solver.ranks));
  NamedLists ordinates;
  for (const auto& [n, solid_angle] : solver.directions) {
    ordinates["nx"].push_back(n.x), ordinates["ny"].push_back(n.y), ordinates["nz"].push_back(n.z);
    ordinates["solid_angle"].push_back(solid_angle);
  }
  for (const auto& [name, list] : ordinates)
    all.push_back(list_array("ordinates/" + name, list, solver.ranks));
  header.checksums = checksums_of(all, solver.ranks);
  header.checksum = header.checksums.extract(restart_path).mapped();
  write_arrays(path, header, all, solver.ranks);
}

}  // namespace m1rad::detail
