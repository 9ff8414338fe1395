#include "raster/tiles/fragment_queue.h"

namespace scoria::raster {
namespace {

using EightMasks = uint64_t __attribute__((vector_size(16)));

}  // namespace

void FragmentQueue::remove_hidden() {
  bool found_hideable = false;
  bool can_remove = false;
  for (const Segment& segment : segments()) {
    const DrawPlan& plan = *segment.chunk->command->plan;
    found_hideable |= plan.may_be_hidden;
    can_remove |= found_hideable && plan.hides_earlier;
  }
  if (!can_remove || record_count_ == 1) return;
  switch (samples_) {
    case 1: remove_hidden_with<uint16_t>(); break;
    case 2: remove_hidden_with<uint32_t>(); break;
    case 4: remove_hidden_with<uint64_t>(); break;
    default: remove_hidden_with<EightMasks>(); break;
  }
}

template <typename Masks>
void FragmentQueue::remove_hidden_with() {
  const Masks none{};
  const Masks all = ~none;
  std::array<Masks, kSquaresInTile> overwritten{};
  auto* const masks = reinterpret_cast<Masks*>(masks_.data());
  for (uint32_t index = segment_count_; index-- > 0;) {
    const Segment segment = segments_[index];
    const DrawPlan& plan = *segment.chunk->command->plan;
    const Masks removable = plan.may_be_hidden ? all : none;
    const Masks hiding = plan.hides_earlier ? all : none;
    for (uint32_t square = segment.first + segment.count; square-- > segment.first;) {
      Masks& later = overwritten[square_index_of(places_[square])];
      const Masks covered = masks[square];
      masks[square] = covered & ~(later & removable);
      later |= covered & hiding;
    }
  }
}

}  // namespace scoria::raster
