// What fragment routines read.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "raster/rendering.h"
#include "raster/sample_pattern.h"

namespace scoria::spirv {
struct Resources;
}

namespace scoria::raster {

// Added to PrimitiveFlag by the rasteriser.
inline constexpr uint8_t kBackFacing = 0x40;
inline constexpr uint8_t kSmoothLine = 0x80;

// A place says where a square or a quad is: x in the tile, y in the tile, then the number of its primitive's record.
inline constexpr uint32_t kPlaceYShift = 8;
inline constexpr uint32_t kPlaceRecordShift = 16;
inline constexpr uint32_t kPlaceCoordinateMask = 0xFF;

// State that does not change the code.
struct FragmentConstants {
  std::array<float, 4> blend_constants{};
  std::array<float, 2> depth_bounds{};
  std::array<uint32_t, 2> stencil_compare_mask{};  // by Face
  std::array<uint32_t, 2> stencil_write_mask{};
  std::array<uint32_t, 2> stencil_reference{};
  float smooth_line_reach = 0;  // in pixels from the middle of the line, where coverage falls to zero
};

// The part of an attachment that lies in the tile.
struct AttachmentWindow {
  std::byte* data = nullptr;
  uint64_t sample_pitch_bytes = 0;
  uint32_t row_pitch_bytes = 0;
};

// How the lanes of a routine are filled.
enum class LaneFill : uint8_t {
  // With quads of any primitives. There is a place and a 32-bit mask for each quad, with four bits for each sample.
  Quads,
  // With whole squares of one primitive. There is a place for each square, and a 16-bit mask for each of its samples.
  Squares,
};

struct FragmentArguments {
  const spirv::Resources* resources = nullptr;
  const FragmentConstants* constants = nullptr;
  const SamplePattern* samples = nullptr;
  const std::byte* records = nullptr;  // see RecordLayout; with LaneFill::Squares, the one primitive's
  const uint32_t* places = nullptr;
  const void* masks = nullptr;
  uint32_t subgroup_count = 0;
  uint32_t view = 0;
  int32_t tile_x = 0;
  int32_t tile_y = 0;
  // For a coarse routine: the size of its fragments, and the tile's last quad that the attachments are sure to have.
  uint32_t shading_rate = 0;
  uint32_t last_quad_x = 0;
  uint32_t last_quad_y = 0;
  std::array<AttachmentWindow, kAttachmentCount> attachments{};
};

}  // namespace scoria::raster
