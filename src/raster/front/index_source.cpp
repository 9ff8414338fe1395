#include "raster/front/index_source.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "platform/simd/simd.h"

namespace scoria::raster::front {
namespace {

template <typename Index>
void widen(const Index* indices, uint32_t count, uint32_t* wide) {
  uint32_t i = 0;
  for (; count - i >= simd::kWidth; i += simd::kWidth) simd::store(wide + i, simd::load_widened(indices + i));
  for (; i < count; ++i) wide[i] = indices[i];
}

template <typename Index>
uint32_t find_restart_index(const Index* indices, uint32_t position, uint32_t limit, uint32_t restart_index) {
  const uint32_t wanted = static_cast<Index>(restart_index);
  const simd::Ints restart = simd::splat(static_cast<int32_t>(wanted));
  for (; limit - position >= simd::kWidth; position += simd::kWidth) {
    const uint32_t found = simd::lane_bits(simd::load_widened(indices + position) == restart);
    if (found != 0) return position + std::countr_zero(found);
  }
  while (position < limit && indices[position] != wanted) ++position;
  return position;
}

}  // namespace

template <typename Visit>
auto IndexSource::with_indices(Visit visit) const {
  if (index_bytes_ == 1) return visit(reinterpret_cast<const uint8_t*>(data_));
  if (index_bytes_ == 2) return visit(reinterpret_cast<const uint16_t*>(data_));
  return visit(reinterpret_cast<const uint32_t*>(data_));
}

IndexSource::IndexSource(const IndexBuffer& buffer, uint32_t first, uint32_t count)
    : index_bytes_(buffer.index_bytes), restart_index_(buffer.restart_index), count_(count) {
  if (!has_buffer()) return;
  const uint64_t present = buffer.range.size_bytes >> std::countr_zero(index_bytes_);
  if (first >= present) return;
  data_ = buffer.range.data + uint64_t{first} * index_bytes_;
  readable_ = static_cast<uint32_t>(std::min<uint64_t>(count, present - first));
}

void IndexSource::read(uint32_t position, uint32_t count, uint32_t* indices) const {
  if (!has_buffer()) return std::iota(indices, indices + count, position);
  const uint32_t inside = position < readable_ ? std::min(count, readable_ - position) : 0;
  if (inside != 0) with_indices([&](const auto* source) { widen(source + position, inside, indices); });
  std::fill(indices + inside, indices + count, 0);
}

void IndexSource::resolve(uint32_t* positions, size_t count) const {
  if (!has_buffer()) return;
  with_indices([positions, count, readable = readable_](const auto* source) {
    for (size_t i = 0; i < count; ++i) positions[i] = positions[i] < readable ? source[positions[i]] : 0;
  });
}

uint32_t IndexSource::find_restart(uint32_t position) const {
  if (position < readable_) {
    position = with_indices(
        [&](const auto* source) { return find_restart_index(source, position, readable_, restart_index_); });
  }
  const bool is_restart = position < readable_ || restart_index_ == 0;
  return is_restart ? position : count_;
}

}  // namespace scoria::raster::front
