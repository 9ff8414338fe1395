#include "api/rays/trace_commands.h"

#include "api/checks/declared_accesses.h"
#include "api/indirect/decoder.h"
#include "api/registry/entry_point.h"
#include "base/settings.h"
#include "rays/pipeline/program.h"

namespace scoria::api {
namespace {

using Command = VkTraceRaysIndirectCommand2KHR;
using Region = VkStridedDeviceAddressRegionKHR;

// `command_of` is called each time the command runs, so that an indirect one reads its parameters then.
template <typename CommandOf>
void record_trace(CommandBuffer& commands, const char* name, CommandOf command_of) {
  const rays::Program* program = commands.state().ray_program;
  if (program == nullptr) fail_invalid("no ray tracing pipeline is bound");
  const spirv::Resources* resources = &commands.state().ray_resources.snapshot(commands.arena());
  commands.record(exec::CommandKind::Trace, name, &program->shader_set(),
                  [=](exec::Executor& executor) { executor.trace_rays(*program, command_of(), *resources); });
}

Command command_with(const Region& generation, const Region& miss, const Region& hit, const Region& callable,
                     const VkTraceRaysIndirectCommandKHR& size) {
  return {generation.deviceAddress,
          generation.size,
          miss.deviceAddress,
          miss.size,
          miss.stride,
          hit.deviceAddress,
          hit.size,
          hit.stride,
          callable.deviceAddress,
          callable.size,
          callable.stride,
          size.width,
          size.height,
          size.depth};
}

const std::byte* find_parameters(CommandBuffer& commands, VkDeviceAddress address, size_t size_bytes) {
  const std::byte* parameters = commands.addresses().checked_range(address, size_bytes, {"the size of the launch"});
  if (settings().check_hazards) declare_parameter_read(commands, parameters, size_bytes, /*is_conditional=*/false);
  return parameters;
}

void trace_directly(CommandBuffer& commands, const Region& generation, const Region& miss, const Region& hit,
                    const Region& callable, uint32_t width, uint32_t height, uint32_t depth) {
  trace_rays(commands, command_with(generation, miss, hit, callable, {width, height, depth}));
}

void trace_indirectly(CommandBuffer& commands, const Region& generation, const Region& miss, const Region& hit,
                      const Region& callable, VkDeviceAddress address) {
  const std::byte* size = find_parameters(commands, address, sizeof(VkTraceRaysIndirectCommandKHR));
  record_trace(commands, "vkCmdTraceRaysIndirectKHR", [=] {
    return command_with(generation, miss, hit, callable, read_parameters<VkTraceRaysIndirectCommandKHR>(size));
  });
}

void trace_indirectly2(CommandBuffer& commands, VkDeviceAddress address) {
  const std::byte* parameters = find_parameters(commands, address, sizeof(Command));
  record_trace(commands, "vkCmdTraceRaysIndirect2KHR", [=] { return read_parameters<Command>(parameters); });
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdTraceRaysKHR, trace_directly),
                    SCORIA_ENTRY(vkCmdTraceRaysIndirectKHR, trace_indirectly),
                    SCORIA_ENTRY(vkCmdTraceRaysIndirect2KHR, trace_indirectly2))

}  // namespace

void trace_rays(CommandBuffer& commands, const Command& command) {
  record_trace(commands, "vkCmdTraceRaysKHR", [command] { return command; });
}

}  // namespace scoria::api
