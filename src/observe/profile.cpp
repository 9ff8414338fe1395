#include "observe/profile.h"

#include <utility>

#include "base/escape.h"
#include "base/log.h"

namespace scoria::observe {
namespace {

ProfileRecord describe(const runtime::ShaderUse& shader, const BlockTable& table) {
  const runtime::ShaderInfo& info = *shader.info;
  ProfileRecord record{runtime::identity_text(info), stage_name(info.stage),     info.entry_point,
                       shader.module_name.get(),     shader.pipeline_name.get(), info.entry_block_index};
  for (const BlockTable::Block& block : table.blocks()) {
    runtime::SourceLine source = runtime::locate(info, block.site);
    record.blocks.push_back(
        {block.index, std::move(source.function), std::move(source.file), source.line, std::move(source.text)});
  }
  return record;
}

}  // namespace

Profile::Profile(const std::string& path_prefix) : path_(path_prefix), file_(os::File::create_unique(path_)) {
  if (!file_) give_up();
}

Profile::Entry& Profile::entry_of(const runtime::ShaderUse& shader) {
  if (const auto found = entries_.find(shader.info->identity); found != entries_.end()) return found->second;
  Entry entry{BlockTable(*shader.info)};
  entry.record = describe(shader, entry.table);
  std::string bytes = encode_description(entry.record);
  entry.counts_offset_bytes = size_bytes_ + bytes.size();
  bytes += encode_counts(entry.record);
  write(bytes, size_bytes_);
  size_bytes_ += bytes.size();
  return entries_.emplace(shader.info->identity, std::move(entry)).first->second;
}

void Profile::add(const runtime::ShaderUse& shader, std::span<const runtime::RunCount> counts) {
  const std::lock_guard lock(mutex_);
  Entry& entry = entry_of(shader);
  entry.table.add(*shader.info, counts);
  ++entry.record.commands;
  if (!std::exchange(entry.unsaved, true)) unsaved_.push_back(&entry);
}

void Profile::save() {
  const std::lock_guard lock(mutex_);
  for (Entry* entry : unsaved_) {
    const std::span<const BlockTable::Block> blocks = entry->table.blocks();
    for (size_t i = 0; i < blocks.size(); ++i) entry->record.blocks[i].metrics = blocks[i].metrics;
    write(encode_counts(entry->record), entry->counts_offset_bytes);
    entry->unsaved = false;
  }
  unsaved_.clear();
}

void Profile::write(std::string_view bytes, uint64_t offset_bytes) {
  if (file_ && !file_.write_at(bytes, offset_bytes)) give_up();
}

void Profile::give_up() {
  const char* reason = os::last_error();
  file_ = os::File();
  log(LogLevel::Warn, "cannot write the profile to %s: %s", quoted_text(path_).c_str(), reason);
}

}  // namespace scoria::observe
