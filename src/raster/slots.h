#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "base/bits.h"
#include "compiler/spirv/reflection.h"
#include "raster/varying_layout.h"

namespace scoria::spirv {
class Shader;
}

namespace scoria::raster {

// The slots of raster/varying_layout.h, continued for the words that only the front end passes on.
inline constexpr uint32_t kPositionSlot = kVaryingSlots;
inline constexpr uint32_t kPointSizeSlot = kPositionSlot + 4;
inline constexpr uint32_t kLayerSlot = kPointSizeSlot + 1;
inline constexpr uint32_t kViewportSlot = kLayerSlot + 1;
inline constexpr uint32_t kPrimitiveIdSlot = kViewportSlot + 1;
inline constexpr uint32_t kShadingRateSlot = kPrimitiveIdSlot + 1;
inline constexpr uint32_t kOuterLevelSlot = kShadingRateSlot + 1;
inline constexpr uint32_t kInnerLevelSlot = kOuterLevelSlot + 4;
inline constexpr uint32_t kSlotCount = kInnerLevelSlot + 2;
inline constexpr uint32_t kNoSlot = kSlotCount;

// kNoSlot for a built-in that no stage passes to the next.
uint32_t slot_of(const spirv::IoWord& word);
bool is_per_patch(const spirv::IoWord& word);

// Also the layout of a record that holds one word for each member, in ascending order. Fit to be part of a key.
class SlotSet {
 public:
  void add(uint32_t slot) { bits_[slot / 32] |= 1U << (slot % 32); }
  void add(uint32_t first, uint32_t count) {
    for (uint32_t slot = first; slot < first + count; ++slot) add(slot);
  }
  bool has(uint32_t slot) const { return (bits_[slot / 32] >> (slot % 32) & 1) != 0; }

  // The number of members below the slot.
  uint32_t rank(uint32_t slot) const {
    uint32_t below = std::popcount(bits_[slot / 32] & ((1U << (slot % 32)) - 1));
    for (uint32_t i = 0; i < slot / 32; ++i) below += std::popcount(bits_[i]);
    return below;
  }
  uint32_t count() const { return rank(kSlotCount); }

  template <typename Visit>
  void for_each(Visit&& visit) const {
    for (uint32_t i = 0; i < kWords; ++i) for_each_bit(bits_[i], [&](uint32_t bit) { visit(i * 32 + bit); });
  }

  friend SlotSet operator&(SlotSet a, const SlotSet& b) {
    for (uint32_t i = 0; i < kWords; ++i) a.bits_[i] &= b.bits_[i];
    return a;
  }
  friend SlotSet operator|(SlotSet a, const SlotSet& b) {
    for (uint32_t i = 0; i < kWords; ++i) a.bits_[i] |= b.bits_[i];
    return a;
  }

 private:
  static constexpr uint32_t kWords = kNoSlot / 32 + 1;
  std::array<uint32_t, kWords> bits_{};
};

// A word that transform feedback writes.
struct Capture {
  uint32_t slot = 0;
  uint32_t buffer = 0;
  uint32_t offset_bytes = 0;
};

struct CaptureBuffer {
  uint32_t stream = 0;
  uint32_t stride_bytes = 0;  // 0: nothing is captured there
};

// What a stage before rasterisation reads and writes.
struct StageSlots {
  uint32_t attribute_mask = 0;  // of a vertex shader: the locations it reads
  SlotSet inputs;               // of each vertex
  SlotSet outputs;
  SlotSet patch_outputs;
  SlotSet primitive_outputs;  // of a mesh shader
  SlotSet captured;
  // What the front end itself reads if this stage is the last: position, distances, point size and the like.
  SlotSet fixed_function;
  uint32_t clip_distance_count = 0;
  std::vector<Capture> captures;
  std::array<CaptureBuffer, 4> capture_buffers{};
};

// Throws Error if transform feedback would write outside a vertex's stride, or to a buffer that does not exist.
StageSlots stage_slots_of(const spirv::Shader& shader);

}  // namespace scoria::raster
