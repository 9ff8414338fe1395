#include "transfer/surface_ops.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "base/bits.h"
#include "format/sparse.h"
#include "platform/simd/simd.h"

namespace scoria::transfer {
namespace {

using format::Box;
using format::kTileSize;
using format::Surface;
using format::Tiling;

// Calls `whole` with the part of the box that is whole columns of whole strips, and `rest` with what lies around it.
template <typename Whole, typename Rest>
void split_at_strips(const Box& box, const Whole& whole, const Rest& rest) {
  const uint32_t right = box.x + box.width;
  const uint32_t bottom = box.y + box.height;
  const uint32_t x0 = align_up(box.x, 2);
  const uint32_t y0 = align_up(box.y, kTileSize);
  const uint32_t x1 = right & ~1U;
  const uint32_t y1 = bottom & ~(kTileSize - 1);
  if (x0 >= x1 || y0 >= y1) return rest(box);
  const auto part = [&](uint32_t left, uint32_t top, uint32_t end_x, uint32_t end_y) {
    return Box{left, top, box.slice, end_x - left, end_y - top};
  };
  whole(part(x0, y0, x1, y1));
  for (const Box& edge : {part(box.x, box.y, right, y0), part(box.x, y1, right, bottom), part(box.x, y0, x0, y1),
                          part(x1, y0, right, y1)}) {
    if (!edge.is_empty()) rest(edge);
  }
}

// Gives the block size as a template argument. Tiled surfaces have no others.
template <typename Action>
void with_block_size(uint32_t block_bytes, const Action& action) {
  switch (block_bytes) {
    case 1: return action.template operator()<1>();
    case 2: return action.template operator()<2>();
    case 4: return action.template operator()<4>();
    case 8: return action.template operator()<8>();
    case 12: return action.template operator()<12>();
    default: return action.template operator()<16>();
  }
}

// One sample of one slice.
struct Picture {
  Picture(const Surface& surface, uint32_t slice, uint32_t sample)
      : data(surface.picture(slice, sample)), row_pitch_bytes(surface.row_pitch_bytes), tiling(surface.tiling) {}

  std::byte* row(uint32_t block_bytes, uint32_t y) const {
    return data + format::row_offset_bytes<size_t>(tiling, block_bytes, y, row_pitch_bytes);
  }
  size_t column(uint32_t block_bytes, uint32_t x) const {
    return format::column_offset_bytes<size_t>(tiling, block_bytes, x);
  }
  std::byte* at(uint32_t block_bytes, uint32_t x, uint32_t y) const {
    return row(block_bytes, y) + column(block_bytes, x);
  }

  std::byte* data;
  size_t row_pitch_bytes;
  Tiling tiling;
};

// A texel repeated over 96 bytes, which is a whole number of vectors and of texels of any size.
class Pattern {
 public:
  Pattern(const texture::PackedTexel& texel, uint32_t block_bytes) {
    std::memcpy(bytes_.data(), texel.bytes.data(), block_bytes);
    for (size_t done = block_bytes; done < bytes_.size(); done *= 2) {
      std::memcpy(bytes_.data() + done, bytes_.data(), std::min(done, bytes_.size() - done));
    }
  }

  void fill(std::byte* target, size_t size_bytes) const {
    // In vectors, as GCC would copy the array sixteen bytes at a time.
    constexpr size_t kVectorBytes = sizeof(simd::Bytes);
    const auto first = simd::load<simd::Bytes>(bytes_.data());
    const auto second = simd::load<simd::Bytes>(bytes_.data() + kVectorBytes);
    const auto third = simd::load<simd::Bytes>(bytes_.data() + 2 * kVectorBytes);
    for (; size_bytes >= bytes_.size(); size_bytes -= bytes_.size(), target += bytes_.size()) {
      simd::store(target, first);
      simd::store(target + kVectorBytes, second);
      simd::store(target + 2 * kVectorBytes, third);
    }
    if (size_bytes >= kVectorBytes) simd::store(target, first);
    if (size_bytes >= 2 * kVectorBytes) simd::store(target + kVectorBytes, second);
    const size_t done = size_bytes / kVectorBytes * kVectorBytes;
    for (size_t index = done; index < size_bytes; ++index) target[index] = bytes_[index];
  }

 private:
  std::array<std::byte, 96> bytes_;
};

template <uint32_t kBytes>
void fill_tiled(const Picture& picture, const Box& box, const Pattern& pattern, const texture::PackedTexel& texel) {
  const auto strips = [&](const Box& part) {
    for (uint32_t y = part.y; y < part.y + part.height; y += kTileSize) {
      pattern.fill(picture.at(kBytes, part.x, y), size_t{part.width} * kTileSize * kBytes);
    }
  };
  split_at_strips(box, strips, [&](const Box& part) {
    for (uint32_t y = part.y; y < part.y + part.height; ++y) {
      for (uint32_t x = part.x; x < part.x + part.width; ++x) std::memcpy(picture.at(kBytes, x, y), &texel, kBytes);
    }
  });
}

// Copies between two pictures, of which the first is tiled. Boxes are in its coordinates.
template <uint32_t kBytes, bool kIntoTiled>
class TiledCopy {
 public:
  TiledCopy(const Picture& tiled, const Picture& other, uint32_t shift_x, uint32_t shift_y)
      : tiled_(tiled), other_(other), shift_x_(shift_x), shift_y_(shift_y) {}

  void run(const Box& box) const {
    const bool is_linear = other_.tiling == Tiling::Linear;
    if (!is_linear && (shift_x_ % 2 != 0 || shift_y_ % kTileSize != 0)) return copy_blocks(box);
    const auto strips = [&](const Box& part) {
      for (uint32_t y = part.y; y < part.y + part.height; y += kTileSize) {
        std::byte* strip = tiled_.at(kBytes, part.x, y);
        std::byte* other = other_.at(kBytes, part.x + shift_x_, y + shift_y_);
        is_linear ? copy_rows(strip, other, part.width) : move(strip, other, size_t{part.width} * kTileSize * kBytes);
      }
    };
    split_at_strips(box, strips, [&](const Box& part) { copy_blocks(part); });
  }

 private:
  static void move(std::byte* tiled, std::byte* other, size_t size_bytes) {
    std::memcpy(kIntoTiled ? tiled : other, kIntoTiled ? other : tiled, size_bytes);
  }

  void copy_rows(std::byte* strip, std::byte* rows, uint32_t width) const {
    constexpr size_t kPairBytes = 2 * kBytes;
    const size_t pitch = other_.row_pitch_bytes;
    uint32_t x = 0;
    if constexpr (kPairBytes == sizeof(uint64_t)) {
      // Four columns of a strip, and the same texels in four rows, are each other's transposition.
      constexpr size_t kVectorBytes = sizeof(simd::Longs);
      for (; x + 8 <= width; x += 8, strip += kTileSize * kVectorBytes, rows += kVectorBytes) {
        if (kIntoTiled) {
          simd::transpose_longs(rows, pitch, strip, kVectorBytes);
        } else {
          simd::transpose_longs(strip, kVectorBytes, rows, pitch);
        }
      }
    }
    for (; x < width; x += 2, strip += kTileSize * kPairBytes, rows += kPairBytes) {
#pragma GCC unroll 4
      for (uint32_t row = 0; row < kTileSize; ++row) move(strip + row * kPairBytes, rows + row * pitch, kPairBytes);
    }
  }

  void copy_blocks(const Box& box) const {
    for (uint32_t y = box.y; y < box.y + box.height; ++y) {
      std::byte* tiled = tiled_.row(kBytes, y);
      std::byte* other = other_.row(kBytes, y + shift_y_);
      for (uint32_t x = box.x; x < box.x + box.width; ++x) {
        move(tiled + tiled_.column(kBytes, x), other + other_.column(kBytes, x + shift_x_), kBytes);
      }
    }
  }

  Picture tiled_;
  Picture other_;
  uint32_t shift_x_;  // modulo 2^32
  uint32_t shift_y_;
};

void copy_picture(const Picture& source, const Box& box, const Picture& target, const Origin& origin,
                  uint32_t block_bytes) {
  if (source.tiling == Tiling::Linear && target.tiling == Tiling::Linear) {
    // One long copy is much faster than one for each row, as the processor then need not read the target.
    const size_t row_bytes = size_t{box.width} * block_bytes;
    const bool is_contiguous = source.row_pitch_bytes == row_bytes && target.row_pitch_bytes == row_bytes;
    const uint32_t rows = is_contiguous ? box.height : 1;
    for (uint32_t y = 0; y < box.height; y += rows) {
      std::memcpy(target.at(block_bytes, origin.x, origin.y + y), source.at(block_bytes, box.x, box.y + y),
                  rows * row_bytes);
    }
    return;
  }
  with_block_size(block_bytes, [&]<uint32_t kBytes>() {
    if (source.tiling == Tiling::Tiled) {
      TiledCopy<kBytes, false>(source, target, origin.x - box.x, origin.y - box.y).run(box);
    } else {
      TiledCopy<kBytes, true>(target, source, box.x - origin.x, box.y - origin.y)
          .run({origin.x, origin.y, origin.slice, box.width, box.height});
    }
  });
}

void fill_picture(const Picture& picture, const Box& box, const Pattern& pattern, const texture::PackedTexel& texel,
                  uint32_t block_bytes) {
  if (picture.tiling == Tiling::Tiled) {
    return with_block_size(block_bytes, [&]<uint32_t kBytes>() { fill_tiled<kBytes>(picture, box, pattern, texel); });
  }
  for (uint32_t y = box.y; y < box.y + box.height; ++y) {
    pattern.fill(picture.at(block_bytes, box.x, y), size_t{box.width} * block_bytes);
  }
}

void copy_pictures(const Surface& source, const Box& box, const Surface& target, const Origin& target_origin) {
  for (uint32_t slice = 0; slice < box.slices; ++slice) {
    for (uint32_t sample = 0; sample < target.samples; ++sample) {
      copy_picture({source, box.slice + slice, sample}, box, {target, target_origin.slice + slice, sample},
                   target_origin, source.format->block_bytes);
    }
  }
}

void copy_to_ordinary(const Surface& source, const Box& box, const Surface& target, const Origin& target_origin) {
  if (!is_sparse(source.tiling)) return copy_pictures(source, box, target, target_origin);
  format::for_each_page(source, box, [&](const format::PagePart& part) {
    copy_pictures(part.page, part.in_page, target, origin_of_part(part.in_surface, box, target_origin));
  });
}

}  // namespace

void fill_surface(const Surface& surface, const Box& box, const texture::PackedTexel& texel) {
  const uint32_t block_bytes = surface.format->block_bytes;
  const Pattern pattern(texel, block_bytes);
  const auto fill = [&](const Surface& ordinary, const Box& part) {
    for (uint32_t slice = part.slice; slice < part.slice + part.slices; ++slice) {
      for (uint32_t sample = 0; sample < ordinary.samples; ++sample) {
        fill_picture({ordinary, slice, sample}, part, pattern, texel, block_bytes);
      }
    }
  };
  if (!is_sparse(surface.tiling)) return fill(surface, box);
  format::for_each_page(surface, box, [&](const format::PagePart& part) {
    if (part.is_bound()) fill(part.page, part.in_page);
  });
}

void copy_surface(const Surface& source, const Box& box, const Surface& target, const Origin& target_origin) {
  if (!is_sparse(target.tiling)) return copy_to_ordinary(source, box, target, target_origin);
  const Box written = {target_origin.x, target_origin.y, target_origin.slice, box.width, box.height, box.slices};
  format::for_each_page(target, written, [&](const format::PagePart& part) {
    if (!part.is_bound()) return;
    const Box& to = part.in_page;
    const Origin from = origin_of_part(part.in_surface, written, {box.x, box.y, box.slice});
    copy_to_ordinary(source, {from.x, from.y, from.slice, to.width, to.height, to.slices}, part.page,
                     {to.x, to.y, to.slice});
  });
}

}  // namespace scoria::transfer
