// SPIR-V that GLSL cannot express.

#include <algorithm>

#include "api/harness.h"

namespace scoria::test {
namespace {

// Runs `body` with the words of a buffer as %in0, %in1, ..., and gives its %result.
uint32_t evaluate(const std::string& modes, const std::string& body, const std::vector<uint32_t>& words) {
  Gpu gpu;
  const Buffer buffer = gpu.buffer(words);
  const Pipeline pipeline = gpu.compute_pipeline({.shader = assemble(R"(
    OpCapability Shader
    OpCapability Float16
    OpCapability Int16
    OpCapability Int64
    OpCapability VariablePointers
    OpCapability DenormFlushToZero
    OpCapability SignedZeroInfNanPreserve
    %glsl = OpExtInstImport "GLSL.std.450"
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %data %shared
    OpExecutionMode %main LocalSize 1 1 1 )" + modes + R"(
    OpDecorate %Data Block
    OpMemberDecorate %Data 0 Offset 0
    OpMemberDecorate %Data 1 Offset 4
    OpDecorate %data DescriptorSet 0
    OpDecorate %data Binding 0
    %void = OpTypeVoid
    %Main = OpTypeFunction %void
    %bool = OpTypeBool
    %uint = OpTypeInt 32 0
    %float = OpTypeFloat 32
    %short = OpTypeInt 16 1
    %long = OpTypeInt 64 1
    %half = OpTypeFloat 16
    %uint2 = OpTypeVector %uint 2
    %Pair = OpTypeStruct %uint %uint2
    %half2 = OpTypeVector %half 2
    %Data = OpTypeStruct %uint %uint
    %ToData = OpTypePointer StorageBuffer %Data
    %ToWord = OpTypePointer StorageBuffer %uint
    %ToShared = OpTypePointer Workgroup %uint
    %zero = OpConstant %uint 0
    %one = OpConstant %uint 1
    %null = OpConstantNull %ToShared
    %data = OpVariable %ToData StorageBuffer
    %shared = OpVariable %ToShared Workgroup
    %main = OpFunction %void None %Main
    %start = OpLabel
    %first = OpAccessChain %ToWord %data %zero
    %second = OpAccessChain %ToWord %data %one
    %in0 = OpLoad %uint %first
    %in1 = OpLoad %uint %second)" + body + R"(
    OpStore %first %result
    OpReturn
    OpFunctionEnd)"),
                                                  .bindings = {buffer}});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
  return buffer.read<uint32_t>().at(0);
}

}  // namespace

TEST_CASE("where signed zeros are preserved, minimum and maximum order them") {
  constexpr uint32_t kMinusZero = 0x80000000;
  const std::string name = GENERATE("FMin", "NMin", "FMax", "NMax");
  const std::vector<uint32_t> zeros =
      GENERATE_COPY(std::vector<uint32_t>{0, kMinusZero}, std::vector<uint32_t>{kMinusZero, 0});
  CAPTURE(name, zeros);
  CHECK(evaluate("OpExecutionMode %main SignedZeroInfNanPreserve 32", R"(
    %a = OpBitcast %float %in0
    %b = OpBitcast %float %in1
    %extreme = OpExtInst %float %glsl )" + name + R"( %a %b
    %result = OpBitcast %uint %extreme)",
                 zeros) == (name.ends_with("Min") ? kMinusZero : 0));
}

TEST_CASE("denormal halves are flushed inside a dot product too") {
  // Twice 0x03F0, the largest denormals but a few, would be a normal number.
  CHECK(evaluate("OpExecutionMode %main DenormFlushToZero 16", R"(
    %denormals = OpBitcast %half2 %in0
    %ones = OpBitcast %half2 %in1
    %dot = OpDot %half %denormals %ones
    %pair = OpCompositeConstruct %half2 %dot %dot
    %result = OpBitcast %uint %pair)",
                 {0x03F003F0, 0x3C003C00}) == 0);
}

TEST_CASE("degrees of a half uses a factor of the same width") {
  const auto degrees = [](const std::string& modes) {
    return evaluate(modes, R"(
      %angles = OpBitcast %half2 %in0
      %degrees = OpExtInst %half2 %glsl Degrees %angles
      %result = OpBitcast %uint %degrees)",
                    {0x3C0003F0, 0});
  };
  // 180 / pi rounds to 57.28125, or 0x5329. Times 1008 * 2^-24 that is 1804.36 * 2^-19, or 0x1B0C.
  CHECK(degrees("") == 0x53291B0C);
  CHECK(degrees("OpExecutionMode %main DenormFlushToZero 16") == 0x53290000);
}

TEST_CASE("the sign of NaN is a number") {
  CHECK(evaluate("OpExecutionMode %main SignedZeroInfNanPreserve 32", R"(
    %nan = OpBitcast %float %in0
    %sign = OpExtInst %float %glsl FSign %nan
    %result = OpBitcast %uint %sign)",
                 {0x7FC00000, 0}) == 0);
}

TEST_CASE("ldexp reaches zero from the largest number") {
  const auto scaled = [](uint32_t bits, int32_t exponent) {
    return evaluate("", R"(
      %x = OpBitcast %float %in0
      %scaled = OpExtInst %float %glsl Ldexp %x %in1
      %result = OpBitcast %uint %scaled)",
                    {bits, static_cast<uint32_t>(exponent)});
  };
  CHECK(scaled(0x7F000000, -1000) == 0);
  CHECK(scaled(0x7F000000, -253) == 0x00800000);
}

TEST_CASE("a composite is changed in a copy, which a phi of one parent passes on") {
  CHECK(evaluate("", R"(
    %vector = OpCompositeConstruct %uint2 %in0 %in0
    %pair = OpCompositeConstruct %Pair %one %vector
    %changed = OpCompositeInsert %Pair %in1 %pair 1 1
    OpBranch %next
    %next = OpLabel
    %passed = OpPhi %Pair %changed %start
    %copy = OpCopyObject %Pair %passed
    %new = OpCompositeExtract %uint %copy 1 1
    %old = OpCompositeExtract %uint %pair 1 1
    %result = OpISub %uint %new %old)",
                 {3, 10}) == 7);
}

TEST_CASE("a switch on 16 or 64 bits finds a negative label, among few or among many") {
  const std::string type = GENERATE("%short", "%long");
  const int label_count = GENERATE(2, 200);
  CAPTURE(type, label_count);
  std::string labels;
  for (int index = 0; index < label_count; ++index) labels += " " + std::to_string(7 * index - 700) + " %listed";
  const auto is_listed = [&](int32_t selector) {
    return evaluate("",
                    "\n%selector = OpSConvert " + type + R"( %in0
      OpSelectionMerge %merge None
      OpSwitch %selector %merge)" +
                        labels + R"(
      %listed = OpLabel
      OpBranch %merge
      %merge = OpLabel
      %result = OpPhi %uint %zero %start %one %listed)",
                    {static_cast<uint32_t>(selector), 0});
  };
  CHECK(is_listed(-693) == 1);
  CHECK(is_listed(-692) == 0);
}

TEST_CASE("the first workgroup variable is not at the null pointer") {
  CHECK(evaluate("", R"(
    %differs = OpPtrNotEqual %bool %shared %null
    %result = OpSelect %uint %differs %one %zero)",
                 {0, 0}) == 1);
}

TEST_CASE("on request the validator's findings are logged, and refuse nothing") {
  const auto make_modules = [] {
    Gpu gpu({.validate = false});
    gpu.shader_module(compute_shader("void main() {}"));
    gpu.shader_module(assemble(R"(
      OpCapability Shader
      OpMemoryModel Logical GLSL450
      OpEntryPoint GLCompute %main "main"
      OpExecutionMode %main LocalSize 1 1 1
      %void = OpTypeVoid
      %again = OpTypeVoid
      %Main = OpTypeFunction %void
      %main = OpFunction %void None %Main
      %start = OpLabel
      OpReturn
      OpFunctionEnd)"));
  };
  const std::string errors = in_child_process({"SCORIA_CHECK=spirv"}, make_modules).errors;
  CAPTURE(errors);
  CHECK(contains(errors, "Duplicate non-aggregate type"));
  CHECK(std::ranges::count(errors, '\n') == 1);
  CHECK(in_child_process({}, make_modules).errors.empty());
}

}  // namespace scoria::test
