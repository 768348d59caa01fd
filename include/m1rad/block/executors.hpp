// The executor of each device.
#pragma once

#include "m1rad/block/cpu/executor.hpp"

namespace m1rad {

// The host's own cores, on SIMD packs and OpenMP threads. m1rad/gpu.hpp and m1rad/kokkos.hpp have
// the other devices.
struct Cpu {};

namespace detail {

template <class Device>
class DeviceExecutor;

template <class Device>
using ExecutorOf =
    std::conditional_t<std::is_same_v<Device, Cpu>, CpuExecutor<Pack>, DeviceExecutor<Device>>;

template <class Device>
ExecutorOf<Device> executor_on([[maybe_unused]] const Device& device) {
  if constexpr (std::is_same_v<Device, Cpu>) {
    return {};
  } else {
    return DeviceExecutor<Device>(device);
  }
}

// The directions where an executor's kernels can read them.
template <class Executor>
Quadrature resident_on([[maybe_unused]] const Executor& exec, Quadrature q) {
  if constexpr (Executor::on_device) {
    q.directions = exec.resident(q.directions, q.count);
    q.borders = exec.resident(q.borders, q.border_count);
  }
  return q;
}

}  // namespace detail
}  // namespace m1rad
