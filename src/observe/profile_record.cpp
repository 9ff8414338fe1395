#include "observe/profile_record.h"

namespace scoria::observe {
namespace {

struct Encoder {
  std::string bytes;

  void operator()(uint64_t number) { bytes.append(reinterpret_cast<const char*>(&number), sizeof number); }
  void operator()(const std::string& text) {
    (*this)(text.size());
    bytes += text;
  }
  void operator()(const std::vector<ProfileRecord::Block>& blocks) { (*this)(blocks.size()); }
};

struct Decoder {
  std::string_view bytes;
  bool cut_short = false;

  std::string_view take(uint64_t size_bytes) {
    cut_short = cut_short || size_bytes > bytes.size();
    if (cut_short) return {};
    const std::string_view taken = bytes.substr(0, size_bytes);
    bytes.remove_prefix(size_bytes);
    return taken;
  }
  uint64_t take_number() {
    uint64_t number = 0;
    take(sizeof number).copy(reinterpret_cast<char*>(&number), sizeof number);
    return number;
  }

  void operator()(uint64_t& number) { number = take_number(); }
  void operator()(std::string& text) { text = take(take_number()); }
  void operator()(std::vector<ProfileRecord::Block>& blocks) {
    const uint64_t count = take_number();
    cut_short = cut_short || count > bytes.size() / sizeof(MetricValues);
    if (!cut_short) blocks.resize(count);
  }
};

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
  Encoder encoder;
  visit_description(record, encoder);
  return encoder.bytes;
}

std::string encode_counts(const ProfileRecord& record) {
  Encoder encoder;
  visit_counts(record, encoder);
  return encoder.bytes;
}

std::optional<ProfileRecord> decode_record(std::string_view& bytes) {
  Decoder decoder{bytes};
  ProfileRecord record;
  visit_description(record, decoder);
  visit_counts(record, decoder);
  if (decoder.cut_short) return std::nullopt;
  bytes = decoder.bytes;
  return record;
}

}  // namespace scoria::observe
