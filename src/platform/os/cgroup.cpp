#include "platform/os/cgroup.h"

#include <algorithm>
#include <string_view>
#include <vector>

#include "base/bits.h"
#include "platform/os/kernel_text.h"

namespace scoria::os {
namespace {

// Version 1 has a hierarchy of groups for each controller, and version 2 one for all. A system may have both.
enum class Version { V1, V2 };

struct Group {
  Version version;
  std::string folder;
};

// Shows the group at `group_path`, and those below it, in `folder`.
struct Mount {
  std::string group_path;
  std::string folder;
};

bool lists(std::string_view comma_separated, std::string_view wanted) {
  while (!comma_separated.empty()) {
    if (take_field(comma_separated, ',') == wanted) return true;
  }
  return false;
}

// mountinfo writes spaces and backslashes as octal escapes.
std::string unescaped(std::string_view path) {
  std::string text;
  for (size_t i = 0; i < path.size(); ++i) {
    if (path[i] == '\\' && i + 3 < path.size()) {
      text += static_cast<char>((path[i + 1] - '0') * 64 + (path[i + 2] - '0') * 8 + (path[i + 3] - '0'));
      i += 3;
    } else {
      text += path[i];
    }
  }
  return text;
}

// Each line of mountinfo is "ID PARENT DEVICE ROOT FOLDER OPTIONS ... - TYPE SOURCE OPTIONS". A later mount may cover
// an earlier one, so the last that shows the group is taken.
std::optional<Mount> find_mount(std::string_view mountinfo, Version version, std::string_view controller,
                                const std::string& group_path) {
  const std::string_view type = version == Version::V1 ? " - cgroup " : " - cgroup2 ";
  std::optional<Mount> found;
  while (!mountinfo.empty()) {
    std::string_view line = take_field(mountinfo, '\n');
    if (line.find(type) == std::string_view::npos) continue;
    if (version == Version::V1 && !lists(line.substr(line.rfind(' ') + 1), controller)) continue;
    for (int skipped = 0; skipped < 3; ++skipped) take_field(line, ' ');
    Mount mount;
    mount.group_path = unescaped(take_field(line, ' '));
    mount.folder = unescaped(take_field(line, ' '));
    if (mount.group_path == "/") mount.group_path.clear();
    if ((group_path + "/").starts_with(mount.group_path + "/")) found = std::move(mount);
  }
  return found;
}

// For a mount in the usual place that mountinfo does not list. Its root is the ancestor below which the rest of the
// group's path exists.
Mount guess_mount(const std::string& root, Version version, std::string_view controller,
                  const std::string& group_path) {
  const std::string folder = version == Version::V1 ? "/sys/fs/cgroup/" + std::string(controller) : "/sys/fs/cgroup";
  const std::string from_root = root + folder;
  size_t split = 0;
  while (split < group_path.size() && !file_status(from_root + group_path.substr(split))) {
    split = std::min(group_path.find('/', split + 1), group_path.size());
  }
  return {group_path.substr(0, split), folder};
}

// The process's groups that can have this controller, each followed by those of its ancestors that can be seen. Each
// line of /proc/self/cgroup is "ID:CONTROLLERS:PATH", with no controllers for version 2.
std::vector<Group> groups_of(const std::string& root, std::string_view controller) {
  const std::string memberships = text_of(root + "/proc/self/cgroup");
  const std::string mountinfo = text_of(root + "/proc/self/mountinfo");
  std::vector<Group> groups;
  for (std::string_view lines = memberships; !lines.empty();) {
    std::string_view line = take_field(lines, '\n');
    take_field(line, ':');
    const std::string_view controllers = take_field(line, ':');
    if (!line.starts_with('/') || !(controllers.empty() || lists(controllers, controller))) continue;
    const Version version = controllers.empty() ? Version::V2 : Version::V1;
    const std::string path(line == "/" ? "" : line);

    std::optional<Mount> mount = find_mount(mountinfo, version, controller, path);
    if (!mount) mount = guess_mount(root, version, controller, path);
    const std::string top = root + mount->folder;
    for (std::string below = path.substr(mount->group_path.size()); !below.empty(); below.resize(below.rfind('/'))) {
      groups.push_back({version, top + below});
    }
    groups.push_back({version, top});
  }
  return groups;
}

std::optional<uint64_t> number_in(const Group& group, const char* file) {
  return leading_number(text_of(group.folder + file));
}

template <typename T>
void tighten(std::optional<T>& limit, T value) {
  limit = std::min(limit.value_or(value), value);
}

// The group may run for `quota` microseconds in each `period`.
uint64_t quota_in_cores(const Group& group) {
  std::optional<uint64_t> quota;
  std::optional<uint64_t> period;
  if (group.version == Version::V1) {
    quota = number_in(group, "/cpu.cfs_quota_us");
    if (quota) period = number_in(group, "/cpu.cfs_period_us");
  } else {
    const std::string both = text_of(group.folder + "/cpu.max");
    std::string_view fields = both;
    quota = leading_number(take_field(fields, ' '));
    period = leading_number(fields);
  }
  return quota && period.value_or(0) != 0 ? divide_up(*quota, *period) : 0;
}

// A list such as "0-3,8".
uint64_t count_cpus(std::string_view list) {
  uint64_t count = 0;
  while (!list.empty()) {
    std::string_view range = take_field(list, ',');
    const std::optional<uint64_t> first = leading_number(take_field(range, '-'));
    if (first) count += leading_number(range).value_or(*first) - *first + 1;
  }
  return count;
}

// `cores_of` gives 0 for a group that sets no limit.
template <typename CoresOf>
std::optional<uint32_t> fewest_cores(const std::vector<Group>& groups, CoresOf cores_of) {
  std::optional<uint32_t> fewest;
  for (const Group& group : groups) {
    const uint64_t cores = cores_of(group);
    if (cores != 0) tighten(fewest, static_cast<uint32_t>(std::min<uint64_t>(cores, UINT32_MAX)));
  }
  return fewest;
}

// By the group and those below it, without the page cache.
uint64_t memory_in_use_bytes(const Group& group) {
  const bool is_v1 = group.version == Version::V1;
  const uint64_t charged_bytes = number_in(group, is_v1 ? "/memory.usage_in_bytes" : "/memory.current").value_or(0);
  const std::string statistics = text_of(group.folder + "/memory.stat");
  const uint64_t cached_bytes =
      labelled_number(statistics, is_v1 ? "total_active_file " : "active_file ").value_or(0) +
      labelled_number(statistics, is_v1 ? "total_inactive_file " : "inactive_file ").value_or(0);
  return charged_bytes - std::min(charged_bytes, cached_bytes);
}

}  // namespace

std::optional<uint32_t> cgroup_cpu_quota(const std::string& root) {
  return fewest_cores(groups_of(root, "cpu"), quota_in_cores);
}

std::optional<uint32_t> cgroup_cpuset_size(const std::string& root) {
  return fewest_cores(groups_of(root, "cpuset"), [](const Group& group) {
    const char* file = group.version == Version::V1 ? "/cpuset.effective_cpus" : "/cpuset.cpus.effective";
    return count_cpus(text_of(group.folder + file));
  });
}

CgroupMemory cgroup_memory(const std::string& root) {
  // Version 1 writes "no limit" as a number just under 2^63.
  constexpr uint64_t kNoLimitBytes = uint64_t{1} << 62;
  CgroupMemory memory;
  for (const Group& group : groups_of(root, "memory")) {
    const char* file = group.version == Version::V1 ? "/memory.limit_in_bytes" : "/memory.max";
    const uint64_t limit_bytes = number_in(group, file).value_or(0);
    if (limit_bytes == 0 || limit_bytes >= kNoLimitBytes) continue;
    tighten(memory.limit_bytes, limit_bytes);
    tighten(memory.free_bytes, limit_bytes - std::min(limit_bytes, memory_in_use_bytes(group)));
  }
  return memory;
}

}  // namespace scoria::os
