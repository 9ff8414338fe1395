#pragma once

#include <cstdint>

#include "raster/slots.h"

namespace scoria::raster::front {

// Routines move four words at a time, so records are padded to that.
inline constexpr uint32_t kWordsPerAccess = 4;
inline constexpr uint32_t kWordBytes = sizeof(uint32_t);

inline uint32_t record_bytes(const SlotSet& words) { return align_up(words.count(), kWordsPerAccess) * kWordBytes; }

// What a stage writes for each vertex. Fit to be part of a key.
struct RecordFormat {
  SlotSet words;
  // A projected record is for the rasteriser: its WindowPosition and varyings come before `words`.
  VaryingLayout varyings;
  uint8_t projected = 0;

  uint32_t head_bytes() const { return projected != 0 ? varyings.vertex_bytes() : 0; }
  uint32_t offset_bytes(uint32_t slot) const { return head_bytes() + words.rank(slot) * kWordBytes; }
  uint32_t stride_bytes() const {
    return align_up(head_bytes() + words.count() * kWordBytes, kWordsPerAccess * kWordBytes);
  }
};

// What a tessellation control shader writes for each patch: the patch's own words, then those of each control point.
struct PatchFormat {
  SlotSet patch_words;
  SlotSet vertex_words;
  uint32_t vertex_count = 0;

  uint32_t first_vertex_bytes() const { return record_bytes(patch_words); }
  uint32_t vertex_bytes() const { return record_bytes(vertex_words); }
  uint32_t stride_bytes() const { return first_vertex_bytes() + vertex_count * vertex_bytes(); }
};

// The bounds that a projected vertex lies outside of.
enum ClipCode : uint32_t {
  kOutsideLeft = 1U << 0,
  kOutsideRight = 1U << 1,
  kOutsideTop = 1U << 2,
  kOutsideBottom = 1U << 3,
  kOutsideNear = 1U << 4,
  kOutsideFar = 1U << 5,
  // The window position is unusable: outside the guard band, behind the eye, or not a number.
  kNotProjected = 1U << 6,
  kFirstClipDistance = 1U << 8,
  kFirstCullDistance = 1U << 16,

  kOutsideSides = kOutsideLeft | kOutsideRight | kOutsideTop | kOutsideBottom,
  kOutsideDepth = kOutsideNear | kOutsideFar,
  kClipDistances = 0xFF * kFirstClipDistance,
  kCullDistances = 0xFF * kFirstCullDistance,
};

// A little inside the rasteriser's limit, to leave room for rounding.
inline constexpr float kGuardBandSubpixels = (kGuardBandPixels - 64) * kSubpixelsPerPixel;

// From normalised device coordinates to subpixels and depth.
struct ViewportTransform {
  float scale[3];
  float offset[3];
};

}  // namespace scoria::raster::front
