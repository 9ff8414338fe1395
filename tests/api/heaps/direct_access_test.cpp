// SPV_EXT_descriptor_heap: shaders that index the heaps themselves.

#include <array>

#include "api/heaps/heap_gpu.h"

namespace scoria::test {
namespace {

// %out is the buffer in slot 0, and %pushed the first word of the push data.
Spirv heap_shader(const std::string& decorations, const std::string& declarations, const std::string& body,
                  uint32_t invocations) {
  return assemble_compute({"OpCapability DescriptorHeapEXT\n OpCapability ImageBuffer", "%resources %samplers %push",
                           decorations + R"(
    OpDecorate %resources BuiltIn ResourceHeapEXT
    OpDecorate %samplers BuiltIn SamplerHeapEXT
    OpDecorateId %Buffers ArrayStrideIdEXT %stride
    OpDecorate %Push Block
    OpMemberDecorate %Push 0 Offset 0)",
                           R"(
    %stride = OpConstant %uint 128
    %Heap = OpTypeUntypedPointerKHR UniformConstant
    %resources = OpUntypedVariableKHR %Heap UniformConstant
    %samplers = OpUntypedVariableKHR %Heap UniformConstant
    %Buffer = OpTypeBufferEXT StorageBuffer
    %Buffers = OpTypeRuntimeArray %Buffer
    %Push = OpTypeStruct %uint
    %PushPointer = OpTypeUntypedPointerKHR PushConstant
    %push = OpUntypedVariableKHR %PushPointer PushConstant %Push
  )" + declarations,
                           R"(
    %pushed = OpLoad %uint %push
    %out_slot = OpUntypedAccessChainKHR %Heap %Buffers %resources %u0
    %out = OpBufferPointerEXT %Storage %out_slot
  )" + body,
                           invocations});
}

// Each lane reads the buffer in slot 1 + lane, and writes to element `pushed` * lane.
Spirv buffer_shader() {
  return heap_shader("", "", R"(
    %slot = OpIAdd %uint %lane %u1
    %descriptor = OpUntypedAccessChainKHR %Heap %Buffers %resources %slot
    %buffer = OpBufferPointerEXT %Storage %descriptor
    %length = OpUntypedArrayLengthKHR %uint %Data %buffer 0
    %first = OpLoad %uint %buffer
    %sum = OpIAdd %uint %first %length
    %element = OpIMul %uint %lane %pushed
    %target = OpUntypedAccessChainKHR %Storage %Data %out %u0 %element
    OpStore %target %sum)",
                     3);
}

Buffer write_buffers(HeapGpu& gpu) {
  const Buffer out = gpu.buffer(3 * 4);
  gpu.heaps.write(0, out);
  for (uint32_t slot = 1; slot <= 3; ++slot) gpu.heaps.write(slot, gpu.buffer(Words(slot, 100 * slot)));
  return out;
}

}  // namespace

TEST_CASE("each lane takes its own buffer from the heap, and its accesses are counted") {
  HeapGpu gpu({{VK_ARM_SHADER_INSTRUMENTATION_EXTENSION_NAME,
                VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INSTRUMENTATION_FEATURES_ARM}});
  const Buffer out = write_buffers(gpu);
  const VkPipelineCreateFlags2CreateInfoKHR flags{
      VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO_KHR, nullptr,
      VkPipelineCreateFlags2KHR{VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT} |
          VK_PIPELINE_CREATE_2_INSTRUMENT_SHADERS_BIT_ARM};
  const Pipeline pipeline = gpu.compute_pipeline(
      {.shader = buffer_shader(), .next = &flags, .adjust = [](auto& info) { info.layout = VK_NULL_HANDLE; }});
  VkShaderInstrumentationARM counts = gpu.create(VK_FUNCTION(gpu, vkCreateShaderInstrumentationARM),
                                                 VK_FUNCTION(gpu, vkDestroyShaderInstrumentationARM),
                                                 {VK_STRUCTURE_TYPE_SHADER_INSTRUMENTATION_CREATE_INFO_ARM});
  gpu.run([&](Commands commands) {
    gpu.heaps.bind(commands);
    gpu.heaps.push(commands, 1);
    VK_FUNCTION(gpu, vkCmdBeginShaderInstrumentationARM)(commands, counts);
    commands.dispatch(pipeline);
    VK_FUNCTION(gpu, vkCmdEndShaderInstrumentationARM)(commands);
  });
  CHECK(out.read<uint32_t>() == Words{101, 202, 303});
  struct {
    VkShaderInstrumentationMetricDataHeaderARM header;
    uint64_t invocations, instructions, loads, stores, atomics, samples, subgroups;
  } block{};
  uint32_t count = 1;
  VK_CHECK(VK_FUNCTION(gpu, vkGetShaderInstrumentationValuesARM)(gpu, counts, &count, &block, 0));
  CHECK((block.loads == 3 && block.stores == 3));
}

TEST_CASE("images, samplers and data come straight from the heaps") {
  HeapGpu gpu;
  const Buffer out = gpu.buffer(2 * 4 * 4);
  const Buffer counters = gpu.buffer(Words{5, 6});
  gpu.heaps.write(0, out);
  gpu.heaps.write(1, gpu.image({.format = VK_FORMAT_R32_UINT, .width = 2}, Words{10, 11}));
  gpu.heaps.write(2, gpu.image({.format = VK_FORMAT_R8_UINT, .width = 2}, std::vector<uint8_t>{20, 21}));
  gpu.heaps.write(3, counters, VK_FORMAT_R32_UINT);
  gpu.heaps.write(0, sampler_create_info({.address_mode = VK_SAMPLER_ADDRESS_MODE_REPEAT}));
  gpu.heaps.write(1, sampler_create_info({.address_mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE}));
  const auto limits = gpu.extension_properties<VkPhysicalDeviceDescriptorHeapPropertiesEXT>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_PROPERTIES_EXT);
  gpu.heaps.resources().span<uint32_t>()[(3 * kStride + limits.imageDescriptorSize) / 4] = 40;

  const Pipeline pipeline = gpu.heaps.compute_pipeline(heap_shader(R"(
    OpDecorateId %Images ArrayStrideIdEXT %stride
    OpDecorateId %Samplers ArrayStrideIdEXT %sampler_stride
    OpDecorate %Records ArrayStride 128
    OpMemberDecorateIdEXT %Record 0 OffsetIdEXT %u0
    OpMemberDecorateIdEXT %Record 1 OffsetIdEXT %image_bytes
    OpDecorate %Results ArrayStride 16)",
                                                                   R"(
    %Image = OpTypeImage %uint 2D 0 0 0 1 Unknown
    %Texels = OpTypeImage %uint Buffer 0 0 0 2 R32ui
    %Sampler = OpTypeSampler
    %Sampled = OpTypeSampledImage %Image
    %image_bytes = OpConstantSizeOfEXT %uint %Texels
    %sampler_stride = OpConstant %uint 32
    %Images = OpTypeRuntimeArray %Image
    %Samplers = OpTypeRuntimeArray %Sampler
    %Record = OpTypeStruct %Texels %uint
    %Records = OpTypeRuntimeArray %Record
    %Results = OpTypeRuntimeArray %uvec4
    %TexelPointer = OpTypeUntypedPointerKHR Image
    %zero = OpConstant %float 0
    %left = OpConstant %float -0.25
    %position = OpConstantComposite %vec2 %left %zero)",
                                                                   R"(
    %pushed_at = OpUntypedAccessChainKHR %Heap %Images %resources %pushed
    %pushed_image = OpLoad %Image %pushed_at
    %slot = OpIAdd %uint %lane %u1
    %own_at = OpUntypedAccessChainKHR %Heap %Images %resources %slot
    %own_image = OpLoad %Image %own_at
    %sampler_at = OpUntypedAccessChainKHR %Heap %Samplers %samplers %lane
    %own_sampler = OpLoad %Sampler %sampler_at
    %first_sampler = OpLoad %Sampler %samplers
    %pair1 = OpSampledImage %Sampled %pushed_image %own_sampler
    %texel1 = OpImageSampleExplicitLod %uvec4 %pair1 %position Lod %zero
    %pair2 = OpSampledImage %Sampled %own_image %first_sampler
    %texel2 = OpImageSampleExplicitLod %uvec4 %pair2 %position Lod %zero
    %x = OpCompositeExtract %uint %texel1 0
    %y = OpCompositeExtract %uint %texel2 0
    %step_at = OpUntypedAccessChainKHR %Heap %Records %resources %u3 %u1
    %step = OpLoad %uint %step_at
    %counters = OpUntypedAccessChainKHR %Heap %Records %resources %u3 %u0
    %counter = OpUntypedImageTexelPointerEXT %TexelPointer %Texels %counters %lane %u0
    %old = OpAtomicIAdd %uint %counter %u1 %u0 %step
    %all = OpCompositeConstruct %uvec4 %x %y %old %image_bytes
    %target = OpUntypedAccessChainKHR %Storage %Results %out %lane
    OpStore %target %all)",
                                                                   2));
  const auto size = static_cast<uint32_t>(limits.imageDescriptorSize);
  gpu.dispatch(pipeline, 1);
  CHECK(out.read<uint32_t>() == Words{11, 11, 5, size, 10, 21, 6, size});
  gpu.dispatch(pipeline, 2);
  CHECK(out.read<uint32_t>() == Words{21, 11, 45, size, 20, 21, 46, size});
}

TEST_CASE("a structure that is loaded whole from a heap gives its descriptor and its data") {
  HeapGpu gpu;
  const Buffer out = gpu.buffer(4);
  gpu.heaps.write(0, out);
  gpu.heaps.write(1, gpu.texel(300));
  gpu.heaps.resources().span<uint32_t>()[2 * kStride / 4] = 21;
  gpu.dispatch(gpu.heaps.compute_pipeline(heap_shader(R"(
    OpMemberDecorate %Material 0 Offset 128
    OpMemberDecorate %Material 1 Offset 256)",
                                                      R"(
    %Image = OpTypeImage %uint 2D 0 0 0 1 Unknown
    %Material = OpTypeStruct %Image %uint
    %origin = OpConstantNull %uvec2)",
                                                      R"(
    %material = OpLoad %Material %resources
    %image = OpCompositeExtract %Image %material 0
    %bias = OpCompositeExtract %uint %material 1
    %texel = OpImageFetch %uvec4 %image %origin Lod %u0
    %red = OpCompositeExtract %uint %texel 0
    %sum = OpIAdd %uint %red %bias
    OpStore %out %sum)",
                                                      1)),
               0);
  CHECK(out.read<uint32_t>() == Words{321});
}

TEST_CASE("the checks see accesses through heaps and untyped pointers") {
  const auto errors_of = [](void (*body)()) { return in_child_process({"SCORIA_CHECK=all"}, body).errors; };
  // Neither the validator's age nor the lack of NonUniform is a finding.
  CHECK(errors_of([] {
          HeapGpu gpu;
          const Buffer out = write_buffers(gpu);
          gpu.dispatch(gpu.heaps.compute_pipeline(buffer_shader()), 1);
          CHECK(out.read<uint32_t>() == Words{101, 202, 303});
        }).empty());

  const std::string errors = errors_of([] {
    HeapGpu gpu;
    write_buffers(gpu);
    const Pipeline pipeline = gpu.heaps.compute_pipeline(buffer_shader());
    const auto dispatches = [&](uint32_t step, uint32_t count) {
      return gpu.try_run([&](Commands commands) {
        gpu.heaps.bind(commands);
        gpu.heaps.push(commands, step);
        for (uint32_t index = 0; index < count; ++index) commands.dispatch(pipeline);
      });
    };
    CHECK(dispatches(0, 1) == VK_SUCCESS);
    CHECK(dispatches(1, 2) == VK_SUCCESS);
    CHECK(dispatches(2, 1) == VK_ERROR_DEVICE_LOST);
  });
  CAPTURE(errors);
  CHECK(contains(errors, "check races:"));
  CHECK(contains(errors, "check hazards:"));
  CHECK(contains(errors, "wrote 4 bytes at offset 16 of the buffer at byte 0 of the resource heap, whose range is 12"));
}

}  // namespace scoria::test
