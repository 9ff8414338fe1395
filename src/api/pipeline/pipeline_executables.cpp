// VK_KHR_pipeline_executable_properties. Each shader is one executable: the routine that it is inlined into.

#include <algorithm>
#include <string>
#include <vector>

#include "api/device/device.h"
#include "api/pipeline/pipeline.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/output_text.h"
#include "base/error.h"
#include "base/text.h"
#include "compiler/ir/program.h"

namespace scoria::api {
namespace {

using ir::Instruction;
using ir::Op;

bool is_access(const Instruction& instruction) {
  return instruction.op == Op::Load || instruction.op == Op::Store || instruction.op == Op::Atomic;
}

struct Statistic {
  const char* name;
  const char* description;
  bool (*counts)(const Instruction&);
};

constexpr Statistic kInstructionStatistics[] = {
    {"instructions", "Instructions of the vectorised IR", [](const Instruction&) { return true; }},
    {"vector_arithmetic", "Arithmetic instructions that run in every lane",
     [](const Instruction& it) { return ir::is_arithmetic(it.op) && it.varying; }},
    {"scalar_arithmetic", "Arithmetic instructions that run once for the subgroup",
     [](const Instruction& it) { return ir::is_arithmetic(it.op) && !it.varying; }},
    {"scalar_accesses", "Memory accesses made once for the subgroup",
     [](const Instruction& it) { return is_access(it) && !it.varying; }},
    {"vector_accesses", "Memory accesses whose addresses are evenly spaced across lanes",
     [](const Instruction& it) { return is_access(it) && it.varying && it.access().run > 1; }},
    {"scattered_accesses", "Memory accesses with an address for each lane: the slowest kind",
     [](const Instruction& it) { return is_access(it) && it.varying && it.access().run == 1; }},
    {"loops", "Loops left after unrolling", [](const Instruction& it) { return it.op == Op::Loop; }},
    {"barriers", "Places where a subgroup waits for the rest of its workgroup",
     [](const Instruction& it) { return it.op == Op::Suspend; }},
};

// Null if the shader has no routine yet.
const routine::Routine* routine_of(const VkPipelineExecutableInfoKHR& info) {
  auto& pipeline = object_of<Pipeline>(info.pipeline);
  const std::vector<const spirv::Shader*> shaders = pipeline.shaders();
  if (info.executableIndex >= shaders.size()) {
    fail_invalid("the pipeline has %zu executables, and no %u", shaders.size(), info.executableIndex);
  }
  return pipeline.routine_of(*shaders[info.executableIndex]);
}

VkResult get_properties(Device&, const VkPipelineInfoKHR& info, uint32_t* count,
                        VkPipelineExecutablePropertiesKHR* properties) {
  OutputArray<VkPipelineExecutablePropertiesKHR> output(count, properties);
  for (const spirv::Shader* shader : object_of<Pipeline>(info.pipeline).shaders()) {
    VkPipelineExecutablePropertiesKHR* executable = output.next();
    if (executable == nullptr) continue;
    const char* stage = stage_name(shader->info()->stage);
    executable->stages = stage_bit(shader->info()->stage);
    executable->subgroupSize = shader->subgroup_size();
    write_text(executable->name, stage);
    write_text(executable->description, format_text("The %s shader %s, with the fixed-function code around it", stage,
                                                    quoted_text(shader->entry_point()).c_str()));
  }
  return output.result();
}

VkResult get_statistics(Device&, const VkPipelineExecutableInfoKHR& info, uint32_t* count,
                        VkPipelineExecutableStatisticKHR* statistics) {
  const routine::Routine* routine = routine_of(info);
  OutputArray<VkPipelineExecutableStatisticKHR> output(count, statistics);
  if (routine == nullptr) return VK_SUCCESS;
  const auto append = [&](const char* name, const char* description, uint64_t value) {
    VkPipelineExecutableStatisticKHR* statistic = output.next();
    if (statistic == nullptr) return;
    write_text(statistic->name, name);
    write_text(statistic->description, description);
    statistic->format = VK_PIPELINE_EXECUTABLE_STATISTIC_FORMAT_UINT64_KHR;
    statistic->value.u64 = value;
  };
  for (const Statistic& statistic : kInstructionStatistics) {
    uint64_t total = std::ranges::count_if(routine->program().function.code, statistic.counts);
    for (const ir::Program& callee : routine->program().callees) {
      total += std::ranges::count_if(callee.function.code, statistic.counts);
    }
    append(statistic.name, statistic.description, total);
  }
  append("state_bytes", "Memory for the values and variables of one subgroup", routine->state_bytes());
  return output.result();
}

// Returns whether all of the text fitted.
bool write_representation(VkPipelineExecutableInternalRepresentationKHR& output, const char* name,
                          const char* description, const std::string& text) {
  write_text(output.name, name);
  write_text(output.description, description);
  output.isText = VK_TRUE;
  if (output.pData == nullptr) {
    output.dataSize = text.size() + 1;
    return true;
  }
  if (output.dataSize == 0) return false;
  auto* characters = static_cast<char*>(output.pData);
  const size_t written = cut_to_bytes(text, output.dataSize - 1).copy(characters, text.size());
  characters[written] = '\0';
  output.dataSize = written + 1;
  return written == text.size();
}

VkResult get_representations(Device&, const VkPipelineExecutableInfoKHR& info, uint32_t* count,
                             VkPipelineExecutableInternalRepresentationKHR* representations) {
  const routine::Routine* routine = routine_of(info);
  OutputArray<VkPipelineExecutableInternalRepresentationKHR> output(count, representations);
  if (routine == nullptr) return VK_SUCCESS;
  bool whole = true;
  if (auto* ir = output.next()) {
    whole &= write_representation(*ir, "IR", "The vectorised IR that both back ends take", routine->ir_text());
  }
  if (auto* assembly = output.next()) {
    whole &= write_representation(*assembly, "assembly", "The machine code for this CPU", routine->assembly_text());
  }
  return whole ? output.result() : VK_INCOMPLETE;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetPipelineExecutablePropertiesKHR, get_properties),
                    SCORIA_ENTRY(vkGetPipelineExecutableStatisticsKHR, get_statistics),
                    SCORIA_ENTRY(vkGetPipelineExecutableInternalRepresentationsKHR, get_representations))

}  // namespace
}  // namespace scoria::api
