// What a law is made of: the terms of a sum or a join, and the arrays of tables. A law of your own
// that points to arrays says so, for them to be copied to a device, with
//   template <class F> void for_each_array(const F& f);   which calls f(pointer, count) for each.
#pragma once

#include "m1rad/opacity/function.hpp"

namespace m1rad::detail {

struct AnyVisitor {
  template <class... Arguments>
  M1RAD_HD void operator()(Arguments&&... /*arguments*/) const {}
};

template <class Law, class = void>
inline constexpr bool has_terms = false;
template <class Law>
inline constexpr bool has_terms<Law, decltype(Law::terms(std::declval<Law&>(), AnyVisitor{}))> =
    true;

template <class Law, class = void>
inline constexpr bool has_arrays = false;
template <class Law>
inline constexpr bool has_arrays<Law, decltype(std::declval<Law&>().for_each_array(AnyVisitor{}))> =
    true;

template <class Law, class F>
void for_each_array(Law& law, const F& f) {
  if constexpr (has_arrays<Law>) law.for_each_array(f);
  if constexpr (has_terms<Law>)
    Law::terms(law, host_only([&f](auto& term) { for_each_array(term, f); }));
}

// nvcc only warns where a function for both host and device calls one for the host, and then leaves
// the kernel empty. From a function for the device alone it is an error, which has this one's name.
#if defined(__NVCC__) && defined(__CUDA_ARCH__)
template <class Law>
inline constexpr bool wraps_function = false;
template <class Function>
inline constexpr bool wraps_function<OpacityFunction<Function>> = true;

template <class Law>
__device__ void an_opacity_on_a_gpu_needs_M1RAD_HD(const Law& law, bool runs) {
  if constexpr (has_terms<Law>) {
    Law::terms(law, [runs](const auto& term) { an_opacity_on_a_gpu_needs_M1RAD_HD(term, runs); });
  } else if constexpr (wraps_function<Law>) {
    if (runs) law.function(Conditions<double>{});
  } else if constexpr (reads_surroundings<Law>) {
    if (runs) law(Conditions<double>{}, Surroundings<double>{});
  } else {
    if (runs) law(Conditions<double>{});
  }
}
#endif

template <class Law>
M1RAD_HD inline void require_device_callable([[maybe_unused]] const Law& law) {
#if defined(__NVCC__) && defined(__CUDA_ARCH__)
  an_opacity_on_a_gpu_needs_M1RAD_HD(law, false);
#endif
}

}  // namespace m1rad::detail
