#include "compiler/routine/compilation.h"

#include <exception>
#include <utility>

#include "base/error.h"
#include "base/log.h"
#include "base/settings.h"
#include "compiler/jit/compiler.h"
#include "compiler/routine/code_cache.h"
#include "compiler/routine/disk_cache.h"
#include "compiler/routine/dump.h"
#include "observe/trace.h"
#include "platform/os/clock.h"

namespace scoria::routine {
namespace {

constexpr size_t kMemoryCacheBytes = size_t{8} << 20;

// Never destroyed, as a compile may be running when the process exits.
MemoryCache& memory_cache() {
  static auto* const cache = new MemoryCache(kMemoryCacheBytes);
  return *cache;
}

DiskCache disk_cache() { return DiskCache(settings().cache_folder); }

const char* purpose_text(jit::Entries entries) {
  if (entries == jit::Entries::SuspendsAndLoops) return ", to take over in a loop";
  return entries == jit::Entries::SuspendsAndYields ? ", to go on after a wait" : "";
}

// A missing compiler fails every routine, and one warning says it all.
void report_failure(const std::string& name, const char* reason) {
  static std::atomic<bool> warned = false;
  log(warned.exchange(true) ? LogLevel::Info : LogLevel::Warn, LogTopic::Performance,
      "%s stays in the interpreter or in quick code: %s", name.c_str(), reason);
}

}  // namespace

Compilation::Compilation(std::shared_ptr<const ir::Program> program, Hash128 fingerprint, jit::Entries entries,
                         Origin origin)
    : program_(std::move(program)),
      key_(hash128(&entries, sizeof entries, hash128(&fingerprint, sizeof fingerprint, jit::identity()))),
      entries_(entries),
      origin_(std::move(origin)) {}

void Compilation::publish(const SharedCode& code) {
  memory_cache().add(key_, code);
  if (origin_.pipeline_cache) origin_.pipeline_cache->add(key_, code->bytes());
  if (!settings().dump_folder.empty()) dump_routine(origin_.name, key_, *program_, *code);
  code_ = code;
  entry_.store(code->entry(), std::memory_order_release);
}

void Compilation::find_cached() {
  if (const SharedCode code = memory_cache().find(key_)) return publish(code);
  const CodeBytes kept = origin_.pipeline_cache ? origin_.pipeline_cache->find(key_) : nullptr;
  const std::vector<std::byte> bytes = kept ? *kept : disk_cache().find(key_);
  if (bytes.empty()) return;
  try {
    publish(std::make_shared<const jit::MachineCode>(bytes));
    log(LogLevel::Debug, "%s: machine code from the %s cache", origin_.name.c_str(), kept ? "pipeline" : "disk");
  } catch (const Error& error) {
    report_failure(origin_.name, error.what());
  }
}

void Compilation::compile() {
  observe::TraceSpan span("compile", origin_.name.c_str());
  const uint64_t start_ns = os::read_clock_ns(os::Clock::ThreadCpu);
  const std::string code = jit::compile({.program = program_.get(), .target = jit::host_target(), .entries = entries_});
  const std::span<const std::byte> bytes = std::as_bytes(std::span(code));
  span.add("instructions", program_->instruction_count());
  span.add("code_bytes", code.size());
  log(LogLevel::Debug, "%s: compiled %lu instructions to %zu bytes in %.1f ms%s", origin_.name.c_str(),
      program_->instruction_count(), code.size(),
      static_cast<double>(os::read_clock_ns(os::Clock::ThreadCpu) - start_ns) / os::kNsPerMs, purpose_text(entries_));
  // On disk first: the process may end as soon as the code has run.
  disk_cache().add(key_, bytes);
  publish(std::make_shared<const jit::MachineCode>(bytes));
}

void Compilation::run() noexcept {
  try {
    // Another pipeline or process may have compiled the same meanwhile.
    if (entry() == nullptr) find_cached();
    if (entry() == nullptr) compile();
  } catch (const std::exception& error) {
    report_failure(origin_.name, error.what());
  }
}

}  // namespace scoria::routine
