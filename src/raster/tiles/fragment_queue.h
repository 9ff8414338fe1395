#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "raster/tiles/coverage.h"

namespace scoria::raster {

// The fragments of one tile that are rasterised and not yet shaded, in API order. Keeping those of many draws lets
// later ones hide earlier ones before either is shaded.
class FragmentQueue {
 public:
  // The squares of one chunk.
  struct Segment {
    const Chunk* chunk;
    const SamplePattern* samples;
    uint32_t first;
    uint32_t count;
    const std::byte* records;
    uint32_t record_count;
  };

  static constexpr uint32_t kCapacity = 8192;  // in squares

  bool is_empty() const { return segment_count_ == 0; }
  // For one more Shapes of that draw.
  bool has_room(const DrawPlan& plan) const {
    return square_count_ + kMaxListedSquares <= kCapacity && record_count_ + simd::kWidth <= kMaxRecords &&
           record_bytes_ + simd::kWidth * plan.records.stride_bytes <= kMaxRecordBytes &&
           segment_count_ < kMaxSegments && (plan.samples.count == samples_ || is_empty());
  }

  // Where the next shapes go. They stay only if `add` is called.
  SquareList free_squares(uint32_t samples) { return {&places_[square_count_], &masks_[square_count_ * samples]}; }
  // Records are numbered within their segment.
  uint32_t first_free_record(const Chunk& chunk) const {
    return continues(chunk) ? segments_[segment_count_ - 1].record_count : 0;
  }
  std::byte* free_records() { return &records_[record_bytes_]; }
  void add(const SetupContext& context, uint32_t square_count, uint32_t record_count) {
    if (!continues(context.chunk)) {
      segments_[segment_count_++] = {&context.chunk, &context.samples, square_count_, 0, free_records(), 0};
    }
    Segment& segment = segments_[segment_count_ - 1];
    segment.count += square_count;
    segment.record_count += record_count;
    samples_ = context.samples.count;
    square_count_ += square_count;
    record_count_ += record_count;
    record_bytes_ += record_count * context.plan.records.stride_bytes;
  }

  // Clears the samples that a later fragment will overwrite.
  void remove_hidden();
  void reset() { square_count_ = record_count_ = record_bytes_ = segment_count_ = 0; }

  std::span<const Segment> segments() const { return std::span(segments_).first(segment_count_); }
  SquareList squares_of(const Segment& segment) { return {&places_[segment.first], &masks_[segment.first * samples_]}; }

 private:
  static constexpr uint32_t kMaxRecords = 1024;
  static constexpr uint32_t kMaxRecordBytes = 256 * kMaxRecords;
  static constexpr uint32_t kMaxSegments = 256;

  bool continues(const Chunk& chunk) const { return !is_empty() && segments_[segment_count_ - 1].chunk == &chunk; }

  template <typename Masks>
  void remove_hidden_with();

  uint32_t samples_ = 1;
  uint32_t square_count_ = 0;
  uint32_t record_count_ = 0;
  uint32_t record_bytes_ = 0;
  uint32_t segment_count_ = 0;
  // Not initialised, so that small work touches few pages.
  std::array<Segment, kMaxSegments> segments_;
  alignas(64) std::array<std::byte, kMaxRecordBytes> records_;
  alignas(64) std::array<uint32_t, kCapacity> places_;
  alignas(64) std::array<uint16_t, kCapacity * kMaxSamples> masks_;
};

// Below kSquaresInTile.
inline uint32_t square_index_of(uint32_t place) {
  constexpr uint32_t kSquareBits = (kTilePixels - 1) & -kSquarePixels;
  return (place & kSquareBits) / kSquarePixels +
         (place >> kPlaceYShift & kSquareBits) * (kTilePixels / kPixelsInSquare);
}

}  // namespace scoria::raster
