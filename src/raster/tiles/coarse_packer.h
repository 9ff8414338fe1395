#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "raster/tiles/lane_packer.h"

namespace scoria::raster {

// Fills the lanes of a draw that has shading rates. It sorts the squares by rate, leaves those of single pixels to a
// LanePacker, and lists the others as raster/fragment/coarse.h describes.
class CoarsePacker {
 public:
  struct Work {
    const DrawPlan& plan;
    const Tile& tile;
    const std::byte* records;
    SquareList squares;
    uint32_t count;
    FunctionRef<void(const PackedLanes&)> shade;
  };

  explicit CoarsePacker(LanePacker& pixel_packer) : pixel_packer_(pixel_packer) {}

  // As LanePacker::pack.
  void pack(const Work& work);

 private:
  template <uint32_t kSamples>
  class Run;

  static constexpr uint32_t kCapacity = 512;  // in coarse quads
  static constexpr uint32_t kQuadsInRow = kTilePixels / 2;

  uint32_t find_rates(const Work& work, ShadingRate primitive_rate);
  void pack_at_primitive_rate(const Work& work, ShadingRate primitive_rate);
  void pack_pixels(const Work& work);

  LanePacker& pixel_packer_;
  std::array<ShadingRate, FragmentQueue::kCapacity> rates_{};  // by square
  // For each quad of the tile, the number of the last coarse quad that started there. It may be out of date.
  std::array<uint16_t, kQuadsInRow * kQuadsInRow> latest_{};
  std::array<uint32_t, kCapacity> places_{};
  alignas(64) std::array<simd::Uints4, kCapacity * kMaxSamples> masks_{};
};

}  // namespace scoria::raster
