#pragma once

#include <atomic>
#include <memory>

#include "compiler/jit/request.h"
#include "compiler/routine/background.h"
#include "compiler/routine/memory_cache.h"
#include "compiler/routine/routine.h"

namespace scoria::routine {

// The machine code of one program, from a cache or else from the compiler. Thread-safe.
class Compilation : public BackgroundTask {
 public:
  Compilation(std::shared_ptr<const ir::Program> program, Hash128 fingerprint, jit::Entries entries, Origin origin);

  // Looks in memory, in the pipeline cache and on disk, on the calling thread.
  void find_cached();

  // Null until there is code, and for ever if the compiler failed.
  ir::EntryPoint entry() const { return entry_.load(std::memory_order_acquire); }

 private:
  void run() noexcept override;
  void compile();
  void publish(const SharedCode& code);

  std::shared_ptr<const ir::Program> program_;
  Hash128 key_;
  jit::Entries entries_;
  Origin origin_;
  SharedCode code_;
  std::atomic<ir::EntryPoint> entry_ = nullptr;
};

}  // namespace scoria::routine
