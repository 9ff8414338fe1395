#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "exec/checks/command_probes.h"
#include "exec/internal/job_record.h"
#include "exec/submission.h"
#include "observe/checks/hazard_tracker.h"
#include "raster/draw.h"

namespace scoria::exec {

class Event;

// A queue's part in the checks, printing and poison. It exists only if one of them is on, and then the Runner tells it
// of all that it does.
class QueueChecks {
 public:
  // `hazards` is null unless those are checked.
  QueueChecks(observe::HazardTracker* hazards, uint32_t worker_count);

  // Any thread may call this one, for submissions that are about to be queued.
  void note_submits(size_t count) const;

  void begin_submission(const Submission& submission);
  // After its commands have been retired, and before its signals. `finished` counts the queue's submissions.
  void end_submission(const Submission& submission, Timeline& finished);

  // If not, it need not be started.
  bool follows(const JobRecord& job) const;
  // `place` need not name the command. The job must stay in place until retire().
  void start_job(JobRecord& job, observe::FaultPlace place);
  // For the job that started last.
  void note_draw(const raster::DrawCommand& command);
  void note_access(const observe::DeclaredAccess& access);
  void note_clear(uint32_t attachment);
  // Whether the jobs so far should end before the next starts: to bound memory, and so that the results of a program
  // with a hazard do not vary.
  bool wants_flush() const;
  // Call when all jobs so far have ended. Prints and reports for each in turn.
  void retire();

  // These need SCORIA_CHECK=hazards. Earlier jobs must have been retired before a barrier.
  void declare_accesses(const observe::DeclaredAccesses& declared);
  void declare_barrier(const observe::DeclaredBarrier& barrier, std::span<const Event* const> events,
                       observe::FaultPlace place);

 private:
  struct PendingJob {
    std::shared_ptr<const observe::CheckedCommand> command;
    std::unique_ptr<CommandProbes> probes;
    std::vector<observe::Footprint> footprints;
    bool is_in_pass = false;
    uint64_t pass = 0;
    uint64_t subpass = 0;
  };

  // How far into a list the commands have been numbered.
  struct Numbering {
    const Command* next = nullptr;
    std::map<CommandKind, uint64_t> counts;
  };

  uint64_t number_of(const Command& command, const CommandList& list);
  void take_declared_accesses(CommandKind kind, PendingJob& job);

  observe::HazardTracker* hazards_;
  uint32_t queue_ = 0;  // in the tracker
  uint32_t worker_count_;
  observe::ShadowPool shadow_pool_;
  std::vector<PendingJob> pending_;
  std::map<const CommandList*, Numbering> numberings_;

  std::span<const observe::DeclaredAccess> declared_;     // for the next job
  std::span<const observe::DeclaredAccess> attachments_;  // of the subpass
  VkImageAspectFlags written_aspects_ = 0;                // in the subpass
  uint64_t pass_ = 0;
  uint64_t subpass_ = 0;
};

}  // namespace scoria::exec
