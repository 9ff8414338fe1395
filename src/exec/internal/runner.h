#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "base/arena.h"
#include "exec/checks/queue_checks.h"
#include "exec/executor.h"
#include "exec/internal/device_state.h"
#include "exec/internal/job_record.h"
#include "exec/internal/shader_counts.h"
#include "exec/queue.h"
#include "observe/query_tracker.h"
#include "observe/trace.h"
#include "raster/draw.h"
#include "raster/pass.h"
#include "rays/trace/tracer.h"
#include "runtime/address_lookup.h"
#include "runtime/batch.h"

namespace scoria::exec {

// The implementation of Executor: it runs the commands of one queue, and holds the state that lasts from one to the
// next. runner.cpp has the loop over the commands and the handling of faults; runner_commands.cpp has what they call.
//
// Each command that does work becomes a job. A job is retired once its work has finished: its counts go to the queries
// and the profile, and its record is freed.
class Runner final : public Executor {
 public:
  Runner(DeviceState& device, runtime::Workers& workers, const rays::LiveTables& tables, QueueIdentity identity);

  // False if it was cut short; the loss of the device has then been declared, unless the queue is being destroyed.
  // `finished` counts the queue's submissions.
  bool run(const Submission& submission, Timeline& finished) noexcept;
  // Any thread may call it, for submissions that are about to be queued.
  void note_submits(size_t count) const {
    if (checks_ != nullptr) checks_->note_submits(count);
  }
  // Not while run() is running.
  Checkpoints checkpoints() const { return stopped_at_.value_or(Checkpoints{checkpoint_, checkpoint_}); }

  void begin_rendering(const raster::Rendering& rendering) override;
  void end_rendering() override;
  void draw(const raster::DrawCommand& command) override;
  void clear_attachment(const raster::AttachmentClear& clear) override;
  void dispatch(const compute::Kernel& kernel, const compute::Grid& grid, const spirv::Resources& resources) override;
  void transfer(FunctionRef<void(runtime::Batch&)> add_tasks) override;
  void wait_for_query(const observe::QuerySet& set, uint32_t query) override;
  void trace_rays(const rays::Program& program, const VkTraceRaysIndirectCommand2KHR& command,
                  const spirv::Resources& resources) override;
  void build(FunctionRef<void(rays::ParallelFor)> work) override;
  void write_query(observe::QuerySet& set, uint32_t query, uint64_t value) override;
  void note_access(const observe::DeclaredAccess& access) override;

  Arena& decoding_arena() override;
  bool run_decoded(const Sequence* sequence, FunctionRef<const Command*()> decode) override;

  void barrier() override;
  void set_event(Event& event, bool is_set) override;
  void wait_for_event(const Event& event) override;
  void write_marker(uint32_t& destination, uint32_t marker) override;
  void write_timestamp(observe::QuerySet& set, uint32_t query) override;
  void begin_transform_feedback(const raster::FeedbackCommand& command) override;
  void end_transform_feedback(const raster::FeedbackCommand& command) override;

  void begin_query(const observe::QueryRef& query) override;
  void end_query(const observe::QueryRef& query) override;
  void reset_queries(observe::QuerySet& set, uint32_t first, uint32_t count) override;

  void set_discarding(bool discarding) override;
  void set_checkpoint(const void* marker) override;
  void set_instrumentation(observe::Instrumentation* instrumentation) override;
  void begin_label(LabelScope scope, std::string_view text) override;
  void end_label(LabelScope scope) override;
  void insert_label(LabelScope scope, std::string_view text) override;

  void declare_accesses(const observe::DeclaredAccesses& accesses) override;
  void declare_barrier(const observe::DeclaredBarrier& declared, std::span<const Event* const> events) override;

  void execute(const CommandList& list) override;

 private:
  // Nothing that the application could see may be done once this holds.
  bool cancelled() const { return workers_.any_cancelled(); }
  bool in_pass() const { return pass_ != nullptr && pass_->is_active(); }
  bool is_running(CommandKind kind) const { return job_ != nullptr && job_->command->kind == kind; }
  uint32_t view_count() const;
  observe::LabelStack& labels(LabelScope scope) { return scope == LabelScope::Queue ? queue_labels_ : labels_; }

  void run_submission(const Submission& submission);
  void bind_sparse(const Submission& submission);
  void run_job(const Command& command);
  void run_decoder(const Command& command);
  JobRecord& start_job(const Command& command);
  void run_traced(const Command& command);
  void retire_jobs();
  void stop(const char* failure, const runtime::BadAddress* bad_address = nullptr) noexcept;
  observe::FaultPlace place_of(const JobRecord* job) const;

  DeviceState& device_;
  runtime::Workers& workers_;
  QueueIdentity identity_;
  runtime::Batch batch_;
  runtime::AddressLookup addresses_;
  std::vector<rays::Tracer> tracers_;   // by worker
  std::unique_ptr<raster::Pass> pass_;  // made for the first render pass, and kept for its memory
  std::optional<raster::FeedbackTargets> feedback_;
  bool discarding_ = false;

  uint64_t submission_count_ = 0;
  const CommandList* list_ = nullptr;
  const JobRecord* job_ = nullptr;  // of the running command; null if that is of kind Control

  JobRecord decoder_;  // stands for the running command while that is a decoder; else it has no command
  Arena decoded_;      // what the jobs of decoders point to

  uint64_t job_count_ = 0;
  Arena jobs_;  // those that have not been retired
  const JobRecord* oldest_job_ = nullptr;
  JobRecord pass_job_;       // of the command that began the render pass, which lasts through the pass's flushes
  bool has_counts_ = false;  // some job that has not been retired counts for a query or a profile
  observe::QueryTracker queries_;
  ShaderCounts shader_counts_;
  std::unique_ptr<QueueChecks> checks_;  // null unless a check, printing or poison is on

  observe::Checkpoint checkpoint_;
  std::optional<Checkpoints> stopped_at_;
  observe::LabelStack labels_;
  observe::LabelStack queue_labels_;

  bool traces_commands_;
  observe::Track track_ = 0;
  std::optional<observe::TraceSpan> pass_span_;
};

}  // namespace scoria::exec
