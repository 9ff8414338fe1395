#include "transfer/bands.h"

#include <algorithm>

#include "base/bits.h"

namespace scoria::transfer {

void for_each_band(runtime::Workers& workers, const format::Box& box, size_t cost_bytes,
                   FunctionRef<void(const format::Box& band, runtime::ThreadContext& context)> body) {
  if (box.is_empty()) return;
  const size_t row_bytes = box.width * cost_bytes;
  const auto band_rows = static_cast<uint32_t>(align_up(divide_up(kPieceBytes, row_bytes), format::kTileSize));
  const uint32_t band_slices = std::max(band_rows / box.height, 1U);
  const uint32_t top = box.y & ~(format::kTileSize - 1);
  const uint32_t bottom = box.y + box.height;
  const uint32_t bands = divide_up(bottom - top, band_rows);

  workers.parallel_for(bands * divide_up(box.slices, band_slices),
                       [&](uint32_t index, runtime::ThreadContext& context) {
                         const uint32_t start = top + index % bands * band_rows;
                         const uint32_t skipped_slices = index / bands * band_slices;
                         format::Box band = box;
                         band.y = std::max(start, box.y);
                         band.height = std::min(start + band_rows, bottom) - band.y;
                         band.slice += skipped_slices;
                         band.slices = std::min(band_slices, box.slices - skipped_slices);
                         body(band, context);
                       });
}

}  // namespace scoria::transfer
