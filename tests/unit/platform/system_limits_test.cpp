#include "platform/os/system_limits.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>

#include "catch.h"

namespace scoria {
namespace {

os::CgroupLimits limits_with(const std::map<std::string, std::string>& files) {
  std::string root = std::filesystem::temp_directory_path() / "scoria-cgroup-XXXXXX";
  REQUIRE(mkdtemp(root.data()) != nullptr);
  for (const auto& [name, content] : files) {
    const std::filesystem::path path = root + name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << content;
  }
  const os::CgroupLimits limits = os::read_cgroup_limits(root);
  std::filesystem::remove_all(root);
  return limits;
}

TEST_CASE("the tightest limit of a unified control group and its ancestors holds") {
  const os::CgroupLimits limits = limits_with({{"/proc/self/cgroup", "0::/ci/job\n"},
                                               {"/sys/fs/cgroup/ci/cpu.max", "250000 100000\n"},
                                               {"/sys/fs/cgroup/ci/memory.max", "max\n"},
                                               {"/sys/fs/cgroup/ci/job/cpu.max", "800000 100000\n"},
                                               {"/sys/fs/cgroup/ci/job/memory.max", "536870912\n"}});
  CHECK(limits.cores == 3U);
  CHECK(limits.memory_bytes == 536870912U);
}

TEST_CASE("a container that has its own first-version groups mounted as the root is understood") {
  const os::CgroupLimits limits =
      limits_with({{"/proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/1\n3:memory:/docker/1\n"},
                   {"/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n"},
                   {"/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"},
                   {"/sys/fs/cgroup/memory/memory.limit_in_bytes", "1073741824\n"}});
  CHECK(limits.cores == 1U);
  CHECK(limits.memory_bytes == 1073741824U);
}

TEST_CASE("unlimited, missing and garbled control groups set no limit") {
  const os::CgroupLimits limits = limits_with({{"/proc/self/cgroup", "1:cpu:/\nnonsense\n0::/\n"},
                                               {"/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n"},
                                               {"/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"},
                                               {"/sys/fs/cgroup/cpu.max", "max 100000\n"}});
  CHECK_FALSE(limits.cores);
  CHECK_FALSE(limits.memory_bytes);
  CHECK_FALSE(limits_with({}).cores);
}

}  // namespace
}  // namespace scoria
