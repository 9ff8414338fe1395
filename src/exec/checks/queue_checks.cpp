#include "exec/checks/queue_checks.h"

#include <algorithm>
#include <utility>

#include "exec/checks/draw_reads.h"
#include "exec/event.h"
#include "exec/internal/descriptions.h"
#include "raster/rendering.h"

namespace scoria::exec {
namespace {

constexpr size_t kMaxPendingJobs = 256;

VkImageAspectFlags aspects_written_by(const raster::DepthStencilState& state) {
  const auto writes_stencil = [&](raster::Face face) {
    const raster::StencilOps& ops = state.stencil_ops[face];
    return state.stencil_write_mask[face] != 0 &&
           (ops.fail != VK_STENCIL_OP_KEEP || ops.pass != VK_STENCIL_OP_KEEP || ops.depth_fail != VK_STENCIL_OP_KEEP);
  };
  VkImageAspectFlags aspects = VK_IMAGE_ASPECT_COLOR_BIT;
  if (state.depth_test && state.depth_write) aspects |= VK_IMAGE_ASPECT_DEPTH_BIT;
  if (state.stencil_test && (writes_stencil(raster::kFront) || writes_stencil(raster::kBack)))
    aspects |= VK_IMAGE_ASPECT_STENCIL_BIT;
  return aspects;
}

}  // namespace

QueueChecks::QueueChecks(observe::HazardTracker* hazards, uint32_t worker_count)
    : hazards_(hazards), worker_count_(worker_count) {
  observe::read_suppressions();
  if (hazards_ != nullptr) queue_ = hazards_->add_queue();
}

void QueueChecks::note_submits(size_t count) const {
  if (hazards_ != nullptr) hazards_->note_submits(queue_, count);
}

void QueueChecks::begin_submission(const Submission& submission) {
  numberings_.clear();
  if (hazards_ == nullptr) return;
  hazards_->begin_submission(queue_);
  for (const SyncPoint& wait : submission.waits) {
    hazards_->wait(queue_, wait.timeline->is_shared() ? nullptr : &wait.timeline->history, wait.value, wait.stages);
  }
}

void QueueChecks::end_submission(const Submission& submission, Timeline& finished) {
  if (hazards_ == nullptr) return;
  if (submission.action) hazards_->present(queue_);
  for (const SyncPoint& signal : submission.signals)
    hazards_->signal(queue_, signal.timeline->history, signal.value, false);
  hazards_->signal(queue_, finished.history, finished.value() + 1, true);
  hazards_->end_submission(queue_);
}

// A list may run again, and then starts over.
uint64_t QueueChecks::number_of(const Command& command, const CommandList& list) {
  Numbering& numbering = numberings_[&list];
  // Each part of a decoder asks again.
  if (command.is_decoder && numbering.next == command.next && !numbering.counts.empty()) {
    return numbering.counts[command.kind];
  }
  for (;;) {
    if (numbering.next == nullptr) numbering = {list.first()};
    const Command* counted = std::exchange(numbering.next, numbering.next->next);
    const uint64_t number = ++numbering.counts[counted->kind];
    if (counted == &command) return number;
  }
}

bool QueueChecks::follows(const JobRecord& job) const {
  const auto has_probes = [](const runtime::ShaderUse* shader) {
    return shader != nullptr && shader->info->probes != nullptr;
  };
  // Work outside a pass runs in order, so that the results of a program with a hazard do not vary.
  const bool is_draw = job.command->kind == CommandKind::Draw;
  return hazards_ != nullptr || !is_draw || job.shaders == nullptr ||
         std::ranges::any_of(job.shaders->stages, has_probes);
}

void QueueChecks::start_job(JobRecord& job, observe::FaultPlace place) {
  auto command =
      std::make_shared<observe::CheckedCommand>(observe::CheckedCommand{job.command->name, std::move(place)});
  command->place.command =
      describe_command(*job.command, *job.list, number_of(*job.command, *job.list)) + describe_sequence(job);
  if (job.list->name != nullptr) command->buffer_name = job.list->name->get();
  bool has_probes = false;
  if (job.shaders != nullptr) command->shaders.resize(job.shaders->slot_count());
  for (uint32_t slot = 0; slot < command->shaders.size(); ++slot) {
    const runtime::ShaderUse* shader = job.shaders->at(slot);
    if (shader == nullptr) continue;
    command->shaders[slot] = *shader;
    has_probes |= shader->info->probes != nullptr;
  }
  PendingJob pending{command,
                     has_probes ? std::make_unique<CommandProbes>(command, worker_count_, shadow_pool_) : nullptr};
  pending.is_in_pass = !is_batched(job.command->kind);
  job.probes = pending.probes.get();
  if (hazards_ != nullptr) take_declared_accesses(job.command->kind, pending);
  pending_.push_back(std::move(pending));
}

void QueueChecks::take_declared_accesses(CommandKind kind, PendingJob& job) {
  if (kind == CommandKind::BeginPass) attachments_ = declared_;
  const bool is_end = kind == CommandKind::EndPass;
  for (const observe::DeclaredAccess& access : is_end ? attachments_ : declared_) {
    if (access.is_at_end != is_end || (access.only_if_written != 0 && (access.only_if_written & written_aspects_) == 0))
      continue;
    job.footprints.push_back({access.type, observe::ByteSet(access.bytes)});
  }
  declared_ = {};
  if (!job.is_in_pass) return;
  job.pass = pass_;
  job.subpass = subpass_;
}

void QueueChecks::note_draw(const raster::DrawCommand& command) {
  if (hazards_ == nullptr) return;
  add_draw_reads(command, pending_.back().footprints);
  const raster::GraphicsState& state = *command.draw.bindings.state;
  if (!state.rasterization.discard) written_aspects_ |= aspects_written_by(state.depth_stencil);
}

void QueueChecks::note_access(const observe::DeclaredAccess& access) {
  pending_.back().footprints.push_back({access.type, observe::ByteSet(access.bytes)});
}

void QueueChecks::note_clear(uint32_t attachment) {
  written_aspects_ |= attachment == raster::kDepthAttachment     ? VK_IMAGE_ASPECT_DEPTH_BIT
                      : attachment == raster::kStencilAttachment ? VK_IMAGE_ASPECT_STENCIL_BIT
                                                                 : VK_IMAGE_ASPECT_COLOR_BIT;
}

bool QueueChecks::wants_flush() const {
  if (pending_.empty()) return false;
  const PendingJob& last = pending_.back();
  return pending_.size() >= kMaxPendingJobs || !last.is_in_pass ||
         (last.probes != nullptr && last.probes->finds_races());
}

void QueueChecks::retire() {
  for (PendingJob& job : pending_) {
    if (job.probes != nullptr) std::exchange(job.probes, nullptr)->finish(job.footprints);
    if (job.footprints.empty()) continue;
    for (observe::Footprint& footprint : job.footprints) {
      footprint.command = job.command;
      footprint.pass = job.pass;
      footprint.subpass = job.subpass;
    }
    hazards_->add_command(queue_, std::exchange(job.footprints, {}));
  }
  pending_.clear();
}

void QueueChecks::declare_accesses(const observe::DeclaredAccesses& declared) {
  declared_ = declared.accesses;
  if (declared.begins == observe::PassPosition::Unchanged) return;
  if (declared.begins == observe::PassPosition::FirstSubpass) ++pass_;
  ++subpass_;
  written_aspects_ = 0;
}

void QueueChecks::declare_barrier(const observe::DeclaredBarrier& barrier, std::span<const Event* const> events,
                                  observe::FaultPlace place) {
  std::optional<uint64_t> event_time;
  for (const Event* event : events) event_time = std::max(event_time.value_or(0), event->set_time.load());
  place.command = barrier.command_name;
  const auto command =
      std::make_shared<observe::CheckedCommand>(observe::CheckedCommand{barrier.command_name, std::move(place)});
  if (barrier.access == nullptr) return hazards_->barrier(queue_, barrier.dependencies, command, event_time);
  hazards_->add_command(queue_, {{barrier.access->type, observe::ByteSet(barrier.access->bytes), command}});
}

}  // namespace scoria::exec
