#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "raster/primitives.h"

namespace scoria::spirv {
struct IoWord;
struct Reflection;
}  // namespace scoria::spirv

namespace scoria::raster {

// A slot names one 32-bit input of a fragment shader: location * 4 + component, then the clip and cull distances,
// then the barycentric weights of vertices 1 and 2.
inline constexpr uint32_t kVaryingLocations = 32;
inline constexpr uint32_t kMaxDistances = 8;
inline constexpr uint32_t kClipDistanceSlot = kVaryingLocations * 4;
inline constexpr uint32_t kCullDistanceSlot = kClipDistanceSlot + kMaxDistances;
inline constexpr uint32_t kBarycentricSlot = kCullDistanceSlot + kMaxDistances;
inline constexpr uint32_t kLinearBarycentricSlot = kBarycentricSlot + 2;
inline constexpr uint32_t kVaryingSlots = kLinearBarycentricSlot + 2;

// The words that follow a vertex's WindowPosition: just those the fragment shader reads, packed. Perspective-correct
// words come first, then those linear in the window (both floats), then flat ones. Plain bytes, fit to be a key.
struct VaryingLayout {
  uint8_t perspective_count = 0;
  uint8_t linear_count = 0;
  uint8_t flat_count = 0;
  // The last flat words are per-vertex inputs. A primitive has them for its vertex 0, and then again for 1 and for 2.
  uint8_t per_vertex_count = 0;
  std::array<uint8_t, kVaryingSlots + 3> slot_of_word{};  // the spare ones leave RecordFormat without padding

  uint32_t word_count() const { return uint32_t{perspective_count} + linear_count + flat_count; }
  uint32_t vertex_bytes() const {
    return sizeof(WindowPosition) + (word_count() + 2 * per_vertex_count) * sizeof(uint32_t);
  }
  // The slot's position among the words, if the shader reads it.
  std::optional<uint32_t> word_of(uint32_t slot) const;
  // Whether some words depend on which corner of which primitive the vertex is.
  bool depends_on_corner() const;
  bool operator==(const VaryingLayout&) const = default;
};

// Nothing for a built-in that vertices do not carry. Vertex 0's barycentric weight gives the slot of vertex 1's, as it
// follows from that and the next.
std::optional<uint32_t> varying_slot_of(const spirv::IoWord& word);
bool is_first_weight(const spirv::IoWord& word);

VaryingLayout varying_layout_of(const spirv::Reflection& fragment_shader);

}  // namespace scoria::raster
