// How the driver hands coverage to scoria-run: a file of records, one for each module. As in a profile, a record's
// counts come last and are kept up to date in place.

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace scoria::observe {

struct CoverageRecord {
  struct Line {
    uint64_t file = 0;    // in `files`
    uint64_t number = 0;  // 0: not known
  };
  struct Block {
    std::vector<Line> lines;           // that have code in it
    Line branch_line;                  // of its last instruction
    std::vector<uint64_t> successors;  // each once; the true side first, and a switch's default last
    uint64_t entered = 0;              // invocations
    uint64_t left = 0;                 // those that were not discarded on the way
  };
  struct Function {
    std::string name;
    Line line;
    uint64_t first_block = 0;
  };

  std::string identity;  // of the module
  std::vector<std::string> files;
  std::vector<Function> functions;
  std::vector<Block> blocks;  // in the module's order
};

// A record is its description followed by its counts.
std::string encode_description(const CoverageRecord& record);
std::string encode_counts(const CoverageRecord& record);

// Decodes the first record and advances `bytes` past it. Empty if the record is cut short or damaged.
std::optional<CoverageRecord> decode_coverage(std::string_view& bytes);

}  // namespace scoria::observe
