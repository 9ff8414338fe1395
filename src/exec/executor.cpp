#include "exec/executor.h"

#include <memory>

#include "base/error.h"
#include "exec/runner.h"
#include "raster/pass.h"

namespace scoria::exec {

raster::Pass& Executor::pass() {
  std::unique_ptr<raster::Pass>& pass = Runner::of(*this).pass_;
  if (pass == nullptr) pass = std::make_unique<raster::Pass>(workers_);
  return *pass;
}

void Executor::draw(const raster::DrawCommand& command) {
  Runner& runner = Runner::of(*this);
  if (!runner.in_pass()) fail_invalid("a draw needs a render pass");
  raster::FeedbackTargets* feedback = runner.feedback_ ? &*runner.feedback_ : nullptr;
  if (command.source == nullptr) [[likely]] {
    if (command.draw.range.count != 0 && command.draw.range.instance_count != 0) {
      runner.pass_->draw(command.draw, *job_, feedback);
    }
    return;
  }
  raster::for_each_draw(command, [&](const raster::Draw& draw) {
    if (!workers_.cancelled(*job_)) runner.pass_->draw(draw, *job_, feedback);
  });
}

void Executor::begin_feedback(const raster::FeedbackCommand& command) {
  finish_earlier_work();
  Runner::of(*this).feedback_.emplace().begin(command);
}

void Executor::end_feedback(const raster::FeedbackCommand& command) {
  finish_earlier_work();
  std::optional<raster::FeedbackTargets>& feedback = Runner::of(*this).feedback_;
  if (feedback) feedback->end(command);
  feedback.reset();
}

void Executor::finish_earlier_work() {
  Runner& runner = Runner::of(*this);
  if (runner.in_pass()) runner.pass_->flush();
  if (job_ == nullptr) runner.settle();
}

}  // namespace scoria::exec
