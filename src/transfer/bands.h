#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "format/surface.h"
#include "runtime/batch.h"

namespace scoria::transfer {

// How many bytes one task copies. Much less would slow the processor's own copy instruction.
inline constexpr size_t kPieceBytes = size_t{256} << 10;

// In the units of runtime::Tasks.
constexpr uint64_t cost_of_copying(uint64_t size_bytes) { return size_bytes / 4; }

// A box, cut into whole slices or bands of whole strips.
class Bands {
 public:
  // The box is not empty. `cost_bytes` is how many bytes of copying one block is worth.
  Bands(const format::Box& box, size_t cost_bytes);

  runtime::Tasks tasks() const;
  format::Box band(uint32_t task) const;

 private:
  format::Box box_;
  size_t cost_bytes_;
  uint32_t band_rows_;
  uint32_t band_slices_;
  uint32_t top_;
  uint32_t bands_per_slice_;
};

// Adds a task for each band, which will call body(band, context).
template <typename Body>
void for_each_band(runtime::Batch& batch, const format::Box& box, size_t cost_bytes, Body body) {
  if (box.is_empty()) return;
  const Bands bands(box, cost_bytes);
  batch.add(bands.tasks(), [bands, body = std::move(body)](uint32_t task, runtime::ThreadContext& context) {
    body(bands.band(task), context);
  });
}

}  // namespace scoria::transfer
