#pragma once

#include "runtime/job.h"
#include "runtime/workers.h"

namespace scoria::raster {
class Pass;
struct DrawCommand;
struct FeedbackCommand;
}  // namespace scoria::raster

namespace scoria::exec {

// What a running command may use. Each queue has one: it is the part of its Runner that most commands need.
class Executor {
 public:
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;

  runtime::Workers& workers() const { return workers_; }

  // Of the running command, unless that is of kind Control.
  const runtime::Job& job() const { return *job_; }

  // The queue's renderer, kept from one render pass to the next.
  raster::Pass& pass();
  void draw(const raster::DrawCommand& command);
  void begin_feedback(const raster::FeedbackCommand& command);
  void end_feedback(const raster::FeedbackCommand& command);

  // Returns when all earlier commands have finished. Inside a render pass, that flushes it.
  void finish_earlier_work();

 private:
  friend class Runner;
  explicit Executor(runtime::Workers& workers) : workers_(workers) {}
  ~Executor() = default;

  runtime::Workers& workers_;
  const runtime::Job* job_ = nullptr;
};

}  // namespace scoria::exec
