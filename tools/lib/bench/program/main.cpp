// Runs one workload on the driver that the loader finds, and prints a line of JSON. tools/bench drives it.

#include <cstdio>
#include <string>

#include "bench/program/machine.h"
#include "bench/program/measure.h"
#include "bench/program/workload.h"

namespace scoria::benchmark {
namespace {

constexpr const char* kUsage = "usage: scoria-bench list | device | machine | WORKLOAD [options]\n";

void run_workload(const Workload& workload, const Options& options) {
  const auto instance = std::make_shared<gpu::Instance>();
  if (const std::string missing = gpu::find_missing(*instance, workload.needs); !missing.empty()) {
    throw Unsupported(missing);
  }
  gpu::Device device(instance, gpu::NeededDeviceInfo(workload.needs).info());
  measure_and_print(workload.prepare(device, options.scale), options);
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
      {"features", meshlet_workloads()},   {"features", sparse_workloads()},   {"features", matrix_workloads()},
  };
}

void run(const Options& options) {
  if (options.command == "device") return describe_device();
  if (options.command == "machine") {
    std::printf(
        "{\"bytes_per_second\": %.4g, \"flops\": %.4g, \"avx2_flops\": %.4g, \"samples\": %.4g, \"blends\": %.4g}\n",
        measure_saxpy_bytes_per_second(), measure_peak_flops(false), measure_peak_flops(true),
        measure_bilinear_samples_per_second(), measure_blended_pixels_per_second());
    return;
  }
  std::vector<Group> groups = all_groups();
  groups.push_back({"rays", ray_workloads(options.ray_scene)});
  groups.push_back({"references", ray_reference_workloads(options.ray_scene)});
  for (const auto& [group, workloads] : groups) {
    for (const Workload& workload : workloads) {
      if (options.command == workload.name) return run_workload(workload, options);
      if (options.command != "list") continue;
      std::printf(
          "{\"name\": \"%s\", \"group\": \"%s\", \"description\": \"%s\", \"scalable\": %d, \"portable\": %d, "
          "\"baseline\": \"%s\", \"operations\": %.0f}\n",
          workload.name, group, workload.description, workload.scalable, workload.needs.empty(), workload.baseline,
          workload.operations);
    }
  }
  if (options.command != "list") throw std::invalid_argument("there is no workload named " + options.command);
}

}  // namespace
}  // namespace scoria::benchmark

int main(int argc, char** argv) {
  using namespace scoria::benchmark;
  try {
    run(parse_options(argc, argv, kUsage));
  } catch (const Unsupported& missing) {
    std::printf("{\"unsupported\": \"%s\"}\n", missing.what());
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  return 0;
}
