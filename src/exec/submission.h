#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "exec/timeline.h"

namespace scoria::exec {

class CommandList;
class Executor;

// The work of one batch of vkQueueBindSparse.
class SparseBinds {
 public:
  virtual ~SparseBinds() = default;
  // If it throws, the device is lost.
  virtual void run() = 0;

  uint64_t bound_bytes = 0;
  uint64_t unbound_bytes = 0;
};

// One batch for a queue. Its parts happen in this order, each after the one before has finished.
struct Submission {
  std::vector<SyncPoint> waits;
  // They must stay alive and unchanged until the signals have happened or the device is lost.
  std::vector<const CommandList*> lists;
  std::unique_ptr<SparseBinds> sparse_binds;
  // Host work that must happen in queue order, such as a present. If it throws, the device is lost; once the device is
  // lost, it is destroyed without being called.
  std::function<void(Executor&)> action;
  std::vector<SyncPoint> signals;
};

}  // namespace scoria::exec
