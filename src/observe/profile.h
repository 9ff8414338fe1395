#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "observe/block_table.h"
#include "observe/profile_record.h"
#include "platform/os/file.h"

namespace scoria::observe {

// The counts of all shaders that one device has run, for scoria-run. Thread-safe.
class Profile {
 public:
  // Writes to a new file whose name starts with `path_prefix`. A failure is logged once and ends the profile.
  explicit Profile(const std::string& path_prefix);
  Profile(const Profile&) = delete;
  Profile& operator=(const Profile&) = delete;

  // Call it once for each stage of each draw or dispatch.
  void add(const runtime::ShaderUse& shader, std::span<const runtime::RunCount> counts);
  // Brings the file up to date.
  void save();

 private:
  struct Entry {
    BlockTable table;
    ProfileRecord record;
    uint64_t counts_offset_bytes = 0;
    bool unsaved = false;
  };

  Entry& entry_of(const runtime::ShaderUse& shader);
  void write(std::string_view bytes, uint64_t offset_bytes);
  void give_up();

  std::mutex mutex_;
  std::string path_;
  os::File file_;
  uint64_t size_bytes_ = 0;
  std::map<Hash128, Entry> entries_;
  std::vector<Entry*> unsaved_;
};

}  // namespace scoria::observe
