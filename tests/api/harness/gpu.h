#pragma once

#include <memory>
#include <string>
#include <vector>

#include "api/harness/pixels.h"
#include "gpu/device.h"

namespace scoria::test {

using namespace gpu;

struct GpuInfo {
  std::vector<const char*> extensions;
  void* features = nullptr;  // a chain of feature structures beyond those of Vulkan 1.3, which are all enabled
  bool robust = false;
  bool validate = true;  // off only for API newer than the layer, and for misuse on purpose
  std::vector<const char*> instance_extensions;
  uint32_t api_version = VK_API_VERSION_1_3;
};

// Fails the running test, at the end of its life, for each error of the validation layer.
class ValidationCheck {
 protected:
  explicit ValidationCheck(const GpuInfo& info);
  ~ValidationCheck();

  std::shared_ptr<Instance> checked_instance_;
};

// A fresh device for one test. The check is a base so that it outlives the device and hears of leaked objects.
class Gpu : private ValidationCheck, public Device {
 public:
  explicit Gpu(const GpuInfo& info = {});

  // Compiles a compute shader and runs it once.
  void compute(const std::string& source, const std::vector<Binding>& bindings, uint32_t x = 1, uint32_t y = 1,
               uint32_t z = 1);

  // Records `draws` in a pass on a new RGBA8 image, cleared to zero, and reads it back.
  Pixels<Rgba8> render(uint32_t width, uint32_t height, const Recorder& draws);

  // Layers and slices follow each other downwards.
  template <class Texel = Rgba8>
  Pixels<Texel> pixels(const Image& image, ImagePart part = {}) {
    return {image.extent(part.level).width, read<Texel>(image, part)};
  }
};

}  // namespace scoria::test
