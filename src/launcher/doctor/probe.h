#pragma once

#include "launcher/doctor/loader.h"

namespace scoria::launcher {

// Runs one small compute shader on Scoria's device. Throws std::runtime_error if that fails or gives a wrong result.
void run_probe_shader(const Loader& loader, VkPhysicalDevice physical_device);

}  // namespace scoria::launcher
