// How much memory this process may use. A batch system or a container sets that limit on a control
// group: the process's own, or any above it. Others limit the process's address space.
#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <functional>
#include <limits>
#include <sstream>
#include <string>

#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

inline constexpr double unlimited_memory = std::numeric_limits<double>::max();

// Whether a list with commas has the entry "memory".
inline bool lists_memory(const std::string& list) {
  return ("," + list + ",").find(",memory,") != std::string::npos;
}

// This process's control group in the unified hierarchy (v2), or in the one for memory (v1).
inline std::filesystem::path own_cgroup(const std::filesystem::path& root, bool unified) {
  std::ifstream file(root / "proc/self/cgroup");
  std::string id, controllers, group;
  while (std::getline(file, id, ':') && std::getline(file, controllers, ':') &&
         std::getline(file, group)) {
    if (unified ? controllers.empty() : lists_memory(controllers)) return group;
  }
  return {};
}

// The limit of one control group. In v1, memory.stat also tells of groups above the mounted ones.
inline double limit_of_cgroup(const std::filesystem::path& folder) {
  double least = unlimited_memory, bytes = 0;
  for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
    if (std::ifstream(folder / name) >> bytes) least = std::min(least, bytes);
  }
  std::ifstream statistics(folder / "memory.stat");
  for (std::string key; statistics >> key >> bytes;) {
    if (key == "hierarchical_memory_limit") least = std::min(least, bytes);
  }
  return least;
}

// The least limit on the way from a mounted control group down to one `below` it.
inline double limit_along(std::filesystem::path folder, const std::filesystem::path& below) {
  double least = limit_of_cgroup(folder);
  for (const std::filesystem::path& step : below) {
    if (step == "..") break;
    least = std::min(least, limit_of_cgroup(folder /= step));
  }
  return least;
}

// The least limit of this process's control groups. /proc and /sys lie under `root`.
inline double cgroup_memory(const std::filesystem::path& root) {
  double least = limit_of_cgroup(root / "sys/fs/cgroup");
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream words(line);
    std::string word, top, place, type, options;
    words >> word >> word >> word >> top >> place;
    while (words >> word && word != "-") continue;
    words >> type >> word >> options;
    if (type != "cgroup2" && !(type == "cgroup" && lists_memory(options))) continue;
    const std::filesystem::path below = own_cgroup(root, type == "cgroup2").lexically_relative(top);
    least = std::min(least, limit_along(root / place.substr(1), below));
  }
  return least;
}

// The bytes of memory of this machine, or of this process's control groups if that is less.
inline double installed_memory(const std::filesystem::path& root = "/") {
  const auto pages = static_cast<double>(sysconf(_SC_PHYS_PAGES));
  return std::min(pages * static_cast<double>(sysconf(_SC_PAGESIZE)), cgroup_memory(root));
}

// The bytes that are needed of those that a limit allows.
struct MemoryDemand {
  double needed, allowed;
  const char* limit;  // words that can be followed by the allowed amount
};

// The tightest limit, if each of so many processes on this machine takes more bytes than it has.
inline MemoryDemand memory_demand(double more, int processes) {
  double mapped = 0, resident = 0, shared = 0, unused = 0, data = 0;  // pages
  std::ifstream("/proc/self/statm") >> mapped >> resident >> shared >> unused >> unused >> data;
  const auto with = [more](double pages) {
    return more + pages * static_cast<double>(sysconf(_SC_PAGESIZE));
  };
  const auto limit_on = [](auto resource) {
    rlimit limit{};
    const bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? static_cast<double>(limit.rlim_cur) : unlimited_memory;
  };
  const std::array<MemoryDemand, 3> all{
      {{processes * with(resident - shared), installed_memory(), "on a machine that has"},
       {with(mapped), limit_on(RLIMIT_AS),
        "in a process whose address space (ulimit -v) is limited to"},
       {with(data), limit_on(RLIMIT_DATA), "in a process whose data (ulimit -d) are limited to"}}};
  return std::ranges::max(all, {}, [](const MemoryDemand& x) { return x.needed / x.allowed; });
}

// Calls `allocate`, or makes sure that it can be called later. It takes about so many bytes on this
// rank. It is collective.
M1RAD_COLD inline void allocate_or_refuse(
    const Grid& grid, const Ranks& ranks, double own_bytes,
    const std::function<void()>& allocate = [] {}) {
  const MemoryDemand demand = memory_demand(own_bytes, ranks.on_this_node());
  const auto too_large = [&] {
    return InputError(
        fmt::format("the grid of {} x {} x {} cells is too large for memory: it needs about {:.3g} "
                    "GB {} {:.3g} GB",
                    grid.x.cells, grid.y.cells, grid.z.cells, demand.needed / 1e9, demand.limit,
                    demand.allowed / 1e9));
  };
  ranks.together<InputError>([&] {
    if (demand.needed > demand.allowed) throw too_large();
    try {
      allocate();
    } catch (const std::bad_alloc&) {
      throw too_large();
    }
  });
}

}  // namespace m1rad::detail
