// What a command buffer says about its commands under SCORIA_CHECK=hazards. It all lives in the buffer's arena.

#pragma once

#include <cstdint>
#include <span>

#include "observe/checks/byte_set.h"
#include "observe/checks/sync_scopes.h"

namespace scoria::observe {

// How a command touches memory. Where a mask has several bits, a dependency on any of them will do.
struct AccessType {
  const char* name = "";  // as in "read of indices"
  Stages stages = 0;
  Accesses accesses = 0;
  bool writes = false;
  bool is_atomic = false;
  bool is_attachment = false;
};

// An access that no shader makes.
struct DeclaredAccess {
  AccessType type;
  std::span<const ByteRange> bytes;
  // For an attachment: it happens as the subpass ends, and with `only_if_written` only if something wrote such aspects.
  bool is_at_end = false;
  VkImageAspectFlags only_if_written = 0;
};

enum class PassPosition : uint8_t { Unchanged, FirstSubpass, LaterSubpass };

// For the next command that does work.
struct DeclaredAccesses {
  std::span<const DeclaredAccess> accesses;
  PassPosition begins = PassPosition::Unchanged;
  bool is_conditional = false;  // conditional rendering may skip that command
};

struct Dependency {
  Stages source_stages = 0;
  Accesses source_accesses = 0;
  Stages destination_stages = 0;
  Accesses destination_accesses = 0;
  bool is_global = true;
  std::span<const ByteRange> bytes;  // unless it is global
  bool changes_layout = false;
  bool orders_only_transition = false;  // and no other work
};

struct DeclaredBarrier {
  const char* command_name = "";
  std::span<const Dependency> dependencies;
  // In their place, of a command that does no other work.
  const DeclaredAccess* access = nullptr;
};

}  // namespace scoria::observe
