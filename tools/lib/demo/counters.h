#pragma once

#include "gpu/device.h"
#include "gpu/needs.h"

namespace scoria::demo {

struct NamedStage {
  VkShaderStageFlagBits stage;
  const char* name;
};

// Makes pipelines with `pipeline_next` in their chains, and returns the commands that use them.
using PrepareWork = std::function<gpu::Recorder(const void* pipeline_next)>;

// A device with what is needed, and with VK_ARM_shader_instrumentation, if the driver has it.
class CountingDevice {
 public:
  explicit CountingDevice(gpu::Needs needs);

  gpu::Device& get() { return *device_; }
  // Runs the work with instrumented shaders, and prints each metric's total for each stage.
  void print_shader_counters(const char* title, const std::vector<NamedStage>& stages, const PrepareWork& prepare);

 private:
  std::unique_ptr<gpu::Device> device_;
  bool can_count_;
};

}  // namespace scoria::demo
