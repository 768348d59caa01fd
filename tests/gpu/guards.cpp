// The stand-in finds the faults that it is there to find.
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "gpu/cells.hpp"
#include "gpu/stand_in.hpp"
#include "gpu/wrong_cells.hpp"
#include "support/catch.hpp"

namespace {

using m1rad::detail::CopyNumber;

TEST_CASE("A kernel cannot read the host's stack or heap") {
  const StandIn device;
  auto* there = static_cast<double*>(device.allocate(sizeof(double)));
  const double on_stack = 1;
  const auto on_heap = std::make_unique<double>(1);
  for (const double* here : {&on_stack, static_cast<const double*>(on_heap.get())}) {
    device.launch(1, CopyNumber{there, here});
    CHECK_THROWS_WITH(device.wait(), containing("host's pointer"));
  }
  device.release(there);
}

TEST_CASE("The host cannot read the device's memory") {
  void* there = StandIn{}.allocate(1);
  if (fork() == 0) {
    std::signal(SIGSEGV, [](int) { _exit(42); });
    _exit(*static_cast<volatile char*>(there));
  }
  int status = 0;
  wait(&status);
  CHECK(WEXITSTATUS(status) == 42);
  StandIn{}.release(there);
}

TEST_CASE("A kernel cannot read what another of its threads writes") {
  const StandIn device;
  const double numbers[]{0, 1, 2, 3, 4, 5, 6, 7};
  auto* there = static_cast<double*>(device.allocate(sizeof numbers));
  device.upload(there, numbers, sizeof numbers);
  device.launch(7, [there](unsigned n) { there[n] = there[n + 1]; });
  CHECK_THROWS_WITH(device.wait(), containing("order of cells"));
  device.release(there);
}

TEST_CASE("Random cells are solved on a device") {
  for (const cells::Group& group : cells::groups)
    CHECK(cells::wrong_cells(cells::solved_on<StandIn>, group, 1, 200) == 0);
}

}  // namespace
