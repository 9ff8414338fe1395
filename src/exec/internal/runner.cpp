#include "exec/internal/runner.h"

#include <exception>
#include <new>
#include <utility>

#include "base/assert.h"
#include "base/error.h"
#include "base/settings.h"
#include "base/text.h"
#include "compiler/jit/matrix/kernels.h"
#include "compiler/routine/sampling_routine.h"
#include "exec/internal/descriptions.h"
#include "observe/coverage.h"

namespace scoria::exec {
namespace {

// A render pass whose jobs and queries take this much memory is flushed, so that memory does not grow with its length.
constexpr size_t kMaxBookkeepingBytes = size_t{16} << 20;

// Generated commands obey it whatever they generate, but vkCmdTraceRaysKHR does not.
bool obeys_conditional_rendering(const Command& command) {
  const CommandKind kind = command.kind;
  return kind == CommandKind::Draw || kind == CommandKind::Dispatch || kind == CommandKind::ClearAttachments ||
         (kind == CommandKind::Trace && command.is_decoder);
}

std::string track_name(const QueueIdentity& queue, const char* suffix) {
  return format_text("queue %u.%u%s", queue.family, queue.index, suffix);
}

}  // namespace

Runner::Runner(DeviceState& device, runtime::Workers& workers, const rays::LiveTables& tables, QueueIdentity identity)
    : device_(device),
      workers_(workers),
      identity_(std::move(identity)),
      batch_(workers),
      addresses_(tables.memory),
      tracers_(workers.count(), rays::Tracer(tables)),
      shader_counts_(device.profile.get()),
      labels_(track_name(identity_, " command labels")),
      queue_labels_(track_name(identity_, " labels")),
      traces_commands_(observe::tracing() && settings().traces_commands) {
  workers.set_image_access_function(routine::run_image_access);
  workers.set_matrix_kernels(jit::matrix_kernels());
  for (uint32_t worker = 0; worker < workers.count(); ++worker) tracers_[worker].attach_to(workers.context(worker));
  if (settings().has_probes()) checks_ = std::make_unique<QueueChecks>(device.hazards.get(), workers.count());
  if (observe::tracing()) track_ = observe::new_track(track_name(identity_, ""));
}

bool Runner::run(const Submission& submission, Timeline& finished) noexcept {
  ++submission_count_;
  std::optional<observe::TraceSpan> span;
  try {
    if (observe::tracing() && !submission.lists.empty()) {
      span.emplace(track_, "submit", "submit", submission_arguments(identity_, submission_count_, submission));
    }
    if (checks_ != nullptr) checks_->begin_submission(submission);
    run_submission(submission);
    if (checks_ != nullptr) checks_->end_submission(submission, finished);
    if (!cancelled()) return true;
    stop(nullptr);
  } catch (const std::bad_alloc&) {
    stop("out of memory");
  } catch (const runtime::BadAddress& error) {
    stop(error.what(), &error);
  } catch (const std::exception& error) {
    stop(error.what());
  }
  return false;
}

void Runner::run_submission(const Submission& submission) {
  workers_.adopt_thread();
  batch_.note_pause();
  try {
    for (const CommandList* list : submission.lists) {
      execute(*list);
      if (in_pass() && !cancelled()) fail_invalid("a command buffer ends inside a render pass");
    }
  } catch (const std::exception&) {
    batch_.finish();  // the commands before the one that failed
    throw;
  }
  // After a fault, this lets the commands before it finish.
  barrier();
  if (submission.sparse_binds != nullptr && !cancelled()) bind_sparse(submission);
  if (submission.action && !cancelled()) submission.action(*this);
  if (device_.profile != nullptr) device_.profile->save();
  if (shader_counts_.has_coverage()) observe::save_coverage();
}

void Runner::bind_sparse(const Submission& submission) {
  std::optional<observe::TraceSpan> span;
  if (observe::tracing()) {
    span.emplace(track_, "bind", "vkQueueBindSparse", submission_arguments(identity_, submission_count_, submission));
    span->add("bound_bytes", submission.sparse_binds->bound_bytes);
    span->add("unbound_bytes", submission.sparse_binds->unbound_bytes);
  }
  submission.sparse_binds->run();
}

void Runner::execute(const CommandList& list) {
  const CommandList* caller = std::exchange(list_, &list);
  for (const Command* command = list.first(); command != nullptr && !cancelled(); command = command->next) {
    if (command->kind == CommandKind::Control) {
      command->run(*command, *this);
    } else if (!discarding_ || !obeys_conditional_rendering(*command)) {
      command->is_decoder ? run_decoder(*command) : run_job(*command);
    }
  }
  list_ = caller;
}

void Runner::run_job(const Command& command) {
  SCORIA_ASSERT(job_ == nullptr);
  job_ = &start_job(command);
  if (traces_commands_) [[unlikely]] {
    run_traced(command);
  } else {
    command.run(command, *this);
  }
  job_ = nullptr;
  const bool is_queued = in_pass() || is_batched(command.kind);
  const bool is_full = batch_.is_full() || jobs_.used_bytes() + queries_.pending_bytes() > kMaxBookkeepingBytes;
  if (traces_commands_ || !is_queued || is_full || (checks_ != nullptr && checks_->wants_flush())) barrier();
}

JobRecord& Runner::start_job(const Command& command) {
  const bool begins_pass = command.kind == CommandKind::BeginPass;
  if (begins_pass) {
    barrier();
    pass_job_ = {};
  }
  JobRecord& job = begins_pass ? pass_job_ : *jobs_.make<JobRecord>();
  job.index = job_count_++;
  job.shaders = command.shaders;
  job.command = decoder_.command != nullptr ? decoder_.command : &command;
  job.sequence = decoder_.sequence;
  job.list = list_;
  job.label = labels_.top();
  job.checkpoint = checkpoint_;
  begins_pass ? queries_.assign_to_totals(job) : queries_.assign(job);
  if (job.shaders != nullptr) shader_counts_.assign(job, jobs_);
  has_counts_ = has_counts_ || job.totals != nullptr || job.run_totals != nullptr;
  if (checks_ != nullptr && checks_->follows(job)) checks_->start_job(job, place_of(nullptr));
  if (oldest_job_ == nullptr) oldest_job_ = &job;
  return job;
}

void Runner::run_traced(const Command& command) {
  if (command.kind == CommandKind::BeginPass) pass_span_.emplace(track_, "pass", "render pass");
  {
    const observe::TraceSpan span(track_, trace_category(command.kind), job_->command->name, command_arguments(*job_));
    command.run(command, *this);
    // Commands that run side by side would have no times of their own.
    barrier();
  }
  if (command.kind == CommandKind::BeginPass && in_pass()) {
    const raster::Rendering& rendering = pass_->rendering();
    pass_span_->add("width", rendering.area.extent.width);
    pass_span_->add("height", rendering.area.extent.height);
  }
  if (command.kind == CommandKind::EndPass) pass_span_.reset();
}

void Runner::barrier() {
  batch_.finish();
  if (in_pass()) pass_->flush();
  // A running job still needs its record. run_job retires it.
  if (job_ == nullptr) retire_jobs();
}

// Call when all work so far has finished or been cancelled.
void Runner::retire_jobs() {
  SCORIA_ASSERT(job_ == nullptr);
  if (has_counts_) workers_.settle();
  has_counts_ = in_pass() && pass_job_.totals != nullptr;
  shader_counts_.retire();
  if (checks_ != nullptr) checks_->retire();
  if (cancelled()) return;  // the report needs the jobs
  if (queries_.retire()) device_.queries.notify();
  jobs_.reset();
  if (decoder_.command == nullptr) decoded_.reset();
  oldest_job_ = nullptr;
  if (!in_pass()) labels_.forget_ended();
  queue_labels_.forget_ended();
}

observe::FaultPlace Runner::place_of(const JobRecord* job) const {
  observe::FaultPlace place;
  place.queue = describe_queue(identity_, submission_count_);
  place.queue_labels = observe::label_path(queue_labels_.top());
  if (job != nullptr) place.command = describe_command(*job->command, *job->list) + describe_sequence(*job);
  place.labels = observe::label_path(job != nullptr ? job->label : labels_.top());
  place.checkpoint = job != nullptr ? job->checkpoint : checkpoint_;
  return place;
}

// `failure` is the reason if a command threw. Otherwise a shader faulted, on this queue or another.
void Runner::stop(const char* failure, const runtime::BadAddress* bad_address) noexcept {
  const std::optional<runtime::JobFault> fault = workers_.fault();
  const auto* blamed = static_cast<const JobRecord*>(fault ? fault->job : batch_.failed_job());
  const JobRecord* job = blamed != nullptr ? blamed : job_;
  if (job == nullptr && decoder_.command != nullptr) job = &decoder_;
  stopped_at_ = {blamed != nullptr ? blamed->checkpoint : checkpoint_,
                 oldest_job_ != nullptr ? oldest_job_->checkpoint : checkpoint_};
  if (fault) stopped_at_->finished = job->checkpoint;

  if (fault || failure != nullptr) {
    observe::Loss loss;
    try {
      loss = fault                    ? observe::describe_shader_fault(*fault, place_of(job), settings().timeout_ms)
             : bad_address != nullptr ? observe::describe_bad_address(*bad_address, place_of(job))
                                      : observe::describe_internal_fault(failure, place_of(job));
    } catch (const std::exception&) {
      loss.kind = fault ? fault->fault.kind : runtime::FaultKind::Internal;
    }
    observe::trace_instant(track_, "fault", "device lost", observe::TraceArguments().add("report", loss.report));
    device_.declare_loss(std::move(loss));
  }
  pass_span_.reset();
  labels_.end_spans();
  queue_labels_.end_spans();
}

}  // namespace scoria::exec
