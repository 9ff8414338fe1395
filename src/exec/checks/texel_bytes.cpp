#include "exec/checks/texel_bytes.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "compiler/texture/sampler.h"
#include "compiler/texture/view.h"
#include "format/sparse.h"
#include "format/surface.h"

namespace scoria::exec {
namespace {

using simd::Floats;
using simd::Ints;
using simd::Uints;
using texture::LevelDescriptor;

constexpr uint32_t kFacesPerCube = 6;

// What is negative, huge or NaN gives a number past any size.
Uints floor_or_outside(Floats numbers) { return reinterpret_cast<Uints>(simd::truncate_to_ints(simd::floor(numbers))); }

struct FacePoints {
  Uints face;
  Floats s, t;
};

// Vulkan, "Cube Map Face Selection".
FacePoints select_faces(Floats x, Floats y, Floats z) {
  const Ints is_z = simd::abs(z) >= simd::max(simd::abs(x), simd::abs(y));
  const Ints is_x = ~is_z & (simd::abs(y) < simd::abs(x));
  const Ints is_y = ~is_z & ~is_x;
  const Floats major = simd::select(is_z, z, simd::select(is_x, x, y));
  const Floats sign = simd::select(major < 0, simd::splat(-1.0F), simd::splat(1.0F));
  const Floats s = simd::select(is_x, -z * sign, simd::select(is_y, x, x * sign));
  const Floats t = simd::select(is_y, z * sign, -y);
  return {reinterpret_cast<Uints>((is_z & 4) | (is_y & 2) | ((major < 0) & 1)), 0.5F * s / simd::abs(major) + 0.5F,
          0.5F * t / simd::abs(major) + 0.5F};
}

// format/surface.h's arithmetic, for a vector of coordinates.
struct Offsets {
  Offsets(Uints lanes) : values(lanes) {}  // NOLINT(google-explicit-constructor)
  explicit Offsets(uint32_t all) : values(Uints{} + all) {}

  Offsets operator~() const { return ~values; }
  Offsets operator&(const Offsets& other) const { return values & other.values; }
  Offsets operator+(const Offsets& other) const { return values + other.values; }
  Offsets operator*(const Offsets& other) const { return values * other.values; }

  Uints values;
};

}  // namespace

void TexelLocator::start(const runtime::Probe& probe, LogReader& log) {
  probe_ = &probe;
  image_lanes_ = 0;
  later_lanes_ = log.word();
  images_ = log.take_longs();
  samplers_ = {};
  if (probe.uses_sampler) {
    samplers_ = log.take_longs();
  } else {
    samples_ = log.take_words();
  }
  levels_ = log.take_words();
  for (uint32_t axis = 0; axis < probe.axes + (probe.is_arrayed ? 1U : 0U); ++axis)
    coordinates_[axis] = log.take_words();
  if (probe.has_offset) texel_offsets_ = log.take_words();
  addresses_.offsets.row = offsets_bytes_.data();
  addresses_.offsets.width = levels_.width;
}

bool TexelLocator::next() {
  do {
    while (image_lanes_ == 0) {
      if (later_lanes_ == 0) return false;
      take_next_image();
    }
    uint32_t level = 0;
    uint32_t lanes = image_lanes_;
    if (has_levels_) {
      level = level_indices_[std::countr_zero(lanes)];
      const observe::LaneWords indices{.row = level_indices_.data(), .width = levels_.width};
      lanes &= indices.lanes_where([&](Uints others) { return others == level; });
    }
    image_lanes_ &= ~lanes;
    addresses_.lanes = 0;
    if (level < image_->level_count) locate(level, lanes);
  } while (addresses_.lanes == 0);
  return true;
}

void TexelLocator::take_next_image() {
  const uint32_t first = std::countr_zero(later_lanes_);
  const uint32_t lanes = samplers_.lanes_like(first, images_.lanes_like(first, later_lanes_));
  later_lanes_ &= ~lanes;
  image_ = reinterpret_cast<const texture::ImageDescriptor*>(images_[first]);
  sampler_ = reinterpret_cast<const texture::SamplerDescriptor*>(samplers_[first]);
  format_ = &format::info_of_id(image_->key.format);
  if (!format_->is_defined() || format_->needs_ycbcr_conversion()) return;
  image_lanes_ = lanes;
  has_levels_ = probe_->level == runtime::LevelKind::Index
                    ? levels_.row != nullptr || (levels_.first | levels_.stride) != 0 || image_->min_lod >= 1
                    : image_->level_count > 1;
  if (!has_levels_) return;
  for (uint32_t lane = 0; lane < levels_.width; lane += simd::kWidth)
    simd::store(&level_indices_[lane], levels_at(lane));
}

[[gnu::always_inline]] inline Uints TexelLocator::levels_at(uint32_t lane) const {
  const Uints words = levels_.vector_at(lane);
  if (probe_->level == runtime::LevelKind::Index) {
    return words | reinterpret_cast<Uints>(words < static_cast<uint32_t>(image_->min_lod));
  }
  auto levels = reinterpret_cast<Floats>(words);
  if (probe_->level == runtime::LevelKind::ExplicitLod) {
    levels = simd::min(simd::max(levels + sampler_->lod_bias, simd::splat(sampler_->min_lod)),
                       simd::splat(sampler_->max_lod));
  }
  levels = simd::min(simd::max(levels, simd::splat(image_->min_lod)),
                     simd::splat(static_cast<float>(image_->level_count - 1)));
  // To nearest, and down from halfway.
  return -floor_or_outside(0.5F - levels);
}

inline Floats TexelLocator::coordinates_at(uint32_t axis, uint32_t lane) const {
  return reinterpret_cast<Floats>(coordinates_[axis].vector_at(lane));
}

[[gnu::always_inline]] inline Uints TexelLocator::texels_under(Floats coordinates, uint32_t axis, uint32_t size,
                                                               uint32_t lane) const {
  if (probe_->has_offset) {
    const Ints texels = reinterpret_cast<Ints>(texel_offsets_.vector_at(lane) << (24 - 8 * axis)) >> 24;
    coordinates += simd::to_floats(texels) / static_cast<float>(size);
  }
  if (!probe_->is_cube && texture::address_mode(sampler_->key, axis) == VK_SAMPLER_ADDRESS_MODE_REPEAT) {
    coordinates -= simd::floor(coordinates);
  }
  return floor_or_outside(sampler_->key.is_unnormalized ? coordinates : coordinates * static_cast<float>(size));
}

[[gnu::always_inline]] inline TexelLocator::Positions TexelLocator::sampled_positions(const LevelDescriptor& level,
                                                                                      uint32_t lane) const {
  Uints layer{};
  if (probe_->is_arrayed) {
    const uint32_t layers = std::max(probe_->is_cube ? level.slices / kFacesPerCube : level.slices, 1U);
    const Floats above_zero = simd::max(coordinates_at(probe_->axes, lane), Floats{});
    layer = reinterpret_cast<Uints>(
        simd::round_to_ints(simd::min(above_zero, simd::splat(static_cast<float>(layers - 1)))));
  }
  if (probe_->is_cube) {
    const auto [face, s, t] = select_faces(coordinates_at(0, lane), coordinates_at(1, lane), coordinates_at(2, lane));
    return {texels_under(s, 0, level.width, lane), texels_under(t, 1, level.height, lane),
            layer * kFacesPerCube + face};
  }
  return {texels_under(coordinates_at(0, lane), 0, level.width, lane),
          probe_->axes > 1 ? texels_under(coordinates_at(1, lane), 1, level.height, lane) : Uints{},
          probe_->axes > 2 ? texels_under(coordinates_at(2, lane), 2, level.slices, lane) : layer};
}

[[gnu::always_inline]] inline TexelLocator::Positions TexelLocator::fetched_positions(uint32_t lane) const {
  const bool has_slices = probe_->axes > 2 || probe_->is_arrayed;
  return {coordinates_[0].vector_at(lane), probe_->axes > 1 ? coordinates_[1].vector_at(lane) : Uints{},
          has_slices ? coordinates_[std::min<uint32_t>(probe_->axes, 2)].vector_at(lane) : Uints{}};
}

void TexelLocator::locate(uint32_t level_index, uint32_t lanes) {
  const LevelDescriptor& level = level_index == 0
                                     ? image_->first_level
                                     : static_cast<const texture::ViewTables*>(image_->tables)->levels[level_index];
  const format::Tiling tiling = image_->key.tiling();
  const uint32_t block_bytes = format_->block_bytes;
  uint32_t inside = 0;
  for (uint32_t lane = 0; lane < levels_.width; lane += simd::kWidth) {
    auto [x, y, slice] = probe_->uses_sampler ? sampled_positions(level, lane) : fetched_positions(lane);
    const Uints sample = probe_->uses_sampler || level.samples == 1 ? Uints{} : samples_.vector_at(lane);
    inside |=
        simd::lane_bits((x < level.width) & (y < level.height) & (slice < level.slices) & (sample < level.samples))
        << lane;
    if (format_->is_compressed()) {
      x /= uint32_t{format_->block_width};
      y /= uint32_t{format_->block_height};
    }
    const auto in_picture = [&](const auto& layout, Uints column, Uints row) {
      return format::row_offset_bytes<Offsets>(layout, block_bytes, row, Offsets(level.row_pitch_bytes)) +
             format::column_offset_bytes<Offsets>(layout, block_bytes, column);
    };
    Uints offsets = sample * level.sample_pitch_bytes;
    if (is_sparse(tiling)) {
      const format::PageShape page = format::page_shape(tiling, block_bytes);
      slice += static_cast<uint32_t>(image_->key.slice_in_page);
      offsets += in_picture(page, x, y).values +
                 format::slice_offset_bytes<Offsets>(page, slice, Offsets(level.slice_pitch_bytes)).values;
    } else {
      offsets += in_picture(tiling, x, y).values + slice * level.slice_pitch_bytes;
    }
    simd::store(&offsets_bytes_[lane], offsets);
  }
  addresses_.lanes = lanes & inside;
  addresses_.base = reinterpret_cast<uint64_t>(image_->base) + level.offset_bytes;
}

}  // namespace scoria::exec
