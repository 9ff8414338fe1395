#include "api/heaps/heap_gpu.h"

#include <map>
#include <sstream>

namespace scoria::test {
namespace {

struct NewOpcode {
  uint32_t number;
  bool has_type = true;
};

const std::map<std::string, NewOpcode> kNewOpcodes = {
    {"OpTypeUntypedPointerKHR", {4417, false}},
    {"OpUntypedVariableKHR", {4418}},
    {"OpUntypedAccessChainKHR", {4419}},
    {"OpUntypedInBoundsAccessChainKHR", {4420}},
    {"OpUntypedPtrAccessChainKHR", {4423}},
    {"OpUntypedArrayLengthKHR", {4425}},
    {"OpTypeBufferEXT", {5115, false}},
    {"OpBufferPointerEXT", {5119}},
    {"OpUntypedImageTexelPointerEXT", {5126}},
    {"OpMemberDecorateIdEXT", {5127, false}},
    {"OpConstantSizeOfEXT", {5129}},
};

// In an instruction that it does not know, the assembler knows no enumerant either.
const std::map<std::string, uint32_t> kEnumerants = {
    {"UniformConstant", 0},
    {"Uniform", 2},
    {"Workgroup", 4},
    {"PushConstant", 9},
    {"Image", 11},
    {"StorageBuffer", 12},
    {"PhysicalStorageBuffer", 5349},
    {"UntypedPointersKHR", 4473},
    {"DescriptorHeapEXT", 5128},
    {"SamplerHeapEXT", 5122},
    {"ResourceHeapEXT", 5123},
    {"ArrayStrideIdEXT", 5124},
    {"OffsetIdEXT", 5125},
};

// Writes what is new as raw words. An OpNop keeps the instruction before from taking them as its own operands.
std::string with_raw_words(const std::string& line) {
  std::istringstream stream(line);
  std::vector<std::string> tokens;
  for (std::string token; stream >> token;) tokens.push_back(token);
  const bool has_result = tokens.size() > 2 && tokens[1] == "=";
  const auto opcode = tokens.empty() ? kNewOpcodes.end() : kNewOpcodes.find(tokens[has_result ? 2 : 0]);
  const bool is_new = opcode != kNewOpcodes.end();
  if (is_new) {
    const std::string result = tokens[0];
    tokens.erase(tokens.begin(), tokens.begin() + (has_result ? 3 : 1));
    if (has_result) tokens.insert(tokens.begin() + (opcode->second.has_type ? 1 : 0), result);
  }
  std::string text = is_new ? "OpNop !" + std::to_string((tokens.size() + 1) << 16 | opcode->second.number) : "";
  for (const std::string& token : tokens) {
    const auto found = kEnumerants.find(token);
    const bool is_raw = found != kEnumerants.end() && (is_new || token.ends_with("KHR") || token.ends_with("EXT"));
    text += " " + (is_raw ? "!" + std::to_string(found->second) : token);
  }
  return text + "\n";
}

Spirv without_nops(const Spirv& code) {
  constexpr size_t kHeaderWords = 5;
  Spirv kept(code.begin(), code.begin() + kHeaderWords);
  for (auto at = code.begin() + kHeaderWords; at != code.end(); at += *at >> 16) {
    if ((*at & 0xFFFF) != 0) kept.insert(kept.end(), at, at + (*at >> 16));
  }
  return kept;
}

std::vector<Extension> with_heaps(std::vector<Extension> extensions) {
  extensions.insert(
      extensions.end(),
      {{VK_EXT_DESCRIPTOR_HEAP_EXTENSION_NAME, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_FEATURES_EXT},
       {VK_KHR_SHADER_UNTYPED_POINTERS_EXTENSION_NAME,
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_UNTYPED_POINTERS_FEATURES_KHR},
       {VK_KHR_WORKGROUP_MEMORY_EXPLICIT_LAYOUT_EXTENSION_NAME,
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_WORKGROUP_MEMORY_EXPLICIT_LAYOUT_FEATURES_KHR},
       {VK_KHR_MAINTENANCE_5_EXTENSION_NAME}});
  return extensions;
}

}  // namespace

HeapGpu::HeapGpu(const std::vector<Extension>& further) : ExtendedGpu(with_heaps(further), Validate::No) {}

Mapping at_slot(uint32_t binding, uint32_t slot, uint32_t binding_count) {
  return mapping(0, binding, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT,
                 {.constantOffset = {slot * kStride, kStride}}, binding_count);
}

Spirv assemble_compute(const Assembly& parts) {
  const bool has_addresses = contains(parts.capabilities, "PhysicalStorageBufferAddresses");
  std::string source = "OpCapability Shader\n OpCapability UntypedPointersKHR\n" + parts.capabilities + R"(
    OpExtension "SPV_KHR_untyped_pointers"
    OpExtension "SPV_EXT_descriptor_heap"
    OpExtension "SPV_KHR_workgroup_memory_explicit_layout"
    OpMemoryModel )" + (has_addresses ? "PhysicalStorageBuffer64" : "Logical") +
                       R"( GLSL450
    OpEntryPoint GLCompute %main "main" %index )" +
                       parts.variables + R"(
    OpExecutionMode %main LocalSize )" +
                       std::to_string(parts.invocations) + " 1 1\n" + parts.decorations + R"(
    OpDecorate %index BuiltIn LocalInvocationIndex
    OpDecorate %Words ArrayStride 4
    OpDecorate %Data Block
    OpMemberDecorate %Data 0 Offset 0
    %void = OpTypeVoid
    %Main = OpTypeFunction %void
    %bool = OpTypeBool
    %uint = OpTypeInt 32 0
    %float = OpTypeFloat 32
    %uvec2 = OpTypeVector %uint 2
    %uvec4 = OpTypeVector %uint 4
    %vec2 = OpTypeVector %float 2
    %Words = OpTypeRuntimeArray %uint
    %Data = OpTypeStruct %Words
    %Storage = OpTypeUntypedPointerKHR StorageBuffer
    %Input = OpTypePointer Input %uint
    %index = OpVariable %Input Input
  )";
  for (int number = 0; number <= 16; ++number) {
    source += "%u" + std::to_string(number) + " = OpConstant %uint " + std::to_string(number) + "\n";
  }
  source += parts.declarations + R"(
    %main = OpFunction %void None %Main
    %start = OpLabel
    %lane = OpLoad %uint %index
  )" + parts.body +
            "\n OpReturn\n OpFunctionEnd";

  std::istringstream lines(source);
  std::string text;
  for (std::string line; std::getline(lines, line);) text += with_raw_words(line);
  return without_nops(assemble(text));
}

}  // namespace scoria::test
