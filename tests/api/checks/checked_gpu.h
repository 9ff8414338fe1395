#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "api/harness.h"

namespace scoria::test {

// Keeps what Scoria tells a messenger.
class Inbox {
 protected:
  std::mutex mutex_;
  std::vector<std::string> messages_;
};

// A device with a messenger. It has no validation layer, as the programs that run on it have bugs on purpose.
class CheckedGpu : private Inbox, public Gpu {
 public:
  CheckedGpu();

  // Those since the last call, once the device is idle.
  std::vector<std::string> take_messages();
  void check_silence();
  // There must be a finding of that check. Each must have all of `parts`.
  std::vector<std::string> check_findings(const std::string& check, const std::vector<std::string>& parts);

 private:
  static VkBool32 hear(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                       const VkDebugUtilsMessengerCallbackDataEXT* data, void* gpu);
};

// With line information, under that file name.
Spirv glsl_file(VkShaderStageFlagBits stage, const std::string& name, const std::string& source);

// A shader with a bug, and its corrected twin. In `source`, the text `this`that` is "this" in the first and "that" in
// the second. The findings must name the lines that end in //! and no others.
struct ShaderBug {
  const char* name;
  const char* summary;  // part of the first line of each finding
  const char* source;
  VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
};

// Runs each bug and each twin, with functions left as calls. checked_gpu.cpp has the declarations that come before
// every source.
void check_shader_bugs(const std::string& check, const std::vector<ShaderBug>& bugs);

// Three triangles in one place, with the stages that the one given needs, drawn into 8 by 8 pixels.
void draw_with_stage(Gpu& gpu, VkShaderStageFlagBits stage, const Spirv& shader, GraphicsPipelineInfo info,
                     const Recorder& bind);

}  // namespace scoria::test
