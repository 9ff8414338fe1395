#include "api/command/draw_sources.h"

#include <algorithm>

#include "api/command/address_ranges.h"
#include "base/error.h"

namespace scoria::api {
namespace {

using raster::DrawSource;

constexpr runtime::AddressUse kRecords{"the array of draws"};

// The stride of a single draw may be anything.
uint32_t narrow_stride(const VkStridedDeviceAddressRangeKHR& range, uint32_t count) {
  if (count > 1 && range.stride > UINT32_MAX) fail_invalid("a stride of %lu bytes is too large", range.stride);
  return static_cast<uint32_t>(range.stride);
}

const DrawSource* make_source(CommandBuffer& commands, const std::byte* records, uint32_t stride_bytes, uint32_t count,
                              const std::byte* count_in_memory = nullptr) {
  return commands.arena().make<DrawSource>(DrawSource{.kind = DrawSource::Kind::Indirect,
                                                      .data = records,
                                                      .stride_bytes = stride_bytes,
                                                      .draw_count = count,
                                                      .count_in_memory = count_in_memory});
}

}  // namespace

const DrawSource* indirect_source(CommandBuffer& commands, uint32_t record_bytes, const Buffer& buffer,
                                  VkDeviceSize offset_bytes, uint32_t count, uint32_t stride_bytes) {
  const uint64_t size_bytes = strided_size_bytes(count, stride_bytes, record_bytes);
  return make_source(commands, count != 0 ? buffer.checked_range(offset_bytes, size_bytes) : nullptr, stride_bytes,
                     count);
}

const DrawSource* indirect_source(CommandBuffer& commands, uint32_t record_bytes, const VkDrawIndirect2InfoKHR& info) {
  const uint32_t stride_bytes = narrow_stride(info.addressRange, info.drawCount);
  const uint64_t size_bytes = strided_size_bytes(info.drawCount, stride_bytes, record_bytes);
  return make_source(commands, checked_start(commands, info.addressRange, size_bytes, kRecords), stride_bytes,
                     info.drawCount);
}

const DrawSource* counted_source(CommandBuffer& commands, uint32_t record_bytes, std::span<std::byte> records,
                                 uint32_t stride_bytes, const std::byte* count, uint32_t max_count) {
  uint64_t present = records.size() < record_bytes ? 0 : max_count;
  if (present != 0 && stride_bytes != 0)
    present = std::min(present, (records.size() - record_bytes) / stride_bytes + 1);
  return make_source(commands, records.data(), stride_bytes, static_cast<uint32_t>(present), count);
}

const DrawSource* counted_source(CommandBuffer& commands, uint32_t record_bytes,
                                 const VkDrawIndirectCount2InfoKHR& info) {
  return counted_source(commands, record_bytes, bytes_of(commands, info.addressRange, kRecords),
                        narrow_stride(info.addressRange, info.maxDrawCount),
                        checked_start(commands, info.countAddressRange, sizeof(uint32_t), {"the draw count"}),
                        info.maxDrawCount);
}

}  // namespace scoria::api
