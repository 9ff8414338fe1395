// VK_KHR_shader_bfloat16 outside matrices.

#include <bit>
#include <cmath>
#include <random>

#include "api/matrices/matrix_gpu.h"

namespace scoria::test {
namespace {

// Each invocation stores its float as a bfloat16, and reads four given ones for their dot product with themselves.
// The rounding mode of halves must not apply.
const char* const kShader = R"(
  OpCapability Shader
  OpCapability Int16
  OpCapability StorageBuffer16BitAccess
  OpCapability RoundingModeRTZ
  OpCapability !5116
  OpCapability !5117
  OpExtension "SPV_KHR_bfloat16"
  OpMemoryModel Logical GLSL450
  OpEntryPoint GLCompute %main "main" %id %data
  OpExecutionMode %main LocalSize 16 1 1
  OpExecutionMode %main RoundingModeRTZ 16
  OpDecorate %id BuiltIn GlobalInvocationId
  OpMemberDecorate %Case 0 Offset 0
  OpMemberDecorate %Case 1 Offset 8
  OpMemberDecorate %Case 2 Offset 12
  OpMemberDecorate %Case 3 Offset 14
  OpDecorate %Cases ArrayStride 16
  OpDecorate %Data Block
  OpMemberDecorate %Data 0 Offset 0
  OpDecorate %data DescriptorSet 0
  OpDecorate %data Binding 0
  %void = OpTypeVoid
  %Main = OpTypeFunction %void
  %uint = OpTypeInt 32 0
  %float = OpTypeFloat 32
  !0x00040016 %bfloat !16 !0
  %bfloat4 = OpTypeVector %bfloat 4
  %uvec3 = OpTypeVector %uint 3
  %zero = OpConstant %uint 0
  %Case = OpTypeStruct %bfloat4 %float %bfloat %bfloat
  %Cases = OpTypeRuntimeArray %Case
  %Data = OpTypeStruct %Cases
  %ToData = OpTypePointer StorageBuffer %Data
  %ToCase = OpTypePointer StorageBuffer %Case
  %ToId = OpTypePointer Input %uvec3
  %data = OpVariable %ToData StorageBuffer
  %id = OpVariable %ToId Input
  %main = OpFunction %void None %Main
  %entry = OpLabel
    %ids = OpLoad %uvec3 %id
    %x = OpCompositeExtract %uint %ids 0
    %pointer = OpAccessChain %ToCase %data %zero %x
    %given = OpLoad %Case %pointer
    %vector = OpCompositeExtract %bfloat4 %given 0
    %wide = OpCompositeExtract %float %given 1
    %narrow = OpFConvert %bfloat %wide
    %back = OpFConvert %float %narrow
    %dot = OpDot %bfloat %vector %vector
    %result = OpCompositeConstruct %Case %vector %back %narrow %dot
    OpStore %pointer %result
    OpReturn
  OpFunctionEnd)";

struct Case {
  std::array<uint16_t, 4> vector{};
  float wide = 0;
  uint16_t narrow = 0;
  uint16_t dot = 0;
};

TEST_CASE("bfloat16 rounds to nearest even, and sums a dot product as floats") {
  // Ties both ways, the step to infinity, denormals, and a NaN whose payload is all in the low half.
  const std::pair<uint32_t, uint16_t> kEdges[] = {{0x3F808000, 0x3F80}, {0x3F818000, 0x3F82}, {0x7F7F7FFF, 0x7F7F},
                                                  {0x7F7F8000, 0x7F80}, {0xFF800000, 0xFF80}, {0x00008001, 0x0001},
                                                  {0x80008000, 0x8000}, {0x7F800001, 0x7FC0}, {0xFFFFFFFF, 0xFFFF}};
  std::mt19937 random(1);
  std::vector<Case> cases(256);
  for (size_t index = 0; index < cases.size(); ++index) {
    Case& each = cases[index];
    float sum = 0;
    for (uint16_t& bits : each.vector) {
      bits = to_bfloat(static_cast<float>(random() % 511) - 255);
      sum += from_bfloat(bits) * from_bfloat(bits);
    }
    const bool is_edge = index < std::size(kEdges);
    each.wide = is_edge ? std::bit_cast<float>(kEdges[index].first)
                        : std::ldexp(random() / 7e8F - 3, static_cast<int>(index) / 2 - 64);
    each.narrow = is_edge ? kEdges[index].second : to_bfloat(each.wide);
    each.dot = to_bfloat(sum);
  }

  MatrixGpu gpu;
  const Buffer data = gpu.buffer(cases);
  for (Case& each : data.span<Case>()) each.narrow = each.dot = 0x1234;
  const Pipeline pipeline = gpu.pipeline(assemble(kShader), {data});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline, 16); });
  for (size_t index = 0; index < cases.size(); ++index) {
    CAPTURE(index);
    const Case& found = data.span<Case>()[index];
    CHECK(found.vector == cases[index].vector);
    CHECK(found.narrow == cases[index].narrow);
    CHECK(std::bit_cast<uint32_t>(found.wide) == uint32_t{cases[index].narrow} << 16);
    CHECK(found.dot == cases[index].dot);
  }
}

}  // namespace
}  // namespace scoria::test
