#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "api/command/command_buffer.h"
#include "base/function_ref.h"
#include "exec/sequence.h"
#include "observe/checks/declarations.h"

namespace scoria::api {

// Serves a command that was recorded with CommandList::record_decoder, while it runs. That command reads its parameters
// from device memory and records ordinary commands into a command buffer of the queue's own, which run at once.
//
// A decoder's memory only grows, so a long command makes a new one for each kMaxSequences of its parts.
class Decoder {
 public:
  static constexpr uint32_t kMaxSequences = 1024;

  // Any earlier decoder of the queue must not be used again.
  Decoder(Device& device, exec::Executor& executor);

  CommandBuffer& commands() { return commands_; }

  // Calls `record`, and runs what that adds to commands(). The sequence is null for work that belongs to the whole
  // command, and otherwise in the arena of commands(). False if the device is being lost.
  bool run(const exec::Sequence* sequence, FunctionRef<void()> record);

 private:
  exec::Executor& executor_;
  CommandBuffer& commands_;
};

// Only for SCORIA_CHECK=hazards: records a command that does nothing but count as an access to those bytes.
void record_access(CommandBuffer& commands, exec::CommandKind kind, const observe::AccessType& type,
                   std::span<const observe::ByteRange> bytes);

// Parameters in device memory are only aligned to four bytes.
template <typename T>
T read_parameters(const std::byte* source) {
  T value;
  std::memcpy(&value, source, sizeof value);
  return value;
}

}  // namespace scoria::api
