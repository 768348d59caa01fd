// The device Gpu: a card under CUDA or HIP. Other compilers see only its name, which is all that a
// file needs whose Solver is Compiled elsewhere. See docs/gpu.md.
#pragma once

namespace m1rad {
class Gpu;  // if this is incomplete, nvcc or hipcc must compile the file
}

#if defined(__CUDACC__) || defined(__HIPCC__)
#ifdef __HIPCC__
#include <hip/hip_runtime.h>
#define M1RAD_GPU(name) hip##name
#define M1RAD_IN_PLACE
#else
#include <cuda_runtime.h>
#define M1RAD_GPU(name) cuda##name
#define M1RAD_IN_PLACE __grid_constant__  // or each thread copies an argument that it refers to
#endif

#include <stdexcept>
#include <string>

#include "m1rad/host/hide_macros.inc"
// The host's macros are out of sight from here.
#include "m1rad/block/device/executor.hpp"

namespace m1rad {
namespace detail {

// A multiprocessor holds two such groups of threads that take all the registers they may.
inline constexpr int group_size = 128;

// The bytes of arguments that a kernel may have. Larger ones go through the card's memory.
#if defined(CUDART_VERSION) && CUDART_VERSION >= 12010
inline constexpr std::size_t most_argument_bytes = 32752;
#else
inline constexpr std::size_t most_argument_bytes = 4080;
#endif

template <class F>
__global__ void __launch_bounds__(group_size) by_value(M1RAD_IN_PLACE const F f, unsigned count) {
  if (const unsigned n = blockIdx.x * group_size + threadIdx.x; n < count) f(n);
}

template <class F>
__global__ void __launch_bounds__(group_size) by_address(const F* __restrict__ f, unsigned count) {
  if (const unsigned n = blockIdx.x * group_size + threadIdx.x; n < count) (*f)(n);
}

}  // namespace detail

// The thread's current card, or a rank's own. Its calls throw std::runtime_error, with the
// runtime's message.
class Gpu {
 public:
  M1RAD_GPU(Stream_t) stream = nullptr;

  // The ranks on a node take its cards in turn. Each call makes that card the thread's current one.
  static Gpu of_rank(int rank_on_node) {
    int cards = 0;
    check(M1RAD_GPU(GetDeviceCount)(&cards), "look for");
    Gpu own;
    own.card_ = rank_on_node % cards;
    return own.use(), own;
  }

  [[nodiscard]] void* allocate(std::size_t bytes) const {
    void* data = nullptr;
    return use(), check(M1RAD_GPU(Malloc)(&data, bytes), "allocate memory on"), data;
  }

  void release(void* data) const { static_cast<void>(M1RAD_GPU(Free)(data)); }

  void upload(void* to, const void* from, std::size_t bytes) const {
    use();
    check(M1RAD_GPU(MemcpyAsync)(to, from, bytes, M1RAD_GPU(MemcpyDefault), stream), "copy with");
    wait();
  }

  void download(void* to, const void* from, std::size_t bytes) const { upload(to, from, bytes); }
  void wait() const { use(), check(M1RAD_GPU(StreamSynchronize)(stream), "run a kernel on"); }

  template <class F>
  void launch(std::int64_t count, const F& f) const {
    if (count > INT32_MAX) throw std::runtime_error("a GPU's array has at most 2^31 numbers");
    use();
    const auto groups = static_cast<unsigned>((count - 1) / detail::group_size + 1);
    if constexpr (sizeof f <= detail::most_argument_bytes) {
      detail::by_value<<<groups, detail::group_size, 0, stream>>>(f, static_cast<unsigned>(count));
    } else {
      if (!arguments_) arguments_.reset(allocate(1 << 16), [](void* data) { Gpu{}.release(data); });
      upload(arguments_.get(), &f, sizeof f);
      detail::by_address<<<groups, detail::group_size, 0, stream>>>(
          static_cast<const F*>(arguments_.get()), static_cast<unsigned>(count));
    }
    check(M1RAD_GPU(GetLastError)(), "launch a kernel on");
  }

  Gpu() = default;
  explicit Gpu(M1RAD_GPU(Stream_t) its_stream) : stream(its_stream) {}

 private:
  static void check(M1RAD_GPU(Error_t) error, const char* verb) {
    if (error == M1RAD_GPU(Success)) return;
    static_cast<void>(M1RAD_GPU(GetLastError)());  // or the next launch reports it again
    throw std::runtime_error(std::string("cannot ") + verb +
                             " a GPU: " + M1RAD_GPU(GetErrorString)(error));
  }

  void use() const {
    if (card_ >= 0) check(M1RAD_GPU(SetDevice)(card_), "use");
  }

  int card_ = -1;
  mutable std::shared_ptr<void> arguments_;
};

}  // namespace m1rad

// And from here they are back.
#include "m1rad/host/restore_macros.inc"
#undef M1RAD_IN_PLACE
#endif
