// Boxes of arrays on their way between pairs of ranks. Those between one pair arrive in order.
#pragma once

#include <deque>

#include "m1rad/block/array.hpp"
#include "m1rad/solver/ranks.hpp"

namespace m1rad::detail {

// A rank of -1 stands for none. The buffers are kept, so only the first steps allocate.
class Messages {
 public:
#ifdef M1RAD_WITH_MPI
  // It is collective.
  Messages(const Ranks& ranks, const Memory& memory)
      : channel_(ranks.size() > 1 ? ranks.channel() : MPI_COMM_NULL),
        memory_(&memory),
        staged_(memory.on_device && std::getenv("M1RAD_GPU_AWARE_MPI") == nullptr) {}

  // Sends what a copy would write.
  void send(Copy c, int to) {
    if (to < 0 || c.box.size() == 0) return;
    Message& m = next({}, c.box, c.to.variables);
    c.to = packed(m.buffer.origin, c.box, c.to.variables);
    memory_->copy(&c, 1, c.box);
    if (staged_) std::copy_n(mapped(m, false), m.count, m.staging.data());
    MPI_Isend(data(m), m.count, MPI_DOUBLE, to, 0, channel_, &requests_.emplace_back());
  }

  void receive(const Span& array, const Box& box, int from) {
    if (from < 0 || box.size() == 0) return;
    Message& m = next(array, box, array.variables);
    MPI_Irecv(data(m), m.count, MPI_DOUBLE, from, 0, channel_, &requests_.emplace_back());
  }

  [[nodiscard]] bool pending() const { return !requests_.empty(); }

  // Waits for all, and puts those that were received into their arrays.
  void finish() {
    if (!pending()) return;
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    for (std::size_t n = 0; n < requests_.size(); ++n) {
      const Message& m = messages_[n];
      if (m.array.empty()) continue;
      if (staged_) std::copy_n(m.staging.data(), m.count, mapped(m, true));
      const Copy unpack{m.array, packed(m.buffer.origin, m.box, m.array.variables), m.box};
      memory_->copy(&unpack, 1, m.box);
    }
    requests_.clear();
  }

 private:
  struct Message {
    Span array;  // that receives it
    Box box;
    int count = 0;
    Array buffer;
    std::vector<double> staging;  // on the host
  };

  static Box numbers(int count) { return {{}, {count, 1, 1}}; }

  Message& next(const Span& array, const Box& box, int variables) {
    if (messages_.size() == requests_.size()) messages_.emplace_back();
    Message& m = messages_[requests_.size()];
    m.array = array, m.box = box, m.count = static_cast<int>(box.size() * variables);
    if (m.buffer.empty() || m.buffer.pitch < m.count)
      m.buffer = Allocator{memory_, 0}(numbers(m.count), 1, Layout::rows);
    if (staged_) m.staging.resize(m.count);
    return m;
  }

  [[nodiscard]] double* mapped(const Message& m, bool changed) const {
    return memory_->mapped(m.buffer, numbers(m.count), changed).origin;
  }

  // What MPI gets.
  double* data(Message& m) const {
    return staged_ ? m.staging.data() : (memory_->wait(), m.buffer.origin);
  }

  MPI_Comm channel_;
  const Memory* memory_;
  bool staged_;  // MPI does not take the device's memory
  std::deque<Message> messages_;
  std::vector<MPI_Request> requests_;
#else
  Messages(const Ranks& /*ranks*/, const Memory& /*memory*/) {}
  static void send(const Copy& /*c*/, int /*to*/) {}
  static void receive(const Span& /*array*/, const Box& /*box*/, int /*from*/) {}
  static bool pending() { return false; }
  static void finish() {}
#endif
};

}  // namespace m1rad::detail
