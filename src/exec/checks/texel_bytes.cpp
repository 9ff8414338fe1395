#include "exec/checks/texel_bytes.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "base/bits.h"
#include "compiler/texture/sampler.h"
#include "compiler/texture/view.h"

namespace scoria::exec {
namespace {

using runtime::Probe;
using runtime::ProbeFrame;
using texture::ImageDescriptor;
using texture::LevelDescriptor;
using texture::SamplerDescriptor;

struct Position {
  uint32_t x, y, slice;
};

constexpr uint32_t kOutside = UINT32_MAX;
constexpr uint32_t kFacesPerCube = 6;

uint32_t floor_or_outside(float number) {
  constexpr float kLimit = 0x1p30F;
  return number >= 0 && number < kLimit ? static_cast<uint32_t>(number) : kOutside;
}

uint32_t level_of(const Probe& probe, const ImageDescriptor& image, const SamplerDescriptor* sampler, uint32_t word) {
  if (probe.level == runtime::LevelKind::Index)
    return static_cast<float>(word) >= std::floor(image.min_lod) ? word : kOutside;
  if (image.level_count == 1) return 0;
  float level = std::bit_cast<float>(word);
  if (probe.level == runtime::LevelKind::ExplicitLod) {
    level = std::min(std::max(level + sampler->lod_bias, sampler->min_lod), sampler->max_lod);
  }
  level = std::min(std::max(level, image.min_lod), static_cast<float>(image.level_count - 1));
  return floor_or_outside(std::ceil(level + 0.5F) - 1);
}

struct FacePoint {
  uint32_t face;
  float s, t;
};

// Vulkan, "Cube Map Face Selection".
FacePoint select_face(float x, float y, float z) {
  const uint32_t axis = std::abs(z) >= std::max(std::abs(x), std::abs(y)) ? 2 : std::abs(y) >= std::abs(x) ? 1 : 0;
  const float major = axis == 0 ? x : axis == 1 ? y : z;
  const float sign = major < 0 ? -1 : 1;
  const float s = axis == 0 ? -z * sign : axis == 1 ? x : x * sign;
  const float t = axis == 1 ? z * sign : -y;
  return {2 * axis + (major < 0 ? 1 : 0), 0.5F * s / std::abs(major) + 0.5F, 0.5F * t / std::abs(major) + 0.5F};
}

// The lanes of one access that name one image and one sampler.
class TexelLocator {
 public:
  TexelLocator(const Probe& probe, const ProbeFrame& frame, uint32_t first_lane)
      : probe_(probe),
        frame_(frame),
        image_(*reinterpret_cast<const ImageDescriptor*>(frame.rows[runtime::kImageRow].wide[first_lane])),
        sampler_(reinterpret_cast<const SamplerDescriptor*>(frame.rows[runtime::kSamplerRow].wide[first_lane])),
        format_(format::info_of_id(image_.key.format)) {
    if (!probe.uses_sampler) return;
    is_normalized_ = !sampler_->key.is_unnormalized;
    for (uint32_t axis = 0; axis < repeats_.size(); ++axis)
      repeats_[axis] = !probe.is_cube && texture::address_mode(sampler_->key, axis) == VK_SAMPLER_ADDRESS_MODE_REPEAT;
  }

  Texels locate(uint32_t lanes, uint64_t* addresses) const {
    Texels texels{0, format_.block_bytes};
    if (!format_.is_defined() || format_.needs_ycbcr_conversion()) return texels;
    for_each_bit(lanes, [&](uint32_t lane) {
      addresses[lane] = address(lane);
      if (addresses[lane] != 0) texels.lanes |= 1U << lane;
    });
    return texels;
  }

 private:
  uint32_t word(uint32_t axis, uint32_t lane) const {
    return frame_.rows[runtime::kFirstCoordinateRow + axis].narrow[lane];
  }
  float coordinate(uint32_t axis, uint32_t lane) const { return std::bit_cast<float>(word(axis, lane)); }

  uint32_t texel_under(float coordinate, uint32_t axis, uint32_t size) const {
    if (repeats_[axis]) coordinate -= std::floor(coordinate);
    return floor_or_outside(is_normalized_ ? coordinate * static_cast<float>(size) : coordinate);
  }

  Position sampled_position(const LevelDescriptor& level, uint32_t lane) const {
    uint32_t layer = 0;
    if (probe_.is_arrayed) {
      const uint32_t layers = std::max(probe_.is_cube ? level.slices / kFacesPerCube : level.slices, 1U);
      layer = std::min(floor_or_outside(std::max(std::nearbyint(coordinate(probe_.axes, lane)), 0.0F)), layers - 1);
    }
    if (probe_.is_cube) {
      const auto [face, s, t] = select_face(coordinate(0, lane), coordinate(1, lane), coordinate(2, lane));
      return {texel_under(s, 0, level.width), texel_under(t, 1, level.height), layer * kFacesPerCube + face};
    }
    return {texel_under(coordinate(0, lane), 0, level.width),
            probe_.axes > 1 ? texel_under(coordinate(1, lane), 1, level.height) : 0,
            probe_.axes > 2 ? texel_under(coordinate(2, lane), 2, level.slices) : layer};
  }

  Position fetched_position(uint32_t lane) const {
    const uint32_t slice = probe_.axes > 2 ? word(2, lane) : probe_.is_arrayed ? word(probe_.axes, lane) : 0;
    return {word(0, lane), probe_.axes > 1 ? word(1, lane) : 0, slice};
  }

  // 0: none.
  uint64_t address(uint32_t lane) const {
    const uint32_t level_index = level_of(probe_, image_, sampler_, frame_.rows[runtime::kLevelRow].narrow[lane]);
    if (level_index >= image_.level_count) return 0;
    const LevelDescriptor& level = level_index == 0
                                       ? image_.first_level
                                       : static_cast<const texture::ViewTables*>(image_.tables)->levels[level_index];
    auto [x, y, slice] = probe_.uses_sampler ? sampled_position(level, lane) : fetched_position(lane);
    const uint32_t sample =
        probe_.uses_sampler || level.samples == 1 ? 0 : frame_.rows[runtime::kSampleRow].narrow[lane];
    if (x >= level.width || y >= level.height || slice >= level.slices || sample >= level.samples) return 0;
    if (format_.is_compressed()) {
      x /= format_.block_width;
      y /= format_.block_height;
    }
    const format::Surface surface{.data = image_.base + level.offset_bytes,
                                  .format = &format_,
                                  .row_pitch_bytes = level.row_pitch_bytes,
                                  .tiling = image_.key.is_tiled ? format::Tiling::Tiled : format::Tiling::Linear,
                                  .sample_pitch_bytes = level.sample_pitch_bytes,
                                  .slice_pitch_bytes = level.slice_pitch_bytes};
    return reinterpret_cast<uint64_t>(surface.block(x, y, slice, sample));
  }

  const Probe& probe_;
  const ProbeFrame& frame_;
  const ImageDescriptor& image_;
  const SamplerDescriptor* sampler_;
  const format::Info& format_;
  bool is_normalized_ = true;
  std::array<bool, 3> repeats_{};
};

}  // namespace

Texels take_texels(const Probe& probe, const ProbeFrame& frame, uint32_t& lanes, uint64_t* addresses) {
  const uint64_t* images = frame.rows[runtime::kImageRow].wide;
  const uint64_t* samplers = frame.rows[runtime::kSamplerRow].wide;
  const uint32_t first = std::countr_zero(lanes);
  uint32_t taken = 0;
  for_each_bit(lanes, [&](uint32_t lane) {
    if (images[lane] == images[first] && (!probe.uses_sampler || samplers[lane] == samplers[first]))
      taken |= 1U << lane;
  });
  lanes &= ~taken;
  return TexelLocator(probe, frame, first).locate(taken, addresses);
}

}  // namespace scoria::exec
