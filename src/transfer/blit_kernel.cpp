#include "transfer/blit_kernel.h"

#include <algorithm>
#include <bit>

#include "compiler/texture/image_access.h"
#include "compiler/texture/mean_8bit.h"
#include "compiler/texture/sampler.h"
#include "compiler/texture/texel_source.h"
#include "transfer/kernel.h"

namespace scoria::transfer {
namespace {

using format::kTileSize;
using format::Tiling;
using ir::F32;
using ir::I32;
using ir::U32;
using texture::Texel;
using texture::TexelBits;

// The lanes cover texels that are adjacent in the target's memory: a square, or part of a row.
class BlitEmitter {
 public:
  BlitEmitter(ir::Builder& builder, const BlitKey& key)
      : builder_(builder),
        key_(key),
        source_format_(format::info_of_id(key.source_format)),
        target_format_(format::info_of_id(key.target_format)),
        source_(builder.arguments() + offsetof(BlitArguments, source)) {
    const U32 lane = builder.lane_index();
    const bool is_tiled = key.target_tiling == Tiling::Tiled;
    step_x_ = is_tiled ? kTileSize : kKernelLanes;
    step_y_ = kKernelLanes / step_x_;
    lane_x_ = is_tiled ? (lane & 1) + (lane >> 3) * 2 : lane;
    lane_y_ = is_tiled ? (lane >> 1) & 3 : U32(0);
  }

  void emit() const {
    const auto box = [&](size_t member) { return argument<U32>(offsetof(BlitArguments, box) + member); };
    const U32 left = box(offsetof(format::Box, x));
    const U32 top = box(offsetof(format::Box, y));
    const U32 width = box(offsetof(format::Box, width));
    const U32 height = box(offsetof(format::Box, height));
    builder_.for_range(top / step_y_, (top + height + (step_y_ - 1)) / step_y_, [&](const U32& row) {
      builder_.for_range(left / step_x_, (left + width + (step_x_ - 1)) / step_x_, [&](const U32& column) {
        const U32 x = column * step_x_;
        const U32 y = row * step_y_;
        builder_.when((x + lane_x_ - left < width) & (y + lane_y_ - top < height), [&] { write_texels(x, y); });
      });
    });
  }

 private:
  template <typename T>
  T argument(size_t offset_bytes) const {
    return texture::load_member<T>(builder_, builder_.arguments(), offset_bytes);
  }

  void write_texels(const U32& x, const U32& y) const {
    const uint32_t block_bytes = target_format_.block_bytes;
    const U32 row_pitch = argument<U32>(offsetof(BlitArguments, row_pitch_bytes));
    const U32 offset = format::row_offset_bytes(key_.target_tiling, block_bytes, y, row_pitch) +
                       format::column_offset_bytes(key_.target_tiling, block_bytes, x) +
                       builder_.lane_index() * block_bytes;
    const TexelBits bits = key_.halves ? mean_of_quad(x, y) : encode(sample(x + lane_x_, y + lane_y_));
    texture::store_bits(builder_, target_format_, {argument<ir::Address>(offsetof(BlitArguments, target))}, offset,
                        bits);
  }

  TexelBits encode(const Texel& texel) const { return texture::encode(target_format_, texel); }

  F32 source_coordinate(uint32_t axis, const U32& index) const {
    const size_t start = offsetof(BlitArguments, axes) + axis * sizeof(BlitAxis);
    const F32 distance = I32(index).to<F32>() + (F32(0.5F) - argument<F32>(start + offsetof(BlitAxis, target_start)));
    return fma(distance, argument<F32>(start + offsetof(BlitAxis, scale)),
               argument<F32>(start + offsetof(BlitAxis, source_start)));
  }

  Texel sample(const U32& x, const U32& y) const {
    const VkFilter filter = key_.is_linear ? VK_FILTER_LINEAR : VK_FILTER_NEAREST;
    const VkSamplerCreateInfo sampler = {
        .magFilter = filter,
        .minFilter = filter,
        .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .unnormalizedCoordinates = VK_TRUE,
    };
    const texture::ImageType type = {.dim = key_.source_is_3d ? texture::Dim::D3 : texture::Dim::D2,
                                     .is_arrayed = !key_.source_is_3d,
                                     .texel_type = texture::texel_type(target_format_)};
    const F32 depth = argument<F32>(offsetof(BlitArguments, source_depth));
    texture::ImageKey source_key{.format = key_.source_format,
                                 .is_opaque = key_.source_alpha == SourceAlpha::Opaque,
                                 .has_inverted_alpha = key_.source_alpha == SourceAlpha::Inverted};
    source_key.set_tiling(key_.source_tiling);
    return texture::emit_image_access(
        builder_, {.type = type}, {source_, builder_.arguments() + offsetof(BlitArguments, sampler)}, source_key,
        texture::describe_sampler(sampler).key,
        {.coordinates = {source_coordinate(0, x), source_coordinate(1, y), key_.source_is_3d ? depth : floor(depth)}});
  }

  std::array<TexelBits, 4> read_quad(const U32& x, const U32& y) const {
    const Tiling tiling = key_.source_tiling;
    const uint32_t block_bytes = source_format_.block_bytes;
    const texture::Level level = texture::load_first_level(builder_, source_);
    const U32 slice(ir::trunc_to_int(argument<F32>(offsetof(BlitArguments, source_depth))));
    const ir::Memory memory{
        texture::load_member<ir::Address>(builder_, source_, offsetof(texture::ImageDescriptor, base))};
    // Kept as a uniform part plus a part for the lane, which makes vector loads.
    const U32 row = format::row_offset_bytes(tiling, block_bytes, (y + lane_y_) * 2, level.row_pitch_bytes);
    const uint32_t quad_pitch = format::column_offset_bytes(tiling, block_bytes, 2U);
    const U32 offset = slice * level.slice_pitch_bytes + row + x * quad_pitch + lane_x_ * quad_pitch;
    const U32 next_row = format::row_offset_bytes(tiling, block_bytes, U32(1), level.row_pitch_bytes);

    std::array<TexelBits, 4> quad;
    const uint32_t per_load = block_bytes != 4 ? 1 : tiling == Tiling::Tiled ? 4 : 2;
    for (uint32_t i = 0; i < quad.size(); i += per_load) {
      const U32 start = offset + next_row * (i / 2) + i % 2 * block_bytes;
      if (per_load == 1) {
        quad[i] = texture::load_bits(builder_, source_format_, memory, start);
        continue;
      }
      const auto words = builder_.load(memory, start, ir::Type::I32, per_load);
      for (uint32_t j = 0; j < per_load; ++j) quad[i + j] = {U32(words[j])};
    }
    return quad;
  }

  TexelBits mean_of_quad(const U32& x, const U32& y) const {
    const std::array<TexelBits, 4> quad = read_quad(x, y);
    if (&source_format_ == &target_format_ && texture::has_8bit_mean(source_format_)) {
      return texture::mean_8bit(quad);
    }
    std::array<Texel, 4> texels;
    std::ranges::transform(quad, texels.begin(),
                           [&](const TexelBits& bits) { return texture::decode_for_filtering(source_format_, bits); });
    Texel mean;
    for (uint32_t c = 0; c < mean.size(); ++c) {
      const auto half_row = [&](uint32_t first) {
        return fma(F32(texels[first][c]), F32(0.25F), F32(texels[first + 1][c]) * 0.25F);
      };
      mean[c] = half_row(0) + half_row(2);
    }
    return encode(mean);
  }

  ir::Builder& builder_;
  const BlitKey& key_;
  const format::Info& source_format_;
  const format::Info& target_format_;
  ir::Address source_;
  uint32_t step_x_;
  uint32_t step_y_;
  U32 lane_x_;
  U32 lane_y_;
};

}  // namespace

const routine::Routine& find_blit_kernel(const BlitKey& key) {
  return find_kernel("blit", std::bit_cast<uint64_t>(key),
                     [&](ir::Builder& builder) { BlitEmitter(builder, key).emit(); });
}

}  // namespace scoria::transfer
