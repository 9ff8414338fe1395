#include "api/resource/sparse_range.h"

#include "base/bits.h"
#include "base/error.h"
#include "platform/os/file.h"
#include "platform/os/sparse/remapping.h"

namespace scoria::api {
namespace {

using runtime::kSparseBlockBytes;

constexpr uint32_t kUnboundState = runtime::kMayBeUnbound | runtime::kIsUnbound;

os::Mapping reserve_addresses(uint64_t size_bytes, const CaptureAddress& capture_address) {
  os::MappingReservation mappings;
  reserve_mappings(mappings, 1);
  // Vector loads may read past the end.
  const size_t padded_bytes = align_up<size_t>(size_bytes, kSparseBlockBytes) + os::page_bytes();
  if (capture_address) return map_for_capture(*capture_address, padded_bytes, kSparseBlockBytes);
  os::Mapping pages = os::Mapping::lazy_zeros(padded_bytes, kSparseBlockBytes);
  if (!pages) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the system has no addresses for %zu sparse bytes", size_bytes);
  return pages;
}

}  // namespace

void reserve_mappings(os::MappingReservation& reservation, size_t count) {
  if (reservation.add(count)) return;
  fail(VK_ERROR_OUT_OF_DEVICE_MEMORY,
       "the process has no room for %zu more memory mappings: bind longer runs, or raise vm.max_map_count", count);
}

SparseRange::SparseRange(uint64_t size_bytes, const Options& options)
    : options_(options),
      pages_(reserve_addresses(size_bytes, options.capture_address)),
      sources_(divide_up<uint64_t>(size_bytes, kSparseBlockBytes)),
      unbound_blocks_(sources_.size()) {
  if (!options_.has_residency) return;
  if (!runtime::track_block_states(data(), this->size_bytes())) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the system has no addresses for the table of resident blocks");
  }
  runtime::set_block_states(data(), this->size_bytes(), kUnboundState);
  if (options_.target) runtime::count_sparse_target(*options_.target, 1);
}

SparseRange::~SparseRange() {
  if (!options_.has_residency) return;
  runtime::set_block_states(data(), size_bytes(), 0);
  if (options_.target) runtime::count_sparse_target(*options_.target, -1);
}

void SparseRange::bind(uint64_t offset_bytes, uint64_t length_bytes, std::byte* source) {
  const std::lock_guard lock(mutex_);
  std::byte* target = data() + offset_bytes;
  const bool is_mapped = source != nullptr ? os::alias_pages(source, target, length_bytes)
                                           : os::replace_with_lazy_zeros(target, length_bytes);
  if (!is_mapped) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "vkQueueBindSparse cannot map memory: %s", os::last_error());
  if (options_.has_residency) {
    runtime::set_block_states(target, length_bytes,
                              source != nullptr ? uint32_t{runtime::kMayBeUnbound} : kUnboundState);
  }
  uint32_t unbound_blocks = unbound_blocks_;
  for (uint64_t done = 0; done < length_bytes; done += kSparseBlockBytes) {
    const std::byte*& block = sources_[(offset_bytes + done) / kSparseBlockBytes];
    if (block == nullptr) --unbound_blocks;
    block = source != nullptr ? source + done : nullptr;
    if (block == nullptr) ++unbound_blocks;
  }
  unbound_blocks_ = unbound_blocks;
}

bool SparseRange::is_split_at(uint64_t offset_bytes) const {
  const std::lock_guard lock(mutex_);
  const size_t index = offset_bytes / kSparseBlockBytes;
  const std::byte* before = index > 0 ? sources_[index - 1] : nullptr;
  const std::byte* after = index < sources_.size() ? sources_[index] : nullptr;
  return after != (before != nullptr ? before + kSparseBlockBytes : nullptr);
}

}  // namespace scoria::api
