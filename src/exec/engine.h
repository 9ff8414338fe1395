#pragma once

#include <cstdint>
#include <memory>

#include "runtime/allocations.h"

namespace scoria::exec {

// All that executes for one device: its threads, its watchdog, and whether it is lost. It must outlive its queues.
class Engine {
 public:
  Engine();
  ~Engine();

  // Device memory that may be used through buffer device addresses must be in here for as long as it lives.
  runtime::AllocationTable& allocations() { return allocations_; }

  bool lost() const;

  // See exec/engine_parts.h.
  class Parts;
  Parts& parts() const { return *parts_; }

 private:
  runtime::AllocationTable allocations_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace scoria::exec
