#include "observe/profile_record.h"

#include "observe/record_coding.h"

namespace scoria::observe {
namespace {

template <typename Record, typename Visit>
void visit_description(Record& record, Visit& visit) {
  visit(record.identity);
  visit(record.stage);
  visit(record.entry_point);
  visit(record.module_name);
  visit(record.pipeline_name);
  visit(record.entry_block_index);
  visit(record.blocks);
  for (auto& block : record.blocks) {
    visit(block.index);
    visit(block.function);
    visit(block.file);
    visit(block.line);
    visit(block.text);
  }
}

template <typename Record, typename Visit>
void visit_counts(Record& record, Visit& visit) {
  visit(record.commands);
  for (auto& block : record.blocks) {
    for (auto& value : block.metrics) visit(value);
  }
}

}  // namespace

std::string encode_description(const ProfileRecord& record) {
  RecordEncoder encoder;
  visit_description(record, encoder);
  return encoder.bytes;
}

std::string encode_counts(const ProfileRecord& record) {
  RecordEncoder encoder;
  visit_counts(record, encoder);
  return encoder.bytes;
}

std::optional<ProfileRecord> decode_record(std::string_view& bytes) {
  RecordDecoder decoder{bytes};
  ProfileRecord record;
  visit_description(record, decoder);
  visit_counts(record, decoder);
  if (decoder.cut_short) return std::nullopt;
  bytes = decoder.bytes;
  return record;
}

}  // namespace scoria::observe
