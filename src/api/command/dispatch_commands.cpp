#include "api/command/dispatch_commands.h"

#include <cstring>

#include "api/checks/declared_accesses.h"
#include "api/command/address_ranges.h"
#include "api/pipeline/compute_program.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "base/error.h"
#include "base/settings.h"
#include "compute/dispatch.h"
#include "exec/executor.h"

namespace scoria::api {
namespace {

// `grid_of` is called each time the command runs, so that an indirect dispatch reads its buffer then.
template <typename GridOf>
void record_dispatch(CommandBuffer& commands, const char* name, GridOf grid_of) {
  const ComputeProgram* program = commands.state().compute_program;
  if (program == nullptr) fail_invalid("no compute pipeline or shader is bound");
  const spirv::Resources* resources = &commands.compute_resources();
  commands.record(exec::CommandKind::Dispatch, name, &program->shaders(),
                  [=](exec::Executor& executor) { executor.dispatch(program->kernel(), grid_of(), *resources); });
}

void dispatch_base(CommandBuffer& commands, uint32_t base_x, uint32_t base_y, uint32_t base_z, uint32_t x, uint32_t y,
                   uint32_t z) {
  record_dispatch(commands, "vkCmdDispatchBase", [=] { return compute::Grid{{base_x, base_y, base_z}, {x, y, z}}; });
}

void record_indirect_dispatch(CommandBuffer& commands, const char* name, const std::byte* counts) {
  if (settings().check_hazards) declare_parameter_read(commands, counts, sizeof(VkDispatchIndirectCommand));
  record_dispatch(commands, name, [=] {
    compute::Grid grid;
    std::memcpy(grid.count.data(), counts, sizeof grid.count);
    return grid;
  });
}

void dispatch_indirect(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset) {
  record_indirect_dispatch(commands, "vkCmdDispatchIndirect",
                           buffer.checked_range(offset, sizeof(VkDispatchIndirectCommand)));
}

void dispatch_indirect2(CommandBuffer& commands, const VkDispatchIndirect2InfoKHR& info) {
  record_indirect_dispatch(
      commands, "vkCmdDispatchIndirect2KHR",
      checked_start(commands, info.addressRange, sizeof(VkDispatchIndirectCommand), {"the size of the dispatch"}));
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdDispatch, dispatch), SCORIA_ENTRY(vkCmdDispatchBase, dispatch_base),
                    SCORIA_ENTRY(vkCmdDispatchIndirect, dispatch_indirect),
                    SCORIA_ENTRY(vkCmdDispatchIndirect2KHR, dispatch_indirect2))

}  // namespace

void dispatch(CommandBuffer& commands, uint32_t x, uint32_t y, uint32_t z) {
  record_dispatch(commands, "vkCmdDispatch", [=] { return compute::Grid{.count = {x, y, z}}; });
}

}  // namespace scoria::api
