#include "observe/coverage.h"

#include <atomic>
#include <map>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "base/escape.h"
#include "base/log.h"
#include "base/settings.h"
#include "base/text.h"
#include "platform/os/file.h"
#include "platform/os/process.h"

namespace scoria::observe {
namespace {

// Asking the kernel for the process's id would cost more than a small draw.
constinit std::atomic<bool> may_have_forked = true;

class CoverageFile {
 public:
  // Never destroyed: a device may still be running when the process exits.
  static CoverageFile& of_process() {
    static auto* const file = new CoverageFile();
    return *file;
  }

  void add_module(const Hash128& hash, FunctionRef<CoverageRecord()> describe) {
    const std::lock_guard lock(mutex_);
    follow_fork();
    if (modules_.contains(hash)) return;
    CoverageRecord record = describe();
    record.identity = format_text("%016lx%016lx", hash.high, hash.low);
    Module& module = modules_.emplace(hash, Module{std::move(record)}).first->second;
    if (!module.record.files.empty()) append(module);
  }

  void add(const runtime::ShaderInfo& shader, std::span<const runtime::RunCount> counts) {
    const std::lock_guard lock(mutex_);
    follow_fork();
    const auto found = modules_.find(shader.module_hash);
    if (found == modules_.end() || found->second.record.files.empty()) return;
    Module& module = found->second;
    for (size_t index = 0; index < counts.size(); ++index) {
      CoverageRecord::Block& block = module.record.blocks[shader.runs[index].block_index];
      if (shader.runs[index].starts_block) block.entered += counts[index].invocations;
      if (index + 1 == counts.size() || shader.runs[index + 1].starts_block) block.left += counts[index].invocations;
    }
    if (!module.is_unsaved) unsaved_.push_back(&module);
    module.is_unsaved = true;
  }

  void save() {
    const std::lock_guard lock(mutex_);
    follow_fork();
    for (Module* module : unsaved_) {
      if (module->counts_offset_bytes == 0) append(*module);
      write(encode_counts(module->record), module->counts_offset_bytes);
      module->is_unsaved = false;
    }
    unsaved_.clear();
  }

 private:
  CoverageFile() {
    os::call_around_fork([] {}, [] { may_have_forked = true; });
  }

  struct Module {
    CoverageRecord record;
    uint64_t counts_offset_bytes = 0;  // 0: not in the file
    bool is_unsaved = false;
  };

  // Each process has a file of its own, and a child leaves its parent's counts to the parent.
  void follow_fork() {
    if (!may_have_forked.exchange(false, std::memory_order_relaxed) || process_ == os::process_id()) return;
    process_ = os::process_id();
    for (auto& [hash, module] : modules_) {
      for (CoverageRecord::Block& block : module.record.blocks) block.entered = block.left = 0;
      module.counts_offset_bytes = 0;
      module.is_unsaved = false;
    }
    unsaved_.clear();
    size_bytes_ = 0;
    path_ = settings().coverage_file;
    file_ = os::File::create_unique(path_);
    if (!file_) give_up();
  }

  void append(Module& module) {
    std::string bytes = encode_description(module.record);
    const size_t description_bytes = bytes.size();
    bytes += encode_counts(module.record);
    write(bytes, size_bytes_);
    module.counts_offset_bytes = size_bytes_ + description_bytes;
    size_bytes_ += bytes.size();
  }

  void write(std::string_view bytes, uint64_t offset_bytes) {
    if (file_ && !file_.write_at(bytes, offset_bytes)) give_up();
  }

  void give_up() {
    const char* reason = os::last_error();
    file_ = os::File();
    log(LogLevel::Warn, "cannot write the coverage to %s: %s", quoted_text(path_).c_str(), reason);
  }

  std::mutex mutex_;
  int process_ = 0;
  std::string path_;
  os::File file_;
  uint64_t size_bytes_ = 0;
  std::map<Hash128, Module> modules_;
  std::vector<Module*> unsaved_;
};

}  // namespace

void add_covered_module(const Hash128& module_hash, FunctionRef<CoverageRecord()> describe) {
  CoverageFile::of_process().add_module(module_hash, describe);
}

void add_coverage(const runtime::ShaderInfo& shader, std::span<const runtime::RunCount> counts) {
  CoverageFile::of_process().add(shader, counts);
}

void save_coverage() { CoverageFile::of_process().save(); }

}  // namespace scoria::observe
