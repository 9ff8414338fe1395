#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "base/arena.h"
#include "exec/engine_parts.h"
#include "exec/executor.h"
#include "exec/job_record.h"
#include "exec/queue.h"
#include "exec/shader_counts.h"
#include "observe/query_ledger.h"
#include "observe/trace.h"
#include "raster/draw.h"

namespace scoria::exec {

// Runs the commands of one queue, and holds the state that lasts from one command to the next.
class Runner : public Executor {
 public:
  Runner(Engine::Parts& engine, runtime::Workers& workers, QueueIdentity identity);
  ~Runner();

  static Runner& of(Executor& executor) { return static_cast<Runner&>(executor); }

  // False if it was cut short; the loss of the device has then been declared, unless the queue is being destroyed.
  bool run(const Submission& submission) noexcept;
  // After that.
  Checkpoints checkpoints() const { return stopped_at_.value_or(Checkpoints{checkpoint_, checkpoint_}); }

  // The rest is for commands of kind Control.

  void run_list(const CommandList& list);
  Engine::Parts& engine() const { return engine_; }
  // Nothing that the application could see may be done once this holds.
  bool cancelled() const { return workers().any_cancelled(); }

  void set_checkpoint(const void* marker) { checkpoint_ = marker; }
  observe::LabelStack& labels() { return labels_; }
  observe::LabelStack& queue_labels() { return queue_labels_; }
  void set_instrumentation(observe::Instrumentation* target) { shader_counts_.set_instrumentation(target); }
  // Conditional rendering.
  void set_discarding(bool discarding) { discarding_ = discarding; }

  void begin_query(const observe::QueryRef& query) { queries_.begin(query); }
  void end_query(const observe::QueryRef& query);
  void write_timestamp(observe::QuerySet& set, uint32_t query);

 private:
  friend class Executor;

  bool in_pass() const;
  uint32_t view_count() const;
  void run_submission(const Submission& submission);
  void run_work(const Command& command);
  JobRecord& start_job(const Command& command);
  void run_traced(const Command& command);
  void settle();
  void stop(const char* failure) noexcept;
  observe::FaultPlace place_of(const JobRecord* job) const;

  Engine::Parts& engine_;
  QueueIdentity identity_;
  std::unique_ptr<raster::Pass> pass_;
  std::optional<raster::FeedbackTargets> feedback_;
  bool discarding_ = false;

  uint64_t submission_count_ = 0;
  const CommandList* list_ = nullptr;

  // Jobs whose work may not have finished, or whose counts have not been passed on.
  uint64_t job_count_ = 0;
  Arena jobs_;
  const JobRecord* oldest_unsettled_job_ = nullptr;
  JobRecord pass_job_;  // of the command that began the render pass
  bool has_counts_ = false;
  observe::QueryLedger queries_;
  ShaderCounts shader_counts_;

  observe::Checkpoint checkpoint_;
  std::optional<Checkpoints> stopped_at_;
  observe::LabelStack labels_;
  observe::LabelStack queue_labels_;

  bool tracing_;
  observe::Track track_ = 0;
  std::optional<observe::TraceSpan> pass_span_;
};

}  // namespace scoria::exec
