#pragma once

#include "observe/job.h"
#include "observe/workers.h"

namespace scoria::raster {
class Pass;
}

namespace scoria::exec {

class Runner;

// What a running command may use. Each queue has one.
class Executor {
 public:
  observe::Workers& workers() const { return workers_; }

  // Of the running command, unless that is of kind Control.
  const observe::Job& job() const { return *job_; }

  // The queue's renderer, kept from one render pass to the next.
  raster::Pass& pass();

  // Returns when all earlier commands have finished. Inside a render pass, that flushes it.
  void finish_earlier_work();

 private:
  friend class Runner;
  explicit Executor(observe::Workers& workers) : workers_(workers) {}

  observe::Workers& workers_;
  const observe::Job* job_ = nullptr;
};

}  // namespace scoria::exec
