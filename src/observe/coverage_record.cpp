#include "observe/coverage_record.h"

#include <algorithm>

#include "observe/record_coding.h"

namespace scoria::observe {
namespace {

template <typename Record, typename Visit>
void visit_description(Record& record, Visit& visit) {
  const auto visit_line = [&](auto& line) {
    visit(line.file);
    visit(line.number);
  };
  visit(record.identity);
  visit(record.files);
  for (auto& file : record.files) visit(file);
  visit(record.functions);
  for (auto& function : record.functions) {
    visit(function.name);
    visit_line(function.line);
    visit(function.first_block);
  }
  visit(record.blocks);
  for (auto& block : record.blocks) {
    visit(block.lines);
    for (auto& line : block.lines) visit_line(line);
    visit_line(block.branch_line);
    visit(block.successors);
    for (auto& successor : block.successors) visit(successor);
  }
}

template <typename Record, typename Visit>
void visit_counts(Record& record, Visit& visit) {
  for (auto& block : record.blocks) {
    visit(block.entered);
    visit(block.left);
  }
}

bool has_valid_indices(const CoverageRecord& record) {
  const auto is_line = [&](const CoverageRecord::Line& line) { return line.file < record.files.size(); };
  const auto is_block = [&](uint64_t index) { return index < record.blocks.size(); };
  const auto is_valid_function = [&](const CoverageRecord::Function& function) {
    return is_line(function.line) && is_block(function.first_block);
  };
  const auto is_valid_block = [&](const CoverageRecord::Block& block) {
    return std::ranges::all_of(block.lines, is_line) && is_line(block.branch_line) &&
           std::ranges::all_of(block.successors, is_block);
  };
  return std::ranges::all_of(record.functions, is_valid_function) && std::ranges::all_of(record.blocks, is_valid_block);
}

}  // namespace

std::string encode_description(const CoverageRecord& record) {
  RecordEncoder encoder;
  visit_description(record, encoder);
  return encoder.bytes;
}

std::string encode_counts(const CoverageRecord& record) {
  RecordEncoder encoder;
  visit_counts(record, encoder);
  return encoder.bytes;
}

std::optional<CoverageRecord> decode_coverage(std::string_view& bytes) {
  RecordDecoder decoder{bytes};
  CoverageRecord record;
  visit_description(record, decoder);
  visit_counts(record, decoder);
  if (decoder.cut_short || !has_valid_indices(record)) return std::nullopt;
  bytes = decoder.bytes;
  return record;
}

}  // namespace scoria::observe
