// The Memory of a device. A Device is a small value that has
//   allocate(bytes), release(data)
//   upload(to, from, bytes), download(to, from, bytes)   in order with the launches
//   launch(count, f)   calls f(0) ... f(count - 1) there, in any order, and need not wait for that
//   wait()             until all launches have ended
#pragma once

#include <list>
#include <mutex>
#include <vector>

#include "m1rad/block/cpu/memory.hpp"

namespace m1rad::detail {

// The sites of a box in each of some blocks, numbered with the first index running fastest.
struct NumberedSites {
  explicit NumberedSites(const Box& box, int blocks = 1)
      : lower{box.lower[0], box.lower[1], box.lower[2]},
        extent{box.extent(0), box.extent(1), box.extent(2)},
        count(box.size() * blocks) {}

  template <bool several_blocks>
  [[nodiscard]] M1RAD_HD Site<double> at(unsigned n) const {
    const auto next = [&](int d) {
      const auto index = static_cast<int>(n % extent[d]);
      return n /= extent[d], lower[d] + index;
    };
    return {next(0), next(1), next(2), 1, several_blocks ? static_cast<int>(n) : 0};
  }

  int lower[3], extent[3];
  std::int64_t count;
};

// One thread to a number.
struct CopySite {
  CopySite(const Copy& copy = {})  // NOLINT(google-explicit-constructor)
      : c(copy), sites(copy.box, copy.to.variables) {}

  Copy c;
  NumberedSites sites;

  M1RAD_HD void operator()(unsigned n) const {
    const Site<double> at = sites.at<true>(n);
    const int index = c.axis == 0 ? at.i : (c.axis == 1 ? at.j : at.k), v = at.block;
    const Site<double> source = at.moved(c.axis, c.offset + (c.slope - 1) * index);
    double& to = c.to.at(at.i, at.j, at.k)[v * c.to.pitch];
    const double x = c.from.empty() ? 0 : c.from.at(source.i, source.j, source.k)[v * c.from.pitch];
    to = c.kept == 0 ? c.scale_of(v) * x : c.kept * to + c.scale_of(v) * x;
  }
};

// A launch takes longer than a copy of ghosts, so several share one.
struct CopySites {
  static constexpr std::size_t most = 8;
  CopySite each[most];

  M1RAD_HD void operator()(unsigned n) const {
    const CopySite* one = each;
    for (; n >= one->sites.count; ++one) n -= one->sites.count;
    (*one)(n);
  }
};

// to <- from, or 0 without one.
struct CopyNumber {
  double* to;
  const double* from;

  M1RAD_HD void operator()(unsigned n) const { to[n] = from == nullptr ? 0 : from[n]; }
};

// What the host has mapped is a copy, which goes back before the next launch if it was `changed`.
template <class Device>
class DeviceMemory final : public Memory {
 public:
  explicit DeviceMemory(const Device& device) : device_(device) { on_device = true; }
  DeviceMemory(const DeviceMemory&) = delete;
  DeviceMemory& operator=(const DeviceMemory&) = delete;

  ~DeviceMemory() {
    for (void* data : constants_) device_.release(data);
    for (const Room& room : {staging_, scratch_}) {
      if (room.count > 0) device_.release(room.data);
    }
  }

  [[nodiscard]] double* allocate(std::size_t count, bool zeroed) const override {
    auto* data = static_cast<double*>(device_.allocate(count * sizeof(double)));
    if (zeroed) device_.launch(count, CopyNumber{data, nullptr});
    return data;
  }

  void release(double* data, std::size_t count) const override {
    const std::lock_guard<std::mutex> lock(mutex_);
    mirrors_.remove_if([=](const Mirror& m) { return m.key() >= data && m.key() < data + count; });
    device_.release(data);
  }

  void duplicate(const double* from, std::size_t count, double* to) const override {
    launch(count, CopyNumber{to, from});
  }

  void copy(const Copy* what, std::size_t count, const Box& /*block*/) const override {
    for (std::size_t first = 0; first < count; first += CopySites::most) {
      CopySites all;
      std::int64_t numbers = 0;
      for (std::size_t n = 0; n < CopySites::most && first + n < count; ++n)
        all.each[n] = what[first + n], numbers += all.each[n].sites.count;
      launch(numbers, all);
    }
  }

  [[nodiscard]] Span mapped(const Span& array, const Box& box, bool changed) const override {
    if (array.empty() || box.size() == 0) return {};
    const std::lock_guard<std::mutex> lock(mutex_);
    for (Mirror& m : mirrors_) {
      if (m.serves(array, box, changed)) return m.changed = m.changed || changed, m.copy;
    }
    for (const Mirror& m : mirrors_) {
      if (m.changed && m.array.origin == array.origin) write_back(m);
    }
    Allocator on_host{&cpu_memory(), box.lower[0]};
    mirrors_.push_back({array, box, on_host(box, array.variables, array.layout(), false), changed});
    const Mirror& m = mirrors_.back();
    device_.launch(box.size() * array.variables, CopySites{{Copy{staged(m), array, box}}});
    device_.download(m.copy.data(), staging_.data, m.copy.size() * sizeof(double));
    return m.copy;
  }

  void wait() const override { launch(0, CopyNumber{}), device_.wait(); }

  template <class F>
  void launch(std::int64_t count, const F& f) const {
    for (; !mirrors_.empty(); mirrors_.pop_front()) {
      if (mirrors_.front().changed) write_back(mirrors_.front());
    }
    if (count > 0) device_.launch(count, f);
  }

  // A copy on the device, which lasts as long as this.
  template <class T>
  [[nodiscard]] const T* constant_copy(const T* from, std::size_t count) const {
    static_assert(std::is_trivially_copyable_v<T>, "what goes to a device is copied as bytes");
    constants_.push_back(device_.allocate(count * sizeof(T)));
    device_.upload(constants_.back(), from, count * sizeof(T));
    return static_cast<const T*>(constants_.back());
  }

  // Room for a reduction, until the next call; and the first numbers in it.
  [[nodiscard]] double* scratch(std::size_t count) const { return grown(scratch_, count); }
  void read_scratch(void* to, std::size_t bytes) const {
    device_.download(to, scratch_.data, bytes);
  }

 private:
  struct Mirror {
    Span array;
    Box box;
    Array copy;
    bool changed;

    [[nodiscard]] const double* key() const { return &array(box.lower); }

    // What was only read is not written back for the sake of a part: the rest may be stale.
    [[nodiscard]] bool serves(const Span& wanted, const Box& part, bool changes) const {
      return wanted.origin == array.origin && wanted.stride[1] == array.stride[1] &&
             wanted.variables <= array.variables && intersection(box, part).size() == part.size() &&
             (changed || !changes || part.size() == box.size());
    }
  };

  struct Room {
    double* data = nullptr;
    std::size_t count = 0;
  };

  double* grown(Room& room, std::size_t count) const {
    if (room.count >= count) return room.data;
    if (room.count > 0) device_.release(room.data);
    room = {};
    return (room = {allocate(count, true), count}).data;
  }

  // The mirror's own layout, on the device.
  [[nodiscard]] Span staged(const Mirror& m) const {
    Span there = m.copy;
    there.origin = grown(staging_, m.copy.size()) + (m.copy.origin - m.copy.data());
    return there;
  }

  void write_back(const Mirror& m) const {
    const Span there = staged(m);
    device_.upload(staging_.data, m.copy.data(), m.copy.size() * sizeof(double));
    device_.launch(m.box.size() * m.array.variables, CopySites{{Copy{m.array, there, m.box}}});
  }

  Device device_;
  mutable std::list<Mirror> mirrors_;
  mutable std::mutex mutex_;  // a user's threads may read one Solver's cells
  mutable std::vector<void*> constants_;
  mutable Room staging_, scratch_;
};

}  // namespace m1rad::detail
