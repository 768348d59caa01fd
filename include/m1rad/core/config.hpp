// Function attributes, spelled once for every compiler.
#pragma once

// Callable from the host and from a GPU thread.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define M1RAD_HD __host__ __device__
#else
#define M1RAD_HD
#endif

// A hot loop is flattened, so that its formulas become one block of vector code. What it calls
// rarely stays out of line, and what runs once is compiled for size, which takes half the time.
#ifdef __GNUC__
#define M1RAD_NOINLINE __attribute__((noinline))
#define M1RAD_COLD __attribute__((cold))
#else
#define M1RAD_NOINLINE
#define M1RAD_COLD
#endif

// Clang flattens only one level of calls. So the walks over a record's members ask it to inline
// them, without which a step takes four times as long.
#if defined(__clang__) && defined(__OPTIMIZE__) && !defined(__CUDACC__) && !defined(__HIPCC__)
#define M1RAD_INLINE __attribute__((always_inline, flatten))
#else
#define M1RAD_INLINE
#endif

// M1RAD_UNROLL stands before a short loop of fixed length, whose values GCC would leave in memory.
#if defined(__GNUC__) && !defined(__CUDACC__)
#define M1RAD_FLATTEN __attribute__((flatten))
#define M1RAD_UNROLL _Pragma("GCC unroll 8")
#else
#define M1RAD_FLATTEN
#define M1RAD_UNROLL
#endif
