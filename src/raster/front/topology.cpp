#include "raster/front/topology.h"

#include <array>

#include "base/error.h"
#include "raster/graphics_state.h"

namespace scoria::raster::front {
namespace {

struct Shape {
  uint32_t span;
  uint32_t step;
};

Shape shape_of(VkPrimitiveTopology topology, uint32_t patch_size) {
  switch (topology) {
    case VK_PRIMITIVE_TOPOLOGY_POINT_LIST: return {1, 1};
    case VK_PRIMITIVE_TOPOLOGY_LINE_LIST: return {2, 2};
    case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP: return {2, 1};
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST: return {3, 3};
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP:
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN: return {3, 1};
    case VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY: return {4, 4};
    case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY: return {4, 1};
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY: return {6, 6};
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY: return {6, 2};
    case VK_PRIMITIVE_TOPOLOGY_PATCH_LIST:
      if (patch_size == 0 || patch_size > kMaxPatchSize) fail_invalid("a patch has %u control points", patch_size);
      return {patch_size, patch_size};
    default: fail_invalid("primitive topology %d does not exist", topology);
  }
}

}  // namespace

Topology::Topology(VkPrimitiveTopology topology, uint32_t patch_size, bool provoking_vertex_last, bool keeps_adjacency)
    : topology_(topology), provoking_vertex_last_(provoking_vertex_last) {
  const Shape shape = shape_of(topology, patch_size);
  span_ = shape.span;
  step_ = shape.step;
  corners_each_ = span_;
  if (keeps_adjacency || topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST || span_ <= 3) return;
  corners_each_ = span_ / 2;
  if (corners_each_ == 2) {
    first_corner_ = 1;
  } else {
    corner_step_ = 2;
  }
}

void Topology::write_corners(uint32_t run_begin, uint32_t run_length, uint32_t first, uint32_t count,
                             uint32_t* corners) const {
  const auto for_each_primitive = [&](auto write) {
    for (uint32_t i = 0; i < count; ++i) write(first + i, corners + size_t{i} * corners_each_);
  };
  const bool last = provoking_vertex_last_;
  switch (topology_) {
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP:
      for_each_primitive([&](uint32_t primitive, uint32_t* corner) {
        const uint32_t start = run_begin + primitive;
        const uint32_t odd = primitive % 2;
        corner[0] = last ? start + odd : start;
        corner[1] = last ? start + 1 - odd : start + 1 + odd;
        corner[2] = last ? start + 2 : start + 2 - odd;
      });
      break;
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN:
      for_each_primitive([&](uint32_t primitive, uint32_t* corner) {
        corner[last ? 0 : 2] = run_begin;
        corner[last ? 1 : 0] = run_begin + primitive + 1;
        corner[last ? 2 : 1] = run_begin + primitive + 2;
      });
      break;
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY:
      for_each_primitive([&](uint32_t primitive, uint32_t* corner) {
        write_strip_with_adjacency(run_begin, run_length, primitive, corner);
      });
      break;
    default:
      for_each_primitive([&](uint32_t primitive, uint32_t* corner) {
        const uint32_t start = run_begin + primitive * step_ + first_corner_;
        for (uint32_t i = 0; i < corners_each_; ++i) corner[i] = start + i * corner_step_;
      });
  }
}

void Topology::write_strip_with_adjacency(uint32_t run_begin, uint32_t run_length, uint32_t primitive,
                                          uint32_t* corners) const {
  const uint32_t start = run_begin + 2 * primitive;
  const uint32_t before = primitive == 0 ? start + 1 : start - 2;
  const uint32_t after = primitive + 1 == primitive_count(run_length) ? start + 5 : start + 6;
  std::array<uint32_t, 6> ring{start, before, start + 2, after, start + 4, start + 3};
  if (primitive % 2 == 1) {
    ring = provoking_vertex_last_ ? std::array{start + 2, before, start, start + 3, start + 4, after}
                                  : std::array{start, start + 3, start + 4, after, start + 2, before};
  }
  for (uint32_t i = 0; i < corners_each_; ++i) corners[i] = ring[i * corner_step_];
}

}  // namespace scoria::raster::front
