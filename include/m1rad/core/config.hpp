// Function attributes, spelled once for every compiler.
#pragma once

// Callable from the host and from a GPU thread.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define M1RAD_HD __host__ __device__
#define M1RAD_GPU_COMPILER
#else
#define M1RAD_HD
#endif

// A rare path stays out of line, and what runs once is compiled for size, in half the time.
#ifdef __GNUC__
#define M1RAD_RARE __attribute__((noinline))
#define M1RAD_COLD __attribute__((cold))
#else
#define M1RAD_RARE
#define M1RAD_COLD
#endif

// On a CPU a hot loop is flattened into one block of vector code, but for what is NOINLINE. On a
// GPU all is inlined, since a call would move its arguments from registers to memory. UNROLL stands
// before a short loop of fixed length, whose values would be left in memory.
#ifdef M1RAD_GPU_COMPILER
#define M1RAD_FLATTEN
#define M1RAD_NOINLINE
#elif defined(__GNUC__)
#define M1RAD_FLATTEN __attribute__((flatten))
#define M1RAD_NOINLINE __attribute__((noinline))
#define M1RAD_UNROLL _Pragma("GCC unroll 8")
#else
#define M1RAD_FLATTEN
#define M1RAD_NOINLINE
#endif
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
#define M1RAD_ON_GPU
#define M1RAD_UNROLL_ON_GPU _Pragma("unroll")
#else
#define M1RAD_UNROLL_ON_GPU
#endif
#ifndef M1RAD_UNROLL
#define M1RAD_UNROLL M1RAD_UNROLL_ON_GPU
#endif

// Clang flattens only one level of calls. So the walks over a record's members ask it to inline
// them, without which a step takes four times as long.
#if defined(__clang__) && defined(__OPTIMIZE__) && !defined(M1RAD_GPU_COMPILER)
#define M1RAD_INLINE __attribute__((always_inline, flatten))
#else
#define M1RAD_INLINE
#endif

// Before a deduction guide, which Clang before 22 takes to be for the host alone.
#if defined(__clang__) && !defined(__NVCC__) && __clang_major__ < 22
#define M1RAD_GUIDE M1RAD_HD
#else
#define M1RAD_GUIDE
#endif

namespace m1rad::detail {

// A host's function, for a template that is also compiled for a GPU. nvcc would warn of the call.
template <class F>
struct HostOnly {
  const F& f;

#ifdef __NVCC__
#pragma nv_exec_check_disable
#endif
  template <class... Arguments>
  M1RAD_HD decltype(auto) operator()(Arguments&&... arguments) const {
    return f(static_cast<Arguments&&>(arguments)...);
  }
};

template <class F>
HostOnly<F> host_only(const F& f) {
  return {f};
}

}  // namespace m1rad::detail
