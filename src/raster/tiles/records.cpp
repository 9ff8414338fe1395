#include "raster/tiles/records.h"

#include <cstring>
#include <new>

#include "base/bits.h"

namespace scoria::raster {
namespace {

using simd::Floats;

class RecordWriter {
 public:
  RecordWriter(const Shapes& shapes, const PrimitiveLanes& primitives, const SetupContext& context, std::byte* records)
      : shapes_(shapes),
        primitives_(primitives),
        context_(context),
        layout_(context.plan.records),
        words_(context.chunk.vertices + sizeof(WindowPosition)),
        records_(records) {}

  void write() const {
    const std::array<Gradient, 2>& weights = shapes_.weights;
    const Floats q1 = shapes_.inverse_w[1] / shapes_.inverse_w[0];
    const Floats q2 = shapes_.inverse_w[2] / shapes_.inverse_w[0];
    write_group(0, shapes_.origin_x, shapes_.origin_y, simd::fma(weights[0].x, q1 - 1, weights[1].x * (q2 - 1)),
                simd::fma(weights[0].y, q1 - 1, weights[1].y * (q2 - 1)));
    if (layout_.has_details) write_details();
    if (layout_.inner_spans_offset != 0) write_inner_spans();

    const VaryingLayout& varyings = *layout_.varyings;
    if (varyings.perspective_count != 0) {
      write_planes(0, layout_.perspective_offset, layout_.linear_offset,
                   {Gradient{weights[0].x * q1, weights[0].y * q1}, Gradient{weights[1].x * q2, weights[1].y * q2}});
    }
    if (varyings.linear_count != 0) {
      write_planes(varyings.perspective_count, layout_.linear_offset, layout_.flat_offset, weights);
    }
    if (varyings.flat_count != 0) write_flat_words(varyings.perspective_count + varyings.linear_count);
  }

 private:
  std::byte* record(uint32_t lane) const { return records_ + lane * layout_.stride_bytes; }
  const void* word_of(uint32_t vertex, uint32_t index) const {
    return reinterpret_cast<const void*>(words_ + vertex + index * sizeof(float));
  }

  [[gnu::always_inline]] void write_group(size_t offset, Floats a, Floats b, Floats c, Floats d) const {
    simd::store_transposed([&](uint32_t lane) { return record(lane) + offset; }, a, b, c, d);
  }

  void write_details() const {
    const std::array<Gradient, 2>& weights = shapes_.weights;
    write_group(sizeof(RecordHead) + offsetof(RecordDetails, inverse_w), shapes_.inverse_w[0], shapes_.depth.value,
                shapes_.depth.gradient.x, shapes_.depth.gradient.y);
    write_group(sizeof(RecordHead) + offsetof(RecordDetails, weight1_dx), weights[0].x, weights[0].y, weights[1].x,
                weights[1].y);
    const bool is_smooth = context_.chunk.kind == PrimitiveKind::Line && context_.plan.draws_whole_pixel_lines();
    for_each_bit(shapes_.present, [&](uint32_t lane) {
      auto& details = *reinterpret_cast<RecordDetails*>(record(lane) + sizeof(RecordHead));
      const Primitive& primitive = *primitives_[lane];
      details.id = primitive.id;
      details.layer = primitive.layer;
      details.viewport = primitive.viewport;
      details.shading_rate = primitive.shading_rate;
      details.flags = primitive.flags | (is_smooth ? kSmoothLine : 0);
      details.min_depth = shapes_.min_depth[lane];
      details.max_depth = shapes_.max_depth[lane];
    });
  }

  [[gnu::noinline]] void write_inner_spans() const {
    const Tile& tile = context_.tile;
    for_each_bit(shapes_.present, [&](uint32_t lane) {
      const Outline outline = shapes_.outlines[lane];
      auto& spans = *new (record(lane) + layout_.inner_spans_offset) RowSpans{};
      find_spans(outline, kInnerReach, tile, pixels_of(outline, kInnerReach).intersection(tile.pixels()), spans);
    });
  }

  // Two primitives at a time, one in each half of the vectors.
  [[gnu::always_inline]] void write_planes(uint32_t word, uint32_t offset, uint32_t end_offset,
                                           const std::array<Gradient, 2>& weights) const {
    constexpr uint32_t kHalf = simd::kWidth / 2;
    for (; offset < end_offset; offset += sizeof(VaryingPlanes), word += kGroupWords) {
#pragma GCC unroll 4
      for (uint32_t lane = 0; lane < kHalf; ++lane) {
        const auto load = [&](uint32_t corner) {
          return simd::load_halves(word_of(primitives_[lane]->vertex[corner], word),
                                   word_of(primitives_[lane + kHalf]->vertex[corner], word));
        };
        const auto store = [&](size_t member, Floats values) {
          simd::store_halves(record(lane) + offset + member, record(lane + kHalf) + offset + member, values);
        };
        const auto own = [&](Floats values) { return simd::spread_in_halves(values, lane); };
        const Floats first = load(0);
        const Floats to_second = load(1) - first;
        const Floats to_third = load(2) - first;
        store(offsetof(VaryingPlanes, value), first);
        store(offsetof(VaryingPlanes, dx), simd::fma(to_second, own(weights[0].x), to_third * own(weights[1].x)));
        store(offsetof(VaryingPlanes, dy), simd::fma(to_second, own(weights[0].y), to_third * own(weights[1].y)));
      }
    }
  }

  void write_flat_words(uint32_t word) const {
    for (uint32_t offset = layout_.flat_offset; offset < layout_.stride_bytes; offset += kGroupBytes) {
#pragma GCC unroll 8
      for (uint32_t lane = 0; lane < simd::kWidth; ++lane) {
        std::memcpy(record(lane) + offset, word_of(primitives_[lane]->provoking, word), kGroupBytes);
      }
      word += kGroupWords;
    }
  }

  const Shapes& shapes_;
  const PrimitiveLanes& primitives_;
  const SetupContext& context_;
  const RecordLayout layout_;
  const uintptr_t words_;  // of the vertex at offset 0
  std::byte* const records_;
};

}  // namespace

void write_records(const Shapes& shapes, const PrimitiveLanes& primitives, const SetupContext& context,
                   std::byte* records) {
  RecordWriter(shapes, primitives, context, records).write();
}

}  // namespace scoria::raster
