// VK_EXT_descriptor_heap for shaders with sets and bindings.

#include <array>
#include <cstring>

#include "api/heaps/heap_gpu.h"
#include "api/objects/unbound_image.h"

namespace scoria::test {
namespace {

constexpr auto kConstantOffset = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT;
constexpr auto kPushIndex = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT;
constexpr auto kIndirectIndex = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT;
constexpr auto kIndirectIndexArray = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT;
constexpr uint32_t kSamplerStride = Heaps::kSamplerStride;
const std::string kOutput = "layout(binding = 0) buffer Out { uint result[]; };\n";

VkSamplerCreateInfo sampler_with(VkSamplerAddressMode mode, VkBorderColor border = VK_BORDER_COLOR_INT_OPAQUE_WHITE,
                                 const void* next = nullptr) {
  return sampler_create_info({.address_mode = mode, .border_color = border, .next = next});
}

}  // namespace

TEST_CASE("every source of a mapping leads to its buffer") {
  HeapGpu gpu;
  const Buffer out = gpu.buffer(16 * 4);
  gpu.heaps.write(0, out);
  for (uint32_t slot = 1; slot < 16; ++slot) gpu.heaps.write(slot, gpu.buffer(Words{100 + slot}));
  gpu.heaps.resources().span<uint32_t>()[(4096 + 512) / 4 + 1] = 201;
  const Buffer far = gpu.buffer(Words{204});
  const Buffer table = gpu.buffer(Words{0, 5, 9, 2, 14, 0, 0, 0});
  table.span<uint64_t>()[3] = far.address;
  const struct {
    uint32_t index, data_offset, unused, word;
    uint64_t table, buffer;
  } push{3, 512, 0, 202, table.address, gpu.buffer(Words{203}).address};

  const Pipeline pipeline = gpu.heaps.compute_pipeline(
      compute_shader(kOutput + R"(
        layout(local_size_x = 3) in;
        layout(binding = 3) buffer A { uint x; } constant[2];
        layout(set = 40, binding = 1001) buffer B { uint x; } pushed[2];
        layout(binding = 4) readonly buffer C { uint x; } indirect[2];
        layout(binding = 6) buffer D { uint x; } listed[];
        layout(binding = 7) uniform E { uint w, x; } in_heap;
        layout(binding = 8) uniform F { uint w, x; } in_push_data;
        layout(binding = 9) uniform G { uint x; } at_address;
        layout(binding = 10) buffer H { uint x; } at_indirect_address;
        void main() {
          uint lane = gl_LocalInvocationIndex;
          result[7 + lane] = listed[nonuniformEXT(lane)].x;
          if (lane != 0) return;
          result[0] = constant[1].x;
          result[1] = pushed[1].x;
          result[2] = indirect[1].x;
          result[3] = in_heap.x;
          result[4] = in_push_data.x;
          result[5] = at_address.x;
          result[6] = at_indirect_address.x++;
        })"),
      {at_slot(0, 0), at_slot(1, 4, 3),
       mapping(40, 1000, kPushIndex, {.pushIndex = {kStride, 0, 2 * kStride, kStride}}, 2),
       mapping(0, 4, kIndirectIndex, {.indirectIndex = {2 * kStride, 16, 4, kStride, 3 * kStride}}),
       mapping(0, 5, kIndirectIndexArray, {.indirectIndexArray = {kStride, 16, 4, kStride}}, 2),
       mapping(0, 7, VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT, {.heapData = {4096, 4}}),
       mapping(0, 8, VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT, {.pushDataOffset = 8}),
       mapping(0, 9, VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT, {.pushAddressOffset = 24}),
       mapping(0, 10, VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT, {.indirectAddress = {16, 24}})});
  gpu.dispatch(pipeline, push);
  // The slots are 4 + 2 + 1, then 1 + 3 * 2 + 2, then 2 + 5 + 3, and last 1 + {9, 2, 14}.
  CHECK(out.read<uint32_t>() == Words{107, 109, 110, 201, 202, 203, 204, 110, 103, 115, 0, 0, 0, 0, 0, 0});
  CHECK(far.read<uint32_t>() == Words{205});
}

TEST_CASE("a combined image sampler takes its halves from both heaps, as they are when it runs") {
  HeapGpu gpu({{VK_EXT_CUSTOM_BORDER_COLOR_EXTENSION_NAME,
                VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CUSTOM_BORDER_COLOR_FEATURES_EXT}});
  const Buffer out = gpu.buffer(8 * 4);
  gpu.heaps.write(0, out);
  // Left of an image, the samplers find its last texel, its first texel and their border.
  gpu.heaps.write(1, gpu.image({.format = VK_FORMAT_R32_UINT, .width = 2}, Words{10, 11}));
  gpu.heaps.write(2, gpu.image({.format = VK_FORMAT_R8_UINT, .width = 2}, std::vector<uint8_t>{20, 21}));
  gpu.heaps.write(3, gpu.image({.format = VK_FORMAT_R16_UINT, .width = 2}, std::vector<uint16_t>{30, 31}));
  VkSamplerCustomBorderColorIndexCreateInfoEXT index{
      VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_INDEX_CREATE_INFO_EXT};
  VkSamplerCustomBorderColorCreateInfoEXT border{
      VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT, nullptr, {.uint32 = {77}}, VK_FORMAT_UNDEFINED};
  VK_CHECK(VK_FUNCTION(gpu, vkRegisterCustomBorderColorEXT)(gpu, &border, VK_FALSE, &index.index));
  border.pNext = &index;
  gpu.heaps.write(0, sampler_with(VK_SAMPLER_ADDRESS_MODE_REPEAT));
  gpu.heaps.write(1, sampler_with(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE));
  gpu.heaps.write(2, sampler_with(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER, VK_BORDER_COLOR_INT_CUSTOM_EXT, &border));
  const VkSamplerCreateInfo white = sampler_with(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER);
  const Buffer table = gpu.buffer(Words{3 | 1 << 20, 1 | 2 << 20, 2});

  const Spirv shader = compute_shader(kOutput + R"(
    layout(local_size_x = 3) in;
    layout(binding = 1) uniform usampler2D pushed;
    layout(binding = 2) uniform usampler2D packed;
    layout(binding = 3) uniform usampler2D embedded;
    layout(binding = 4) uniform usampler2D listed[];
    layout(binding = 5) uniform usampler2D indirect;
    layout(binding = 6) uniform utexture2D texture_alone;
    layout(binding = 7) uniform sampler sampler_alone;
    uint left_of(usampler2D image) { return textureLod(image, vec2(-0.25, 0.5), 0).x; }
    void main() {
      uint lane = gl_LocalInvocationIndex;
      result[5 + lane] = textureLod(listed[nonuniformEXT(lane)], vec2(-0.25, 0.5), 0).x;
      if (lane != 0) return;
      result[0] = left_of(pushed);
      result[1] = left_of(packed);
      result[2] = left_of(embedded);
      result[3] = left_of(indirect);
      result[4] = textureLod(usampler2D(texture_alone, sampler_alone), vec2(-0.25, 0.5), 0).x;
    })");
  const Pipeline pipeline = gpu.heaps.compute_pipeline(
      without_inlining(shader),
      {at_slot(0, 0),
       mapping(0, 1, kPushIndex, {.pushIndex = {0, 0, kStride, 0, nullptr, VK_FALSE, 0, 4, kSamplerStride}}),
       mapping(0, 2, kPushIndex, {.pushIndex = {0, 8, kStride, 0, nullptr, VK_TRUE, 0, 0, kSamplerStride}}),
       mapping(0, 3, kConstantOffset, {.constantOffset = {kStride, 0, &white}}),
       mapping(0, 4, kIndirectIndexArray,
               {.indirectIndexArray = {0, 16, 0, kStride, nullptr, VK_TRUE, 0, 0, 0, kSamplerStride}}),
       mapping(0, 5, kIndirectIndex,
               {.indirectIndex = {0, 16, 8, kStride, 0, nullptr, VK_FALSE, 0, 16, 8, kSamplerStride / 2}}),
       at_slot(6, 3), mapping(0, 7, kConstantOffset, {.constantOffset = {kSamplerStride}})});
  struct Push {
    uint32_t image, sampler, both, unused;
    uint64_t table;
  };
  gpu.dispatch(pipeline, Push{1, 0, 2 | 1 << 20, 0, table.address});
  CHECK(out.read<uint32_t>() == Words{11, 20, 1, 20, 30, 30, 77, 21});
  gpu.dispatch(pipeline, Push{2, 2, 3, 0, table.address});
  CHECK(out.read<uint32_t>() == Words{77, 31, 1, 20, 30, 30, 77, 21});
}

TEST_CASE("a secondary command buffer inherits the heaps, and reads an input attachment from them") {
  HeapGpu gpu;
  const Image input = gpu.image({.width = 2}, Words{0xFF000010, 0xFF000020});
  const Image target = gpu.image({.width = 2});
  gpu.heaps.write(1, input, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT);
  gpu.heaps.write(2, gpu.image({}, Words{0x00003000}));
  gpu.heaps.write(0, sampler_with(VK_SAMPLER_ADDRESS_MODE_REPEAT));

  const VkAttachmentDescription attachment{.format = VK_FORMAT_R8G8B8A8_UNORM,
                                           .samples = VK_SAMPLE_COUNT_1_BIT,
                                           .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
                                           .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
  const VkAttachmentDescription attachments[] = {attachment, attachment};
  const VkAttachmentReference references[] = {{0, VK_IMAGE_LAYOUT_GENERAL}, {1, VK_IMAGE_LAYOUT_GENERAL}};
  const VkSubpassDescription subpass{0, VK_PIPELINE_BIND_POINT_GRAPHICS, 1, &references[0], 1, &references[1]};
  VkRenderPass pass = gpu.create(vkCreateRenderPass, vkDestroyRenderPass,
                                 {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 2, attachments, 1, &subpass});
  const VkImageView views[] = {input.view, target.view};
  VkFramebuffer framebuffer =
      gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                 {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 2, views, 2, 1, 1});
  const Pipeline pipeline = gpu.heaps.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                         .fragment = fragment_shader(R"(
      layout(binding = 1, input_attachment_index = 0) uniform subpassInput before;
      layout(binding = 2) uniform sampler2D green;
      layout(push_constant) uniform Push { float blue; };
      layout(location = 0) out vec4 color;
      void main() { color = subpassLoad(before) + texture(green, vec2(0)) + vec4(0, 0, blue, 0); })"),
                                                         .render_pass = pass},
                                                        {at_slot(1, 1, 2)});

  const VkCommandBufferInheritanceDescriptorHeapInfoEXT inherited{
      VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_DESCRIPTOR_HEAP_INFO_EXT, nullptr, &gpu.heaps.sampler_binding(),
      &gpu.heaps.resource_binding()};
  VkCommandBuffer secondary = gpu.record_secondary(
      [&](Commands commands) {
        commands.set_viewport(2, 1);
        gpu.heaps.push(commands, 1.0f);
        commands.draw(pipeline, 3);
      },
      {.pNext = &inherited, .renderPass = pass});
  gpu.run([&](Commands commands) {
    gpu.heaps.bind(commands);
    const VkRenderPassBeginInfo begin{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{}, {2, 1}}};
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(commands, 1, &secondary);
    vkCmdEndRenderPass(commands);
  });
  CHECK(gpu.read<uint32_t>(target) == Words{0xFFFF3010, 0xFFFF3020});
}

TEST_CASE("a shader object's binary holds the mappings that it uses, with an embedded YCbCr sampler, and no others") {
  HeapGpu gpu({{VK_EXT_SHADER_OBJECT_EXTENSION_NAME, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT}});
  constexpr VkFormat kFormat = VK_FORMAT_G8_B8_R8_3PLANE_444_UNORM;
  const VkSamplerYcbcrConversionInfo ycbcr{VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO, nullptr,
                                           gpu.create(vkCreateSamplerYcbcrConversion, vkDestroySamplerYcbcrConversion,
                                                      {.sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO,
                                                       .format = kFormat,
                                                       .ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601,
                                                       .xChromaOffset = VK_CHROMA_LOCATION_MIDPOINT,
                                                       .yChromaOffset = VK_CHROMA_LOCATION_MIDPOINT})};
  const Image picture =
      unbound_image(gpu, {.format = kFormat, .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
  VK_CHECK(vkBindImageMemory(gpu, picture, gpu.allocate(requirements_of(gpu, picture)), 0));
  gpu.run([&](Commands commands) {
    commands.transition(picture, picture.range(), VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
  });
  gpu.write(picture, std::vector<uint8_t>{100}, {.aspect = VK_IMAGE_ASPECT_PLANE_0_BIT});
  gpu.write(picture, std::vector<uint8_t>{138}, {.aspect = VK_IMAGE_ASPECT_PLANE_1_BIT});
  gpu.write(picture, std::vector<uint8_t>{178}, {.aspect = VK_IMAGE_ASPECT_PLANE_2_BIT});
  const Buffer out = gpu.buffer(4);
  gpu.heaps.write(0, out);
  gpu.heaps.write(1, picture, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, &ycbcr);
  const VkSamplerCreateInfo sampler = sampler_create_info({.next = &ycbcr});
  const Spirv code = compute_shader(kOutput + R"(layout(binding = 1) uniform sampler2D video;
    void main() { result[0] = packUnorm4x8(textureLod(video, vec2(0.5), 0)); })");

  const auto create = [&](VkShaderCodeTypeEXT type, const Words& words, const std::vector<Mapping>& mappings) {
    const VkShaderDescriptorSetAndBindingMappingInfoEXT list{
        VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, nullptr, count_of(mappings),
        mappings.data()};
    const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                     .pNext = &list,
                                     .flags = VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT,
                                     .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                     .codeType = type,
                                     .codeSize = words.size() * sizeof(uint32_t),
                                     .pCode = words.data(),
                                     .pName = "main"};
    VkShaderEXT shader = VK_NULL_HANDLE;
    VK_CHECK(VK_FUNCTION(gpu, vkCreateShadersEXT)(gpu, 1, &info, nullptr, &shader));
    gpu.defer([device = VkDevice(gpu), shader] { VK_FUNCTION(device, vkDestroyShaderEXT)(device, shader, nullptr); });
    return shader;
  };
  const auto binary_of = [&](const std::vector<Mapping>& mappings) {
    VkShaderEXT shader = create(VK_SHADER_CODE_TYPE_SPIRV_EXT, code, mappings);
    size_t size_bytes = 0;
    VK_CHECK(VK_FUNCTION(gpu, vkGetShaderBinaryDataEXT)(gpu, shader, &size_bytes, nullptr));
    Words binary((size_bytes + 3) / 4);
    VK_CHECK(VK_FUNCTION(gpu, vkGetShaderBinaryDataEXT)(gpu, shader, &size_bytes, binary.data()));
    return binary;
  };
  const Words binary =
      binary_of({at_slot(0, 0), mapping(0, 1, kConstantOffset, {.constantOffset = {kStride, 0, &sampler}})});
  CHECK(binary == binary_of({mapping(0, 1, kConstantOffset, {.constantOffset = {kStride, 0, &sampler, 64, 32}}),
                             at_slot(5, 7, 9), at_slot(0, 0)}));

  VkShaderEXT restored = create(VK_SHADER_CODE_TYPE_BINARY_EXT, binary, {});
  gpu.run([&](Commands commands) {
    const VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
    VK_FUNCTION(gpu, vkCmdBindShadersEXT)(commands, 1, &stage, &restored);
    gpu.heaps.bind(commands);
    vkCmdDispatch(commands, 1, 1, 1);
  });
  // BT.601: 100 + 1.402 * 50, 100 - 0.344 * 10 - 0.714 * 50 and 100 + 1.772 * 10.
  CHECK(out.read<uint8_t>() == std::vector<uint8_t>{170, 61, 118, 255});
}

TEST_CASE("a border colour's index is given out once until it is unregistered") {
  HeapGpu gpu({{VK_EXT_CUSTOM_BORDER_COLOR_EXTENSION_NAME,
                VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CUSTOM_BORDER_COLOR_FEATURES_EXT}});
  const VkSamplerCustomBorderColorCreateInfoEXT color{VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT};
  const auto register_color = VK_FUNCTION(gpu, vkRegisterCustomBorderColorEXT);
  uint32_t requested = 0;
  uint32_t chosen = 0;
  CHECK(register_color(gpu, &color, VK_TRUE, &requested) == VK_SUCCESS);
  CHECK(register_color(gpu, &color, VK_FALSE, &chosen) == VK_SUCCESS);
  CHECK((requested == 0 && chosen != 0));
  CHECK(register_color(gpu, &color, VK_TRUE, &chosen) == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
  VK_FUNCTION(gpu, vkUnregisterCustomBorderColorEXT)(gpu, chosen);
  CHECK(register_color(gpu, &color, VK_TRUE, &chosen) == VK_SUCCESS);
}

}  // namespace scoria::test
