// Debug labels and buffer markers. tests/api/diagnostics/ covers the rest of a loss report.

#include "api/diagnostics/names.h"
#include "api/harness.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

VkDebugUtilsLabelEXT label(const char* text) { return {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, text}; }

void fault_among_labels() {
  Gpu gpu({.extensions = {"VK_KHR_device_fault"}, .validate = false});
  const VkInstance instance = gpu.instance();
  const Pipeline faulting = gpu.compute_pipeline({compute_shader(R"(
    layout(buffer_reference) buffer Word { uint value; };
    void main() { Word word = Word(uint64_t(16)); word.value = 1; })")});
  const auto on_queue = [&](PFN_vkQueueBeginDebugUtilsLabelEXT function, const char* text) {
    const VkDebugUtilsLabelEXT info = label(text);
    function(gpu.queue(), &info);
  };
  const auto begin = VK_INSTANCE_FUNCTION(instance, vkQueueBeginDebugUtilsLabelEXT);
  const auto insert = VK_INSTANCE_FUNCTION(instance, vkQueueInsertDebugUtilsLabelEXT);
  on_queue(begin, "level");
  on_queue(begin, "loading");
  on_queue(insert, "textures");
  VK_INSTANCE_FUNCTION(instance, vkQueueEndDebugUtilsLabelEXT)(gpu.queue());
  on_queue(begin, "frame");
  on_queue(insert, "input");
  CHECK(gpu.try_run([&](Commands commands) {
    const auto insert_here = [&](const char* text) {
      const VkDebugUtilsLabelEXT info = label(text);
      VK_INSTANCE_FUNCTION(instance, vkCmdInsertDebugUtilsLabelEXT)(commands, &info);
    };
    begin_label(gpu, commands, "physics");
    insert_here("cloth");
    insert_here("water");
    commands.dispatch(faulting);
    insert_here("smoke");
    end_label(gpu, commands);
  }) == VK_ERROR_DEVICE_LOST);

  // The report is all there is: the device offers no vendor binary.
  VkDeviceFaultDebugInfoKHR debug{.sType = VK_STRUCTURE_TYPE_DEVICE_FAULT_DEBUG_INFO_KHR, .vendorBinarySize = 99};
  VK_CHECK(VK_FUNCTION(gpu, vkGetDeviceFaultDebugInfoKHR)(gpu, &debug));
  CHECK(debug.vendorBinarySize == 0);
}

}  // namespace

TEST_CASE("a loss report names the open labels of the queue and of the commands, and the last one inserted") {
  const std::string report = in_child_process({}, fault_among_labels).errors;
  CHECK_THAT(report, ContainsSubstring("queue labels: \"level\" > \"frame\" > after \"input\"\n"));
  CHECK_THAT(report, ContainsSubstring("labels:       \"physics\" > after \"water\"\n"));
}

TEST_CASE("a buffer marker inside a render pass is written after the draws before it") {
  Gpu gpu({.extensions = {"VK_AMD_buffer_marker", "VK_KHR_synchronization2"}});
  const Buffer words = gpu.buffer<uint32_t>({1, 2, 3});
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex = fullscreen_vertex_shader(),
      .fragment =
          fragment_shader("layout(binding = 0) buffer Words { uint seen, marker; }; void main() { seen = marker; }"),
      .bindings = {words},
  });
  gpu.render(1, 1, [&](Commands commands) {
    commands.draw(pipeline, 3);
    VK_FUNCTION(gpu, vkCmdWriteBufferMarker2AMD)(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, words, 4, 77);
  });
  CHECK(words.read<uint32_t>() == std::vector<uint32_t>{2, 77, 3});
}

}  // namespace scoria::test
