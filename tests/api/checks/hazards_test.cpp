// SCORIA_CHECK=hazards.

#include <functional>

#include "api/checks/checked_gpu.h"
#include "api/diagnostics/names.h"
#include "api/sync/submit.h"

namespace scoria::test {
namespace {

// clang-format off
#define STAGE(name) VK_PIPELINE_STAGE_2_##name##_BIT
#define ACCESS(name) VK_ACCESS_2_##name##_BIT
// clang-format on

struct Scope {
  VkPipelineStageFlags2 stages = 0;
  VkAccessFlags2 accesses = 0;
};

constexpr Scope kTransferWrite{STAGE(TRANSFER), ACCESS(TRANSFER_WRITE)};
constexpr Scope kTransferRead{STAGE(TRANSFER), ACCESS(TRANSFER_READ)};
constexpr Scope kComputeWrite{STAGE(COMPUTE_SHADER), ACCESS(SHADER_WRITE)};
constexpr Scope kComputeRead{STAGE(COMPUTE_SHADER), ACCESS(SHADER_READ)};
constexpr Scope kColorWrite{STAGE(COLOR_ATTACHMENT_OUTPUT), ACCESS(COLOR_ATTACHMENT_WRITE)};
constexpr Scope kDepthWrite{STAGE(EARLY_FRAGMENT_TESTS) | STAGE(LATE_FRAGMENT_TESTS),
                            ACCESS(DEPTH_STENCIL_ATTACHMENT_WRITE)};
constexpr Scope kSampling{STAGE(FRAGMENT_SHADER), ACCESS(SHADER_SAMPLED_READ)};

VkMemoryBarrier2 memory_barrier(Scope from, Scope to) {
  return {VK_STRUCTURE_TYPE_MEMORY_BARRIER_2, nullptr, from.stages, from.accesses, to.stages, to.accesses};
}

// The objects of one small program, named so that its findings differ from those of the others. `is_fixed` says whether
// it is the corrected twin.
class Program {
 public:
  Program(CheckedGpu& device, const std::string& name, bool fixed) : gpu(device), is_fixed(fixed), name_(name) {
    set_name(gpu, VK_OBJECT_TYPE_BUFFER, buffer.handle, name.c_str());
    set_name(gpu, VK_OBJECT_TYPE_IMAGE, image.handle, name.c_str());
  }

  // Each takes the commands that are being recorded.
  VkCommandBuffer record(const std::function<void()>& body) {
    return gpu.record([&](Commands recording) {
      commands = recording;
      body();
    });
  }
  void run(const std::function<void()>& body) { VK_CHECK(gpu.submit(record(body))); }

  void barrier(Scope from, Scope to) const {
    const VkMemoryBarrier2 barrier = memory_barrier(from, to);
    const VkDependencyInfo info{VK_STRUCTURE_TYPE_DEPENDENCY_INFO, nullptr, 0, 1, &barrier};
    vkCmdPipelineBarrier2(commands, &info);
  }
  void barrier_if_fixed(Scope from, Scope to) const {
    if (is_fixed) barrier(from, to);
  }
  void buffer_barrier(VkBuffer of, VkDeviceSize size_bytes) const {
    const VkBufferMemoryBarrier barrier{VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER,
                                        nullptr,
                                        VK_ACCESS_TRANSFER_WRITE_BIT,
                                        VK_ACCESS_TRANSFER_READ_BIT,
                                        0,
                                        0,
                                        of,
                                        0,
                                        size_bytes};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, nullptr, 1,
                         &barrier, 0, nullptr);
  }
  void transition(Scope from, Scope to) const {
    const VkImageMemoryBarrier2 barrier{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
                                        nullptr,
                                        from.stages,
                                        from.accesses,
                                        to.stages,
                                        to.accesses,
                                        VK_IMAGE_LAYOUT_UNDEFINED,
                                        VK_IMAGE_LAYOUT_GENERAL,
                                        0,
                                        0,
                                        image,
                                        image.range()};
    const VkDependencyInfo info{
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .imageMemoryBarrierCount = 1, .pImageMemoryBarriers = &barrier};
    vkCmdPipelineBarrier2(commands, &info);
  }

  // Zeros, in bytes 0 to 63 unless told otherwise.
  void fill(VkDeviceSize offset_bytes = 0) const { vkCmdFillBuffer(commands, buffer, offset_bytes, 64, 0); }
  void copy_out(VkDeviceSize offset_bytes = 0) const {
    const VkBufferCopy region{offset_bytes, 0, 64};
    vkCmdCopyBuffer(commands, buffer, gpu.buffer(64), 1, &region);
  }
  void clear_level(uint32_t level) const {
    const VkClearColorValue color{};
    const VkImageSubresourceRange range{image.aspects, level, 1, 0, 1};
    vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &color, 1, &range);
  }
  // In 16 invocations, where `i` is the index.
  void dispatch(const std::string& statement) const {
    const Pipeline pipeline =
        gpu.compute_pipeline({.shader = shader(VK_SHADER_STAGE_COMPUTE_BIT, "layout(local_size_x = 16) in;",
                                               "uint i = gl_LocalInvocationIndex; " + statement),
                              .bindings = bindings()});
    commands.push(pipeline, buffer.address);
    commands.dispatch(pipeline);
  }
  // Over all of `target`.
  void draw(const std::string& color, const RenderingInfo& targets, GraphicsPipelineInfo info = {},
            const Recorder& call = {}) const {
    if (info.vertex.empty()) info.vertex = fullscreen_vertex_shader();
    info.fragment =
        shader(VK_SHADER_STAGE_FRAGMENT_BIT, "layout(location = 0) out vec4 color;", "color = " + color + ";");
    info.bindings = bindings();
    commands.begin_rendering(targets);
    commands.bind(gpu.graphics_pipeline(info));
    call ? call(commands) : vkCmdDraw(commands, 3, 1, 0, 0);
    commands.end_rendering();
  }
  void draw(const std::string& color) const { draw(color, {.colors = {target}}); }

  CheckedGpu& gpu;
  const bool is_fixed;
  const Buffer buffer = gpu.buffer(256);
  const Buffer sink = gpu.buffer(256);
  const Image image = gpu.image({.width = 8, .height = 8, .levels = 2});
  const Image target = gpu.image({.width = 8, .height = 8});
  const Image depth = gpu.image(
      {.format = VK_FORMAT_D32_SFLOAT, .width = 8, .height = 8, .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT});
  Commands commands{VK_NULL_HANDLE};

 private:
  std::vector<Binding> bindings() const {
    const VkImageView first_level = gpu.view(image, VK_IMAGE_VIEW_TYPE_2D, {image.aspects, 0, 1, 0, 1});
    return {buffer,
            uniform(buffer),
            sink,
            {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, VkDescriptorImageInfo{{}, first_level, VK_IMAGE_LAYOUT_GENERAL}},
            sampled(image, gpu.sampler())};
  }

  // The statements are on line 1.
  Spirv shader(VkShaderStageFlagBits stage, const std::string& interface, const std::string& statements) const {
    return glsl_file(stage, name_, interface + R"(
      layout(binding = 0) buffer Data { uint data[]; };
      layout(binding = 1) uniform Constants { uint constant; };
      layout(binding = 2) buffer Sink { uint sink[]; };
      layout(binding = 3, rgba8) uniform image2D picture;
      layout(binding = 4) uniform sampler2D levels;
      layout(buffer_reference) buffer Words { uint at[]; };
      layout(push_constant) uniform Pushed { Words words; };
      #line 1
      void main() { )" + statements + " }");
  }

  std::string name_;
};

struct Hazard {
  const char* name;
  std::vector<std::string> parts;  // of each finding
  void (*run)(Program& program);
};

// The program's commands are all in one buffer.
#define IN_ONE_BUFFER(...) [](Program& p) { p.run([&] { __VA_ARGS__ }); }

void with_event(Program& p, bool sets_first) {
  const VkEvent event = p.gpu.create(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
  const VkMemoryBarrier2 barrier = memory_barrier(kTransferWrite, kTransferRead);
  const VkDependencyInfo info{VK_STRUCTURE_TYPE_DEPENDENCY_INFO, nullptr, 0, 1, &barrier};
  p.run([&] {
    if (sets_first) vkCmdSetEvent2(p.commands, event, &info);
    p.fill();
    if (!sets_first) vkCmdSetEvent2(p.commands, event, &info);
    vkCmdWaitEvents2(p.commands, 1, &event, &info);
    p.copy_out();
  });
}

// The first subpass draws to the image, and the second reads it as an input attachment.
void with_subpasses(Program& p) {
  const Image first = p.gpu.image({.width = 8, .height = 8});
  const VkAttachmentDescription attachment{.format = first.info.format,
                                           .samples = VK_SAMPLE_COUNT_1_BIT,
                                           .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                           .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
  const VkAttachmentDescription attachments[] = {attachment, attachment};
  const VkAttachmentReference references[] = {{0, VK_IMAGE_LAYOUT_GENERAL}, {1, VK_IMAGE_LAYOUT_GENERAL}};
  const VkSubpassDescription subpasses[] = {{.colorAttachmentCount = 1, .pColorAttachments = references},
                                            {.inputAttachmentCount = 1,
                                             .pInputAttachments = references,
                                             .colorAttachmentCount = 1,
                                             .pColorAttachments = references + 1}};
  const VkSubpassDependency dependency{0,
                                       1,
                                       VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                       VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                       VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                       VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
  const VkRenderPass pass = p.gpu.create(vkCreateRenderPass, vkDestroyRenderPass,
                                         {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 2, attachments, 2,
                                          subpasses, p.is_fixed ? 1U : 0U, &dependency});
  const VkImageView views[] = {first.view, p.target.view};
  const VkFramebuffer framebuffer =
      p.gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                   {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 2, views, 8, 8, 1});
  const Pipeline pipeline = p.gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                     .fragment = fragment_shader(R"(
      layout(binding = 0, input_attachment_index = 0) uniform subpassInput first; layout(location = 0) out vec4 color;
      void main() { color = subpassLoad(first); })"),
                                                     .bindings = {{first, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT}},
                                                     .render_pass = pass,
                                                     .subpass = 1});
  const VkClearValue clears[2]{};
  const VkRenderPassBeginInfo begin{
      VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{}, {8, 8}}, 2, clears};
  p.run([&] {
    vkCmdBeginRenderPass(p.commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdNextSubpass(p.commands, VK_SUBPASS_CONTENTS_INLINE);
    p.commands.set_viewport(8, 8);
    p.commands.draw(pipeline, 3);
    vkCmdEndRenderPass(p.commands);
  });
}

// As with a swapchain's image, only the semaphore says that the earlier read is over, and it is waited for at a late
// stage. Without a dependency from that stage, the render pass changes the layout before the wait.
void with_initial_layout(Program& p) {
  const VkAttachmentDescription attachment{.format = p.target.info.format,
                                           .samples = VK_SAMPLE_COUNT_1_BIT,
                                           .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                           .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
  const VkAttachmentReference reference{0, VK_IMAGE_LAYOUT_GENERAL};
  const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &reference};
  constexpr VkPipelineStageFlags kOutput = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
  const VkSubpassDependency dependency{
      VK_SUBPASS_EXTERNAL, 0, kOutput, kOutput, 0, VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT};
  const VkRenderPass pass = p.gpu.create(vkCreateRenderPass, vkDestroyRenderPass,
                                         {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 1, &attachment, 1,
                                          &subpass, p.is_fixed ? 1U : 0U, &dependency});
  const VkFramebuffer framebuffer =
      p.gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                   {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 1, &p.target.view, 8, 8, 1});
  const VkClearValue clear{};
  const VkRenderPassBeginInfo begin{
      VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{}, {8, 8}}, 1, &clear};
  const VkSemaphore read = p.gpu.semaphore();
  submit(p.gpu.queue(0, 1),
         {{.commands = p.record([&] { p.commands.copy(p.target, p.buffer); }), .signals = {{read}}}});
  const VkCommandBuffer rendering = p.record([&] {
    vkCmdBeginRenderPass(p.commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdEndRenderPass(p.commands);
  });
  const VkSubmitInfo info{VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, 1, &read, &kOutput, 1, &rendering};
  VK_CHECK(vkQueueSubmit(p.gpu.queue(), 1, &info, VK_NULL_HANDLE));
}

void with_predicate(Program& p) {
  const VkConditionalRenderingBeginInfoEXT info{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                p.buffer};
  p.run([&] {
    p.fill();
    p.barrier_if_fixed(kTransferWrite, {VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT,
                                        VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT});
    VK_FUNCTION(p.gpu, vkCmdBeginConditionalRenderingEXT)(p.commands, &info);
    VK_FUNCTION(p.gpu, vkCmdEndConditionalRenderingEXT)(p.commands);
  });
}

void with_shading_rates(Program& p) {
  const Image rates =
      p.gpu.image({.format = VK_FORMAT_R8_UINT,
                   .width = 1,
                   .height = 1,
                   .usage = VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
  const VkRenderingFragmentShadingRateAttachmentInfoKHR attachment{
      VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR,
      nullptr,
      rates.view,
      VK_IMAGE_LAYOUT_GENERAL,
      {8, 8}};
  const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO, &attachment, 0, {{}, {8, 8}}, 1};
  p.run([&] {
    p.commands.copy(p.buffer, rates);
    p.barrier(kTransferWrite, p.is_fixed ? Scope{VK_PIPELINE_STAGE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
                                                 VK_ACCESS_2_FRAGMENT_SHADING_RATE_ATTACHMENT_READ_BIT_KHR}
                                         : kSampling);
    vkCmdBeginRendering(p.commands, &info);
    vkCmdEndRendering(p.commands);
  });
}

// The fill is on queue 0, and signals 2 where an earlier batch has signalled 1. The copy waits on queue 1.
void with_timeline(Program& p, uint64_t value, VkPipelineStageFlags2 stages) {
  const VkSemaphore timeline = p.gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE);
  submit(p.gpu.queue(),
         {{.signals = {{timeline, 1}}}, {.commands = p.record([&] { p.fill(); }), .signals = {{timeline, 2}}}});
  const VkSemaphoreSubmitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, timeline, value, stages};
  const VkCommandBufferSubmitInfo commands{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr,
                                           p.record([&] { p.copy_out(); })};
  const VkSubmitInfo2 info{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait, 1, &commands};
  VK_CHECK(vkQueueSubmit2(p.gpu.queue(0, 1), 1, &info, VK_NULL_HANDLE));
}

const std::vector<Hazard> kHazards = {
    {"dispatch, dispatch", {"read after write in buffer \"dispatch, dispatch\" at offset 0", "dispatch, dispatch:1", "invocation:", "dispatch number 2",
      "srcStageMask COMPUTE_SHADER, srcAccessMask SHADER_STORAGE_WRITE, dstStageMask COMPUTE_SHADER, dstAccessMask SHADER_STORAGE_READ"},
     IN_ONE_BUFFER(p.dispatch("data[i] = 1;"); p.barrier_if_fixed(kComputeWrite, kComputeRead); p.dispatch("sink[i] = data[i];");)},
    {"interleaved words", {"write after write"},
     IN_ONE_BUFFER(p.dispatch("data[2 * i] = 1;"); p.dispatch(p.is_fixed ? "data[2 * i + 1] = 1;" : "data[2 * i + 2] = 1;");)},
    {"bound but not accessed", {"read after write"},
     IN_ONE_BUFFER(p.fill(); p.dispatch(p.is_fixed ? "if (i == 16) sink[0] = data[i];" : "if (i == 15) sink[0] = data[i];");)},
    {"write after read", {"write after read", "a barrier with srcStageMask COMPUTE_SHADER, dstStageMask"},
     IN_ONE_BUFFER(p.dispatch("sink[i] = data[i];"); p.barrier_if_fixed({STAGE(COMPUTE_SHADER)}, {STAGE(TRANSFER)}); p.fill();)},
    {"device address", {"read after write", "vkCmdCopyBuffer"},
     IN_ONE_BUFFER(p.dispatch("words.at[i] = 1;"); p.barrier_if_fixed(kComputeWrite, kTransferRead); p.copy_out();)},
    {"uniform buffer", {"dstAccessMask UNIFORM_READ", "lack the destination"},
     IN_ONE_BUFFER(p.fill(); p.barrier(kTransferWrite, {STAGE(COMPUTE_SHADER), p.is_fixed ? ACCESS(UNIFORM_READ) : ACCESS(SHADER_STORAGE_READ)});
                   p.dispatch("sink[i] = constant;");)},
    {"atomics", {"atomic write"},
     IN_ONE_BUFFER(p.dispatch("atomicAdd(data[0], 1);"); p.dispatch(p.is_fixed ? "atomicMax(data[0], i);" : "sink[i] = data[0];");)},
    {"disjoint copies", {"at offset 60"}, IN_ONE_BUFFER(p.fill(); p.copy_out(p.is_fixed ? 64 : 60);)},
    {"no source access", {"lack the source"},
     IN_ONE_BUFFER(p.fill(); p.barrier(p.is_fixed ? kTransferWrite : Scope{STAGE(TRANSFER)}, kTransferRead); p.copy_out();)},
    {"wrong source stage", {"read after write"},
     IN_ONE_BUFFER(p.fill(); p.barrier(p.is_fixed ? kTransferWrite : kComputeWrite, kTransferRead); p.copy_out();)},
    {"wrong destination stage", {"dstStageMask FRAGMENT_SHADER"},
     IN_ONE_BUFFER(p.fill(); p.barrier(kTransferWrite, {p.is_fixed ? STAGE(ALL_GRAPHICS) : STAGE(VERTEX_SHADER), ACCESS(SHADER_READ)});
                   p.draw("vec4(data[0])");)},
    {"broken chain", {"read after write"},
     IN_ONE_BUFFER(p.fill(); p.barrier(kTransferWrite, {STAGE(COMPUTE_SHADER)});
                   p.barrier({p.is_fixed ? STAGE(COMPUTE_SHADER) : STAGE(VERTEX_SHADER)}, kTransferRead); p.copy_out();)},
    {"barrier on another buffer", {"read after write"},
     IN_ONE_BUFFER(p.fill(); p.buffer_barrier(p.is_fixed ? p.buffer : p.sink, VK_WHOLE_SIZE); p.copy_out();)},
    {"barrier on too few bytes", {"at offset 32"},
     IN_ONE_BUFFER(p.fill(); p.buffer_barrier(p.buffer, p.is_fixed ? 64 : 32); p.copy_out();)},
    {"indirect dispatch", {"read of parameters", "DRAW_INDIRECT"},
     IN_ONE_BUFFER(p.dispatch("data[i] = 0;"); p.barrier(kComputeWrite, p.is_fixed ? Scope{STAGE(DRAW_INDIRECT), ACCESS(INDIRECT_COMMAND_READ)} : kComputeRead);
                   vkCmdDispatchIndirect(p.commands, p.buffer, 0);)},
    {"indirect draw", {"read of parameters"},
     IN_ONE_BUFFER(p.fill(); p.draw("vec4(1)", {.colors = {p.target}}, {}, [&](Commands commands) {
       vkCmdDrawIndirect(commands, p.buffer, p.is_fixed ? 64 : 48, 1, 0); });)},
    {"indices", {"read of indices"},
     IN_ONE_BUFFER(p.fill(); p.barrier_if_fixed(kTransferWrite, {STAGE(VERTEX_INPUT), ACCESS(INDEX_READ)});
                   p.draw("vec4(1)", {.colors = {p.target}}, {}, [&](Commands commands) {
       vkCmdBindIndexBuffer(commands, p.buffer, 0, VK_INDEX_TYPE_UINT16); vkCmdDrawIndexed(commands, 3, 1, 0, 0, 0); });)},
    {"vertices", {"read of vertex attributes", "at offset 48"},
     IN_ONE_BUFFER(p.fill(); p.draw("vec4(1)", {.colors = {p.target}},
       {.vertex = vertex_shader("layout(location = 0) in vec4 at; void main() { gl_Position = at; }"), .vertex_stride_bytes = 16, .attributes = {{VK_FORMAT_R32G32B32A32_SFLOAT}}},
       [&](Commands commands) { commands.bind_vertices(p.buffer); vkCmdBindIndexBuffer(commands, p.sink, 0, VK_INDEX_TYPE_UINT32);
                                vkCmdDrawIndexed(commands, 3, 1, 0, p.is_fixed ? 4 : 3, 0); });)},
    {"storage image, sampled", {"in image \"storage image, sampled\"", "fragment at ("},
     IN_ONE_BUFFER(p.dispatch("imageStore(picture, ivec2(i % 8, i / 8), vec4(1));"); p.barrier_if_fixed(kComputeWrite, kSampling);
                   p.draw("texture(levels, gl_FragCoord.xy / 8)");)},
    {"another mip level", {"vkCmdClearColorImage"},
     IN_ONE_BUFFER(p.clear_level(1); p.draw(p.is_fixed ? "texture(levels, gl_FragCoord.xy / 8)" : "texture(levels, gl_FragCoord.xy / 4)");)},
    {"blit", {"vkCmdBlitImage"},
     IN_ONE_BUFFER(p.clear_level(0); p.barrier_if_fixed(kTransferWrite, kTransferRead);
                   const VkImageBlit region{{p.image.aspects, 0, 0, 1}, {{}, {8, 8, 1}}, {p.image.aspects, 1, 0, 1}, {{}, {4, 4, 1}}};
                   vkCmdBlitImage(p.commands, p.image, VK_IMAGE_LAYOUT_GENERAL, p.image, VK_IMAGE_LAYOUT_GENERAL, 1, &region, VK_FILTER_LINEAR);)},
    {"colour attachment, copied", {"write of an attachment", "vkCmdCopyImageToBuffer"},
     IN_ONE_BUFFER(p.draw("vec4(1)"); p.barrier_if_fixed(kColorWrite, kTransferRead); p.commands.copy(p.target, p.buffer);)},
    {"depth attachment, used again", {"write after write", "DEPTH_STENCIL_ATTACHMENT_WRITE"},
     IN_ONE_BUFFER(p.commands.begin_rendering({.depth = p.depth}); p.commands.end_rendering(); p.barrier_if_fixed(kDepthWrite, kDepthWrite);
                   p.commands.begin_rendering({.depth = p.depth}); p.commands.end_rendering();)},
    {"transition after a write", {"later layout transition"},
     IN_ONE_BUFFER(p.clear_level(0); p.transition(p.is_fixed ? kTransferWrite : Scope{STAGE(TOP_OF_PIPE)}, kSampling);)},
    {"write after a transition", {"earlier layout transition"},
     IN_ONE_BUFFER(p.transition({}, p.is_fixed ? kTransferWrite : kSampling); p.clear_level(1);)},
    {"aliased memory", {"which is also an unnamed buffer"}, [](Program& p) {
       const VkBuffer alias = p.gpu.create(vkCreateBuffer, vkDestroyBuffer, {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 64, VK_BUFFER_USAGE_TRANSFER_DST_BIT});
       VK_CHECK(vkBindBufferMemory(p.gpu, alias, p.buffer.memory, p.is_fixed ? 64 : 0));
       p.run([&] { p.fill(); vkCmdFillBuffer(p.commands, alias, 0, 64, 0); });
     }},
    {"secondary buffer", {"read after write"}, [](Program& p) {
       const VkCommandBuffer secondary = p.gpu.record_secondary([&](Commands commands) {
         p.commands = commands; p.fill(); p.barrier_if_fixed(kTransferWrite, kTransferRead); });
       p.run([&] { vkCmdExecuteCommands(p.commands, 1, &secondary); p.copy_out(); });
     }},
    {"event set too early", {"read after write"}, [](Program& p) { with_event(p, !p.is_fixed); }},
    {"subpasses", {"dstAccessMask INPUT_ATTACHMENT_READ"}, with_subpasses},
    {"initial layout", {"later layout transition", "subpass dependency", "a stage of the semaphore's wait"}, with_initial_layout},
    {"predicate", {"read of a predicate", "dstStageMask CONDITIONAL_RENDERING, dstAccessMask CONDITIONAL_RENDERING_READ"}, with_predicate},
    {"shading rates", {"read of shading rates", "dstStageMask FRAGMENT_SHADING_RATE_ATTACHMENT"}, with_shading_rates},
    {"fence waited for too late", {"read after write"}, [](Program& p) {
       const VkFence fence = p.gpu.fence();
       submit(p.gpu.queue(), {{.commands = p.record([&] { p.fill(); })}}, fence);
       if (p.is_fixed) VK_CHECK(wait(p.gpu, fence));
       submit(p.gpu.queue(), {{.commands = p.record([&] { p.copy_out(); })}});
       VK_CHECK(wait(p.gpu, fence));
     }},
    {"fence that is polled", {"a semaphore between the two queues"}, [](Program& p) {
       const VkFence fence = p.gpu.fence();
       submit(p.gpu.queue(), {{.commands = p.record([&] { p.fill(); })}}, fence);
       while (p.is_fixed && vkGetFenceStatus(p.gpu, fence) == VK_NOT_READY) {}
       submit(p.gpu.queue(0, 1), {{.commands = p.record([&] { p.copy_out(); })}});
     }},
    {"semaphores through a third queue", {"a semaphore between the two queues"}, [](Program& p) {
       const SemaphoreValue first{p.gpu.semaphore()}; const SemaphoreValue second{p.gpu.semaphore()};
       submit(p.gpu.queue(), {{.commands = p.record([&] { p.fill(); }), .signals = {first}}});
       submit(p.gpu.queue(0, 1), {{.waits = std::vector(p.is_fixed ? 1 : 0, first), .signals = {second}}});
       submit(p.gpu.queue(0, 2), {{.waits = {second}, .commands = p.record([&] { p.copy_out(); })}});
     }},
    {"timeline value too low", {"a semaphore between the two queues"}, [](Program& p) { with_timeline(p, p.is_fixed ? 2 : 1, STAGE(TRANSFER)); }},
    {"wait at the wrong stage", {"dstStageMask COPY"}, [](Program& p) { with_timeline(p, 2, p.is_fixed ? STAGE(COPY) : STAGE(FRAGMENT_SHADER)); }},
};

}  // namespace

TEST_CASE("hazards are found, and their corrected twins are silent") {
  const std::string threads = GENERATE("1", "4");
  in_child_process({"SCORIA_CHECK=hazards", "SCORIA_THREADS=" + threads}, [] {
    CheckedGpu gpu;
    for (const Hazard& hazard : kHazards) {
      // The twin comes first, as what has been reported once is not reported again.
      for (const bool is_fixed : {true, false}) {
        INFO(hazard.name << (is_fixed ? ", corrected" : ""));
        Program program(gpu, hazard.name, is_fixed);
        hazard.run(program);
        is_fixed ? gpu.check_silence() : void(gpu.check_findings("hazards", hazard.parts));
      }
    }
  });
}

}  // namespace scoria::test
