// A pass is a box, and the kernels that run at each of its sites. An executor decides where and in
// which order the sites run. It has
//   run(block, passes...)   the largest over sites of the sum of what its kernels return, or 0
//   sum<Record>(block, pass)   the total of what its kernels add to the Record that they are given
//   scalar()                the executor for kernels that take only Site<double>
//   memory()                its Memory
//   on_device               whether that is apart from the host's. Then it also has
//   resident(medium)        a copy that its kernels can read
// Passes of one `run` may be interleaved, so none reads what another writes at a different site.
#pragma once

#include "m1rad/block/view.hpp"

namespace m1rad::detail {

template <class System, class Real>
struct NoScratch {};

// Selects the cells that have any of these flags, or those that have none.
struct Flagged {
  unsigned flags;
  bool present = true;

  template <class Block, class Real>
  M1RAD_HD unsigned operator()(const Block& b, const Site<Real>& at) const {
    return bits_of(b.flags.load(at).has(flags)) ^ (present ? 0U : ~0U);
  }
};

struct Everywhere {
  template <class Block, class Real>
  M1RAD_HD unsigned operator()(const Block& /*b*/, const Site<Real>& /*at*/) const {
    return ~0U;
  }
};

template <class... Kernels>
struct Sequence {
  template <class F>
  M1RAD_HD void for_each(const F& /*f*/) const {}
};

template <class First, class... Rest>
struct Sequence<First, Rest...> {
  explicit Sequence(const First& head, const Rest&... tail) : first(head), rest{tail...} {}

  template <class F>
  M1RAD_HD void for_each(const F& f) const {
    f(first), rest.for_each(f);
  }

  First first;
  Sequence<Rest...> rest;
};

template <class Kernel, class Block, class Real, class Scratch>
using ResultOf = typename std::conditional_t<
    std::is_empty_v<Scratch>, std::invoke_result<const Kernel&, const Block&, const Site<Real>&>,
    std::invoke_result<const Kernel&, const Block&, const Site<Real>&, Scratch&>>::type;

// A kernel is a small value with operator()(block, site), or (block, site, scratch) if several of
// them pass their results on in a Scratch. Only the lanes that selected(block, site) returns live.
template <template <class, class> class Scratch, class Selector, class... Kernels>
struct Pass {
  template <class System, class Real>
  using ScratchOf = Scratch<System, Real>;

  template <class Block, class Its>
  static constexpr bool returns = (!std::is_void_v<ResultOf<Kernels, Block, double, Its>> || ...);

  Box box;
  Selector selected;
  bool selects;  // or all lanes live
  Sequence<Kernels...> kernels;

  template <class Other>
  [[nodiscard]] Pass<Scratch, Other, Kernels...> where(const Other& selector,
                                                       bool applies = true) const {
    return {box, selector, applies, kernels};
  }
};

template <template <class, class> class Scratch = NoScratch, class... Kernels>
Pass<Scratch, Everywhere, Kernels...> over(const Box& box, const Kernels&... kernels) {
  return {box, {}, false, Sequence<Kernels...>(kernels...)};
}

// Calls a kernel, and adds to `sum` what it returns in the live lanes.
template <class Kernel, class Block, class Real, class Scratch>
M1RAD_INLINE M1RAD_HD inline void call_kernel(const Kernel& kernel, const Block& b,
                                              const Site<Real>& at, Scratch& scratch, Real& sum) {
  if constexpr (std::is_empty_v<Scratch>) {
    if constexpr (std::is_void_v<decltype(kernel(b, at))>) {
      kernel(b, at);
    } else {
      sum = sum + select(at.live(), kernel(b, at), Real(0.0));
    }
  } else if constexpr (std::is_void_v<decltype(kernel(b, at, scratch))>) {
    kernel(b, at, scratch);
  } else {
    sum = sum + select(at.live(), kernel(b, at, scratch), Real(0.0));
  }
}

}  // namespace m1rad::detail
