// Datasets of doubles on a box of points: how they are described for writing, and how they are
// read.
#pragma once

#include <functional>

#include "m1rad/io/hdf5/calls.hpp"
#include "m1rad/solver/grid.hpp"

namespace m1rad::detail {

// The points that are read at once, and the unit in which they are written. As doubles they fill
// 64 KiB, the largest page of memory in common use.
inline constexpr int page_points = 8192;

// A dataset's extents, slowest first, for an index and a last entry for its components.
inline std::vector<hsize_t> extents_of(const Index& index, int components, int last) {
  std::vector<hsize_t> list(index.rbegin(), index.rend());
  if (components > 1) list.push_back(static_cast<hsize_t>(last));
  return list;
}

// [k][j][i] or [k][j][i][component]
inline std::vector<hsize_t> shape_of(const Box& box, int components) {
  return extents_of({box.extent(0), box.extent(1), box.extent(2)}, components, components);
}

// Datasets of one shape, whose values are computed together. Each rank has its `local` points.
struct Arrays {
  std::vector<std::string> names;
  int components = 1;
  Box whole, local;
  std::function<void(const Index&, double*)> fill;  // all components of each dataset in turn

  [[nodiscard]] std::size_t width() const { return names.size() * components; }
  [[nodiscard]] std::vector<hsize_t> shape() const { return shape_of(whole, components); }
};

// Calls f(tile) for boxes of at most page_points that make up a box, with rows as long as can be.
template <class F>
void for_each_tile(const Box& box, const F& f) {
  if (box.size() == 0) return;
  Index size{}, count{};
  for (int d = 0, room = page_points; d < 3; room /= size[d++]) {
    size[d] = std::min(room, box.extent(d));
    count[d] = (box.extent(d) - 1) / size[d] + 1;
  }
  Box{{}, count}.for_each([&](const Index& n) {
    Box tile;
    for (int d = 0; d < 3; ++d) tile = layers(tile, d, box.lower[d] + n[d] * size[d], size[d]);
    f(intersection(tile, box));
  });
}

// A dataset in an open file.
class StoredArray {
 public:
  StoredArray(hid_t file, const std::string& name)
      : dataset_(H5Dopen2(file, name.c_str(), H5P_DEFAULT)), space_(H5Dget_space(dataset_)) {
    const std::vector<hsize_t> shape = hdf5::shape_of(space_);
    if (shape.size() != 3 && shape.size() != 4) throw hdf5::Error(name + " has the wrong shape");
    for (int d = 0; d < 3; ++d) whole.upper[d] = static_cast<int>(shape[2 - d]);
    if (shape.size() == 4) components = static_cast<int>(shape[3]);
  }

  // Calls take(point, its components) for each point of a tile.
  template <class Take>
  void read(const Box& tile, const Take& take) const {
    const std::vector<hsize_t> shape = shape_of(tile, components);
    std::vector<double> values(tile.size() * components);
    hdf5::checked(H5Sselect_hyperslab(space_, H5S_SELECT_SET,
                                      extents_of(tile.lower, components, 0).data(), nullptr,
                                      shape.data(), nullptr));
    hdf5::checked(H5Dread(dataset_, H5T_NATIVE_DOUBLE, hdf5::space_of(shape), space_, H5P_DEFAULT,
                          values.data()));
    const double* next = values.data();
    tile.for_each([&](const Index& point) { take(point, std::exchange(next, next + components)); });
  }

  Box whole;
  int components = 1;

 private:
  hdf5::Id dataset_, space_;
};

}  // namespace m1rad::detail
