#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <span>
#include <string_view>

#include "base/function_ref.h"
#include "rays/build/parallel.h"

namespace scoria {
class Arena;
}

namespace scoria::compute {
struct Grid;
class Kernel;
}  // namespace scoria::compute

namespace scoria::observe {
struct DeclaredAccess;
struct DeclaredAccesses;
struct DeclaredBarrier;
class Instrumentation;
struct QueryRef;
class QuerySet;
}  // namespace scoria::observe

namespace scoria::raster {
struct AttachmentClear;
struct DrawCommand;
struct FeedbackCommand;
struct Rendering;
}  // namespace scoria::raster

namespace scoria::rays {
class Program;
}

namespace scoria::runtime {
class Batch;
}

namespace scoria::spirv {
struct Resources;
}

namespace scoria::exec {

struct Command;
class CommandList;
class Event;
struct Sequence;

// A queue has two stacks of debug labels: that of vkCmd*Label*, and that of vkQueue*Label*.
enum class LabelScope : uint8_t { CommandBuffer, Queue };

// All that a command can do when its queue runs it. A new kind of command adds a member here.
//
// Threading: a command or a submission's action may use the executor only during its own call, on the calling thread.
// That is the queue's thread or one that waits for the queue, and it may differ from one submission to the next. Two
// commands of one queue never run at once.
//
// Order: work may still be queued when the member that started it returns, and runs side by side with that of other
// commands. It has finished after barrier() and at the end of the submission. So all that an argument points to must
// live as long as the command list; the argument itself need not, unless its member says so.
//
// Errors: an exception loses the device, with its text in the report. After a loss or a shader's fault no further
// command starts, waits return at once, and no event, marker or timestamp is written.
class Executor {
 public:
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;

  // Work. Each member is for commands of the CommandKind that it names.

  // BeginPass and EndPass. `rendering` must live as long as the command list.
  virtual void begin_rendering(const raster::Rendering& rendering) = 0;
  virtual void end_rendering() = 0;
  // Draw. It throws Error outside a render pass.
  virtual void draw(const raster::DrawCommand& command) = 0;
  // ClearAttachments. It throws Error outside a render pass.
  virtual void clear_attachment(const raster::AttachmentClear& clear) = 0;
  // Dispatch. `kernel` and `resources` must live as long as the command list.
  virtual void dispatch(const compute::Kernel& kernel, const compute::Grid& grid,
                        const spirv::Resources& resources) = 0;
  // Transfer. Calls `add_tasks` before it returns, with the batch to pass to the functions of transfer/.
  virtual void transfer(FunctionRef<void(runtime::Batch&)> add_tasks) = 0;
  // Transfer: returns when the query is available.
  virtual void wait_for_query(const observe::QuerySet& set, uint32_t query) = 0;
  // Trace. `program` and `resources` must live as long as the command list.
  virtual void trace_rays(const rays::Program& program, const VkTraceRaysIndirectCommand2KHR& command,
                          const spirv::Resources& resources) = 0;
  // Build. Calls `work` before it returns, with the means to share that among the workers.
  virtual void build(FunctionRef<void(rays::ParallelFor)> work) = 0;
  // Build: makes the query available, with that result.
  virtual void write_query(observe::QuerySet& set, uint32_t query, uint64_t value) = 0;
  // Build, and only under SCORIA_CHECK=hazards: the command has made that access.
  virtual void note_access(const observe::DeclaredAccess& access) = 0;

  // These two are for a command that was recorded with CommandList::record_decoder.

  // Memory that lasts until the decoded commands have finished. To bound it, a call may wait for those so far and free
  // all that came from it.
  virtual Arena& decoding_arena() = 0;
  // Runs the chain of commands that `decode` gives. Reports name the sequence, if there is one, for their faults and
  // for an exception from `decode`; it must be in decoding_arena(). False if no further command would start.
  virtual bool run_decoded(const Sequence* sequence, FunctionRef<const Command*()> decode) = 0;

  // The rest is for commands of kind Control, and for the action of a submission.

  // Returns when all earlier work has finished and its results are in memory. Inside a render pass, that flushes it.
  virtual void barrier() = 0;

  // Each of these starts with a barrier.
  virtual void set_event(Event& event, bool is_set) = 0;
  // Blocks the queue until the event is set. Its list must have been told, with CommandList::note_event_wait.
  virtual void wait_for_event(const Event& event) = 0;
  virtual void write_marker(uint32_t& destination, uint32_t marker) = 0;
  virtual void write_timestamp(observe::QuerySet& set, uint32_t query) = 0;
  virtual void begin_transform_feedback(const raster::FeedbackCommand& command) = 0;
  virtual void end_transform_feedback(const raster::FeedbackCommand& command) = 0;

  // A query counts the work that starts between its beginning and its end. Neither flushes a render pass.
  virtual void begin_query(const observe::QueryRef& query) = 0;
  virtual void end_query(const observe::QueryRef& query) = 0;
  virtual void reset_queries(observe::QuerySet& set, uint32_t first, uint32_t count) = 0;

  // State that applies to the commands that follow, in this list and in those after it.

  // Conditional rendering: while this is on, commands of kind Draw, Dispatch and ClearAttachments are skipped.
  virtual void set_discarding(bool discarding) = 0;
  virtual void set_checkpoint(const void* marker) = 0;
  // Null ends it. Record it with CommandList::set_instrumentation, which also numbers the results.
  virtual void set_instrumentation(observe::Instrumentation* instrumentation) = 0;
  // The text is copied.
  virtual void begin_label(LabelScope scope, std::string_view text) = 0;
  virtual void end_label(LabelScope scope) = 0;
  virtual void insert_label(LabelScope scope, std::string_view text) = 0;

  // Only under SCORIA_CHECK=hazards. The second starts with a barrier; with events, it describes the wait for them.
  virtual void declare_accesses(const observe::DeclaredAccesses& accesses) = 0;
  virtual void declare_barrier(const observe::DeclaredBarrier& declared, std::span<const Event* const> events) = 0;

  // Runs the commands of another list as if they stood here. Record it with CommandList::record_secondary.
  virtual void execute(const CommandList& list) = 0;

 protected:
  Executor() = default;
  ~Executor() = default;
};

}  // namespace scoria::exec
