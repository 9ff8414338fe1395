#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace scoria::scene {

void write_png(const std::string& path, uint32_t width, const std::vector<uint32_t>& rgba8_pixels);

}  // namespace scoria::scene
