#include "raster/pass.h"

#include <vector>

#include "base/bits.h"
#include "base/error.h"
#include "raster/mesh/draw_queue.h"
#include "raster/recent_plans.h"
#include "raster/renderer.h"
#include "raster/sample_expansion.h"
#include "raster/stage.h"

namespace scoria::raster {
namespace {

using runtime::Counter;

// Bound the memory of what is queued.
constexpr size_t kMaxQueuedCommands = 16384;
constexpr size_t kMaxQueuedBytes = size_t{16} << 20;

constexpr runtime::CounterMask kFragmentCounters =
    runtime::bit_of(Counter::SamplesPassed) | runtime::bit_of(Counter::FragmentInvocations) |
    runtime::bit_of(Counter::FragmentsRejectedEarly) | runtime::bit_of(Counter::FragmentLanes);

bool makes_fragments(const GraphicsState& state) {
  // Only multisampled coverage applies the sample mask by itself.
  return !state.rasterization.discard && (state.multisample.samples > 1 || (state.multisample.sample_mask & 1) != 0);
}

}  // namespace

struct Pass::Parts {
  explicit Parts(runtime::Workers& workers)
      : workers(workers), front_end(workers.count()), renderer(workers, front_end), meshes(workers, arena) {}

  void require_active() const {
    if (!is_active) fail_invalid("a command that needs a render pass instance runs outside one");
  }

  const DrawPlan& plan_for(const DrawBindings& bindings, const runtime::Job& job) {
    Stage* stage = bindings.stages[ShaderStage::Fragment];
    shader_key.resize(stage != nullptr ? stage->shader().key_words() : 0);
    if (!shader_key.empty()) stage->shader().read_key(*bindings.resources, shader_key);
    const bool counts = (job.wanted & kFragmentCounters) != 0;
    const DrawPlan*& plan = plans.slot(bindings.state, stage);
    if (plan == nullptr || !plan->suits(*bindings.state, stage, shader_key, counts)) {
      plan = arena.make<DrawPlan>(PlanContext{rendering, arena, shaderless_routines}, *bindings.state, stage,
                                  arena.copy(shader_key.data(), shader_key.size()), counts);
    }
    return *plan;
  }

  // The draw is a copy, as the commands may run, and their arena be reset, between two of its parts.
  void queue_meshes(const Draw draw, const runtime::Job& job) {
    const uint32_t total = mesh::Grid(workgroups_of(draw.range)).total();
    for_each_bit(std::max(rendering.view_mask, 1U), [&](uint32_t view) {
      for (uint32_t first = 0; first < total && !workers.cancelled(job);) {
        QueuedCommand command{.job = &job};
        if (makes_fragments(*draw.bindings.state)) command.plan = &plan_for(draw.bindings, job);
        first = meshes.prepare(command, draw, view, first);
        commands.push_back(command);
        run_if_full();
      }
    });
  }

  void run_if_full() {
    if (commands.size() >= kMaxQueuedCommands || arena.used_bytes() >= kMaxQueuedBytes) run(false);
  }

  void run(bool ends_pass) {
    meshes.launch(commands);
    renderer.run(commands, ends_pass);
    forget_commands();
  }

  void forget_commands() {
    commands.clear();
    plans.clear();
    arena.reset();
    front_end.reset();
    meshes.reset();
  }

  runtime::Workers& workers;
  SampleExpansion expansion;
  FrontEnd front_end;
  Renderer renderer;
  routine::Variants<> shaderless_routines;

  bool is_active = false;
  Rendering rendering;
  std::vector<QueuedCommand> commands;
  Arena arena;  // what the commands point to
  RecentPlans<DrawPlan> plans;
  std::vector<uint32_t> shader_key;
  mesh::DrawQueue meshes;
};

Pass::Pass(runtime::Workers& workers) : parts_(std::make_unique<Parts>(workers)) {}
Pass::~Pass() = default;

void Pass::begin(const Rendering& rendering, const runtime::Job& job) {
  parts_->forget_commands();
  parts_->rendering = rendering;
  if (rendering.rendered_samples > 1) parts_->expansion.apply(parts_->rendering, parts_->workers);
  parts_->renderer.begin(parts_->rendering, job);
  parts_->is_active = true;
}

bool Pass::is_active() const { return parts_->is_active; }
const Rendering& Pass::rendering() const { return parts_->rendering; }

void Pass::draw(const Draw& draw, const runtime::Job& job, FeedbackTargets* feedback) {
  parts_->require_active();
  if (draw.bindings.draws_meshes()) [[unlikely]] {
    return parts_->queue_meshes(draw, job);
  }
  // Filled in where it stays. To copy it just after its fields were written would wait for all earlier stores.
  QueuedCommand& command = parts_->commands.emplace_back();
  command.job = &job;
  parts_->front_end.prepare(command.geometry, draw, rendering().view_mask, feedback);
  if (command.geometry.batch_count == 0) {
    parts_->commands.pop_back();
  } else if (makes_fragments(*draw.bindings.state)) {
    command.plan = &parts_->plan_for(draw.bindings, job);
  }
  parts_->run_if_full();
}

void Pass::draw_copy(const Draw& draw, const runtime::Job& job, FeedbackTargets* feedback) {
  this->draw(*parts_->arena.make<Draw>(draw), job, feedback);
}

void Pass::clear(const AttachmentClear& clear, const runtime::Job& job) {
  parts_->require_active();
  const Attachment& attachment = parts_->rendering.attachments[clear.attachment];
  const PixelRect rect = PixelRect::of(clear.rect.rect).intersection(PixelRect::of(parts_->rendering.area));
  if (!attachment.is_used() || rect.is_empty()) return;
  const QueuedClear queued{clear.attachment, texture::pack_clear_value(*attachment.surface.format, clear.value), rect,
                           clear.rect.baseArrayLayer, clear.rect.layerCount};
  parts_->commands.push_back({.job = &job, .clear = parts_->arena.make<QueuedClear>(queued)});
  parts_->run_if_full();
}

void Pass::flush() {
  if (is_active()) parts_->run(false);
}

void Pass::end() {
  parts_->require_active();
  parts_->run(true);
  parts_->is_active = false;
}

}  // namespace scoria::raster
