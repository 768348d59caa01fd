#include "gpu/stand_in.hpp"

#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include <csetjmp>
#include <csignal>
#include <cstdio>
#include <map>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace {

constexpr std::size_t room = std::size_t{1} << 28;  // of the device, and of the queue
constexpr std::size_t line = 64;

std::size_t whole_lines(std::size_t bytes) { return (bytes / line + 1) * line; }

char* mapping(int sharing) {
  return static_cast<char*>(
      mmap(nullptr, room, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
}

// In the queue, each is followed by its functor.
struct alignas(line) Launch {
  StandIn::Kernel kernel;
  std::int64_t count;
  std::size_t bytes;
  std::size_t compared;  // the bytes of the device that a second order must leave the same
};

// to <- from, or NaN without one.
struct Move {
  void* to;
  const void* from;
  std::size_t bytes;

  static void run(const void* self, unsigned /*n*/) {
    const auto& [to, from, bytes] = *static_cast<const Move*>(self);
    from == nullptr ? std::memset(to, 0xff, bytes) : std::memcpy(to, from, bytes);
  }
};

enum Fault : char { none, host_pointer, order };

// Only the queue is shared. The others have the same addresses in both processes.
char *const queue = mapping(MAP_SHARED), *const device = mapping(MAP_PRIVATE);
char *const saved = mapping(MAP_PRIVATE), *const first_result = mapping(MAP_PRIVATE);
char* const stack = mapping(MAP_PRIVATE);
int requests[2], replies[2];
sigjmp_buf on_fault;

// Calls the threads count - 1 - n or, if `scrambled`, n step modulo count.
void run(const Launch& launch, bool scrambled) {
  std::int64_t step = launch.count * 5 / 13 + 1;
  while (std::gcd(step, launch.count) != 1) ++step;
  for (std::int64_t n = 0; n < launch.count; ++n)
    launch.kernel(&launch + 1, scrambled ? n * step % launch.count : launch.count - 1 - n);
}

Fault run_queue(std::size_t end) {
  if (sigsetjmp(on_fault, 1) != 0) return host_pointer;
  for (std::size_t at = 0; at < end;) {
    const Launch& launch = *reinterpret_cast<const Launch*>(queue + at);
    if (launch.compared > 0) {
      std::memcpy(saved, device, launch.compared);
      run(launch, false);
      std::memcpy(first_result, device, launch.compared);
      std::memcpy(device, saved, launch.compared);
    }
    run(launch, true);
    if (std::memcmp(first_result, device, launch.compared) != 0) return order;
    at += sizeof launch + whole_lines(launch.bytes);
  }
  return none;
}

// The device's process, on a stack of its own. What it has inherited of the host's is closed.
void serve() {
  std::uintptr_t closed[2][2]{};
  std::FILE* maps = std::fopen("/proc/self/maps", "r");
  for (char text[512]; std::fgets(text, sizeof text, maps) != nullptr;) {
    const bool heap = std::strstr(text, "[heap]") != nullptr;
    if (!heap && std::strstr(text, "[stack]") == nullptr) continue;
    char* dash = nullptr;
    closed[int{heap}][0] = std::strtoull(text, &dash, 16);
    closed[int{heap}][1] = std::strtoull(dash + 1, nullptr, 16);
  }
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  for (auto& [from, to] : closed) mprotect(reinterpret_cast<void*>(from), to - from, PROT_NONE);
  std::signal(SIGSEGV, [](int) { siglongjmp(on_fault, 1); });  // NOLINT(bugprone-signal-handler)
  for (std::size_t end = 0; read(requests[0], &end, sizeof end) == sizeof end;) {
    const Fault fault = run_queue(end);
    if (write(replies[1], &fault, 1) != 1) break;
  }
  _exit(0);
}

const bool started = [] {
  if (pipe(requests) != 0 || pipe(replies) != 0) return false;
  if (fork() == 0) {
    close(requests[1]);
    ucontext_t context;
    getcontext(&context);
    context.uc_stack = {stack, 0, room};
    makecontext(&context, serve, 0);
    setcontext(&context);
  }
  close(replies[1]);
  return mprotect(device, room, PROT_NONE) == 0;
}();

std::map<std::size_t, std::size_t> taken;  // the ends of the allocations, by their starts
std::size_t queued = 0;

// Where a Move's bytes lie in the queue, if it is queued next.
char* beside_next_move() { return queue + queued + sizeof(Launch) + line; }

}  // namespace

void StandIn::enqueue(Kernel kernel, const void* f, std::size_t bytes, std::int64_t count,
                      bool twice) {
  const std::size_t used = twice && count > 1 && !taken.empty() ? taken.rbegin()->second : 0;
  const Launch launch{kernel, count, bytes, used};
  std::memcpy(queue + queued, &launch, sizeof launch);
  std::memcpy(queue + queued + sizeof launch, f, bytes);
  queued += sizeof launch + whole_lines(bytes);
  if (queued > room / 64) StandIn{}.wait();
}

void* StandIn::allocate(std::size_t bytes) const {
  std::size_t start = 0;
  for (auto next = taken.begin(); next != taken.end() && next->first < start + whole_lines(bytes);)
    start = next++->second;
  if (start + bytes >= room) throw std::runtime_error("the stand-in device is out of memory");
  taken[start] = start + whole_lines(bytes);
  const Move spoil{device + start, nullptr, bytes};
  return enqueue(Move::run, &spoil, sizeof spoil, 1, false), device + start;
}

void StandIn::release(void* data) const { taken.erase(static_cast<char*>(data) - device); }

void StandIn::upload(void* to, const void* from, std::size_t bytes) const {
  wait();
  const Move move{to, std::memcpy(beside_next_move(), from, bytes), bytes};
  enqueue(Move::run, &move, sizeof move, 1, false), wait(), traffic += bytes;
}

void StandIn::download(void* to, const void* from, std::size_t bytes) const {
  const Move move{beside_next_move(), from, bytes};
  enqueue(Move::run, &move, sizeof move, 1, false), wait(), traffic += bytes;
  std::memcpy(to, move.to, bytes);
}

void StandIn::wait() const {
  const std::size_t end = std::exchange(queued, 0);
  Fault fault = none;
  if (end == 0) return;
  if (!started || write(requests[1], &end, sizeof end) != sizeof end ||
      read(replies[0], &fault, 1) != 1)
    throw std::runtime_error("the stand-in device is not running");
  if (fault == host_pointer) throw std::runtime_error("a kernel has followed a host's pointer");
  if (fault == order) throw std::runtime_error("a kernel's result depends on the order of cells");
}
