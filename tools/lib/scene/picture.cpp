#include "scene/picture.h"

#include <png.h>

#include <stdexcept>

namespace scoria::scene {

void write_png(const std::string& path, uint32_t width, const std::vector<uint32_t>& rgba8_pixels) {
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = width,
                  .height = static_cast<uint32_t>(rgba8_pixels.size() / width),
                  .format = PNG_FORMAT_RGBA};
  if (!png_image_write_to_file(&image, path.c_str(), 0, rgba8_pixels.data(), 0, nullptr)) {
    throw std::runtime_error("cannot write " + path + ": " + image.message);
  }
}

}  // namespace scoria::scene
