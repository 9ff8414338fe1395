#include <array>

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

TEST_CASE("workgroups share memory across barriers and add their sums atomically") {
  Gpu gpu;
  const Buffer total = gpu.buffer(sizeof(uint32_t));
  const Buffer reversed = gpu.buffer(300 * sizeof(uint32_t));
  gpu.compute(R"(
    layout(local_size_x = 100) in;
    layout(binding = 0) buffer Total { uint total; };
    layout(binding = 1) buffer Reversed { uint reversed[]; };
    shared uint values[100];
    void main() {
      uint i = gl_LocalInvocationIndex;
      values[i] = gl_GlobalInvocationID.x;
      barrier();
      reversed[gl_GlobalInvocationID.x] = values[99 - i];
      for (uint stride = 64; stride > 0; stride /= 2) {
        barrier();
        if (i < stride && i + stride < 100) values[i] += values[i + stride];
      }
      if (i == 0) atomicAdd(total, values[0]);
    })",
              {total, reversed}, 3);
  CHECK(total.read<uint32_t>()[0] == 299 * 300 / 2);
  std::vector<uint32_t> expected(300);
  for (uint32_t i = 0; i < 300; ++i) expected[i] = i / 100 * 100 + 99 - i % 100;
  CHECK(reversed.read<uint32_t>() == expected);
}

TEST_CASE("invocations leave a loop in a called function at different times") {
  Gpu gpu;
  const Buffer steps = gpu.buffer(18 * sizeof(uint32_t));
  gpu.compute(R"(
    layout(local_size_x = 18) in;
    layout(binding = 0) buffer Steps { uint steps[]; };
    uint collatz(uint n) {
      for (uint count = 0;; ++count) {
        if (n == 1) return count;
        if (n % 2 == 0) { n /= 2; continue; }
        n = 3 * n + 1;
      }
    }
    void main() { steps[gl_LocalInvocationIndex] = collatz(gl_LocalInvocationIndex + 1); })",
              {steps});
  CHECK(steps.read<uint32_t>() == std::vector<uint32_t>{0, 1, 7, 2, 5, 8, 16, 3, 19, 6, 14, 9, 9, 17, 17, 4, 12, 20});
}

TEST_CASE("specialisation constants, push constants and a uniform matrix reach a storage image") {
  Gpu gpu;
  const Image image = gpu.image({.format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = 3, .height = 2});
  const Buffer matrix = gpu.buffer<float>({1, 2, 0, 0, 10, 20, 0, 0});  // two columns, padded
  const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(local_size_x_id = 0, local_size_y = 2) in;
    layout(constant_id = 1) const int kDepth = 0;
    layout(binding = 0, rgba32f) uniform image2D image;
    layout(binding = 1) uniform Matrix { mat2 matrix; };
    layout(push_constant) uniform Push { float square; };
    void main() {
      ivec2 pixel = ivec2(gl_LocalInvocationID);
      imageStore(image, pixel, vec4(matrix * pixel, kDepth, round(sqrt(square))));
    })"),
                                                  .bindings = {image, uniform(matrix)},
                                                  .constants = {3, 42}});
  gpu.run([&](Commands commands) {
    commands.push(pipeline, 81.0f);
    commands.dispatch(pipeline);
  });
  using Texel = std::array<float, 4>;
  CHECK(gpu.pixels<Texel>(image).at(1, 0) == Texel{1, 2, 42, 9});
  CHECK(gpu.pixels<Texel>(image).at(2, 1) == Texel{12, 24, 42, 9});
}

TEST_CASE("a damaged module is refused with one line that says why") {
  const ProcessResult child = in_child_process({}, [] {
    Gpu gpu({.validate = false});
    Spirv shader = compute_shader("void main() {}");
    shader.back() += 5 << 16;  // the last instruction now runs past the end
    CHECK_THROWS_AS(gpu.compute_pipeline({.shader = shader}), VulkanError);
  });
  CHECK(contains(child.errors, "SPIR-V"));
  CHECK(std::count(child.errors.begin(), child.errors.end(), '\n') == 1);
}

}  // namespace scoria::test
