// Snapshots written by several ranks, on a file system that this program watches and spoils. Its
// argument is a scene.
#include <cstdio>
#include <fstream>
#include <set>

#include "m1rad/io/run.hpp"
#include "m1rad/m1rad.hpp"
#include "support/solvers.hpp"

namespace {

using namespace m1rad;
using Gas = Solver<Minkowski, NoRadiation, Minmod>;

constexpr off_t page = 65536;
std::set<off_t> pages_written;
int writes = 0, write_to_lose = -1, write_to_fail = -1;
bool flush_fails = false, has_stale_names = false;

double density(const Vec3<double>& x) { return 1 + x.x + 2 * x.y * x.y + 3 * x.z * x.z; }

Gas gas(const Index& cells) {
  return Gas({.grid = {{cells[0], 0, 1}, {cells[1], 0, 1}, {cells[2], 0, 1}}},
             [](const Point& at) { return State{.rho = density(at.x), .p = 1}; });
}

std::string contents(const char* path) {
  std::ifstream file(path);
  return {std::istreambuf_iterator<char>(file), {}};
}

// Whether the file has each cell's density in its place, as HDF5 alone reads it.
bool has_densities(const char* path, const Grid& grid) {
  std::vector<double> values(grid.box().size());
  const detail::hdf5::Id file(H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT));
  H5Dread(detail::hdf5::Id(H5Dopen2(file, "fields/rho", H5P_DEFAULT)), H5T_NATIVE_DOUBLE, H5S_ALL,
          H5S_ALL, H5P_DEFAULT, values.data());
  bool right = true;
  const double* next = values.data();
  grid.box().for_each([&](const Index& cell) {
    right = right && std::abs(*next++ - density(grid.centre(cell))) < 1e-12;
  });
  return right;
}

// How many of many small snapshots are wrong.
int damaged_snapshots() {
  const Gas solver = gas({400, 1, 1});
  int damaged = 0;
  for (int n = 0; n < 100; ++n) {
    write_snapshot(solver, "snapshot.h5");
    damaged += solver.ranks().max(has_densities("snapshot.h5", solver.grid()) ? 0 : 1) > 0;
  }
  return damaged;
}

// Prints how many ranks wrote a large snapshot, and returns how many pages they shared.
int shared_pages(const Index& cells) {
  const Gas solver = gas(cells);
  write_snapshot(solver, "snapshot.h5");
  if (!has_densities("snapshot.h5", solver.grid())) return -1;
  std::vector<double> writers(std::filesystem::file_size("snapshot.h5") / page + 1);
  for (const off_t number : pages_written) writers.at(number) = 1;
  solver.ranks().sum_each(writers);
  std::printf("%g writers\n", solver.ranks().sum(writes > 0 ? 1 : 0));
  return static_cast<int>(std::ranges::count_if(writers, [](double count) { return count > 1; }));
}

// Spoils each write of the last rank in turn. Returns how often the error lacks the cause, or the
// earlier file is not left as the only one.
int unnoticed(int& spoilt, const char* cause) {
  Gas solver = gas({40, 1, 1});
  write_snapshot(solver, "snapshot.h5");
  const std::string earlier = contents("snapshot.h5");
  const auto count = static_cast<int>(solver.ranks().max(writes));
  solver.step();
  int misses = count > 10 ? 0 : 1;
  for (spoilt = 0; spoilt < count; ++spoilt) {
    writes = 0;
    try {
      write_snapshot(solver, "snapshot.h5");
      ++misses;
    } catch (const OutputError& error) {
      misses += std::strstr(error.what(), cause) == nullptr || contents("snapshot.h5") != earlier;
    }
  }
  const auto files = std::distance(std::filesystem::directory_iterator("."), {});
  return misses + (solver.ranks().rank() == 0 && files != 2);
}

// As an NFS client may, takes a name for the file that had it when it was first written to.
int stale_descriptor(int descriptor) {
  static std::map<std::filesystem::path, int> known;
  const auto name = std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor));
  if (!known.contains(name)) known[name] = ::dup(descriptor);
  return known[name];
}

// The first checkpoint is kept under a second name, to see that the next leaves it alone.
bool stale_names_do_no_harm() {
  Gas solver = gas({40, 1, 1});
  has_stale_names = solver.ranks().rank() > 0;
  write_checkpoint(solver, "checkpoint.h5");
  if (solver.ranks().rank() == 0) std::filesystem::create_hard_link("checkpoint.h5", "first.h5");
  solver.step();
  write_checkpoint(solver, "checkpoint.h5");
  restart(solver, "first.h5");
  return solver.steps() == 0;
}

// NFS tells of a full disk only when the file is flushed.
bool failed_flush_is_noticed() {
  const Gas solver = gas({40, 1, 1});
  flush_fails = solver.ranks().rank() == solver.ranks().size() - 1;
  try {
    write_checkpoint(solver, "checkpoint.h5");
  } catch (const OutputError&) {
    return !std::filesystem::exists("checkpoint.h5");
  }
  return false;
}

int run_without_locks() {
  Gas solver = gas({40, 1, 1});
  Run run(solver, {.t_end = 0.1});
  while (run.step()) continue;
  return std::filesystem::exists("output/final.h5") ? 0 : 1;
}

}  // namespace

// The library writes values through descriptors that cannot read, and HDF5 has none such. This
// writes at most a page at a time, as the system may.
ssize_t pwrite(int descriptor, const void* data, size_t size, off_t offset) {
  std::string bytes(static_cast<const char*>(data), std::min<size_t>(size, page));
  if ((::fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_WRONLY) {
    if (has_stale_names) descriptor = stale_descriptor(descriptor);
    pages_written.insert({offset / page, (offset + static_cast<off_t>(bytes.size()) - 1) / page});
    if (writes == write_to_fail) return errno = EDQUOT, -1;
    if (writes++ == write_to_lose) bytes.back() ^= 1;
  }
  ::lseek(descriptor, offset, SEEK_SET);
  return ::write(descriptor, bytes.data(), bytes.size());
}

int fsync(int /*descriptor*/) { return errno = ENOSPC, flush_fails ? -1 : 0; }
int flock(int /*descriptor*/, int /*operation*/) noexcept { return errno = ENOLCK, -1; }

int main(int argc, char** argv) try {
  const std::string scene = argc > 1 ? argv[1] : "";
  ::setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  if (scene == "many") return damaged_snapshots();
  if (scene == "line") return shared_pages({70001, 1, 1});
  if (scene == "cube") return shared_pages({37, 41, 43});
  if (scene == "lost") return unnoticed(write_to_lose, "checksum");
  if (scene == "failed") return unnoticed(write_to_fail, "quota");
  if (scene == "stale") return stale_names_do_no_harm() ? 0 : 1;
  if (scene == "unflushed") return failed_flush_is_noticed() ? 0 : 1;
  return run_without_locks();
} catch (const std::exception& error) {
  return std::puts(error.what()), 1;
}
