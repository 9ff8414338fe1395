#pragma once

#include <functional>
#include <vector>

#include "exec/timeline.h"

namespace scoria::exec {

class CommandList;
class Executor;

// One batch for a queue. Its parts happen in this order, each after the one before has finished.
struct Submission {
  std::vector<SyncPoint> waits;
  // They must stay alive and unchanged until the signals have happened or the device is lost.
  std::vector<const CommandList*> lists;
  // Host work that must happen in queue order, such as a present. If it throws, the device is lost; once the device is
  // lost, it is destroyed without being called.
  std::function<void(Executor&)> action;
  std::vector<SyncPoint> signals;
};

}  // namespace scoria::exec
