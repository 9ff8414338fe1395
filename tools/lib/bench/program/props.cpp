#include "bench/program/props.h"

#include <glm/ext/matrix_transform.hpp>

#include "scene/textures.h"

namespace scoria::benchmark {
namespace {

constexpr uint32_t kPropsAcross = 10;
constexpr uint32_t kPropCount = kPropsAcross * kPropsAcross;

}  // namespace

Props::Props(gpu::Device& device)
    : floor_(scene::make_plane(device, 8, 8)),
      sphere_(scene::make_sphere(device, 32, 16)),
      knot_(scene::make_knot(device, 96, 10)) {
  std::vector<Prop> props = {{glm::scale(glm::mat4(1), glm::vec3(100)), {0.7f, 0.7f, 0.7f, 0}, 40, 0}};
  for (uint32_t index = 0; index < kPropCount; ++index) {
    const auto random = [index](uint32_t number) { return scene::scramble_to_unit(8 * index + number); };
    const uint32_t place = index * 37 % kPropCount;
    const glm::vec2 cell = glm::vec2(place % kPropsAcross, place / kPropsAcross) - 0.5f * (kPropsAcross - 1);
    const float size = 0.5f + 0.3f * random(0);
    const glm::mat4 moved = glm::translate(glm::mat4(1), {1.8f * cell.x, size, 1.8f * cell.y});
    props.push_back({glm::scale(glm::rotate(moved, 6 * random(1), {0, 1, 0}), glm::vec3(size)),
                     {0.4f + 0.6f * glm::vec3(random(2), random(3), random(4)), index % 3 == 0 ? 0.8f : 0},
                     2,
                     scene::scramble(index) | 1U << 31});
  }
  instances_ = device.buffer(props);
}

void Props::draw(gpu::Commands commands, const gpu::Pipeline& pipeline, const glm::mat4& view_projection) const {
  commands.push(pipeline, view_projection);
  draw(commands, [](uint32_t) {});
}

void Props::draw(gpu::Commands commands, const std::function<void(uint32_t)>& prepare) const {
  for (uint32_t index = 0; index <= kPropCount; ++index) {
    const scene::Mesh& mesh = index == 0 ? floor_ : index % 2 == 0 ? sphere_ : knot_;
    prepare(index);
    mesh.bind(commands);
    vkCmdDrawIndexed(commands, mesh.index_count, 1, 0, 0, index);
  }
}

}  // namespace scoria::benchmark
