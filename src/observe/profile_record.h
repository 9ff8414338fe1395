// How the driver hands a profile to scoria-run: a file of records, one for each shader. A record's counts come last
// and have a fixed size, so they are kept up to date in place and the file is whole however the program ends.

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "observe/metrics.h"

namespace scoria::observe {

struct ProfileRecord {
  struct Block {
    uint64_t index = 0;
    std::string function;
    std::string file;
    uint64_t line = 0;
    std::string text;
    MetricValues metrics{};
  };

  std::string identity;  // the same in every run, for the same module, entry point and specialisation
  std::string stage;
  std::string entry_point;
  std::string module_name;
  std::string pipeline_name;
  uint64_t entry_block_index = 0;
  uint64_t commands = 0;  // draws and dispatches
  std::vector<Block> blocks;
};

// A record is its description followed by its counts.
std::string encode_description(const ProfileRecord& record);
std::string encode_counts(const ProfileRecord& record);

// Decodes the first record and advances `bytes` past it. Empty if the record is cut short.
std::optional<ProfileRecord> decode_record(std::string_view& bytes);

}  // namespace scoria::observe
