// The limit on memory, read from mock trees of /proc and /sys.
#include "m1rad/solver/driver/memory.hpp"

#include <map>

#include "io/scratch.hpp"
#include "support/catch.hpp"

namespace {

using Tree = std::map<std::string, std::string>;

double memory_under(const Tree& tree) {
  const Scratch scratch;
  for (const auto& [path, text] : tree) {
    std::filesystem::create_directories(std::filesystem::path(path).parent_path());
    std::ofstream(path) << text << "\n";
  }
  return m1rad::detail::installed_memory(".");
}

}  // namespace

TEST_CASE("The least limit of a cgroup v2 and its ancestors counts") {
  Tree tree{{"proc/self/cgroup", "0::/slurm/job:7/step"},
            {"proc/self/mountinfo",
             "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
             "30 22 0:26 / /cg rw,nosuid shared:4 master:1 - cgroup2 cgroup2 rw"},
            {"cg/slurm/memory.max", "9000"},
            {"cg/slurm/job:7/memory.max", "5000"},
            {"cg/slurm/job:7/step/memory.max", "max"},
            {"cg/slurm/job:8/memory.max", "10"}};
  CHECK(memory_under(tree) == 5000);
  tree["cg/slurm/job:7/step/memory.max"] = "3000";
  CHECK(memory_under(tree) == 3000);
}

TEST_CASE("In cgroup v1 the hierarchy for memory counts") {
  Tree tree{{"proc/self/cgroup", "5:cpu,cpuacct:/other\n4:hugetlb,memory:/job/step\n0::/"},
            {"proc/self/mountinfo",
             "31 22 0:27 / /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
             "32 22 0:28 / /cg/mem rw - cgroup cgroup rw,hugetlb,memory"},
            {"cg/cpu/memory.limit_in_bytes", "10"},
            {"cg/mem/other/memory.limit_in_bytes", "20"},
            {"cg/mem/job/memory.limit_in_bytes", "5000"},
            {"cg/mem/job/step/memory.limit_in_bytes", "9223372036854771712"}};
  CHECK(memory_under(tree) == 5000);
  tree["cg/mem/memory.stat"] = "cache 1\nhierarchical_memory_limit 4000\nrss 2";
  CHECK(memory_under(tree) == 4000);
}

TEST_CASE("A container sees its own cgroup at the top of the mount") {
  Tree tree{{"proc/self/cgroup", "0::/docker/abc/task"},
            {"proc/self/mountinfo", "30 22 0:26 /docker/abc /cg ro - cgroup2 cgroup2 rw"},
            {"cg/memory.max", "6000"},
            {"cg/task/memory.max", "5000"},
            {"beside/memory.max", "10"}};
  CHECK(memory_under(tree) == 5000);
  tree["proc/self/cgroup"] = "0::/docker/beside";
  CHECK(memory_under(tree) == 6000);
}

TEST_CASE("Without /proc the usual cgroup counts, and without that the machine") {
  CHECK(memory_under({{"sys/fs/cgroup/memory.max", "7000"}}) == 7000);
  CHECK(memory_under({}) > 1e8);
  CHECK(memory_under({}) < 1e15);
}
