#include "transfer/bands.h"

#include <algorithm>

#include "base/bits.h"

namespace scoria::transfer {

Bands::Bands(const format::Box& box, size_t cost_bytes)
    : box_(box),
      cost_bytes_(cost_bytes),
      band_rows_(static_cast<uint32_t>(align_up(divide_up(kPieceBytes, box.width * cost_bytes), format::kTileSize))),
      band_slices_(std::max(band_rows_ / box.height, 1U)),
      top_(box.y & ~(format::kTileSize - 1)),
      bands_per_slice_(divide_up(box.y + box.height - top_, band_rows_)) {}

runtime::Tasks Bands::tasks() const {
  return {.count = bands_per_slice_ * divide_up(box_.slices, band_slices_),
          .cost = cost_of_copying(cost_bytes_ * box_.width * box_.height * box_.slices)};
}

format::Box Bands::band(uint32_t task) const {
  const uint32_t start = top_ + task % bands_per_slice_ * band_rows_;
  const uint32_t skipped_slices = task / bands_per_slice_ * band_slices_;
  format::Box band = box_;
  band.y = std::max(start, box_.y);
  band.height = std::min(start + band_rows_, box_.y + box_.height) - band.y;
  band.slice += skipped_slices;
  band.slices = std::min(band_slices_, box_.slices - skipped_slices);
  return band;
}

}  // namespace scoria::transfer
