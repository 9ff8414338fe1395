#include "compiler/routine/quick_tier.h"

#include <exception>
#include <utility>

#include "base/log.h"
#include "base/settings.h"
#include "compiler/routine/dump.h"
#include "observe/trace.h"
#include "platform/os/clock.h"

namespace scoria::routine {

QuickTier::QuickTier(const ir::Program& program, const interp::Interpreter& interpreter, std::string name)
    : program_(program), interpreter_(interpreter), name_(std::move(name)) {}

void QuickTier::make() {
  observe::TraceSpan span("quick code", name_.c_str());
  const uint64_t start_ns = os::read_clock_ns(os::Clock::ThreadCpu);
  const jit::MachineCode& made = code_.emplace(program_, interpreter_).code();
  span.add("instructions", program_.instruction_count());
  span.add("code_bytes", made.bytes().size());
  log(LogLevel::Debug, "%s: made %zu bytes of quick code of %lu instructions in %.2f ms", name_.c_str(),
      made.bytes().size(), program_.instruction_count(),
      static_cast<double>(os::read_clock_ns(os::Clock::ThreadCpu) - start_ns) / os::kNsPerMs);
  if (!settings().dump_folder.empty()) dump_routine("quick " + name_, ir::fingerprint(program_), program_, made);
}

const jit::QuickCode* QuickTier::code() noexcept {
  if (!was_tried_.load(std::memory_order_acquire)) {
    const std::lock_guard lock(mutex_);
    try {
      if (!was_tried_.load(std::memory_order_relaxed)) make();
    } catch (const std::exception& error) {
      log(LogLevel::Info, LogTopic::Performance, "%s gets no quick code: %s", name_.c_str(), error.what());
    }
    was_tried_.store(true, std::memory_order_release);
  }
  return code_ ? &*code_ : nullptr;
}

}  // namespace scoria::routine
