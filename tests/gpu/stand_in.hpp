// A device for machines without a GPU. It is a second process, which shares no memory with this one
// that both can read. So a kernel that follows a host's pointer fails, and so does a host that
// reads the device's memory. Launches wait in a queue until the host asks for a result. Their
// threads run in a scrambled order, and many launches in a second order too, which must agree.
#pragma once

#include "m1rad/block/device/executor.hpp"

struct StandIn {
  using Kernel = void (*)(const void* f, unsigned n);

  static StandIn of_rank(int /*rank_on_node*/) { return {}; }

  // A fault is a std::runtime_error from the next call that waits.
  [[nodiscard]] void* allocate(std::size_t bytes) const;
  void release(void* data) const;
  void upload(void* to, const void* from, std::size_t bytes) const;
  void download(void* to, const void* from, std::size_t bytes) const;
  void wait() const;

  template <class F>
  void launch(std::int64_t count, const F& f) const {
    static unsigned launches = 0;
    const Kernel kernel = [](const void* own, unsigned n) { (*static_cast<const F*>(own))(n); };
    enqueue(kernel, &f, sizeof f, count, launches < 16 || launches % 17 == 0), ++launches;
  }

  // The bytes that have been uploaded and downloaded.
  static inline std::size_t traffic = 0;

 private:
  static void enqueue(Kernel kernel, const void* f, std::size_t bytes, std::int64_t count,
                      bool twice);
};
