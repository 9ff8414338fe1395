// Events and barriers.

#include <array>
#include <thread>

#include "api/harness/extended_gpu.h"
#include "api/objects/unbound_image.h"
#include "api/sync/submit.h"

namespace scoria::test {
namespace {

enum class Form { Original, Synchronization2 };

constexpr VkPipelineStageFlags kAllCommands = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;

VkEvent make_event(Gpu& gpu) {
  return gpu.create(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
}

// The commands of either form, for a dependency from all writes in some stages to all later reads.
class EventCommands {
 public:
  explicit EventCommands(Form form, VkPipelineStageFlags stages = kAllCommands)
      : form_(form), barrier_{VK_STRUCTURE_TYPE_MEMORY_BARRIER_2, nullptr,      stages,
                              VK_ACCESS_2_MEMORY_WRITE_BIT,       kAllCommands, VK_ACCESS_2_MEMORY_READ_BIT} {}

  void set(Commands commands, VkEvent event) const {
    if (form_ == Form::Original) return vkCmdSetEvent(commands, event, kAllCommands);
    const VkDependencyInfo info = dependency();
    vkCmdSetEvent2(commands, event, &info);
  }

  void reset(Commands commands, VkEvent event) const {
    if (form_ == Form::Original) return vkCmdResetEvent(commands, event, kAllCommands);
    vkCmdResetEvent2(commands, event, kAllCommands);
  }

  void wait(Commands commands, const std::vector<VkEvent>& events) const {
    if (form_ == Form::Original) {
      const VkMemoryBarrier memory{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_MEMORY_WRITE_BIT,
                                   VK_ACCESS_MEMORY_READ_BIT};
      return vkCmdWaitEvents(commands, count_of(events), events.data(),
                             static_cast<VkPipelineStageFlags>(barrier_.srcStageMask), kAllCommands, 1, &memory, 0,
                             nullptr, 0, nullptr);
    }
    const std::vector infos(events.size(), dependency());
    vkCmdWaitEvents2(commands, count_of(events), events.data(), infos.data());
  }

 private:
  VkDependencyInfo dependency() const { return {VK_STRUCTURE_TYPE_DEPENDENCY_INFO, nullptr, 0, 1, &barrier_}; }

  Form form_;
  VkMemoryBarrier2 barrier_;
};

}  // namespace

TEST_CASE("an event starts unset, and has the state that the host or a command last gave it") {
  Gpu gpu;
  const EventCommands form(GENERATE(Form::Original, Form::Synchronization2));
  const VkEvent event = make_event(gpu);
  const VkEvent other = make_event(gpu);
  CHECK(vkGetEventStatus(gpu, event) == VK_EVENT_RESET);
  VK_CHECK(vkSetEvent(gpu, event));
  CHECK(vkGetEventStatus(gpu, event) == VK_EVENT_SET);
  VK_CHECK(vkResetEvent(gpu, event));
  const VkCommandBuffer setting = gpu.record([&](Commands commands) { form.set(commands, event); });
  CHECK(vkGetEventStatus(gpu, event) == VK_EVENT_RESET);
  VK_CHECK(gpu.submit(setting));
  CHECK(vkGetEventStatus(gpu, event) == VK_EVENT_SET);
  CHECK(vkGetEventStatus(gpu, other) == VK_EVENT_RESET);
  gpu.run([&](Commands commands) { form.reset(commands, event); });
  CHECK(vkGetEventStatus(gpu, event) == VK_EVENT_RESET);
}

TEST_CASE("an event carries a draw's result to a copy in a later submission") {
  Gpu gpu;
  const EventCommands form(GENERATE(Form::Original, Form::Synchronization2));
  const VkEvent event = make_event(gpu);
  const Image target = gpu.image({});
  const Buffer result = gpu.buffer(4);
  const Pipeline pipeline =
      gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(), .fragment = color_shader("vec4(0, 1, 0, 1)")});
  const VkCommandBuffer drawing = gpu.record([&](Commands commands) {
    commands.begin_rendering({.colors = {target}});
    commands.draw(pipeline, 3);
    commands.end_rendering();
    form.set(commands, event);
  });
  const VkCommandBuffer copying = gpu.record([&](Commands commands) {
    form.wait(commands, {event});
    commands.copy(target, result);
    commands.barrier();
  });
  submit(gpu.queue(), {{.commands = drawing}});
  VK_CHECK(gpu.submit(copying));
  CHECK(result.read<Rgba8>()[0] == kGreen);
}

// VUID-vkSetEvent-event-09543 now forbids setting an event that a pending command waits for, but older programs do it.
TEST_CASE("a queue waits until the host has set every event, also from within a secondary command buffer") {
  Gpu gpu({.validate = false});
  const Form kind = GENERATE(Form::Original, Form::Synchronization2);
  const std::vector events{make_event(gpu), make_event(gpu)};
  const VkEvent reached = make_event(gpu);
  const Buffer input = gpu.buffer(4);
  const Buffer output = gpu.buffer(4);
  const VkCommandBuffer waiting = gpu.record_secondary(
      [&](Commands commands) { EventCommands(kind, VK_PIPELINE_STAGE_HOST_BIT).wait(commands, events); });
  const VkCommandBuffer copying = gpu.record([&](Commands commands) {
    const VkBufferCopy region{0, 0, 4};
    EventCommands(kind).set(commands, reached);
    vkCmdExecuteCommands(commands, 1, &waiting);
    vkCmdCopyBuffer(commands, input, output, 1, &region);
    commands.barrier();
  });
  const VkFence fence = gpu.fence();
  submit(gpu.queue(), {{.commands = copying}}, fence);
  while (vkGetEventStatus(gpu, reached) == VK_EVENT_RESET) std::this_thread::yield();
  for (const VkEvent event : events) {
    CHECK(wait(gpu, fence, kMomentNs) == VK_TIMEOUT);
    ++input.span<uint32_t>()[0];
    VK_CHECK(vkSetEvent(gpu, event));
  }
  CHECK(wait(gpu, fence) == VK_SUCCESS);
  CHECK(output.read<uint32_t>()[0] == 2);
}

TEST_CASE("vkCmdPipelineBarrier2 orders a chain of dispatches, and its layout transitions keep the texels") {
  Gpu gpu;
  constexpr uint32_t kCount = 512;
  const Buffer words = gpu.buffer(2 * kCount * sizeof(uint32_t));
  const Image image = gpu.image({.format = VK_FORMAT_R32_UINT, .width = kCount});
  // Each step reads one half of the buffer backwards, so it needs every workgroup of the step before.
  const Pipeline step = gpu.compute_pipeline({compute_shader(R"(
    layout(push_constant) uniform Step { uint from; };
    layout(binding = 0) buffer Halves { uint halves[2][512]; };
    void main() { halves[1 - from][gl_WorkGroupID.x] = 2 * halves[from][511 - gl_WorkGroupID.x] + gl_WorkGroupID.x; })"),
                                              {words}});
  gpu.run([&](Commands commands) {
    constexpr VkAccessFlags2 kAny = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT;
    const auto barrier = [&](VkImageLayout from, VkImageLayout to) {
      const VkBufferMemoryBarrier2 of_buffer{VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER_2,
                                             nullptr,
                                             kAllCommands,
                                             kAny,
                                             kAllCommands,
                                             kAny,
                                             0,
                                             0,
                                             words,
                                             0,
                                             VK_WHOLE_SIZE};
      const VkImageMemoryBarrier2 of_image{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
                                           nullptr,
                                           kAllCommands,
                                           kAny,
                                           kAllCommands,
                                           kAny,
                                           from,
                                           to,
                                           0,
                                           0,
                                           image,
                                           image.range()};
      const VkDependencyInfo info{
          VK_STRUCTURE_TYPE_DEPENDENCY_INFO, nullptr, 0, 0, nullptr, 1, &of_buffer, 1, &of_image};
      vkCmdPipelineBarrier2(commands, &info);
    };
    for (const uint32_t from : {0, 1}) {
      commands.push(step, from);
      commands.dispatch(step, kCount);
      barrier(VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_GENERAL);
    }
    commands.copy(words, image);
    barrier(VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL);
    barrier(VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL, VK_IMAGE_LAYOUT_GENERAL);
  });
  Words expected(kCount);
  for (uint32_t i = 0; i < kCount; ++i) expected[i] = 2 * (511 - i) + i;
  CHECK(gpu.read<uint32_t>(image) == expected);
}

TEST_CASE("every kind of transition out of the zero-initialised layout leaves compressed blocks of zeros") {
  ExtendedGpu gpu({{"VK_EXT_zero_initialize_device_memory",
                    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ZERO_INITIALIZE_DEVICE_MEMORY_FEATURES_EXT},
                   {"VK_EXT_host_image_copy", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_FEATURES_EXT}},
                  Validate::No);
  constexpr VkImageLayout kFrom = VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT;
  constexpr VkImageLayout kTo = VK_IMAGE_LAYOUT_GENERAL;
  constexpr VkImageSubresourceRange kAll{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
  const ImageInfo info{.format = VK_FORMAT_BC1_RGBA_UNORM_BLOCK,
                       .width = 4,
                       .height = 4,
                       .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_HOST_TRANSFER_BIT_EXT};
  VkImageCreateInfo create_info = create_info_of(info);
  create_info.initialLayout = kFrom;
  const VkMemoryAllocateFlagsInfo zeroed{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                         VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT};
  std::array<Image, 5> images{};
  for (Image& image : images) {
    image = {.handle = gpu.create(vkCreateImage, vkDestroyImage, create_info), .info = info};
    VK_CHECK(vkBindImageMemory(gpu, image, gpu.allocate(requirements_of(gpu, image), &zeroed), 0));
    image.view = gpu.view(image, VK_IMAGE_VIEW_TYPE_2D, kAll);
  }

  const VkHostImageLayoutTransitionInfoEXT on_host{
      VK_STRUCTURE_TYPE_HOST_IMAGE_LAYOUT_TRANSITION_INFO_EXT, nullptr, images[0], kFrom, kTo, kAll};
  VK_CHECK(VK_FUNCTION(gpu, vkTransitionImageLayoutEXT)(gpu, 1, &on_host));
  gpu.run([&](Commands commands) {
    const std::array events{make_event(gpu), make_event(gpu)};
    commands.transition(images[1], kAll, kFrom, kTo);
    const VkImageMemoryBarrier original{
        VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, nullptr, 0, 0, kFrom, kTo, 0, 0, images[2], kAll};
    vkCmdSetEvent(commands, events[0], kAllCommands);
    vkCmdWaitEvents(commands, 1, &events[0], kAllCommands, kAllCommands, 0, nullptr, 0, nullptr, 1, &original);
    VkImageMemoryBarrier2 barrier{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
                                  nullptr,
                                  kAllCommands,
                                  0,
                                  kAllCommands,
                                  0,
                                  kFrom,
                                  kTo,
                                  0,
                                  0,
                                  images[3],
                                  kAll};
    const VkDependencyInfo dependency{
        VK_STRUCTURE_TYPE_DEPENDENCY_INFO, nullptr, 0, 0, nullptr, 0, nullptr, 1, &barrier};
    vkCmdPipelineBarrier2(commands, &dependency);
    barrier.image = images[4];
    vkCmdSetEvent2(commands, events[1], &dependency);
    vkCmdWaitEvents2(commands, 1, &events[1], &dependency);
  });

  // A BC1 block of zeros picks its first colour, which is opaque black, for every texel.
  const Buffer texel = gpu.buffer(sizeof(Rgba8));
  std::vector<Rgba8> texels;
  for (const Image& image : images) {
    gpu.compute(R"(
      layout(binding = 0) uniform sampler2D image;
      layout(binding = 1) buffer Texel { uint texel; };
      void main() { texel = packUnorm4x8(texelFetch(image, ivec2(3, 2), 0)); })",
                {sampled(image, gpu.sampler()), texel});
    texels.push_back(texel.read<Rgba8>()[0]);
  }
  CHECK(texels == std::vector(images.size(), kBlack));
}

}  // namespace scoria::test
