#pragma once

#include <string>
#include <vector>

#include "api/harness.h"

namespace scoria::test {

using Numbers = std::vector<int32_t>;

// Declares `result`, the integer output that is captured.
inline const std::string kCapturedResult =
    "layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 4) out int result;\n";

// A device with the front end's extensions. Transform feedback shows exactly which vertices a draw gives, in order.
class CapturingGpu : public Gpu {
 public:
  explicit CapturingGpu(bool robust = false);

  // A pipeline that rasterises nothing.
  Pipeline capturing_pipeline(GraphicsPipelineInfo info);

  void in_empty_pass(Commands commands, const Recorder& draws);
  void bind_feedback(Commands commands, const std::vector<VkBuffer>& buffers);
  Buffer feedback_buffer(VkDeviceSize size_bytes);

  // What the draws write to transform feedback buffer 0.
  Numbers capture(const Pipeline& pipeline, const Recorder& draws, uint32_t room = 1 << 16);
};

// A vertex shader that captures an integer expression.
Spirv capturing_vertex_shader(const std::string& expression, const std::string& declarations = "");

}  // namespace scoria::test
