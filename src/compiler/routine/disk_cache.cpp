#include "compiler/routine/disk_cache.h"

#include <algorithm>
#include <string_view>

#include "base/log.h"
#include "base/text.h"
#include "compiler/routine/code_record.h"
#include "platform/os/file.h"
#include "platform/os/folder.h"

namespace scoria::routine {
namespace {

constexpr size_t kKeyDigits = 32;
constexpr std::string_view kSuffix = ".code";

// An entry, or the temporary file of a writer that may have died. Nothing else is ever removed.
bool is_ours(std::string_view name) {
  return name.find_first_not_of("0123456789abcdef") == kKeyDigits && name.substr(kKeyDigits).starts_with(kSuffix);
}

// Removes the entries used longest ago, until the rest fit.
void trim(const std::string& subfolder, uint64_t most_bytes) {
  struct Entry {
    int64_t last_used_ns;
    uint64_t size_bytes;
    std::string path;
  };
  std::vector<Entry> entries;
  uint64_t total_bytes = 0;
  const std::string prefix = subfolder + "/";
  for (const std::string& name : os::list_folder(subfolder).value_or(std::vector<std::string>())) {
    if (!is_ours(name)) continue;
    const std::optional<os::FileStatus> status = os::file_status(prefix + name, os::Links::DoNotFollow);
    if (!status) continue;
    entries.push_back({std::max(status->accessed_ns, status->modified_ns), status->size_bytes, prefix + name});
    total_bytes += status->size_bytes;
  }
  std::ranges::sort(entries, {}, &Entry::last_used_ns);
  for (const Entry& entry : entries) {
    if (total_bytes <= most_bytes) break;
    os::remove_file(entry.path);
    total_bytes -= entry.size_bytes;
  }
}

}  // namespace

std::string DiskCache::subfolder_of(Hash128 key) const {
  return format_text("%s/%02lx", folder_.c_str(), key.low % kSubfolderCount);
}

std::string DiskCache::path_of(Hash128 key) const {
  return format_text("%s/%016lx%016lx", subfolder_of(key).c_str(), key.high, key.low).append(kSuffix);
}

std::vector<std::byte> DiskCache::find(Hash128 key) const {
  if (folder_.empty()) return {};
  const os::File file = os::File::open_to_read(path_of(key), os::Links::DoNotFollow);
  const std::optional<os::FileStatus> status = file ? os::file_status(file.descriptor()) : std::nullopt;
  if (!status || !status->is_regular || !status->is_private || status->size_bytes > subfolder_bytes_) return {};
  std::vector<std::byte> bytes(status->size_bytes);
  if (file.read(bytes) != bytes.size()) return {};
  const std::optional<CodeRecord> record = CodeRecord::read(bytes);
  if (!record || record->key != key) return {};
  return {record->code.begin(), record->code.end()};
}

void DiskCache::add(Hash128 key, std::span<const std::byte> code) const {
  const CodeRecord record{key, code};
  if (folder_.empty() || record.size_bytes() > subfolder_bytes_) return;
  std::string bytes(record.size_bytes(), 0);
  record.write(std::as_writable_bytes(std::span(bytes)));
  const std::string subfolder = subfolder_of(key);
  trim(subfolder, subfolder_bytes_ - bytes.size());
  // A power failure can still leave the file short, which the record's checksum catches.
  if (!os::make_folders(subfolder) || !os::replace_file(path_of(key), bytes)) {
    log(LogLevel::Info, "cannot cache machine code in %s: %s", folder_.c_str(), os::last_error());
  }
}

}  // namespace scoria::routine
