// The device OnKokkos: an execution space of Kokkos, with its own memory space. See docs/gpu.md.
#pragma once

#include <Kokkos_Core.hpp>

#include "m1rad/host/hide_macros.inc"
// The host's macros are out of sight from here.
#include "m1rad/block/device/executor.hpp"

namespace m1rad {
namespace detail {

// In a host's space, a kernel is one block of code, as under Cpu.
template <class F>
struct Flattened {
  F f;

  M1RAD_HD M1RAD_FLATTEN void operator()(unsigned n) const { f(n); }
};

}  // namespace detail

// Whatever uses it must be destroyed before Kokkos::finalize.
template <class Space = Kokkos::DefaultExecutionSpace>
struct OnKokkos {
  Space space{};

  // Kokkos::initialize has given each rank its card.
  static OnKokkos of_rank(int /*rank_on_node*/) { return {}; }

  [[nodiscard]] void* allocate(std::size_t bytes) const {
    return Kokkos::kokkos_malloc<There>("m1rad", bytes);
  }

  void release(void* data) const { wait(), Kokkos::kokkos_free<There>(data); }

  void upload(void* to, const void* from, std::size_t bytes) const {
    copy<There, Kokkos::HostSpace>(to, from, bytes);
  }

  void download(void* to, const void* from, std::size_t bytes) const {
    copy<Kokkos::HostSpace, There>(to, from, bytes);
  }

  void wait() const { space.fence(); }

  template <class F>
  void launch(std::int64_t count, const F& f) const {
    Kokkos::parallel_for("m1rad", Kokkos::RangePolicy<Space>(space, 0, count),
                         detail::Flattened<F>{f});
  }

 private:
  using There = typename Space::memory_space;

  template <class To, class From>
  void copy(void* to, const void* from, std::size_t bytes) const {
    using Kokkos::MemoryUnmanaged, Kokkos::View;
    Kokkos::deep_copy(
        space, View<char*, To, MemoryUnmanaged>(static_cast<char*>(to), bytes),
        View<const char*, From, MemoryUnmanaged>(static_cast<const char*>(from), bytes));
    wait();
  }
};

}  // namespace m1rad

// And from here they are back.
#include "m1rad/host/restore_macros.inc"
