#include "api/pipeline/static_state.h"

#include <type_traits>

namespace scoria::api {
namespace {

static_assert(std::is_trivially_copyable_v<raster::GraphicsState>);

// Copies the bits of one word that are set in the mask.
template <typename Word>
void copy_masked(const uint8_t* source, const uint8_t* mask, uint8_t* target) {
  Word value;
  Word bits;
  Word state;
  std::memcpy(&value, source, sizeof(Word));
  std::memcpy(&bits, mask, sizeof(Word));
  std::memcpy(&state, target, sizeof(Word));
  state = (value & bits) | (state & ~bits);
  std::memcpy(target, &state, sizeof(Word));
}

}  // namespace

void StaticState::apply_to(raster::GraphicsState& state) const {
  using Vector = uint64_t __attribute__((vector_size(32)));
  const auto* source = reinterpret_cast<const uint8_t*>(&values);
  auto* target = reinterpret_cast<uint8_t*>(&state);
  size_t i = 0;
  for (; i + sizeof(Vector) <= mask_.size(); i += sizeof(Vector))
    copy_masked<Vector>(source + i, &mask_[i], target + i);
  for (; i < mask_.size(); ++i) copy_masked<uint8_t>(source + i, &mask_[i], target + i);
}

void StaticState::merge(const StaticState& other) {
  other.apply_to(values);
  for (size_t i = 0; i < mask_.size(); ++i) mask_[i] |= other.mask_[i];
}

}  // namespace scoria::api
