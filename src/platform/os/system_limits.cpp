#include "platform/os/system_limits.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

#include "platform/os/affinity.h"
#include "platform/os/cgroup.h"
#include "platform/os/kernel_text.h"
#include "platform/os/mapping.h"

namespace scoria::os {
namespace {

constexpr uint64_t kBytesPerKb = 1024;

// `ulimit -v` and `ulimit -d`, each with the line of /proc/self/status that shows what counts against it.
struct MappingLimit {
  int resource;
  const char* usage_label;

  uint64_t bytes() const {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
  }
};

constexpr MappingLimit kMappingLimits[] = {{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}};

uint64_t physical_memory_bytes() { return static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * page_bytes(); }

}  // namespace

uint32_t usable_cores() {
  const uint32_t cpus = std::min(driver_cpus().count(), allowed_cpu_count());
  return std::max(std::min(cpus, cgroup_cpu_quota().value_or(cpus)), 1U);
}

uint64_t usable_memory_bytes() {
  uint64_t bytes = std::min(physical_memory_bytes(), cgroup_memory().limit_bytes.value_or(UINT64_MAX));
  for (const MappingLimit& limit : kMappingLimits) bytes = std::min(bytes, limit.bytes());
  return bytes;
}

uint64_t memory_budget_bytes(uint64_t allocated_bytes, const std::string& root) {
  const std::string status = text_of(root + "/proc/self/status");
  const auto status_bytes = [&](const char* label) { return labelled_number(status, label).value_or(0) * kBytesPerKb; };

  const std::optional<uint64_t> available_kb = labelled_number(text_of(root + "/proc/meminfo"), "MemAvailable:");
  const uint64_t free_bytes = std::min(available_kb ? *available_kb * kBytesPerKb : physical_memory_bytes(),
                                       cgroup_memory(root).free_bytes.value_or(UINT64_MAX));
  // An allocation takes physical memory only as it is touched, so the untouched part has yet to come out of what is
  // free. The process's resident memory is an upper bound on the rest.
  const uint64_t touched_bytes = std::min(allocated_bytes, status_bytes("RssAnon:") + status_bytes("RssShmem:"));
  uint64_t budget_bytes = touched_bytes + free_bytes;

  for (const MappingLimit& limit : kMappingLimits) {
    const uint64_t mapped_bytes = status_bytes(limit.usage_label);
    const uint64_t others_bytes = mapped_bytes - std::min(mapped_bytes, allocated_bytes);
    budget_bytes = std::min(budget_bytes, std::max(limit.bytes(), others_bytes) - others_bytes);
  }
  return budget_bytes;
}

}  // namespace scoria::os
