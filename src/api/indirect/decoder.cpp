#include "api/indirect/decoder.h"

namespace scoria::api {
namespace {

void* allocate_in_arena(void* arena, size_t size_bytes, size_t alignment, VkSystemAllocationScope /*scope*/) {
  return static_cast<Arena*>(arena)->allocate(size_bytes, alignment);
}

void leave_in_arena(void* /*arena*/, void* /*memory*/) {}

// The buffer and its records are all in the queue's arena, which keeps its memory from one frame to the next.
CommandBuffer& make_command_buffer(Device& device, Arena& arena) {
  const auto* callbacks = arena.make<VkAllocationCallbacks>(
      VkAllocationCallbacks{.pUserData = &arena, .pfnAllocation = &allocate_in_arena, .pfnFree = &leave_in_arena});
  return *arena.make<CommandBuffer>(device, VK_COMMAND_BUFFER_LEVEL_SECONDARY, callbacks);
}

}  // namespace

Decoder::Decoder(Device& device, exec::Executor& executor)
    : executor_(executor), commands_(make_command_buffer(device, executor.decoding_arena())) {}

bool Decoder::run(const exec::Sequence* sequence, FunctionRef<void()> record) {
  return executor_.run_decoded(sequence, [&] {
    record();
    return commands_.list().take_commands();
  });
}

void record_access(CommandBuffer& commands, exec::CommandKind kind, const observe::AccessType& type,
                   std::span<const observe::ByteRange> bytes) {
  if (bytes.empty()) return;
  const observe::DeclaredAccess access{type, commands.arena().copy(bytes.data(), bytes.size())};
  const observe::DeclaredAccesses declared{commands.arena().copy(&access, 1)};
  commands.record(exec::CommandKind::Control, "accesses",
                  [declared](exec::Executor& executor) { executor.declare_accesses(declared); });
  commands.record(kind, type.name, [](exec::Executor& /*executor*/) {});
}

}  // namespace scoria::api
