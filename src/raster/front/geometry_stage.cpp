// The part of a batch that runs the geometry shader and assembles what it emits.

#include <algorithm>

#include "raster/front/batch.h"

namespace scoria::raster::front {
namespace {

using runtime::Counter;

// As many invocations run at a time as may emit this many vertices.
constexpr uint32_t kVerticesPerCall = 2048;

}  // namespace

bool Batch::run_geometry_shader(const PrimitiveStream& primitives, const VertexStream& vertices) {
  const uint32_t max_vertices = plan_.geometry_max_vertices;
  const uint32_t total = primitives.count * plan_.geometry_invocations;
  const auto items_per_call = static_cast<uint32_t>(padded(divide_up(kVerticesPerCall, std::max(max_vertices, 1U))));
  count(Counter::GeometryInvocations, total);

  for (uint32_t first = 0; first < total; first += items_per_call) {
    const uint32_t items = std::min(items_per_call, total - first);
    scratch_.emitted.resize(static_cast<uint32_t>(padded(items)) * max_vertices, plan_.last_format.stride_bytes());
    StageArguments arguments = arguments_for(scratch_.emitted);
    arguments.count = items;
    arguments.input_records = vertices.records.data();
    arguments.corners = primitives.corners.data();
    arguments.primitive_ids = primitives.ids.data();
    arguments.corners_each = primitives.corners_each;
    arguments.first_item = first;
    arguments.emission_tags = scratch_.emission_tags.reserve(scratch_.emitted.count);
    arguments.emitted_counts = scratch_.emitted_counts.reserve(padded(items));
    if (!call(ShaderStage::Geometry, arguments)) return false;

    for (PrimitiveStream& emitted : scratch_.emitted_primitives) emitted.start(plan_.geometry_output.corners_each());
    for (std::vector<uint32_t>& strip : scratch_.open_strips) strip.clear();
    for (uint32_t item = 0; item < items; ++item) {
      assemble_emitted(item, primitives.ids[(first + item) / plan_.geometry_invocations]);
    }
    for (uint32_t stream = 0; stream < kMaxVertexStreams; ++stream) {
      const PrimitiveStream& emitted = scratch_.emitted_primitives[stream];
      count(Counter::GeometryPrimitives, emitted.count);
      if (emitted.count != 0) finish(stream, emitted, scratch_.emitted);
    }
  }
  return true;
}

void Batch::assemble_emitted(uint32_t item, uint32_t id) {
  const uint32_t first = item * plan_.geometry_max_vertices;
  for (uint32_t vertex = first; vertex < first + scratch_.emitted_counts[item]; ++vertex) {
    const uint32_t tag = scratch_.emission_tags[vertex];
    if ((tag & kStartsStrip) != 0) close_strip(tag & kStreamMask, id);
    scratch_.open_strips[tag & kStreamMask].push_back(vertex);
  }
  for (uint32_t stream = 0; stream < kMaxVertexStreams; ++stream) close_strip(stream, id);
}

void Batch::close_strip(uint32_t stream, uint32_t id) {
  std::vector<uint32_t>& strip = scratch_.open_strips[stream];
  if (strip.empty()) return;
  const auto length = static_cast<uint32_t>(strip.size());
  const uint32_t added = plan_.geometry_output.primitive_count(length);
  if (added != 0) {
    PrimitiveStream& primitives = scratch_.emitted_primitives[stream];
    const uint32_t first = primitives.extend(added);
    const std::span<uint32_t> corners(primitives.corners_of(first), size_t{added} * primitives.corners_each);
    plan_.geometry_output.write_corners(0, length, 0, added, corners.data());
    for (uint32_t& corner : corners) corner = strip[corner];
    std::fill_n(&primitives.ids[first], added, id);
    if (primitives.are_lines()) {
      std::fill_n(&primitives.flags[first], added, kContinuesStrip);
      primitives.flags[first] = 0;
    }
  }
  strip.clear();
}

}  // namespace scoria::raster::front
