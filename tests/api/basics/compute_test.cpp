#include "api/harness.h"

namespace scoria::test {

TEST_CASE("a dispatch reads and writes storage buffers") {
  Gpu gpu;
  const Buffer input = gpu.buffer<float>({1, 2, 3, 4, 5, 6});
  const Buffer output = gpu.buffer(6 * sizeof(float));
  gpu.compute(R"(
    layout(local_size_x = 3) in;
    layout(binding = 0) buffer Input { float x[]; };
    layout(binding = 1) buffer Output { float y[]; };
    void main() { y[gl_GlobalInvocationID.x] = x[gl_GlobalInvocationID.x] * 2 + gl_WorkGroupID.x; })",
              {input, output}, 2);
  CHECK(output.read<float>() == std::vector<float>{2, 4, 6, 9, 11, 13});
}

TEST_CASE("a shader written in SPIR-V assembly runs") {
  Gpu gpu;
  const Buffer output = gpu.buffer(sizeof(uint32_t));
  const Spirv shader = assemble(R"(
               OpCapability Shader
               OpMemoryModel Logical GLSL450
               OpEntryPoint GLCompute %main "main" %output
               OpExecutionMode %main LocalSize 1 1 1
               OpDecorate %Block Block
               OpMemberDecorate %Block 0 Offset 0
               OpDecorate %output DescriptorSet 0
               OpDecorate %output Binding 0
       %void = OpTypeVoid
  %void_call = OpTypeFunction %void
       %uint = OpTypeInt 32 0
      %Block = OpTypeStruct %uint
  %block_ptr = OpTypePointer StorageBuffer %Block
   %uint_ptr = OpTypePointer StorageBuffer %uint
     %output = OpVariable %block_ptr StorageBuffer
       %zero = OpConstant %uint 0
      %seven = OpConstant %uint 7
       %main = OpFunction %void None %void_call
      %entry = OpLabel
     %square = OpIMul %uint %seven %seven
     %member = OpAccessChain %uint_ptr %output %zero
               OpStore %member %square
               OpReturn
               OpFunctionEnd)");
  const Pipeline pipeline = gpu.compute_pipeline({.shader = shader, .bindings = {output}});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
  CHECK(output.read<uint32_t>()[0] == 49);
}

}  // namespace scoria::test
