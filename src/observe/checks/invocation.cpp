#include "observe/checks/invocation.h"

#include <bit>

#include "base/text.h"
#include "runtime/draw_workgroup.h"
#include "runtime/probe.h"

namespace scoria::observe {
namespace {

std::string unless_zero(const char* name, uint32_t number) {
  return number != 0 ? format_text(", %s %u", name, number) : std::string();
}

std::string coordinates(const Invocation& invocation) {
  return format_text("(%g, %g)", std::bit_cast<float>(invocation[3]), std::bit_cast<float>(invocation[2]));
}

std::string place_in_workgroup(const runtime::ShaderInfo& shader, uint32_t index, const std::array<uint32_t, 3>& id) {
  const std::array<uint32_t, 3>& size = shader.probes->workgroup_size;
  return format_text("(%u, %u, %u) of workgroup (%u, %u, %u)", index % size[0], index / size[0] % size[1],
                     index / size[0] / size[1], id[0], id[1], id[2]);
}

}  // namespace

std::string describe_invocation(const runtime::ShaderInfo& shader, const Invocation& invocation) {
  const auto [first, second, third, last] = invocation;
  const std::string view = unless_zero("view", first);
  switch (shader.stage) {
    case ShaderStage::Vertex:
      return format_text("vertex %u, instance %u", last, third) + unless_zero("draw", second) + view;
    case ShaderStage::TessControl:
    case ShaderStage::Geometry: return format_text("number %u of primitive %u", last, third) + view;
    case ShaderStage::TessEvaluation: return coordinates(invocation) + format_text(" in patch %u", second) + view;
    case ShaderStage::Fragment: return "fragment at " + coordinates(invocation) + unless_zero("layer", second) + view;
    case ShaderStage::Task:
    case ShaderStage::Mesh: {
      const auto workgroup = runtime::DrawWorkgroup::unpack(first, second, third);
      return place_in_workgroup(shader, last, workgroup.id) + unless_zero("task", workgroup.task) +
             unless_zero("draw", workgroup.draw) + unless_zero("view", workgroup.view);
    }
    case ShaderStage::Compute: return place_in_workgroup(shader, last, {third, second, first});
    default: return format_text("launch id (%u, %u, %u)", last, third, second);
  }
}

}  // namespace scoria::observe
