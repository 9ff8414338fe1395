#include "launcher/coverage_report.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "base/text.h"
#include "observe/coverage_record.h"

namespace scoria::launcher {
namespace {

using observe::CoverageRecord;

using EdgeCounts = std::vector<std::vector<std::optional<uint64_t>>>;  // by block and successor

struct Branch {
  bool was_reached = false;
  std::vector<uint64_t> taken;
};

// All that is known of one source file. Each map starts with the line.
struct FileCoverage {
  std::map<uint64_t, uint64_t> lines;
  std::map<std::pair<uint64_t, std::string>, uint64_t> functions;
  std::map<std::pair<uint64_t, uint64_t>, Branch> branches;  // numbered within their line
};

// Only blocks are counted. The edges out of a block add up to what left it and those into one to what entered it, so
// the last unknown edge of either kind follows from the others.
EdgeCounts solve_edges(const CoverageRecord& module) {
  struct Sum {
    uint64_t total = 0;
    std::vector<std::optional<uint64_t>*> edges;
  };
  const size_t count = module.blocks.size();
  EdgeCounts edges(count);
  std::vector<Sum> sums(2 * count);
  for (size_t index = 0; index < count; ++index) {
    const CoverageRecord::Block& block = module.blocks[index];
    edges[index].resize(block.successors.size());
    sums[2 * index].total = block.entered;
    sums[2 * index + 1].total = block.left;
    for (size_t side = 0; side < block.successors.size(); ++side) {
      sums[2 * block.successors[side]].edges.push_back(&edges[index][side]);
      sums[2 * index + 1].edges.push_back(&edges[index][side]);
    }
  }
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (const Sum& sum : sums) {
      uint64_t rest = sum.total;
      std::vector<std::optional<uint64_t>*> unknown;
      for (std::optional<uint64_t>* edge : sum.edges) {
        rest -= std::min(rest, edge->value_or(0));
        if (!*edge) unknown.push_back(edge);
      }
      if (unknown.empty() || (unknown.size() > 1 && rest != 0)) continue;
      for (std::optional<uint64_t>* edge : unknown) *edge = rest;
      has_changed = true;
    }
  }
  return edges;
}

// LCOV has no escapes.
std::string without(std::string text, std::string_view characters) {
  std::ranges::replace_if(text, [&](char each) { return characters.find(each) != std::string_view::npos; }, '_');
  return text;
}

void add_module(const CoverageRecord& module, std::map<std::string, FileCoverage>& files) {
  const auto path_of = [&](const CoverageRecord::Line& line) {
    return without(std::filesystem::path(module.files[line.file]).lexically_normal(), "\r\n");
  };
  for (const CoverageRecord::Function& function : module.functions) {
    files[path_of(function.line)].functions[{function.line.number, without(function.name, ",\r\n")}] +=
        module.blocks[function.first_block].entered;
  }

  const EdgeCounts edges = solve_edges(module);
  std::map<std::pair<std::string, uint64_t>, uint64_t> most_entered;
  std::map<std::pair<std::string, uint64_t>, uint64_t> branches_in_line;
  for (size_t index = 0; index < module.blocks.size(); ++index) {
    const CoverageRecord::Block& block = module.blocks[index];
    for (const CoverageRecord::Line& line : block.lines) {
      uint64_t& most = most_entered[{path_of(line), line.number}];
      most = std::max(most, block.entered);
    }
    if (block.successors.size() < 2 || block.branch_line.number == 0) continue;
    const std::string path = path_of(block.branch_line);
    const uint64_t number = branches_in_line[{path, block.branch_line.number}]++;
    if (std::ranges::count(edges[index], std::optional<uint64_t>()) != 0) continue;
    Branch& branch = files[path].branches[{block.branch_line.number, number}];
    branch.was_reached |= block.left != 0;
    branch.taken.resize(std::max(branch.taken.size(), edges[index].size()));
    for (size_t side = 0; side < edges[index].size(); ++side) branch.taken[side] += *edges[index][side];
  }
  for (const auto& [place, count] : most_entered) files[place.first].lines[place.second] += count;
}

std::string function_records(const FileCoverage& file) {
  std::multiset<std::string> names;
  for (const auto& [function, count] : file.functions) names.insert(function.second);
  std::string places;
  std::string counts;
  size_t hit = 0;
  for (const auto& [function, count] : file.functions) {
    // Overloads must have names of their own.
    const auto& [line, shared_name] = function;
    const std::string name =
        names.count(shared_name) == 1 ? shared_name : format_text("%s:%lu", shared_name.c_str(), line);
    places += format_text("FN:%lu,%s\n", line, name.c_str());
    counts += format_text("FNDA:%lu,%s\n", count, name.c_str());
    hit += count != 0 ? 1 : 0;
  }
  return places + counts + format_text("FNF:%zu\nFNH:%zu\n", file.functions.size(), hit);
}

std::string branch_records(const FileCoverage& file) {
  std::string text;
  size_t found = 0;
  size_t hit = 0;
  for (const auto& [place, branch] : file.branches) {
    for (size_t side = 0; side < branch.taken.size(); ++side) {
      const std::string taken = branch.was_reached ? std::to_string(branch.taken[side]) : "-";
      text += format_text("BRDA:%lu,%lu,%zu,%s\n", place.first, place.second, side, taken.c_str());
      ++found;
      hit += branch.taken[side] != 0 ? 1 : 0;
    }
  }
  return text + format_text("BRF:%zu\nBRH:%zu\n", found, hit);
}

std::string line_records(const FileCoverage& file) {
  std::string text;
  size_t hit = 0;
  for (const auto& [line, count] : file.lines) {
    text += format_text("DA:%lu,%lu\n", line, count);
    hit += count != 0 ? 1 : 0;
  }
  return text + format_text("LF:%zu\nLH:%zu\n", file.lines.size(), hit);
}

}  // namespace

std::string lcov_text(const std::vector<std::string>& files) {
  std::map<std::string, CoverageRecord> modules;
  for (std::string_view bytes : files) {
    while (const std::optional<CoverageRecord> record = observe::decode_coverage(bytes)) {
      const auto [entry, is_new] = modules.try_emplace(record->identity, *record);
      std::vector<CoverageRecord::Block>& blocks = entry->second.blocks;
      for (size_t index = 0; !is_new && index < std::min(blocks.size(), record->blocks.size()); ++index) {
        blocks[index].entered += record->blocks[index].entered;
        blocks[index].left += record->blocks[index].left;
      }
    }
  }
  std::map<std::string, FileCoverage> sources;
  for (const auto& [identity, module] : modules) add_module(module, sources);

  std::string text;
  for (const auto& [path, file] : sources) {
    if (path.empty() || file.lines.empty()) continue;
    text += "TN:\nSF:" + path + "\n" + function_records(file) + branch_records(file) + line_records(file) +
            "end_of_record\n";
  }
  return text;
}

}  // namespace scoria::launcher
