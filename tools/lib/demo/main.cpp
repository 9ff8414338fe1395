// Renders a scene through the Vulkan loader, and prints what the device says about the work. tools/demo runs it.

#include <getopt.h>

#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <optional>

#include "demo/counters.h"
#include "demo/path_tracing.h"
#include "gpu/rays.h"
#include "scene/files.h"
#include "scene/lit_scene.h"
#include "scene/picture.h"

namespace scoria::demo {
namespace {

using namespace gpu;

constexpr uint32_t kWidth = 1280;
constexpr uint32_t kHeight = 720;
constexpr uint32_t kWorkgroupSide = 16;
constexpr uint32_t kFrames = 5;

constexpr std::array kPassNames = {"shadow pass", "main pass, 4x multisampled", "compute pass"};
constexpr uint32_t kTimestamps = kPassNames.size() + 1;

constexpr std::array<std::pair<VkQueryPipelineStatisticFlags, const char*>, 4> kStatistics = {{
    {VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT, "triangles"},
    {VK_QUERY_PIPELINE_STATISTIC_VERTEX_SHADER_INVOCATIONS_BIT, "vertex shader invocations"},
    {VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT, "fragment shader invocations"},
    {VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT, "compute shader invocations"},
}};

class Frame {
 public:
  Frame(Device& device, const scene::Target& target)
      : device_(device),
        scene_(device, target, {}),
        picture_(device.image({.width = kWidth, .height = kHeight})),
        finish_(device.compute_pipeline(
            {.shader = scene::load_shader("finish.comp"),
             .bindings = {sampled(target.picture(), device.sampler({VK_FILTER_LINEAR})), picture_}})) {}

  // The device clock before and after each pass.
  std::vector<uint64_t> render_timed() {
    VkQueryPool pool = device_.query_pool(VK_QUERY_TYPE_TIMESTAMP, kTimestamps);
    device_.run([&](Commands commands) {
      uint32_t query = 0;
      record(commands, [&] { vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, pool, query++); });
    });
    return device_.query_results(pool, kTimestamps);
  }

  std::vector<uint64_t> render_with_statistics() {
    VkQueryPipelineStatisticFlags wanted = 0;
    for (const auto& [flag, name] : kStatistics) wanted |= flag;
    VkQueryPool pool = device_.query_pool(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1, wanted);
    device_.run([&](Commands commands) {
      vkCmdBeginQuery(commands, pool, 0, 0);
      record(commands, [] {});
      vkCmdEndQuery(commands, pool, 0);
    });
    return device_.query_results(pool, 1, kStatistics.size());
  }

  void save(const char* path) const { scene::write_png(path, kWidth, device_.read<uint32_t>(picture_)); }

 private:
  void record(Commands commands, const std::function<void()>& around_passes) const {
    around_passes();
    scene_.record_shadow_pass(commands);
    around_passes();
    scene_.record_main_pass(commands);
    around_passes();
    commands.dispatch(finish_, kWidth / kWorkgroupSide, kHeight / kWorkgroupSide);
    around_passes();
  }

  Device& device_;
  scene::LitScene scene_;
  Image picture_;
  Pipeline finish_;
};

void print_times(Frame& frame, double milliseconds_per_tick) {
  const std::vector<uint64_t> first = frame.render_timed();
  std::vector<uint64_t> last;
  for (uint32_t i = 1; i < kFrames; ++i) last = frame.render_timed();
  std::printf("\n%-36s %14s %12s %u\n", "Device time, from timestamps", "frame 1", "frame", kFrames);
  for (size_t pass = 0; pass < kPassNames.size(); ++pass) {
    std::printf("  %-34s %11.2f ms %11.2f ms\n", kPassNames[pass],
                milliseconds_per_tick * static_cast<double>(first[pass + 1] - first[pass]),
                milliseconds_per_tick * static_cast<double>(last[pass + 1] - last[pass]));
  }
}

void print_statistics(Frame& frame) {
  const std::vector<uint64_t> values = frame.render_with_statistics();
  std::printf("\nPipeline statistics\n");
  for (size_t i = 0; i < values.size(); ++i) std::printf("  %-34s %14" PRIu64 "\n", kStatistics[i].second, values[i]);
}

void rasterise(CountingDevice& device, const char* picture_path) {
  const scene::Target target(device.get(), {kWidth, kHeight, VK_FORMAT_R8G8B8A8_SRGB, VK_SAMPLE_COUNT_4_BIT});
  Frame frame(device.get(), target);
  print_times(frame, device.get().properties().limits.timestampPeriod * 1e-6);
  frame.save(picture_path);
  print_statistics(frame);
  device.print_shader_counters("Shader counters, all basic blocks",
                               {{VK_SHADER_STAGE_VERTEX_BIT, "vertex"}, {VK_SHADER_STAGE_FRAGMENT_BIT, "fragment"}},
                               [&](const void* pipeline_next) -> Recorder {
                                 const scene::LitScene lit_scene(device.get(), target,
                                                                 {.pipeline_next = pipeline_next});
                                 device.get().run([&](Commands commands) { lit_scene.record_shadow_pass(commands); });
                                 return [=](Commands commands) { lit_scene.record_main_pass(commands); };
                               });
}

struct Options {
  bool rays = false;
  PathTracingInfo path_tracing;
  const char* picture_path = nullptr;
};

bool parse_number(const char* text, uint32_t least, uint32_t most, uint32_t& number) {
  char* end = nullptr;
  const long value = std::strtol(text, &end, 10);
  number = value;
  return *end == 0 && value >= least && value <= most;
}

std::optional<Options> parse_options(int argc, char** argv) {
  const option known[] = {{"rays", no_argument, nullptr, 'r'},
                          {"samples", required_argument, nullptr, 's'},
                          {"width", required_argument, nullptr, 'w'},
                          {}};
  Options options;
  bool needs_rays = false;
  for (int letter = 0; (letter = getopt_long(argc, argv, "", known, nullptr)) != -1;) {
    if (letter == 'r') {
      options.rays = true;
    } else if ((letter == 's' && parse_number(optarg, 1, 65536, options.path_tracing.samples)) ||
               (letter == 'w' && parse_number(optarg, 16, 4096, options.path_tracing.width))) {
      needs_rays = true;
    } else {
      return std::nullopt;
    }
  }
  if (optind != argc - 1 || (needs_rays && !options.rays)) return std::nullopt;
  options.picture_path = argv[optind];
  return options;
}

void run(const Options& options) {
  CountingDevice device(options.rays ? ray_pipeline_needs() : Needs{});
  const VkPhysicalDeviceProperties properties = device.get().properties();
  std::printf("%s, Vulkan %u.%u\n", properties.deviceName, VK_API_VERSION_MAJOR(properties.apiVersion),
              VK_API_VERSION_MINOR(properties.apiVersion));
  if (options.rays) {
    path_trace(device, options.path_tracing, options.picture_path);
  } else {
    rasterise(device, options.picture_path);
  }
  std::printf("\nThe picture is in %s\n", options.picture_path);
}

}  // namespace
}  // namespace scoria::demo

int main(int argc, char** argv) {
  const auto options = scoria::demo::parse_options(argc, argv);
  if (!options) {
    std::fputs("usage: scoria-demo [--rays [--samples 1..65536] [--width 16..4096]] PICTURE.png\n", stderr);
    return 2;
  }
  try {
    scoria::demo::run(*options);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "scoria-demo: %s\n", error.what());
    return 1;
  }
  return 0;
}
