// The units in which the framebuffer is rendered: tiles of squares of quads.

#pragma once

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "format/surface.h"

namespace scoria::raster {

inline constexpr int32_t kTileBits = 6;
inline constexpr int32_t kTilePixels = 1 << kTileBits;

// A square is adjacent in a tiled image. Bit i of its mask stands for its texel i, so each four bits are a quad.
inline constexpr int32_t kSquarePixels = format::kTileSize;
inline constexpr uint32_t kPixelsInSquare = kSquarePixels * kSquarePixels;
inline constexpr uint32_t kSquaresInTile = kTilePixels * kTilePixels / kPixelsInSquare;
inline constexpr uint32_t kPixelsInQuad = 4;

// Loading one of these into all lanes is cheaper than converting an integer.
inline constexpr auto kTileCoordinates = [] {
  std::array<float, kTilePixels> coordinates{};
  for (size_t index = 0; index < coordinates.size(); ++index) coordinates[index] = static_cast<float>(index);
  return coordinates;
}();

inline constexpr int32_t kMaxFramebufferPixels = 16384;

// The right and bottom ends are exclusive.
struct PixelRect {
  int32_t left = 0;
  int32_t top = 0;
  int32_t right = 0;
  int32_t bottom = 0;

  static PixelRect of(const VkRect2D& rect) {
    const auto limit = [](int64_t value) {
      return static_cast<int32_t>(std::clamp<int64_t>(value, 0, kMaxFramebufferPixels));
    };
    return {limit(rect.offset.x), limit(rect.offset.y), limit(int64_t{rect.offset.x} + rect.extent.width),
            limit(int64_t{rect.offset.y} + rect.extent.height)};
  }

  bool operator==(const PixelRect&) const = default;
  bool is_empty() const { return left >= right || top >= bottom; }
  uint32_t width() const { return static_cast<uint32_t>(right - left); }
  uint32_t height() const { return static_cast<uint32_t>(bottom - top); }
  PixelRect intersection(const PixelRect& other) const {
    return {std::max(left, other.left), std::max(top, other.top), std::min(right, other.right),
            std::min(bottom, other.bottom)};
  }
  PixelRect moved(int32_t x, int32_t y) const { return {left + x, top + y, right + x, bottom + y}; }
};

// In tiles; both ends are inclusive.
struct TileRect {
  uint8_t left;
  uint8_t top;
  uint8_t right;
  uint8_t bottom;

  static TileRect covering(const PixelRect& pixels) {
    const auto tile = [](int32_t pixel) { return static_cast<uint8_t>(pixel >> kTileBits); };
    return {tile(pixels.left), tile(pixels.top), tile(pixels.right - 1), tile(pixels.bottom - 1)};
  }

  uint32_t width() const { return right - left + 1U; }
  uint32_t height() const { return bottom - top + 1U; }
  uint32_t area() const { return width() * height(); }
};
static_assert(kMaxFramebufferPixels >> kTileBits <= 256);

struct Tile {
  int32_t x = 0;  // of its first pixel
  int32_t y = 0;
  uint32_t layer = 0;

  PixelRect pixels() const { return {x, y, x + kTilePixels, y + kTilePixels}; }
};

// Numbers the tiles that a render area touches, layer by layer and row by row.
class TileGrid {
 public:
  TileGrid() = default;
  TileGrid(const PixelRect& area, uint32_t layers)
      : area_(area), tiles_(TileRect::covering(area)), layers_(area.is_empty() ? 0 : layers) {}

  const PixelRect& area() const { return area_; }
  uint32_t layers() const { return layers_; }
  uint32_t count() const { return tiles_.area() * layers_; }

  uint32_t number_of(uint32_t column, uint32_t row, uint32_t layer) const {
    return (layer * tiles_.height() + row - tiles_.top) * tiles_.width() + column - tiles_.left;
  }
  Tile tile(uint32_t number) const {
    const uint32_t row = number / tiles_.width();
    return {static_cast<int32_t>(tiles_.left + number % tiles_.width()) * kTilePixels,
            static_cast<int32_t>(tiles_.top + row % tiles_.height()) * kTilePixels, row / tiles_.height()};
  }

 private:
  PixelRect area_;
  TileRect tiles_{};
  uint32_t layers_ = 0;
};

}  // namespace scoria::raster
