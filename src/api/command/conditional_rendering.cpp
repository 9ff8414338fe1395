#include <cstring>

#include "api/checks/declared_accesses.h"
#include "api/command/address_ranges.h"
#include "api/command/command_buffer.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "base/settings.h"
#include "exec/executor.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;

// The predicate is read once, here: the specification lets an implementation latch it ("Conditional Rendering").
void record_condition(CommandBuffer& commands, const std::byte* source, VkConditionalRenderingFlagsEXT flags) {
  const bool inverted = (flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT) != 0;
  constexpr const char* kName = "vkCmdBeginConditionalRenderingEXT";
  if (settings().check_hazards) declare_predicate_read(commands, kName, source);
  commands.record(CommandKind::Control, kName, [source, inverted](Executor& executor) {
    uint32_t predicate = 0;
    std::memcpy(&predicate, source, sizeof predicate);
    executor.set_discarding((predicate == 0) != inverted);
  });
}

void cmd_begin_conditional_rendering(CommandBuffer& commands, const VkConditionalRenderingBeginInfoEXT& info) {
  record_condition(commands, object_of<Buffer>(info.buffer).checked_range(info.offset, sizeof(uint32_t)), info.flags);
}

void cmd_begin_conditional_rendering2(CommandBuffer& commands, const VkConditionalRenderingBeginInfo2EXT& info) {
  record_condition(commands, checked_start(commands, info.addressRange, sizeof(uint32_t), {"the predicate"}),
                   info.flags);
}

void cmd_end_conditional_rendering(CommandBuffer& commands) {
  commands.record(CommandKind::Control, "vkCmdEndConditionalRenderingEXT",
                  [](Executor& executor) { executor.set_discarding(false); });
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdBeginConditionalRenderingEXT, cmd_begin_conditional_rendering),
                    SCORIA_ENTRY(vkCmdBeginConditionalRendering2EXT, cmd_begin_conditional_rendering2),
                    SCORIA_ENTRY(vkCmdEndConditionalRenderingEXT, cmd_end_conditional_rendering))

}  // namespace
}  // namespace scoria::api
