#include "platform/os/system_limits.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>
#include <vector>

#include "base/bits.h"
#include "platform/os/file.h"

namespace scoria::os {
namespace {

constexpr size_t kMaxCpus = 8192;

std::string content_of(const std::string& path) { return read_file(path).value_or(""); }

// Removes and returns the text up to the separator.
std::string_view take_field(std::string_view& text, char separator) {
  const std::string_view field = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(field.size() + 1, text.size()));
  return field;
}

// 0 for "max", "-1" and anything else that sets no limit.
uint64_t parse_limit(std::string_view text) {
  uint64_t number = 0;
  std::from_chars(text.begin(), text.end(), number);
  return number;
}

template <typename T>
void tighten(std::optional<T>& limit, T value) {
  if (value != 0) limit = std::min(limit.value_or(value), value);
}

void apply_quota(CgroupLimits& limits, uint64_t quota, uint64_t period) {
  if (period == 0) return;
  tighten(limits.cores, static_cast<uint32_t>(std::min<uint64_t>(divide_up(quota, period), kMaxCpus)));
}

bool lists(std::string_view controllers, std::string_view wanted) {
  while (!controllers.empty()) {
    if (take_field(controllers, ',') == wanted) return true;
  }
  return false;
}

// A container often sees its own group as the root of the mount, whatever its path: the last folder covers that.
std::vector<std::string> group_and_ancestors(const std::string& mount, std::string_view path) {
  std::vector<std::string> folders;
  for (; path.size() > 1 && path.starts_with('/'); path = path.substr(0, path.rfind('/'))) {
    folders.push_back(mount + std::string(path));
  }
  folders.push_back(mount);
  return folders;
}

void read_unified_group(const std::string& folder, CgroupLimits& limits) {
  const std::string cpu = content_of(folder + "/cpu.max");
  std::string_view fields = cpu;
  const uint64_t quota = parse_limit(take_field(fields, ' '));
  apply_quota(limits, quota, parse_limit(fields));
  tighten(limits.memory_bytes, parse_limit(content_of(folder + "/memory.max")));
}

uint32_t cores_in_affinity_mask() {
  std::array<cpu_set_t, kMaxCpus / CPU_SETSIZE> mask{};
  if (sched_getaffinity(0, sizeof mask, mask.data()) != 0) return 1;
  return std::max(CPU_COUNT_S(sizeof mask, mask.data()), 1);
}

}  // namespace

CgroupLimits read_cgroup_limits(const std::string& root) {
  CgroupLimits limits;
  const std::string mounts = root + "/sys/fs/cgroup";
  const std::string groups = content_of(root + "/proc/self/cgroup");
  for (std::string_view lines = groups; !lines.empty();) {
    std::string_view path = take_field(lines, '\n');
    take_field(path, ':');
    const std::string_view controllers = take_field(path, ':');
    if (controllers.empty()) {
      for (const std::string& folder : group_and_ancestors(mounts, path)) read_unified_group(folder, limits);
    }
    if (lists(controllers, "cpu")) {
      for (const std::string& folder : group_and_ancestors(mounts + "/cpu", path)) {
        apply_quota(limits, parse_limit(content_of(folder + "/cpu.cfs_quota_us")),
                    parse_limit(content_of(folder + "/cpu.cfs_period_us")));
      }
    }
    if (lists(controllers, "memory")) {
      for (const std::string& folder : group_and_ancestors(mounts + "/memory", path)) {
        tighten(limits.memory_bytes, parse_limit(content_of(folder + "/memory.limit_in_bytes")));
      }
    }
  }
  return limits;
}

uint32_t usable_cores() { return std::min(cores_in_affinity_mask(), read_cgroup_limits().cores.value_or(UINT32_MAX)); }

uint64_t usable_memory_bytes() {
  uint64_t bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<uint64_t>(sysconf(_SC_PAGESIZE));
  bytes = std::min(bytes, read_cgroup_limits().memory_bytes.value_or(bytes));
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) == 0) bytes = std::min<uint64_t>(bytes, address_space.rlim_cur);
  return bytes;
}

}  // namespace scoria::os
