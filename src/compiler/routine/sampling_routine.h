#pragma once

#include <cstdint>

namespace scoria::routine {

// The runtime::HostFunction behind texture::emit_image_access_call: runs one image instruction for a subgroup, in a
// routine that all shaders share, picked by the keys that the descriptors hold now. Returns 0, unless the shader must
// stop.
uint64_t run_image_access(uint64_t signature, uint64_t image, uint64_t sampler, uint64_t frame) noexcept;

}  // namespace scoria::routine
