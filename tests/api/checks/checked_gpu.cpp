#include "api/checks/checked_gpu.h"

#include <algorithm>
#include <set>
#include <sstream>
#include <utility>

#include "api/diagnostics/names.h"

namespace scoria::test {
namespace {

constexpr uint32_t kWorkgroups = 4;

// `alias` is the same buffer as `data`. Of the descriptor arrays, element 2 is never written.
constexpr const char* kDeclarations = R"(#extension GL_KHR_memory_scope_semantics : enable
#extension GL_EXT_null_initializer : enable
layout(binding = 0) buffer Data { uint data[]; };
layout(binding = 1) buffer Alias { uint8_t alias[]; };
layout(binding = 2) buffer Other { uint flag; uint zero; uint fixed_size[4]; uint other[]; };
layout(binding = 3, r32ui) uniform uimage2D picture;
layout(binding = 4) uniform usampler2D sampled_picture;
layout(set = 1, binding = 0) buffer Many { uint word; } many[3];
layout(set = 1, binding = 1) uniform utexture2D textures[3];
layout(set = 1, binding = 2) uniform sampler samplers[3];
layout(buffer_reference) buffer Words { uint at[]; };
layout(push_constant) uniform Constants { Words words; };
#define LOCAL gl_LocalInvocationIndex
#define GLOBAL gl_GlobalInvocationID.x
#define GROUP gl_WorkGroupID.x
)";

std::string twin_of(const std::string& source, bool is_fixed) {
  std::string text;
  int ticks = 0;
  for (const char character : source) {
    if (character == '`') {
      ticks = (ticks + 1) % 3;
    } else if (ticks != (is_fixed ? 1 : 2)) {
      text += character;
    }
  }
  return text;
}

std::set<int> marked_lines(const std::string& source) {
  std::set<int> lines;
  std::istringstream stream(source);
  int number = 1;
  for (std::string line; std::getline(stream, line); ++number) {
    if (line.ends_with("//!")) lines.insert(number);
  }
  return lines;
}

std::set<int> named_lines(const std::vector<std::string>& findings) {
  const std::string name = "bug.glsl:";
  std::set<int> lines;
  for (const std::string& text : findings) {
    for (size_t at = text.find(name); at != std::string::npos; at = text.find(name, at + 1)) {
      lines.insert(std::stoi(text.substr(at + name.size())));
    }
  }
  return lines;
}

DescriptorSet descriptor_arrays(Gpu& gpu, const Buffer& buffer, const Image& image) {
  const VkDescriptorType types[] = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
                                    VK_DESCRIPTOR_TYPE_SAMPLER};
  std::vector<VkDescriptorSetLayoutBinding> bindings;
  std::vector<VkDescriptorPoolSize> sizes;
  for (const VkDescriptorType type : types) {
    bindings.push_back({count_of(bindings), type, 3, VK_SHADER_STAGE_ALL});
    sizes.push_back({type, 3});
  }
  DescriptorSet set;
  set.layout = gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                          {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 3, bindings.data()});
  const VkDescriptorPool pool =
      gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                 {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 3, sizes.data()});
  const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                               &set.layout};
  VK_CHECK(vkAllocateDescriptorSets(gpu, &allocation, &set.handle));
  const VkDescriptorImageInfo image_info{gpu.sampler(), image.view, VK_IMAGE_LAYOUT_GENERAL};
  const VkDescriptorBufferInfo buffer_info{buffer, 0, VK_WHOLE_SIZE};
  for (uint32_t index = 0; index < 6; ++index) {
    const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     nullptr,
                                     set.handle,
                                     index / 2,
                                     index % 2,
                                     1,
                                     types[index / 2],
                                     &image_info,
                                     &buffer_info};
    vkUpdateDescriptorSets(gpu, 1, &write, 0, nullptr);
  }
  return set;
}

}  // namespace

CheckedGpu::CheckedGpu()
    : Gpu({.extensions = {VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME, VK_KHR_FRAGMENT_SHADING_RATE_EXTENSION_NAME},
           .validate = false}) {
  const VkInstance handle = instance();
  const VkDebugUtilsMessengerCreateInfoEXT info{
      .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
      .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT |
                         VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT,
      .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
      .pfnUserCallback = hear,
      .pUserData = this};
  VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
  VK_CHECK(VK_INSTANCE_FUNCTION(handle, vkCreateDebugUtilsMessengerEXT)(handle, &info, nullptr, &messenger));
  defer([=] { VK_INSTANCE_FUNCTION(handle, vkDestroyDebugUtilsMessengerEXT)(handle, messenger, nullptr); });
}

VkBool32 CheckedGpu::hear(VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/,
                          VkDebugUtilsMessageTypeFlagsEXT /*types*/, const VkDebugUtilsMessengerCallbackDataEXT* data,
                          void* gpu) {
  if (data->pMessageIdName == nullptr || std::string(data->pMessageIdName) != "Scoria") return VK_FALSE;
  auto& self = *static_cast<CheckedGpu*>(gpu);
  const std::lock_guard lock(self.mutex_);
  self.messages_.emplace_back(data->pMessage);
  return VK_FALSE;
}

std::vector<std::string> CheckedGpu::take_messages() {
  vkDeviceWaitIdle(*this);
  const std::lock_guard lock(mutex_);
  return std::exchange(messages_, {});
}

void CheckedGpu::check_silence() {
  const std::vector<std::string> messages = take_messages();
  CAPTURE(messages);
  CHECK(messages.empty());
}

std::vector<std::string> CheckedGpu::check_findings(const std::string& check, const std::vector<std::string>& parts) {
  std::vector<std::string> findings = take_messages();
  CHECK(!findings.empty());
  for (const std::string& finding : findings) {
    INFO(finding);
    CHECK(finding.starts_with("check " + check + ": "));
    for (const std::string& part : parts) {
      INFO(part);
      CHECK(contains(finding, part));
    }
  }
  return findings;
}

Spirv glsl_file(VkShaderStageFlagBits stage, const std::string& name, const std::string& source) {
  return glsl(stage, source, {.debug_info = true, .file_name = name});
}

void draw_with_stage(Gpu& gpu, VkShaderStageFlagBits stage, const Spirv& shader, GraphicsPipelineInfo info,
                     const Recorder& bind) {
  info.vertex = stage == VK_SHADER_STAGE_VERTEX_BIT ? shader : vertex_shader(R"(void main() {
    gl_Position = vec4(gl_VertexIndex % 3 == 1 ? 3 : -1, gl_VertexIndex % 3 == 2 ? 3 : -1, 0, 1); })");
  info.fragment = stage == VK_SHADER_STAGE_FRAGMENT_BIT ? shader : color_shader("vec4(1)");
  if (stage == VK_SHADER_STAGE_GEOMETRY_BIT) info.geometry = shader;
  if (stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT || stage == VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT) {
    const bool is_control = stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
    info.patch_points = 3;
    info.tessellation_control = is_control ? shader : tessellation_control_shader(R"(layout(vertices = 3) out;
      void main() { for (int i = 0; i < 3; ++i) gl_TessLevelOuter[i] = 1; gl_TessLevelInner[0] = 1; })");
    info.tessellation_evaluation =
        is_control ? tessellation_evaluation_shader("layout(triangles) in; void main() {}") : shader;
  }
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  gpu.render(8, 8, [&](Commands commands) {
    commands.bind(pipeline);
    bind(commands);
    vkCmdDraw(commands, 9, 1, 0, 0);
  });
}

void check_shader_bugs(const std::string& check, const std::vector<ShaderBug>& bugs) {
  CheckedGpu gpu;
  const Buffer data = gpu.buffer(4096);
  const Buffer other = gpu.buffer(4096);
  const Image picture = gpu.image({.format = VK_FORMAT_R32_UINT, .width = 256, .height = 2});
  set_name(gpu, VK_OBJECT_TYPE_BUFFER, data.handle, "results");
  set_name(gpu, VK_OBJECT_TYPE_IMAGE, picture.handle, "canvas");
  const DescriptorSet first = gpu.descriptor_set({data, data, other, picture, sampled(picture, gpu.sampler())});
  const DescriptorSet second = descriptor_arrays(gpu, other, picture);
  const VkPipelineLayout layout = gpu.pipeline_layout({first.layout, second.layout});
  const auto bind = [&](Commands commands, VkPipelineBindPoint bind_point) {
    const VkDescriptorSet sets[] = {first.handle, second.handle};
    vkCmdBindDescriptorSets(commands, bind_point, layout, 0, 2, sets, 0, nullptr);
    vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, 0, sizeof data.address, &data.address);
  };

  for (const ShaderBug& bug : bugs) {
    for (const bool is_fixed : {true, false}) {
      INFO(bug.name << (is_fixed ? ", corrected" : ""));
      std::ranges::fill(other.span<uint32_t>(), 0);
      const bool is_compute = bug.stage == VK_SHADER_STAGE_COMPUTE_BIT;
      const bool lacks_size = is_compute && !contains(bug.source, "local_size");
      const std::string source = kDeclarations + std::string(lacks_size ? "layout(local_size_x = 64) in;\n" : "") +
                                 "#line 1\n" + twin_of(bug.source, is_fixed);
      const Spirv shader = without_inlining(glsl_file(bug.stage, "bug.glsl", source));
      if (is_compute) {
        const Pipeline pipeline = gpu.compute_pipeline({.shader = shader, .layout = layout});
        gpu.run([&](Commands commands) {
          bind(commands, VK_PIPELINE_BIND_POINT_COMPUTE);
          commands.dispatch(pipeline, kWorkgroups);
        });
      } else {
        draw_with_stage(gpu, bug.stage, shader, {.layout = layout},
                        [&](Commands commands) { bind(commands, VK_PIPELINE_BIND_POINT_GRAPHICS); });
      }
      if (is_fixed) {
        gpu.check_silence();
      } else {
        CHECK(named_lines(gpu.check_findings(check, {bug.summary, "invocation:", "command:"})) ==
              marked_lines(bug.source));
      }
    }
  }
}

}  // namespace scoria::test
