#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>

#include "base/arena.h"
#include "base/debug_name.h"
#include "runtime/shader_info.h"

namespace scoria::observe {
class Instrumentation;
}

namespace scoria::exec {

class Executor;

// Decides which members of Executor a command may call, whether conditional rendering skips it, and how reports and
// traces count it.
enum class CommandKind : uint8_t {
  Draw,
  Dispatch,
  ClearAttachments,
  Transfer,
  Trace,  // of rays
  Build,  // or copy, of acceleration structures
  BeginPass,
  EndPass,
  Control,  // does no work that a trace should show: queries, markers, synchronisation, state
};

// Whether its work joins the queue's runtime::Batch, outside any render pass.
constexpr bool is_batched(CommandKind kind) {
  return kind == CommandKind::Dispatch || kind == CommandKind::Transfer || kind == CommandKind::Trace ||
         kind == CommandKind::Build;
}

struct Command {
  const Command* next = nullptr;
  void (*run)(const Command&, Executor&) = nullptr;
  const char* name = nullptr;  // of the entry point, for reports and traces
  const runtime::ShaderSet* shaders = nullptr;
  CommandKind kind = CommandKind::Control;
  bool is_decoder = false;    // see CommandList::record_decoder
  uint32_t result_index = 0;  // in the shader instrumentation object that was active, if any
};

// What a command buffer holds. A command carries all the state it uses, as values or as pointers to snapshots in
// arena() that never change afterwards, so nothing is bound at execution.
//
// Threading: one thread at a time may record or reset a list, and only while no queue has it. Running it changes
// nothing, so several queues may do that at once.
//
//   const auto regions = list.arena().copy(info.pRegions, info.regionCount);
//   list.record(CommandKind::Transfer, "vkCmdCopyBuffer", [=](Executor& executor) { executor.transfer(...); });
class CommandList {
 public:
  // The callbacks, if any, must outlive the list.
  explicit CommandList(const VkAllocationCallbacks* callbacks = nullptr) : arena_(callbacks) {}

  Arena& arena() { return arena_; }

  // `action` is called as action(Executor&) at each execution. It stays in place until the list is reset, so deferred
  // work may point to what it captures. If it throws, the device is lost with the exception's reason.
  template <typename Action>
  void record(CommandKind kind, const char* name, Action&& action) {
    record(kind, name, nullptr, std::forward<Action>(action));
  }

  // For commands that run shaders. `shaders` must live as long as the list.
  template <typename Action>
  void record(CommandKind kind, const char* name, const runtime::ShaderSet* shaders, Action&& action) {
    append({.name = name, .shaders = shaders, .kind = kind}, std::forward<Action>(action));
  }

  // For a command that learns its work from device memory. Its action only calls Executor::run_decoded, with records of
  // the same kind, which count as parts of this command.
  template <typename Action>
  void record_decoder(CommandKind kind, const char* name, Action&& action) {
    append({.name = name, .kind = kind, .is_decoder = true}, std::forward<Action>(action));
  }

  // vkCmdExecuteCommands, for one secondary buffer.
  void record_secondary(const CommandList& secondary);

  // Begins shader instrumentation, or with null ends it. It must be ended before a secondary list is recorded and
  // before this one is submitted: the commands of other lists have no result index in it.
  void set_instrumentation(observe::Instrumentation* instrumentation);
  bool has_instrumentation() const { return instrumentation_ != nullptr; }

  // The memory is kept for the next recording unless `release_memory`.
  void reset(bool release_memory) noexcept {
    release_memory ? arena_.release() : arena_.reset();
    first_ = nullptr;
    tail_ = &first_;
    waits_for_events_ = false;
    instrumentation_ = nullptr;
  }

  const Command* first() const { return first_; }
  // Empties the list and gives its first command. They all stay in the arena.
  const Command* take_commands() {
    tail_ = &first_;
    return std::exchange(first_, nullptr);
  }

  // Such a list may block until the host sets an event, so a host thread must not be the one that runs it.
  bool waits_for_events() const { return waits_for_events_; }
  void note_event_wait() { waits_for_events_ = true; }

  // The name of the command buffer, which must outlive the list.
  const DebugName* name = nullptr;

 private:
  template <typename Action>
  struct Record : Command {
    template <typename Source>
    Record(const Command& header, Source&& source) : Command(header), action(std::forward<Source>(source)) {}
    static void invoke(const Command& command, Executor& executor) {
      static_cast<const Record&>(command).action(executor);
    }
    Action action;
  };

  template <typename Action>
  void append(Command header, Action&& action) {
    using Typed = Record<std::decay_t<Action>>;
    header.run = &Typed::invoke;
    Command* command = arena_.make<Typed>(header, std::forward<Action>(action));
    if (instrumentation_ != nullptr) take_result_index(*command);
    *tail_ = command;
    tail_ = &command->next;
  }

  void take_result_index(Command& command);

  Arena arena_;
  observe::Instrumentation* instrumentation_ = nullptr;
  const Command* first_ = nullptr;
  const Command** tail_ = &first_;
  bool waits_for_events_ = false;
};

}  // namespace scoria::exec
