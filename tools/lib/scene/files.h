#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "gpu/pipelines.h"

namespace scoria::scene {

// A compiled shader from the build tree that this program is in: load_shader("saxpy.comp").
gpu::Spirv load_shader(const std::string& name);

std::vector<uint32_t> read_words(const std::string& path);
void write_words(const std::string& path, const std::vector<uint32_t>& words);

}  // namespace scoria::scene
