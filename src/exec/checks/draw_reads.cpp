#include "exec/checks/draw_reads.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/bits.h"
#include "format/format.h"
#include "raster/stage.h"

namespace scoria::exec {
namespace {

using observe::ByteRange;
using observe::ByteSet;

constexpr observe::AccessType kParameterRead{"read of parameters", VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT,
                                             VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT};
constexpr observe::AccessType kIndexRead{"read of indices", VK_PIPELINE_STAGE_2_INDEX_INPUT_BIT,
                                         VK_ACCESS_2_INDEX_READ_BIT};
constexpr observe::AccessType kAttributeRead{
    "read of vertex attributes", VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT, VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT};

class DrawReads {
 public:
  explicit DrawReads(const raster::DrawCommand& command) : bindings_(command.draw.bindings) {
    const raster::DrawSource* source = command.source;
    if (source != nullptr && source->kind == raster::DrawSource::Kind::Indirect) add_parameters(*source);
    const raster::Stage* shader = bindings_.stages[ShaderStage::Vertex];
    if (shader == nullptr) return;
    for (const spirv::IoWord& word : shader->reflection().inputs) {
      if (word.built_in == spirv::BuiltIn::None && word.accessed) locations_ |= 1U << word.location;
    }
    locations_ &= bindings_.state->vertex_input.attribute_mask;
    raster::for_each_draw(command, [&](const raster::Draw& draw) { add_draw(draw.range); });
  }

  void move_to(std::vector<observe::Footprint>& footprints) {
    footprints.push_back({kParameterRead, ByteSet(std::move(parameters_))});
    footprints.push_back({kIndexRead, ByteSet(std::move(indices_))});
    footprints.push_back({kAttributeRead, ByteSet(std::move(attributes_))});
  }

 private:
  void add_parameters(const raster::DrawSource& source) {
    uint32_t count = source.draw_count;
    if (source.count_in_memory != nullptr) {
      std::memcpy(&count, source.count_in_memory, sizeof count);
      count = std::min(count, source.draw_count);
      parameters_.push_back(ByteRange::of(source.count_in_memory, sizeof count));
    }
    const size_t size_bytes = bindings_.draws_meshes()             ? sizeof(VkDrawMeshTasksIndirectCommandEXT)
                              : bindings_.indices.index_bytes != 0 ? sizeof(VkDrawIndexedIndirectCommand)
                                                                   : sizeof(VkDrawIndirectCommand);
    for (uint64_t index = 0; index < count; ++index) {
      parameters_.push_back(ByteRange::of(source.data + index * source.stride_bytes, size_bytes));
    }
  }

  // As ranges of vertex numbers.
  std::vector<ByteRange> read_indices(const raster::DrawRange& range) {
    const raster::IndexBuffer& buffer = bindings_.indices;
    const uint64_t present = buffer.range.size_bytes / buffer.index_bytes;
    const uint64_t first = std::min<uint64_t>(range.first, present);
    const uint64_t end = std::min(first + range.count, present);
    indices_.push_back(
        ByteRange::of(buffer.range.data + first * buffer.index_bytes, (end - first) * buffer.index_bytes));
    if (locations_ == 0) return {};

    const uint32_t restart = buffer.restart_index & UINT32_MAX >> (32 - 8 * buffer.index_bytes);
    observe::TouchedBytes vertices;
    for (uint64_t position = first; position < end; ++position) {
      uint32_t index = 0;
      std::memcpy(&index, buffer.range.data + position * buffer.index_bytes, buffer.index_bytes);
      if (index == restart && bindings_.state->assembly.primitive_restart) continue;
      vertices.add(index + static_cast<uint32_t>(range.vertex_offset), 1);
    }
    return vertices.ranges();
  }

  void add_draw(const raster::DrawRange& range) {
    const std::vector<ByteRange> vertices =
        bindings_.indices.index_bytes != 0 ? read_indices(range)
                                           : std::vector<ByteRange>{{range.first, uint64_t{range.first} + range.count}};
    const raster::VertexInputState& input = bindings_.state->vertex_input;
    for_each_bit(locations_, [&](uint32_t location) {
      const raster::VertexAttribute& attribute = input.attributes[location];
      if ((input.per_instance_mask >> attribute.binding & 1) == 0) {
        for (const ByteRange& elements : vertices) add_elements(attribute, elements);
        return;
      }
      const uint32_t divisor = input.divisors[attribute.binding];
      const uint64_t count = divisor != 0 ? divide_up(range.instance_count, divisor) : 1;
      add_elements(attribute, {range.first_instance, range.first_instance + count});
    });
  }

  void add_elements(const raster::VertexAttribute& attribute, const ByteRange& elements) {
    const raster::BufferRange& buffer = bindings_.vertex_buffers[attribute.binding];
    const uint32_t stride_bytes = bindings_.state->vertex_input.strides_bytes[attribute.binding];
    const uint32_t size_bytes = format::info(attribute.format).block_bytes;
    for (uint64_t element = elements.begin; element < elements.end; ++element) {
      const uint64_t offset_bytes = element * stride_bytes + attribute.offset_bytes;
      if (offset_bytes + size_bytes > buffer.size_bytes) return;
      attributes_->add(reinterpret_cast<uint64_t>(buffer.data) + offset_bytes, size_bytes);
      if (stride_bytes == 0) return;
    }
  }

  const raster::DrawBindings& bindings_;
  uint32_t locations_ = 0;  // that the shader reads and the state describes
  std::vector<ByteRange> parameters_;
  std::vector<ByteRange> indices_;
  std::shared_ptr<observe::TouchedBytes> attributes_ = std::make_shared<observe::TouchedBytes>();
};

}  // namespace

void add_draw_reads(const raster::DrawCommand& command, std::vector<observe::Footprint>& footprints) {
  DrawReads(command).move_to(footprints);
}

}  // namespace scoria::exec
