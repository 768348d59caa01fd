// Reads a snapshot as a user's script does: through HDF5 alone, by the names of format 1.
#pragma once

#include <hdf5.h>

#include <stdexcept>
#include <string>
#include <vector>

class File {
 public:
  explicit File(const std::string& path)
      : id_(good(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT))) {}
  File(const File&) = delete;
  ~File() { H5Fclose(id_); }

  std::vector<double> dataset(const std::string& name) const {
    const hid_t set = good(H5Dopen2(id_, name.c_str(), H5P_DEFAULT));
    std::vector<double> values = room_for(H5Dget_space(set));
    good(H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
    H5Dclose(set);
    return values;
  }

  std::vector<double> attribute(const char* name, const char* group = "/") const {
    const hid_t found = good(H5Aopen_by_name(id_, group, name, H5P_DEFAULT, H5P_DEFAULT));
    std::vector<double> values = room_for(H5Aget_space(found));
    good(H5Aread(found, H5T_NATIVE_DOUBLE, values.data()));
    H5Aclose(found);
    return values;
  }

 private:
  static hid_t good(hid_t result) {
    return result >= 0 ? result : throw std::runtime_error("HDF5 cannot read it");
  }

  static std::vector<double> room_for(hid_t space) {
    std::vector<double> values(H5Sget_simple_extent_npoints(space));
    H5Sclose(space);
    return values;
  }

  hid_t id_;
};
