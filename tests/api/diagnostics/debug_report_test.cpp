// The forerunners of debug utils: VK_EXT_debug_report and VK_EXT_debug_marker.

#include "api/harness.h"

namespace scoria::test {
namespace {

// Keeps the messages that have Scoria's prefix, as "FLAGS TEXT".
class Listener {
 public:
  explicit Listener(VkDebugReportFlagsEXT flags)
      : info{VK_STRUCTURE_TYPE_DEBUG_REPORT_CALLBACK_CREATE_INFO_EXT, nullptr, flags, hear, this} {}

  void listen_to(VkInstance instance) {
    VK_CHECK(VK_INSTANCE_FUNCTION(instance, vkCreateDebugReportCallbackEXT)(instance, &info, nullptr, &callback_));
  }
  void stop(VkInstance instance) const {
    VK_INSTANCE_FUNCTION(instance, vkDestroyDebugReportCallbackEXT)(instance, callback_, nullptr);
  }

  VkDebugReportCallbackCreateInfoEXT info;
  std::vector<std::string> messages;

 private:
  static VkBool32 hear(VkDebugReportFlagsEXT flags, VkDebugReportObjectTypeEXT, uint64_t, size_t, int32_t,
                       const char* prefix, const char* text, void* listener) {
    if (std::string(prefix) == "Scoria")
      static_cast<Listener*>(listener)->messages.push_back(std::to_string(flags) + " " + text);
    return VK_FALSE;
  }

  VkDebugReportCallbackEXT callback_ = VK_NULL_HANDLE;
};

void allocate_too_much(VkDevice device) {
  const VkMemoryAllocateInfo info{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 1ULL << 60};
  VkDeviceMemory memory = VK_NULL_HANDLE;
  CHECK(vkAllocateMemory(device, &info, nullptr, &memory) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
}

void fault_in_marked_region() {
  Gpu gpu({.extensions = {"VK_EXT_debug_marker"}, .validate = false, .instance_extensions = {"VK_EXT_debug_report"}});
  const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(buffer_reference) buffer Word { uint value; };
    void main() { Word word = Word(uint64_t(64) + gl_WorkGroupID.x); word.value = 1; })")});
  const auto set_name = [&](VkDebugReportObjectTypeEXT type, void* handle, const char* name) {
    const auto object = reinterpret_cast<uint64_t>(handle);
    const VkDebugMarkerObjectNameInfoEXT named{VK_STRUCTURE_TYPE_DEBUG_MARKER_OBJECT_NAME_INFO_EXT, nullptr, type,
                                               object, name};
    VK_CHECK(VK_FUNCTION(gpu, vkDebugMarkerSetObjectNameEXT)(gpu, &named));
    const VkDebugMarkerObjectTagInfoEXT tagged{
        VK_STRUCTURE_TYPE_DEBUG_MARKER_OBJECT_TAG_INFO_EXT, nullptr, type, object, 1, 1, name};
    VK_CHECK(VK_FUNCTION(gpu, vkDebugMarkerSetObjectTagEXT)(gpu, &tagged));
  };
  set_name(VK_DEBUG_REPORT_OBJECT_TYPE_PIPELINE_EXT, pipeline.handle, "stray store");
  set_name(VK_DEBUG_REPORT_OBJECT_TYPE_INSTANCE_EXT, VkInstance(gpu.instance()), "the loader's");
  set_name(VK_DEBUG_REPORT_OBJECT_TYPE_PHYSICAL_DEVICE_EXT, gpu.physical_device(), "the loader's");
  const VkResult result = gpu.try_run([&](Commands commands) {
    const auto mark = [&](PFN_vkCmdDebugMarkerBeginEXT command, const char* text) {
      const VkDebugMarkerMarkerInfoEXT marker{VK_STRUCTURE_TYPE_DEBUG_MARKER_MARKER_INFO_EXT, nullptr, text};
      command(commands, &marker);
    };
    mark(VK_FUNCTION(gpu, vkCmdDebugMarkerBeginEXT), "ended region");
    VK_FUNCTION(gpu, vkCmdDebugMarkerEndEXT)(commands);
    mark(VK_FUNCTION(gpu, vkCmdDebugMarkerBeginEXT), "open region");
    mark(VK_FUNCTION(gpu, vkCmdDebugMarkerInsertEXT), "last point");
    commands.dispatch(pipeline);
    VK_FUNCTION(gpu, vkCmdDebugMarkerEndEXT)(commands);
  });
  CHECK(result == VK_ERROR_DEVICE_LOST);
}

}  // namespace

TEST_CASE("a report callback hears each message of the kinds that it asks for once, until it is destroyed") {
  in_child_process({}, [] {
    Gpu gpu({.validate = false, .instance_extensions = {"VK_EXT_debug_report"}});
    const VkInstance instance = gpu.instance();
    Listener errors(VK_DEBUG_REPORT_ERROR_BIT_EXT);
    Listener warnings(VK_DEBUG_REPORT_WARNING_BIT_EXT | VK_DEBUG_REPORT_PERFORMANCE_WARNING_BIT_EXT);
    errors.listen_to(instance);
    warnings.listen_to(instance);
    allocate_too_much(gpu);
    VK_INSTANCE_FUNCTION(instance, vkDebugReportMessageEXT)(
        instance, VK_DEBUG_REPORT_WARNING_BIT_EXT, VK_DEBUG_REPORT_OBJECT_TYPE_UNKNOWN_EXT, 0, 0, 0, "Scoria", "mine");
    errors.stop(instance);
    allocate_too_much(gpu);
    warnings.stop(instance);
    REQUIRE(errors.messages.size() == 1);
    CHECK(errors.messages[0].starts_with("8 vkAllocateMemory: "));
    CHECK(warnings.messages == std::vector<std::string>{"2 mine"});
  });
}

TEST_CASE("a report callback chained to vkCreateInstance hears of bad settings, which are no matter of performance") {
  in_child_process({"SCORIA_THREADS=many", "SCORIA_LOG=error"}, [] {
    Listener warnings(VK_DEBUG_REPORT_WARNING_BIT_EXT);
    Listener performance(VK_DEBUG_REPORT_PERFORMANCE_WARNING_BIT_EXT);
    warnings.info.pNext = &performance.info;
    const char* const extension = VK_EXT_DEBUG_REPORT_EXTENSION_NAME;
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pNext = &warnings.info,
                                    .enabledExtensionCount = 1,
                                    .ppEnabledExtensionNames = &extension};
    VkInstance instance = VK_NULL_HANDLE;
    VK_CHECK(vkCreateInstance(&info, nullptr, &instance));
    vkDestroyInstance(instance, nullptr);
    REQUIRE(warnings.messages.size() == 1);
    CHECK(contains(warnings.messages[0], "SCORIA_THREADS"));
    CHECK(performance.messages.empty());
  });
}

TEST_CASE("the names and regions of debug markers appear in a loss report and in the trace") {
  const TemporaryFolder folder;
  const std::string report = in_child_process({"SCORIA_TRACE=" + folder / "trace.json"}, fault_in_marked_region).errors;
  INFO(report);
  for (const char* part : {"stray store", "open region", "last point"}) CHECK(contains(report, part));
  CHECK_FALSE(contains(report, "ended region"));
  CHECK(contains(read_file(folder / "trace.json"), "ended region"));
}

}  // namespace scoria::test
