#pragma once

#include "gpu/device.h"
#include "scene/target.h"

namespace scoria::demo {

// A device with VK_ARM_shader_instrumentation, if the driver has it.
class CountingDevice {
 public:
  CountingDevice();

  gpu::Device& get() { return *device_; }
  // Draws the scene with instrumented shaders, and prints each metric's total for each stage.
  void print_shader_counters(const scene::Target& target);

 private:
  std::unique_ptr<gpu::Device> device_;
  bool can_count_;
};

}  // namespace scoria::demo
