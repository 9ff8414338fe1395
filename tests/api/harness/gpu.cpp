#include "api/harness/gpu.h"

#include <cstdlib>

#include "api/harness/process.h"
#include "api/harness/shaders.h"
#include "catch.h"

namespace scoria::test {
namespace {

// Runs before main, so that tests which call the loader themselves get the same driver.
[[gnu::constructor]] void choose_driver() {
  const char* other_driver = std::getenv("SCORIA_TEST_DRIVER");
  const std::string manifest = other_driver ? other_driver : build_path("icd/scoria_icd.json");
  setenv("VK_ICD_FILENAMES", manifest.c_str(), 1);
  setenv("VK_DRIVER_FILES", manifest.c_str(), 1);
  setenv("NODEVICE_SELECT", "1", 1);  // Mesa's implicit layer
  setenv("VK_LAYER_DISABLES", "VK_VALIDATION_FEATURE_DISABLE_SHADER_VALIDATION_CACHE_EXT", 0);
  setenv("SCORIA_CACHE", "off", 0);
}

// Loading the layer costs more than most tests, so the usual instance is kept.
std::shared_ptr<Instance> instance_for(const GpuInfo& info) {
  if (!info.validate || !info.instance_extensions.empty() || info.api_version != VK_API_VERSION_1_3) {
    return std::make_shared<Instance>(InstanceInfo{info.validate, info.instance_extensions, info.api_version});
  }
  static const auto* const usual = new std::shared_ptr(std::make_shared<Instance>(InstanceInfo{.validate = true}));
  return *usual;
}

}  // namespace

ValidationCheck::ValidationCheck(const GpuInfo& info) : checked_instance_(instance_for(info)) {}

ValidationCheck::~ValidationCheck() {
  for (const std::string& error : checked_instance_->take_errors()) FAIL_CHECK(error);
}

Gpu::Gpu(const GpuInfo& info)
    : ValidationCheck(info), Device(checked_instance_, {info.extensions, info.features, info.robust}) {}

void Gpu::compute(const std::string& source, const std::vector<Binding>& bindings, uint32_t x, uint32_t y, uint32_t z) {
  const Pipeline pipeline = compute_pipeline({.shader = compute_shader(source), .bindings = bindings});
  run([&](Commands commands) { commands.dispatch(pipeline, x, y, z); });
}

Pixels<Rgba8> Gpu::render(uint32_t width, uint32_t height, const Recorder& draws) {
  const Image target = image({.width = width, .height = height});
  run([&](Commands commands) {
    commands.begin_rendering({.colors = {target}});
    draws(commands);
    commands.end_rendering();
  });
  return pixels(target);
}

}  // namespace scoria::test
