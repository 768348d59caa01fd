// The few calls of HDF5 that snapshots need, with ownership and errors.
#pragma once

#include <fmt/format.h>
#include <hdf5.h>

#include <array>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace m1rad::detail::hdf5 {

// Its text is the library's innermost message. The caller adds the file, and what was being done.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <class Result>
Result checked(Result result) {
  if (result >= 0) return result;
  std::string cause = "an error in HDF5";
  const auto keep = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep, &cause);
  throw Error(cause);
}

// While it lives, HDF5 prints no errors of its own.
class Quiet {
 public:
  Quiet() {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Quiet(const Quiet&) = delete;
  Quiet& operator=(const Quiet&) = delete;
  ~Quiet() { H5Eset_auto2(H5E_DEFAULT, printer_, data_); }

 private:
  H5E_auto2_t printer_ = nullptr;
  void* data_ = nullptr;
};

// Owns a file, group, dataset, attribute, space, type or property list.
class Id {
 public:
  explicit Id(hid_t id) : id_(checked(id)) {}
  Id(Id&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  ~Id() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  void close() { checked(H5Idec_ref(std::exchange(id_, -1))); }

 private:
  hid_t id_;
};

inline hid_t type_of(const double* /*data*/) { return H5T_NATIVE_DOUBLE; }
inline hid_t type_of(const std::int64_t* /*data*/) { return H5T_NATIVE_INT64; }

// Files in the layout of HDF5 1.8, whose metadata carry checksums. A finished file is never written
// again, so it needs no lock; many cluster file systems have none.
inline Id file_access() {
  Id access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_fapl_sec2(access));  // one plain file, whatever HDF5_DRIVER says
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  checked(H5Pset_file_locking(access, false, true));
#endif
  return access;
}

// Whether a file has HDF5's signature.
inline bool is_hdf5(const std::string& path) {
#if H5_VERSION_GE(1, 12, 0)
  return H5Fis_accessible(path.c_str(), file_access()) > 0;
#else
  return H5Fis_hdf5(path.c_str()) > 0;
#endif
}

inline bool has_link(hid_t file, const std::string& path) {
  return checked(H5Lexists(file, path.c_str(), H5P_DEFAULT)) > 0;
}

// A dataset's path is "group/name".
inline std::string group_of(const std::string& path) { return path.substr(0, path.find('/')); }
inline bool has_dataset(hid_t file, const std::string& path) {
  return has_link(file, group_of(path)) && has_link(file, path);
}

// Properties of a new object without time stamps, so that equal runs write equal files.
inline Id timeless(hid_t property_class) {
  Id properties(H5Pcreate(property_class));
  checked(H5Pset_obj_track_times(properties, false));
  return properties;
}

inline Id create_group(hid_t file, const std::string& name) {
  return Id(H5Gcreate2(file, name.c_str(), H5P_DEFAULT, timeless(H5P_GROUP_CREATE), H5P_DEFAULT));
}

inline Id space_of(const std::vector<hsize_t>& shape) {
  return Id(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
}

inline std::vector<hsize_t> shape_of(hid_t space) {
  std::vector<hsize_t> shape(static_cast<std::size_t>(checked(H5Sget_simple_extent_ndims(space))));
  checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

// Makes room for a dataset of this machine's doubles, and returns its first byte in the file.
inline haddr_t create_dataset(hid_t file, const std::string& path,
                              const std::vector<hsize_t>& shape) {
  if (!has_link(file, group_of(path))) create_group(file, group_of(path)).close();
  const Id properties = timeless(H5P_DATASET_CREATE);
  checked(H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER));
  const Id dataset(H5Dcreate2(file, path.c_str(), H5T_NATIVE_DOUBLE, space_of(shape), H5P_DEFAULT,
                              properties, H5P_DEFAULT));
  const haddr_t offset = H5Dget_offset(dataset);
  if (offset == HADDR_UNDEF) throw Error(path + " has no place in the file");
  return offset;
}

inline void put_raw(hid_t object, const std::string& name, hid_t type, hid_t space, const void* x) {
  const Id attribute(H5Acreate2(object, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, x));
}

inline Id text_type(std::size_t size) {
  Id type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, size));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

// Attributes: put writes one, and get reads one of the same kind.
template <class Number>
void put(hid_t object, const std::string& name, const Number& x) {
  put_raw(object, name, type_of(&x), space_of({}), &x);
}

template <class Number, std::size_t N>
void put(hid_t object, const std::string& name, const std::array<Number, N>& x) {
  put_raw(object, name, type_of(x.data()), space_of({N}), x.data());
}

inline void put(hid_t object, const std::string& name, const std::string& text) {
  put_raw(object, name, text_type(text.size() + 1), space_of({}), text.c_str());
}

// A map is a group with one attribute for each entry.
template <class Value>
void put(hid_t object, const std::string& name, const std::map<std::string, Value>& entries) {
  const Id group = create_group(object, name);
  for (const auto& [key, value] : entries) put(group, key, value);
}

inline void get_raw(hid_t object, const std::string& name, hid_t type, hssize_t count, void* x) {
  const Id attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Id(H5Aget_space(attribute))) != count) {
    throw Error(fmt::format("the attribute '{}' does not have {} elements", name, count));
  }
  checked(H5Aread(attribute, type, x));
}

template <class Number>
void get(hid_t object, const std::string& name, Number& x) {
  get_raw(object, name, type_of(&x), 1, &x);
}

template <class Number, std::size_t N>
void get(hid_t object, const std::string& name, std::array<Number, N>& x) {
  get_raw(object, name, type_of(x.data()), N, x.data());
}

inline void get(hid_t object, const std::string& name, std::string& text) {
  const Id type(H5Aget_type(Id(H5Aopen(object, name.c_str(), H5P_DEFAULT))));
  std::vector<char> bytes(H5Tget_size(type) + 1);
  get_raw(object, name, text_type(bytes.size()), 1, bytes.data());
  text = bytes.data();
}

template <class Value>
void get(hid_t object, const std::string& name, std::map<std::string, Value>& entries) {
  const Id group(H5Gopen2(object, name.c_str(), H5P_DEFAULT));
  std::vector<std::string> keys;
  const auto keep = [](hid_t, const char* key, const H5A_info_t*, void* all) -> herr_t {
    static_cast<std::vector<std::string>*>(all)->emplace_back(key);
    return 0;
  };
  checked(H5Aiterate2(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, keep, &keys));
  for (const std::string& key : keys) get(group, key, entries[key]);
}

}  // namespace m1rad::detail::hdf5
