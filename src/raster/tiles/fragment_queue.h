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
  };

  static constexpr uint32_t kCapacity = 8192;  // in squares

  bool is_empty() const { return segment_count_ == 0; }
  // For one more Shapes with that many samples.
  bool has_room(uint32_t samples) const {
    return square_count_ + simd::kWidth * kSquaresInTile < kCapacity && record_count_ + simd::kWidth <= kMaxRecords &&
           segment_count_ < kMaxSegments && (samples == samples_ || is_empty());
  }

  // Where the next shapes go. They stay only if `add` is called.
  SquareList free_squares(uint32_t samples) { return {&places_[square_count_], &masks_[square_count_ * samples]}; }
  uint32_t first_free_record() const { return record_count_; }
  PrimitiveRecord* free_records() { return &records_[record_count_]; }
  void add(const SetupContext& context, uint32_t square_count, uint32_t record_count);

  // Clears the samples that a later fragment will overwrite.
  void remove_hidden();
  void reset() { square_count_ = record_count_ = segment_count_ = 0; }

  std::span<const Segment> segments() const { return std::span(segments_).first(segment_count_); }
  SquareList squares_of(const Segment& segment) { return {&places_[segment.first], &masks_[segment.first * samples_]}; }
  const PrimitiveRecord* records() const { return records_.data(); }

 private:
  static constexpr uint32_t kMaxRecords = 1024;
  static constexpr uint32_t kMaxSegments = 256;

  template <typename Masks>
  void remove_hidden_with();

  uint32_t samples_ = 1;
  uint32_t square_count_ = 0;
  uint32_t record_count_ = 0;
  uint32_t segment_count_ = 0;
  // Not initialised, so that small work touches few pages.
  std::array<Segment, kMaxSegments> segments_;
  alignas(64) std::array<PrimitiveRecord, kMaxRecords> records_;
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
