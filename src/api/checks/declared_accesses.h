// For SCORIA_CHECK=hazards, a command says what it touches other than through its shaders. Call these only with that
// setting, and just before the command itself is recorded.

#pragma once

#include <vector>

#include "api/command/command_buffer.h"
#include "observe/checks/declarations.h"
#include "raster/rendering.h"
#include "transfer/blit.h"

namespace scoria::api {

// Gathers byte ranges, and joins those that follow each other.
class RangeList {
 public:
  void operator()(const std::byte* first, uint64_t size_bytes);
  std::span<const observe::ByteRange> copy_to(Arena& arena) const;

 private:
  std::vector<observe::ByteRange> ranges_;
};

// What one transfer command reads and writes.
class TransferAccesses {
 public:
  RangeList reads;
  RangeList writes;

  void add(const transfer::SurfaceCopy& copy);
  void add(const transfer::Blit& blit);
  void declare(CommandBuffer& commands, observe::Stages stage) const;
};

void declare_buffer_clear(CommandBuffer& commands, const std::byte* target, uint64_t size_bytes);
void declare_parameter_read(CommandBuffer& commands, const std::byte* parameters, uint64_t size_bytes,
                            bool is_conditional = true);
void declare_predicate_read(CommandBuffer& commands, const char* name, const std::byte* predicate);

// The loads, stores and resolves of a render pass instance, or of one subpass.
void declare_attachments(CommandBuffer& commands, const raster::Rendering& rendering);

}  // namespace scoria::api
