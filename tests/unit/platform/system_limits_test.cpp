#include "platform/os/system_limits.h"

#include "catch.h"
#include "platform/os/cgroup.h"
#include "unit/platform/scratch_folder.h"

namespace scoria {
namespace {

constexpr uint64_t kMiB = uint64_t{1} << 20;

std::string mib(uint64_t count) { return std::to_string(count * kMiB) + "\n"; }

TEST_CASE("the tightest limit of a version 2 control group and its ancestors holds") {
  const ScratchFolder root({{"/proc/self/cgroup", "0::/ci/job\n"},
                            {"/proc/self/mountinfo", "30 2 0:26 / /my\\040groups rw shared:4 - cgroup2 cgroup2 rw\n"},
                            {"/my groups/ci/cpu.max", "250000 100000\n"},
                            {"/my groups/ci/memory.max", "max\n"},
                            {"/my groups/ci/cpuset.cpus.effective", "0-3,8,10-11\n"},
                            {"/my groups/ci/job/cpu.max", "800000 100000\n"},
                            {"/my groups/ci/job/memory.max", mib(512)}});
  CHECK(os::cgroup_cpu_quota(root.path) == 3U);
  CHECK(os::cgroup_cpuset_size(root.path) == 7U);
  CHECK(os::cgroup_memory(root.path).limit_bytes == 512 * kMiB);
}

TEST_CASE("version 1 limits are found where a container's group is the root of the mount") {
  const std::string mountinfo = GENERATE("",
                                         "37 36 0:33 /docker/abc /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu,cpuacct\n"
                                         "38 36 0:34 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
                                         "39 36 0:34 /docker/ab /another/container ro - cgroup cgroup rw,memory\n");
  const auto [group, cores, memory_mib] =
      GENERATE(table<std::string, uint32_t, uint64_t>({{"/docker/abc", 4, 1024}, {"/docker/abc/job", 1, 256}}));
  CAPTURE(mountinfo, group);
  const ScratchFolder root({{"/proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:" + group + "\n3:memory:" + group + "\n"},
                            {"/proc/self/mountinfo", mountinfo},
                            {"/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "400000\n"},
                            {"/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"},
                            {"/sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "50000\n"},
                            {"/sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n"},
                            {"/sys/fs/cgroup/memory/memory.limit_in_bytes", mib(1024)},
                            {"/sys/fs/cgroup/memory/job/memory.limit_in_bytes", mib(256)}});
  CHECK(os::cgroup_cpu_quota(root.path) == cores);
  CHECK(os::cgroup_memory(root.path).limit_bytes == memory_mib * kMiB);
}

TEST_CASE("unlimited, missing and garbled control groups set no limit") {
  const ScratchFolder root({{"/proc/self/cgroup", "1:cpu:/\n2:memory:/\nnonsense\n0::/\n"},
                            {"/proc/self/mountinfo", "nonsense - cgroup \n - cgroup2 \n"},
                            {"/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n"},
                            {"/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"},
                            {"/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"},
                            {"/sys/fs/cgroup/cpu.max", "max 100000\n"}});
  CHECK_FALSE(os::cgroup_cpu_quota(root.path));
  CHECK_FALSE(os::cgroup_memory(root.path).limit_bytes);
  CHECK_FALSE(os::cgroup_cpu_quota(ScratchFolder().path));
}

TEST_CASE("the memory budget is what the tightest group has left, with the page cache counted as free") {
  const bool is_v1 = GENERATE(false, true);
  const std::string groups = is_v1 ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup";
  const std::string limit = is_v1 ? "/memory.limit_in_bytes" : "/memory.max";
  const std::string usage = is_v1 ? "/memory.usage_in_bytes" : "/memory.current";
  const std::string total = is_v1 ? "total_" : "";
  // The job has 400 MiB left. Its parent, which other jobs fill, has 1024 - (900 - 30 - 70) = 224.
  const ScratchFolder root(
      {{"/proc/self/cgroup", is_v1 ? "3:memory:/ci/job\n" : "0::/ci/job\n"},
       {"/proc/self/status", "VmSize:\t  300000 kB\nRssAnon:\t   51200 kB\nRssShmem:\t   10240 kB\n"},
       {"/proc/meminfo", "MemTotal:  16000000 kB\nMemAvailable:   8000000 kB\n"},
       {groups + "/ci" + limit, mib(1024)},
       {groups + "/ci" + usage, mib(900)},
       {groups + "/ci/memory.stat", total + "inactive_file " + mib(70) + total + "active_file " + mib(30)},
       {groups + "/ci/job" + limit, mib(500)},
       {groups + "/ci/job" + usage, mib(100)}});
  CHECK(os::memory_budget_bytes(0, root.path) == 224 * kMiB);
  CHECK(os::memory_budget_bytes(20 * kMiB, root.path) == 244 * kMiB);
  // Only 60 MiB of the process are resident, so most of this allocation has yet to be charged.
  CHECK(os::memory_budget_bytes(200 * kMiB, root.path) == 284 * kMiB);
}

TEST_CASE("outside a control group the memory budget is what the system has available") {
  const ScratchFolder root({std::pair<const std::string, std::string>{"/proc/meminfo", "MemAvailable:  102400 kB\n"}});
  CHECK(os::memory_budget_bytes(0, root.path) == 100 * kMiB);
}

}  // namespace
}  // namespace scoria
