#include "compiler/spirv/heap_keys.h"

#include <bit>
#include <cstring>

#include "compiler/spirv/heap_descriptors.h"
#include "runtime/heap_tables.h"

namespace scoria::spirv {
namespace {

// Zeros, unless all of it is inside.
template <typename T>
T read_checked(const std::byte* bytes, uint32_t size_bytes, uint32_t offset) {
  T value{};
  if (uint64_t{offset} + sizeof value <= size_bytes) std::memcpy(&value, bytes + offset, sizeof value);
  return value;
}

template <typename T>
T read_pushed(const Resources& resources, uint32_t offset) {
  return read_checked<T>(resources.push_constants.data(), kMaxPushConstantBytes, offset);
}

uint32_t offset_of(const HeapPlace& place, const Resources& resources, const runtime::PageTable& pages) {
  uint32_t word = 0;
  if (place.source == IndexSource::Push) {
    word = read_pushed<uint32_t>(resources, place.push_offset);
  } else if (place.source != IndexSource::None) {
    const auto address = read_pushed<uint64_t>(resources, place.push_offset);
    word = read_checked<uint32_t>(reinterpret_cast<const std::byte*>(address), pages.live_bytes(address),
                                  place.address_offset);
  }
  return place.heap_offset + (word >> place.index_shift & place.index_mask) * place.index_stride;
}

uint64_t texel_buffer_key(const texture::ImageDescriptor& buffer, uint32_t traits, const runtime::PageTable& pages) {
  const texture::LevelDescriptor& level = buffer.first_level;
  const auto key = std::bit_cast<uint64_t>(buffer.key);
  const auto base = reinterpret_cast<uint64_t>(buffer.base);
  const uint64_t found =
      reinterpret_cast<uint64_t>(buffer.tables) ^
      texel_buffer_checksum<uint64_t>(key, base, uint64_t{level.height} << 32 | level.width, level.row_pitch_bytes);
  const bool is_valid = found <= kAllViewTraits && (found & traits) == traits;
  return is_valid && level.row_pitch_bytes <= pages.live_bytes(base) ? key : 0;
}

uint64_t image_key(const HeapKeySource& source, const Resources& resources, const runtime::HeapTables& tables) {
  if (!source.place) return tables.views.usual_key(source.image_class);
  const BoundSet& heap = resources.sets[kResourceHeapSet];
  const uint32_t offset = offset_of(*source.place, resources, tables.pages);
  if (source.resource == HeapResource::TexelBuffer) {
    const auto buffer =
        read_checked<texture::ImageDescriptor>(heap.descriptors, heap.size_bytes, offset & ~(kHeapImageAlignment - 1));
    return texel_buffer_key(buffer, source.traits, tables.pages);
  }
  const auto reference = read_checked<runtime::ViewReference>(heap.descriptors, heap.size_bytes, offset);
  return read_checked<uint64_t>(tables.views.find(reference, source.traits), runtime::ViewTable::kSlotBytes, 0);
}

}  // namespace

void read_heap_key(const HeapKeySource& source, const Resources& resources, const runtime::HeapTables& tables,
                   std::span<uint32_t> key) {
  if (source.resource == HeapResource::Sampler) {
    const BoundSet& heap = resources.sets[kSamplerHeapSet];
    const uint32_t offset = offset_of(*source.place, resources, tables.pages) & ~(kHeapSamplerAlignment - 1);
    key[0] = std::bit_cast<uint32_t>(
        read_checked<texture::SamplerDescriptor>(heap.descriptors, heap.size_bytes, offset).key);
    return;
  }
  const uint64_t words = image_key(source, resources, tables);
  std::memcpy(key.data(), &words, sizeof words);
}

}  // namespace scoria::spirv
