// SPV_KHR_untyped_pointers, with descriptor sets.

#include <numeric>

#include "api/heaps/heap_gpu.h"

namespace scoria::test {
namespace {

// %in and %out are the storage buffers of bindings 0 and 1.
Spirv with_buffers(Assembly parts) {
  parts.variables += " %in %out";
  parts.decorations += R"(
    OpDecorate %in DescriptorSet 0
    OpDecorate %in Binding 0
    OpDecorate %out DescriptorSet 0
    OpDecorate %out Binding 1)";
  parts.declarations += R"(
    %in = OpUntypedVariableKHR %Storage StorageBuffer %Data
    %out = OpUntypedVariableKHR %Storage StorageBuffer %Data)";
  return assemble_compute(parts);
}

// Stores the value in that word of %out.
std::string result(uint32_t word, const std::string& value) {
  const std::string number = std::to_string(word);
  return "\n %result" + number + " = OpUntypedAccessChainKHR %Storage %Data %out %u0 %u" + number +
         "\n OpStore %result" + number + " " + value + "\n";
}

Words run_shader(HeapGpu& gpu, const Assembly& parts, const Buffer& in, uint32_t result_words) {
  const Buffer out = gpu.buffer(result_words * 4);
  const Pipeline pipeline = gpu.compute_pipeline({.shader = with_buffers(parts), .bindings = {in, out, uniform(in)}});
  gpu.run([&](Commands commands) {
    commands.push(pipeline, in.address);
    commands.dispatch(pipeline);
  });
  return out.read<uint32_t>();
}

Words counting_from(uint32_t first) {
  Words words(16);
  std::iota(words.begin(), words.end(), first);
  return words;
}

// Lane i copies 3 * i + 1 bytes to byte `step` * i.
Assembly sized_copy(const std::string& step) {
  return {"OpCapability StorageBuffer8BitAccess",
          "",
          "OpDecorate %Bytes ArrayStride 1",
          R"(
    %byte = OpTypeInt 8 0
    %Bytes = OpTypeRuntimeArray %byte)",
          R"(
    %triple = OpIMul %uint %lane %u3
    %size = OpIAdd %uint %triple %u1
    %offset = OpIMul %uint %lane )" +
              step + R"(
    %target = OpUntypedAccessChainKHR %Storage %Bytes %out %offset
    OpCopyMemorySized %target %in %size)",
          3};
}

}  // namespace

TEST_CASE("an untyped pointer reads its memory as the type that each instruction names") {
  HeapGpu gpu;
  Words words = counting_from(100);
  words[0] = 0xFC017D55;  // two signalling NaNs of 16 bits
  const Assembly shader{R"(
    OpCapability VariablePointers
    OpCapability PhysicalStorageBufferAddresses
    OpCapability StorageBuffer16BitAccess
    OpCapability Float16)",
                        "%constants %push", R"(
    OpDecorate %constants DescriptorSet 0
    OpDecorate %constants Binding 2
    OpDecorate %Matrices Block
    OpMemberDecorate %Matrices 0 Offset 16
    OpMemberDecorate %Matrices 0 RowMajor
    OpMemberDecorate %Matrices 0 MatrixStride 16
    OpDecorate %Push Block
    OpMemberDecorate %Push 0 Offset 0
    OpDecorate %Physical ArrayStride 12)",
                        R"(
    %half = OpTypeFloat 16
    %hvec2 = OpTypeVector %half 2
    %mat2 = OpTypeMatrix %vec2 2
    %Matrices = OpTypeStruct %mat2
    %UniformPointer = OpTypeUntypedPointerKHR Uniform
    %constants = OpUntypedVariableKHR %UniformPointer Uniform %Matrices
    %Physical = OpTypeUntypedPointerKHR PhysicalStorageBuffer
    %Push = OpTypeStruct %uvec2
    %PushPointer = OpTypeUntypedPointerKHR PushConstant
    %push = OpUntypedVariableKHR %PushPointer PushConstant %Push)",
                        R"(
    %halves = OpLoad %hvec2 %in
    %column_at = OpUntypedAccessChainKHR %UniformPointer %Matrices %constants %u0 %u1
    %column = OpLoad %vec2 %column_at
    %matrix_at = OpUntypedInBoundsAccessChainKHR %UniformPointer %Matrices %constants %u0
    %row = OpLoad %uvec2 %matrix_at
    %address = OpLoad %uvec2 %push
    %physical = OpBitcast %Physical %address
    %moved = OpUntypedPtrAccessChainKHR %Physical %uint %physical %u4
    %far = OpLoad %uint %moved Aligned 4
    %third = OpUntypedAccessChainKHR %Storage %Data %in %u0 %u3
    %tenth = OpUntypedAccessChainKHR %Storage %Data %in %u0 %u10
    %is_first = OpIEqual %bool %lane %u0
    %chosen = OpSelect %Storage %is_first %tenth %third
    %old = OpAtomicExchange %uint %chosen %u1 %u0 %u7
    %distance = OpPtrDiff %uint %chosen %third
    %length = OpUntypedArrayLengthKHR %uint %Data %in 0)" +
                            result(0, "%halves") + result(1, "%far") + result(2, "%column") + result(4, "%row") +
                            result(6, "%old") + result(7, "%distance") + result(8, "%length")};
  const Buffer in = gpu.buffer(words);
  CHECK(run_shader(gpu, shader, in, 9) == Words{0xFC017D55, 112, 105, 109, 104, 105, 110, 28, 16});
  CHECK(in.read<uint32_t>()[10] == 7);
}

TEST_CASE("with untyped pointers, only workgroup blocks that are decorated Aliased overlap") {
  HeapGpu gpu;
  const Assembly shader{"OpCapability WorkgroupMemoryExplicitLayoutKHR", "%apart %first %second %other", R"(
    OpDecorate %first Aliased
    OpDecorate %second Aliased
    OpDecorate %Shared Block
    OpMemberDecorate %Shared 0 Offset 0)",
                        R"(
    %Shared = OpTypeStruct %uvec2
    %SharedPointer = OpTypeUntypedPointerKHR Workgroup
    %apart = OpUntypedVariableKHR %SharedPointer Workgroup %Shared
    %first = OpUntypedVariableKHR %SharedPointer Workgroup %Shared
    %second = OpUntypedVariableKHR %SharedPointer Workgroup %Shared
    %other = OpUntypedVariableKHR %SharedPointer Workgroup %Shared)",
                        R"(
    OpStore %apart %u1
    OpCopyMemorySized %first %in %u8
    OpStore %other %u3
    %a = OpLoad %uint %apart
    %b = OpLoad %uvec2 %second
    %c = OpLoad %uint %other)" +
                            result(0, "%a") + result(1, "%c") + result(2, "%b")};
  CHECK(run_shader(gpu, shader, gpu.buffer(counting_from(100)), 4) == Words{1, 3, 100, 101});
}

TEST_CASE("each lane copies its own number of bytes, and copies that overlap are a race") {
  HeapGpu gpu;
  CHECK(run_shader(gpu, sized_copy("%u8"), gpu.buffer(Words{0x44332211, 0x88776655, 1, 1}), 7) ==
        Words{0x11, 0, 0x44332211, 0, 0x44332211, 0x00776655, 0});
  const auto overlap = [] {
    HeapGpu checked;
    run_shader(checked, sized_copy("%u3"), checked.buffer(16), 7);
  };
  CHECK(contains(in_child_process({"SCORIA_CHECK=races"}, overlap).errors, "check races:"));
}

}  // namespace scoria::test
