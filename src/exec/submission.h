#pragma once

#include <functional>
#include <vector>

#include "exec/timeline.h"

namespace scoria::exec {

class CommandList;
class Executor;

// One batch for a queue. Its parts happen in this order.
struct Submission {
  std::vector<SyncPoint> waits;
  std::vector<const CommandList*> lists;
  // Host work that takes its turn on the queue, such as a present. If it throws, the device is lost; once the device is
  // lost, it is destroyed without being called.
  std::function<void(Executor&)> action;
  std::vector<SyncPoint> signals;
};

}  // namespace scoria::exec
