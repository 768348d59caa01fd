// Arrays over the whole grid in one HDF5 file, of which each rank writes or reads its own part,
// a slab at a time.
#pragma once

#include <functional>

#include "m1rad/io/atomic_file.hpp"
#include "m1rad/io/hdf5/calls.hpp"
#include "m1rad/solver/grid.hpp"
#include "m1rad/solver/ranks.hpp"

namespace m1rad::detail {

// Datasets of one shape, [k][j][i] or [k][j][i][component], whose values are computed together.
struct Arrays {
  std::vector<std::string> names;
  int components = 1;
  Box whole, local;
  std::function<void(const Index&, double*)> fill;  // all components of each dataset in turn

  [[nodiscard]] std::size_t width() const { return names.size() * components; }

  // The datasets' extents, slowest first, for an index and a last entry for the components.
  [[nodiscard]] std::vector<hsize_t> extents(const Index& index, int last) const {
    std::vector<hsize_t> list(index.rbegin(), index.rend());
    if (components > 1) list.push_back(static_cast<hsize_t>(last));
    return list;
  }
  [[nodiscard]] std::vector<hsize_t> shape(const Box& box) const {
    return extents({box.extent(0), box.extent(1), box.extent(2)}, components);
  }

  // Calls f(slab) for up to 32 slabs that make up the local part, so that buffers are small beside
  // the solver. Their number is the same on all ranks, and some may be empty.
  template <class F>
  void for_each_slab(int ranks, const F& f) const {
    const int d = whole.extent(2) > 2 ? 2 : (whole.extent(1) > 2 ? 1 : 0);
    const std::int64_t count = std::clamp<std::int64_t>(whole.size() / ranks / 1024, 1, 32);
    const auto start = [&](std::int64_t n) {
      return static_cast<int>(local.lower[d] + local.extent(d) * n / count);
    };
    for (std::int64_t n = 0; n < count; ++n) f(layers(local, d, start(n), start(n + 1) - start(n)));
  }

  // Calls transfer(dataset, memory space, file space) for a slab of one dataset.
  template <class Transfer>
  void with_slab(hid_t file, const std::string& name, const Box& slab,
                 const Transfer& transfer) const {
    hdf5::Id dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
    const hdf5::Id space(H5Dget_space(dataset));
    if (hdf5::shape_of(space) != shape(whole)) throw hdf5::Error(name + " has the wrong shape");
    hdf5::checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, extents(slab.lower, 0).data(), nullptr,
                                      shape(slab).data(), nullptr));
    hdf5::checked(transfer(dataset, hdf5::space_of(shape(slab)), space));
    dataset.close();
  }
};

// Writes the local parts into an open file. Each write is made through `together`, so that where
// ranks write at once, all of them learn of a failure before the next.
inline void write_parts(hid_t file, hid_t transfer, const std::vector<Arrays>& all, int ranks,
                        const std::function<void(const std::function<void()>&)>& together) {
  for (const Arrays& arrays : all) {
    std::vector<double> point(arrays.width());
    std::vector<std::vector<double>> values(arrays.names.size());
    arrays.for_each_slab(ranks, [&](const Box& slab) {
      for (auto& list : values) list.clear(), list.reserve(slab.size() * arrays.components);
      slab.for_each([&](const Index& index) {
        arrays.fill(index, point.data());
        const double* next = point.data();
        for (auto& list : values) {
          for (int c = 0; c < arrays.components; ++c) list.push_back(*next++);
        }
      });
      for (std::size_t n = 0; n < values.size(); ++n) {
        const auto write = [&](hid_t dataset, hid_t memory, hid_t space) {
          return H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, space, transfer, values[n].data());
        };
        together([&] { arrays.with_slab(file, arrays.names[n], slab, write); });
      }
    });
  }
}

// Fills the datasets of an existing file: all ranks at once through parallel HDF5, or else in
// turns. M1RAD_SERIAL_IO in the environment asks for turns, for file systems on which MPI-IO fails.
// So does a colon in the path, which MPI-IO takes for the end of a file system's name.
inline void fill_file(const std::filesystem::path& path, const std::vector<Arrays>& all,
                      const Ranks& ranks) {
  const hdf5::Id access = hdf5::file_access();
#if defined(H5_HAVE_PARALLEL) && defined(M1RAD_WITH_MPI)
  const bool serial =
      std::getenv("M1RAD_SERIAL_IO") != nullptr || path.string().find(':') != std::string::npos;
  if (ranks.size() > 1 && ranks.max(serial ? 1 : 0) == 0) {
    const auto together = [&ranks](const auto& f) { ranks.together<OutputError>(f); };
    const hdf5::Id transfer(H5Pcreate(H5P_DATASET_XFER));
    hdf5::checked(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE));
    hdf5::checked(H5Pset_fapl_mpio(access, ranks.communicator(), MPI_INFO_NULL));
    hdf5::Id file(H5Fopen(path.c_str(), H5F_ACC_RDWR, access));
    write_parts(file, transfer, all, ranks.size(), together);
    together([&] { file.close(), PosixFile(path, O_WRONLY).sync(); });
    return;
  }
#endif
  in_turns(ranks, [&] {
    hdf5::Id file(H5Fopen(path.c_str(), H5F_ACC_RDWR, access));
    write_parts(file, H5P_DEFAULT, all, ranks.size(), [](const auto& f) { f(); });
    file.close();
    PosixFile(path, O_WRONLY).sync();
  });
}

// Creates a file with its attributes and its unfilled datasets, and takes the disk space for them.
// The space is tried first, because HDF5 cannot close a file whose layout it has failed to write.
template <class Describe>
void lay_out_file(const std::filesystem::path& path, const std::vector<Arrays>& all,
                  const Describe& describe) {
  std::uintmax_t bytes = 1U << 15U;  // for the attributes
  for (const Arrays& arrays : all) bytes += sizeof(double) * arrays.width() * arrays.whole.size();
  PosixFile(path, O_WRONLY | O_CREAT | O_TRUNC).reserve(bytes);
  hdf5::Id file(
      H5Fcreate(path.c_str(), H5F_ACC_TRUNC, hdf5::timeless(H5P_FILE_CREATE), hdf5::file_access()));
  describe(file);
  for (const Arrays& arrays : all) {
    for (const std::string& name : arrays.names) {
      const std::string group = name.substr(0, name.find('/'));
      if (H5Lexists(file, group.c_str(), H5P_DEFAULT) <= 0) hdf5::create_group(file, group).close();
      hdf5::create_dataset(file, name, arrays.shape(arrays.whole));
    }
  }
  file.close();
  PosixFile(path, O_WRONLY).reserve(std::filesystem::file_size(path));
}

// Replaces the file at `path`, whole or not at all. `describe(file)` writes its attributes.
template <class Describe>
void write_arrays(const std::filesystem::path& path, const std::vector<Arrays>& all,
                  const Ranks& ranks, const Describe& describe) {
  const hdf5::Quiet quiet;
  const DraftGuard guard(path, ranks.rank() == 0);
  try {
    on_first_rank(ranks, [&] { lay_out_file(draft_of(path), all, describe); });
    ranks.together<OutputError>([&] { fill_file(draft_of(path), all, ranks); });
    on_first_rank(ranks, [&] { publish_draft(path); });
  } catch (const OutputError& error) {
    throw OutputError(fmt::format("{} was not saved: {}", path.string(), error.what()));
  }
}

// Calls take(index, values) for each local point of a group of one dataset.
template <class Take>
void read_array(hid_t file, const Arrays& array, int ranks, const Take& take) {
  std::vector<double> values;
  array.for_each_slab(ranks, [&](const Box& slab) {
    values.resize(array.width() * slab.size());
    array.with_slab(file, array.names[0], slab, [&](hid_t dataset, hid_t memory, hid_t space) {
      return H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values.data());
    });
    const double* next = values.data();
    slab.for_each(
        [&](const Index& index) { take(index, std::exchange(next, next + array.width())); });
  });
}

}  // namespace m1rad::detail
