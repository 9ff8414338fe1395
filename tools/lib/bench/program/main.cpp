// Runs one workload on the driver that the loader finds, and prints a line of JSON. tools/bench drives it.

#include <getopt.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <string>

#include "bench/program/compare.h"
#include "bench/program/machine.h"
#include "bench/program/workload.h"
#include "scene/files.h"
#include "scene/picture.h"

namespace scoria::benchmark {
namespace {

constexpr const char* kUsage =
    "usage: scoria-bench list | device | machine | WORKLOAD [options]\n"
    "  -t SECONDS  time frames for this long (default 0.5); 0 runs a single frame, with no warm-up\n"
    "  -x N        N times the work, for workloads that scale\n"
    "  -o FILE     save the output\n"
    "  -c FILE     compare the output with a saved one\n"
    "  -p FILE     save the output as a PNG, if it is a picture\n";

struct Options {
  std::string command;
  double seconds = 0.5;
  uint32_t scale = 1;
  std::string save_path;
  std::string reference_path;
  std::string png_path;
};

Options parse_options(int argc, char** argv) {
  Options options;
  for (int letter = 0; (letter = getopt(argc, argv, "t:x:o:c:p:")) != -1;) {
    switch (letter) {
      case 't': options.seconds = std::stod(optarg); break;
      case 'x': options.scale = std::max(std::stoi(optarg), 1); break;
      case 'o': options.save_path = optarg; break;
      case 'c': options.reference_path = optarg; break;
      case 'p': options.png_path = optarg; break;
      default: throw std::invalid_argument(kUsage);
    }
  }
  if (optind != argc - 1) throw std::invalid_argument(kUsage);
  options.command = argv[optind];
  return options;
}

double now_seconds(clockid_t clock) {
  timespec time;
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

// Not getrusage, whose figure starts at that of the parent process.
size_t peak_memory_bytes() {
  std::ifstream status("/proc/self/status");
  size_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kibibytes;
  }
  return kibibytes * 1024;
}

struct Timing {
  double median_seconds;
  double least_seconds;
  double mean_cpu_seconds;
};

Timing time_frames(const Prepared& prepared, double seconds, size_t least_frames) {
  std::vector<double> times;
  const double cpu_start = now_seconds(CLOCK_PROCESS_CPUTIME_ID);
  double last = now_seconds(CLOCK_MONOTONIC);
  for (const double end = last + seconds; times.size() < least_frames || last < end;) {
    prepared.frame();
    const double now = now_seconds(CLOCK_MONOTONIC);
    times.push_back(now - last);
    last = now;
  }
  const double cpu_seconds = now_seconds(CLOCK_PROCESS_CPUTIME_ID) - cpu_start;
  std::sort(times.begin(), times.end());
  return {times[times.size() / 2], times.front(), cpu_seconds / static_cast<double>(times.size())};
}

Timing measure(const Prepared& prepared, double seconds) {
  if (seconds <= 0) return time_frames(prepared, 0, 1);
  time_frames(prepared, seconds / 2, 1);
  const Timing timing = time_frames(prepared, seconds, 3);
  if (prepared.reset) {
    prepared.reset();
    prepared.frame();
  }
  return timing;
}

std::string save_and_compare(const Prepared& prepared, const Options& options) {
  if (options.save_path.empty() && options.png_path.empty() && options.reference_path.empty()) return "";
  const Output output = prepared.output();
  if (!options.save_path.empty()) scene::write_words(options.save_path, output.words);
  if (!options.png_path.empty() && output.width) scene::write_png(options.png_path, output.width, output.words);
  return options.reference_path.empty() ? "" : find_difference(output, scene::read_words(options.reference_path));
}

void run_workload(const Workload& workload, const Options& options) {
  const auto instance = std::make_shared<gpu::Instance>();
  if (const std::string missing = gpu::find_missing(*instance, workload.needs); !missing.empty()) {
    throw Unsupported(missing);
  }
  gpu::Device device(instance, gpu::NeededDeviceInfo(workload.needs).info());
  const Prepared prepared = workload.prepare(device, options.scale);
  const Timing timing = measure(prepared, options.seconds);
  const size_t memory_bytes = peak_memory_bytes();
  std::printf(
      "{\"seconds\": %.4g, \"least_seconds\": %.4g, \"cpu_seconds\": %.4g, "
      "\"memory_bytes\": %zu, \"difference\": \"%s\"}\n",
      timing.median_seconds, timing.least_seconds, timing.mean_cpu_seconds, memory_bytes,
      save_and_compare(prepared, options).c_str());
}

void describe_device() {
  const gpu::Instance instance;
  VkPhysicalDeviceDriverProperties driver{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
  VkPhysicalDeviceProperties2 device{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver};
  vkGetPhysicalDeviceProperties2(instance.physical_device(), &device);
  std::printf("{\"device\": \"%s\", \"driver\": \"%s\"}\n", device.properties.deviceName, driver.driverInfo);
}

struct Group {
  const char* name;
  std::vector<Workload> workloads;
};

// The group "features" is for optional parts of Vulkan, which some peers lack. It counts in no mean.
std::vector<Group> all_groups() {
  return {
      {"compute", compute_workloads()},    {"graphics", graphics_workloads()}, {"graphics", engine_workloads()},
      {"features", generated_workloads()}, {"latency", latency_workloads()},   {"features", heap_workloads()},
      {"features", meshlet_workloads()},   {"features", sparse_workloads()},
  };
}

void run(const Options& options) {
  if (options.command == "device") return describe_device();
  if (options.command == "machine") {
    std::printf("{\"bytes_per_second\": %.4g, \"flops\": %.4g, \"samples\": %.4g, \"blends\": %.4g}\n",
                measure_saxpy_bytes_per_second(), measure_peak_flops(), measure_bilinear_samples_per_second(),
                measure_blended_pixels_per_second());
    return;
  }
  for (const auto& [group, workloads] : all_groups()) {
    for (const Workload& workload : workloads) {
      if (options.command == workload.name) return run_workload(workload, options);
      if (options.command != "list") continue;
      std::printf(
          "{\"name\": \"%s\", \"group\": \"%s\", \"description\": \"%s\", \"scalable\": %d, \"portable\": %d, "
          "\"baseline\": \"%s\"}\n",
          workload.name, group, workload.description, workload.scalable, workload.needs.empty(), workload.baseline);
    }
  }
  if (options.command != "list") throw std::invalid_argument("there is no workload named " + options.command);
}

}  // namespace
}  // namespace scoria::benchmark

int main(int argc, char** argv) {
  using namespace scoria::benchmark;
  try {
    run(parse_options(argc, argv));
  } catch (const Unsupported& missing) {
    std::printf("{\"unsupported\": \"%s\"}\n", missing.what());
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  return 0;
}
