#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

namespace scoria::raster::front {

// How a run of vertices, from one restart to the next, becomes primitives.
class Topology {
 public:
  Topology() = default;
  // Without `keeps_adjacency`, the vertices that only a geometry shader can see are left out. Throws Error if the
  // topology or the patch size does not exist.
  Topology(VkPrimitiveTopology topology, uint32_t patch_size, bool provoking_vertex_last, bool keeps_adjacency);

  uint32_t corners_each() const { return corners_each_; }
  // Whether the corners are just the run's vertices, in order.
  bool is_plain_list() const { return step_ == span_ && corners_each_ == span_; }
  bool is_line_strip() const {
    return topology_ == VK_PRIMITIVE_TOPOLOGY_LINE_STRIP ||
           topology_ == VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY;
  }

  uint32_t primitive_count(uint32_t run_length) const {
    return run_length < span_ ? 0 : (run_length - span_) / step_ + 1;
  }

  // Writes the positions of the corners of `count` primitives of a run, from primitive `first` on. The provoking
  // vertex is the first or the last corner, as the mode has it.
  void write_corners(uint32_t run_begin, uint32_t run_length, uint32_t first, uint32_t count, uint32_t* corners) const;

 private:
  void write_strip_with_adjacency(uint32_t run_begin, uint32_t run_length, uint32_t primitive, uint32_t* corners) const;

  VkPrimitiveTopology topology_ = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  uint32_t span_ = 1;  // the vertices that the first primitive takes
  uint32_t step_ = 1;  // and each further one
  uint32_t corners_each_ = 1;
  uint32_t first_corner_ = 0;
  uint32_t corner_step_ = 1;
  bool provoking_vertex_last_ = false;
};

}  // namespace scoria::raster::front
