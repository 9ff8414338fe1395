#pragma once

namespace scoria::launcher {

// Sets up the environment so that the Vulkan loader offers the Scoria that belongs to this launcher, and no other
// driver. Throws std::runtime_error if that driver cannot be found.
void select_driver();

}  // namespace scoria::launcher
