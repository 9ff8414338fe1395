#include "exec/checks/reachable_memory.h"

#include <algorithm>
#include <cstring>

#include "compiler/texture/descriptor.h"

namespace scoria::exec {
namespace {

using observe::ByteRange;

constexpr ByteRange kEverything{0, UINT64_MAX};
// The elements of a longer array are not looked at.
constexpr uint32_t kMaxDescriptors = 16;

template <typename T>
T read(const std::byte* source) {
  T value;
  std::memcpy(&value, source, sizeof value);
  return value;
}

// The view may be gone if the shader does not use it, so only the descriptor itself is read.
ByteRange image_memory(const texture::ImageDescriptor& image) {
  const texture::LevelDescriptor& level = image.first_level;
  const auto base = reinterpret_cast<uint64_t>(image.base);
  if (image.level_count > 1 || is_sparse(image.key.tiling())) return {base, UINT64_MAX};
  const uint64_t row_bytes =
      uint64_t{level.width} * format::info_of_id(image.key.format % format::id_count()).block_bytes;
  return {base, base + std::max(row_bytes, uint64_t{level.slices} * level.slice_pitch_bytes)};
}

}  // namespace

ByteRange reachable_memory(const runtime::Probe& access, const spirv::Resources& resources) {
  if (!access.binding || access.binding->count == 0 || access.binding->count > kMaxDescriptors) return kEverything;
  const runtime::ProbedBinding& binding = *access.binding;
  const spirv::BoundSet& set = resources.sets[binding.set];
  if (set.descriptors == nullptr || binding.offset_bytes + binding.count * binding.stride_bytes > set.size_bytes) {
    return kEverything;
  }
  ByteRange all{UINT64_MAX, 0};
  for (uint32_t element = 0; element < binding.count; ++element) {
    const std::byte* descriptor = set.descriptors + binding.offset_bytes + element * binding.stride_bytes;
    ByteRange range;
    if (access.kind == runtime::ProbeKind::TexelAccess) {
      range = image_memory(read<texture::ImageDescriptor>(descriptor));
    } else {
      const auto buffer = read<spirv::BufferDescriptor>(descriptor);
      range.begin =
          buffer.address + (binding.dynamic_index ? set.dynamic_offsets[*binding.dynamic_index + element] : 0);
      range.end = range.begin + buffer.size_bytes;
    }
    if (range.begin < range.end) all = {std::min(all.begin, range.begin), std::max(all.end, range.end)};
  }
  return all;
}

}  // namespace scoria::exec
