#include <algorithm>
#include <array>

#include "base/assert.h"
#include "base/bits.h"
#include "compiler/texture/mean_8bit.h"
#include "compiler/texture/texel_source.h"
#include "format/sparse.h"
#include "platform/simd/simd.h"
#include "transfer/kernel.h"
#include "transfer/surface_ops.h"

namespace scoria::transfer {
namespace {

using format::Box;
using format::kTileSize;
using format::Surface;
using ir::F32;
using ir::U32;
using ir::Value;
using texture::load_member;
using texture::Texel;

constexpr uint32_t kSquareTexels = kTileSize * kTileSize;
static_assert(kSquareTexels == kKernelLanes);

// Whole squares, one after the other in memory. Resolving does not care where in the picture a texel is.
struct Run {
  const std::byte* source;
  std::byte* target;
  uint64_t sample_pitch_bytes;
  uint32_t size_bytes;
};

Value combine(const format::Info& format, VkResolveModeFlagBits mode, const Value& a, const Value& b) {
  const auto pick = [mode](const auto& x, const auto& y) {
    return mode == VK_RESOLVE_MODE_MIN_BIT ? min(x, y) : max(x, y);
  };
  if (format.numeric == format::Numeric::Uint) return pick(U32(a), U32(b));
  if (format.numeric == format::Numeric::Sint) return pick(ir::I32(a), ir::I32(b));
  return mode == VK_RESOLVE_MODE_AVERAGE_BIT ? F32(a) + F32(b) : pick(F32(a), F32(b));
}

void emit_resolve(ir::Builder& builder, const format::Info& format, uint32_t samples, VkResolveModeFlagBits mode) {
  const ir::Address run = builder.arguments();
  const auto source = load_member<ir::Address>(builder, run, offsetof(Run, source));
  const auto target = load_member<ir::Address>(builder, run, offsetof(Run, target));
  const auto sample_pitch = load_member<ir::U64>(builder, run, offsetof(Run, sample_pitch_bytes));
  const uint32_t square_bytes = kSquareTexels * format.block_bytes;
  builder.for_range(0, load_member<U32>(builder, run, offsetof(Run, size_bytes)) / square_bytes,
                    [&](const U32& square) {
                      const U32 offset = square * square_bytes + builder.lane_index() * format.block_bytes;
                      std::array<Texel, VK_SAMPLE_COUNT_8_BIT> texels;
                      for (uint32_t sample = 0; sample < samples; ++sample) {
                        const auto bits = texture::load_bits(builder, format, {source + sample_pitch * sample}, offset);
                        texels[sample] = texture::decode_for_filtering(format, bits);
                        // Scaling first cannot overflow, and adding in pairs keeps equal samples exact.
                        if (mode != VK_RESOLVE_MODE_AVERAGE_BIT) continue;
                        for (Value& channel : texels[sample])
                          channel = F32(channel) * (1.0F / static_cast<float>(samples));
                      }
                      for (uint32_t half = samples / 2; half != 0; half /= 2) {
                        for (uint32_t i = 0; i < half * 4; ++i) {
                          Value& channel = texels[i / 4][i % 4];
                          channel = combine(format, mode, channel, texels[i / 4 + half][i % 4]);
                        }
                      }
                      texture::store_bits(builder, format, {target}, offset, texture::encode(format, texels[0]));
                    });
}

// Averages 8-bit UNORM channels, the usual case. It needs no generated code, so it is fast from the first frame. Sizes
// are multiples of 32 bytes.
template <uint32_t kSamples>
void average_bytes(const Run& run) {
  using simd::Shorts;
  const Shorts reciprocal = Shorts{} + uint16_t{0x8000 / kSamples};
  for (size_t offset = 0; offset < run.size_bytes; offset += sizeof(Shorts)) {
    // Even and odd bytes are summed apart, in sixteen bits.
    Shorts even{};
    Shorts odd{};
#pragma GCC unroll 8
    for (uint32_t sample = 0; sample < kSamples; ++sample) {
      const auto bytes = simd::load<Shorts>(run.source + sample * run.sample_pitch_bytes + offset);
      even += bytes & 0xFF;
      odd += bytes >> 8;
    }
    simd::store(run.target + offset, simd::multiply_q15(even, reciprocal) | simd::multiply_q15(odd, reciprocal) << 8);
  }
}

class Resolver {
 public:
  Resolver(runtime::ThreadContext& context, const Surface& source, VkResolveModeFlagBits mode)
      : context_(context), source_(source) {
    const format::Info& format = *source.format;
    if (mode == VK_RESOLVE_MODE_AVERAGE_BIT && texture::has_8bit_mean(format) && format.block_bytes > 1) return;
    const uint64_t key = uint64_t{mode} << 32 | source.samples << 8 | format.id;
    kernel_ = &find_kernel("resolve", key,
                           [&](ir::Builder& builder) { emit_resolve(builder, format, source.samples, mode); });
  }

  // Part of one strip of one slice.
  void resolve(const Box& part, const Surface& target, const Origin& origin) const {
    const bool is_aligned = (part.x | part.width | origin.x | origin.y) % kTileSize == 0 && part.height == kTileSize;
    if (is_aligned && target.tiling == format::Tiling::Tiled) {
      return resolve_squares(part, target.block(origin.x, origin.y, origin.slice));
    }
    alignas(64) std::array<std::byte, kChunkBytes> chunk;
    const Surface staging = {.data = chunk.data(), .format = source_.format, .tiling = format::Tiling::Tiled};
    const uint32_t chunk_width = kChunkBytes / (kSquareTexels * source_.format->block_bytes) * kTileSize;
    const uint32_t right = part.x + part.width;
    for (uint32_t x = part.x; x < right;) {
      const uint32_t start = x - x % kTileSize;
      const uint32_t end = std::min(start + chunk_width, right);
      resolve_squares({start, part.y - part.y % kTileSize, part.slice, align_up(end - start, kTileSize)}, chunk.data());
      copy_surface(staging, {x - start, part.y % kTileSize, 0, end - x, part.height}, target,
                   {origin.x + (x - part.x), origin.y, origin.slice});
      x = end;
    }
  }

 private:
  static constexpr uint32_t kChunkBytes = 8192;

  void resolve_squares(const Box& squares, std::byte* target) const {
    const Run run = {source_.block(squares.x, squares.y, squares.slice), target, source_.sample_pitch_bytes,
                     squares.width * kTileSize * source_.format->block_bytes};
    if (kernel_ != nullptr) return run_kernel(*kernel_, &run, context_);
    source_.samples == 4 ? average_bytes<4>(run) : average_bytes<8>(run);
  }

  runtime::ThreadContext& context_;
  const Surface& source_;
  const routine::Routine* kernel_ = nullptr;
};

void resolve_tiled(runtime::ThreadContext& context, const Surface& source, const Box& box, const Surface& target,
                   const Origin& target_origin, VkResolveModeFlagBits mode) {
  const Resolver resolver(context, source, mode);
  const uint32_t bottom = box.y + box.height;
  for (uint32_t slice = 0; slice < box.slices; ++slice) {
    for (uint32_t y = box.y; y < bottom;) {
      const uint32_t end = std::min(align_up(y + 1, kTileSize), bottom);
      resolver.resolve({box.x, y, box.slice + slice, box.width, end - y}, target,
                       {target_origin.x, target_origin.y + (y - box.y), target_origin.slice + slice});
      y = end;
    }
  }
}

}  // namespace

Surface without_transfer_function(Surface surface) {
  const format::Info& srgb = *surface.format;
  if (srgb.numeric != format::Numeric::Srgb || surface.samples == 1) return surface;
  // Channels are averaged apart, so their order does not matter.
  const VkFormat unorm = srgb.block_bytes == 1   ? VK_FORMAT_R8_UNORM
                         : srgb.block_bytes == 2 ? VK_FORMAT_R8G8_UNORM
                                                 : VK_FORMAT_R8G8B8A8_UNORM;
  SCORIA_ASSERT(format::info(unorm).block_bytes == srgb.block_bytes);
  surface.format = &format::info(unorm);
  return surface;
}

void resolve_surface(runtime::ThreadContext& context, const Surface& source, const Box& box, const Surface& target,
                     const Origin& target_origin, VkResolveModeFlagBits mode) {
  const bool cannot_average = mode == VK_RESOLVE_MODE_AVERAGE_BIT && source.format->is_integer();
  if (mode == VK_RESOLVE_MODE_SAMPLE_ZERO_BIT || cannot_average || source.samples == 1) {
    return copy_surface(source, box, target, target_origin);
  }
  if (!is_sparse(source.tiling)) return resolve_tiled(context, source, box, target, target_origin, mode);
  format::for_each_page(source, box, [&](const format::PagePart& part) {
    resolve_tiled(context, part.page, part.in_page, target, origin_of_part(part.in_surface, box, target_origin), mode);
  });
}

}  // namespace scoria::transfer
