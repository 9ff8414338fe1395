// A refused shader's log line names what is wrong in the specification's words.

#include "api/harness.h"

namespace scoria::test {
namespace {

struct Refusal {
  const char* header;
  const char* declarations;
  const char* code;
  const char* message;
};

constexpr Refusal kRefusals[] = {
    {"", "", "%x = OpSizeOf %uint %one", "not supported by Scoria: this instruction (OpSizeOf at word "},
    {"", "", "%x = OpExtInst %uint %glsl IMix %one %one %one", "(GLSL.std.450 IMix at word "},
    {"", "", "%x = OpExtInst %uint %gcn TimeAMD", "(instruction 3 of \"SPV_AMD_gcn_shader\" at word "},
    {"", "", "%x = OpFAdd %uint %one %one", "is used where a float is needed (OpFAdd at word "},
    {"", "", "!0x00040080 %uint %x %one", "OpIAdd lacks operands"},
    {"", "", "!0x00012345", "(opcode 9029 at word "},
    {"", "", "%x = OpFunctionCall %void %one", "is defined by OpConstant, where OpFunction is needed"},
    {"", "", "%x = OpFunctionCall %void %main", "a function calls itself"},
    {"", "", "OpTerminateRayKHR %next = OpLabel", "not allowed in this stage (OpTerminateRayKHR"},
    {"", "%event = OpTypeEvent", "", "(OpTypeEvent at word "},
    {"", "%x = OpSpecConstantOp %uint GenericCastToPtr %one", "", "OpGenericCastToPtr in a constant"},
    {"", "%To = OpTypePointer CrossWorkgroup %uint %global = OpVariable %To CrossWorkgroup",
     "%x = OpLoad %uint %global", "storage class CrossWorkgroup"},
    {"OpExecutionMode %main ContractionOff", "", "", "execution mode ContractionOff"},
    {"OpDecorate %input BuiltIn WorkDim", "", "", "built-in WorkDim"},
    {"OpDecorate %input BuiltIn FragCoord", "", "", "built-in FragCoord is not an input of this stage"},
};

Spirv module_for(const Refusal& refusal) {
  const std::string header = refusal.header;
  return assemble(R"(
    OpCapability Shader
    %glsl = OpExtInstImport "GLSL.std.450"
    %gcn = OpExtInstImport "SPV_AMD_gcn_shader"
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" )" +
                  std::string(contains(header, "%input") ? "%input" : "") + R"(
    OpExecutionMode %main LocalSize 1 1 1 )" +
                  header + R"(
    %void = OpTypeVoid
    %Main = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %one = OpConstant %uint 1
    %ToInput = OpTypePointer Input %uint
    %input = OpVariable %ToInput Input )" +
                  refusal.declarations + R"(
    %main = OpFunction %void None %Main
    %start = OpLabel )" +
                  refusal.code + R"(
    OpReturn
    OpFunctionEnd)");
}

}  // namespace

TEST_CASE("refusals name the instruction, built-in, mode or storage class") {
  const ProcessResult child = in_child_process({}, [] {
    Gpu gpu({.validate = false});
    for (const Refusal& refusal : kRefusals) {
      CAPTURE(refusal.message);
      CHECK_THROWS_AS(gpu.compute_pipeline({.shader = module_for(refusal)}), VulkanError);
    }
  });
  for (const Refusal& refusal : kRefusals) CHECK_THAT(child.errors, ContainsSubstring(refusal.message));
}

}  // namespace scoria::test
