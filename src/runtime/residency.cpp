#include "runtime/residency.h"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "base/bits.h"
#include "platform/os/mapping.h"
#include "platform/os/sparse/remapping.h"

namespace scoria::runtime {
namespace {

// The system gives out higher addresses only on request.
constexpr uint64_t kAddressSpaceBytes = uint64_t{1} << 47;
// 512 MiB of address space, of which only the pages that describe a sparse resource take memory.
constexpr uint32_t kTableWords = kAddressSpaceBytes / kSparseBlockBytes / kBlockStatesInWord;
constexpr uint32_t kStateMask = (1U << kBlockStateBits) - 1;

constinit std::atomic<uint32_t*> table = nullptr;
constinit std::atomic<int> buffer_targets = 0;
constinit std::atomic<int> image_targets = 0;

uint64_t block_of(const void* address) { return reinterpret_cast<uint64_t>(address) >> kSparseBlockShift; }

void for_each_run(const std::byte* first, size_t size_bytes, bool unbound, FunctionRef<void(size_t, size_t)> visit) {
  const size_t skipped_bytes = reinterpret_cast<uint64_t>(first) % kSparseBlockBytes;
  for (size_t start = 0, end = 0; start < size_bytes; start = end) {
    const bool run_is_unbound = is_unbound(first + start);
    while (end < size_bytes && is_unbound(first + end) == run_is_unbound) {
      end = std::min(align_up<size_t>(skipped_bytes + end + 1, kSparseBlockBytes) - skipped_bytes, size_bytes);
    }
    if (run_is_unbound == unbound) visit(start, end - start);
  }
}

}  // namespace

BlockStates block_states() {
  const uint32_t* words = table.load(std::memory_order_acquire);
  return {words, words != nullptr ? kTableWords * uint32_t{sizeof(uint32_t)} : 0};
}

bool track_block_states(const std::byte* first, size_t size_bytes) {
  static constinit std::mutex mutex;
  const std::lock_guard lock(mutex);
  if (table == nullptr) {
    // Never unmapped: the shaders of any device may be reading it.
    os::Mapping pages = os::Mapping::lazy_zeros(size_t{kTableWords} * sizeof(uint32_t), os::page_bytes());
    table = reinterpret_cast<uint32_t*>(pages.release());
  }
  return table != nullptr && reinterpret_cast<uint64_t>(first) + size_bytes <= kAddressSpaceBytes;
}

void set_block_states(const std::byte* first, size_t size_bytes, uint32_t state) {
  const uint64_t end = block_of(first + size_bytes);
  for (uint64_t block = block_of(first); block < end;) {
    const uint64_t place = block % kBlockStatesInWord;
    const uint64_t count = std::min(kBlockStatesInWord - place, end - block);
    const auto mask = static_cast<uint32_t>(((uint64_t{1} << count * kBlockStateBits) - 1) << place * kBlockStateBits);
    const uint32_t states = UINT32_MAX / kStateMask * state;
    // The word's other blocks may be changing on another queue.
    const std::atomic_ref word(table.load()[block / kBlockStatesInWord]);
    word.fetch_or(states & mask);
    word.fetch_and(states | ~mask);
    block += count;
  }
}

uint32_t block_state(const void* address) {
  uint32_t* words = table.load(std::memory_order_acquire);
  const uint64_t block = block_of(address);
  if (words == nullptr || block / kBlockStatesInWord >= kTableWords) return 0;
  const uint32_t word = std::atomic_ref(words[block / kBlockStatesInWord]).load(std::memory_order_relaxed);
  return word >> block % kBlockStatesInWord * kBlockStateBits & kStateMask;
}

void for_each_bound_run(const std::byte* first, size_t size_bytes, FunctionRef<void(size_t, size_t)> visit) {
  may_be_unbound(first) ? for_each_run(first, size_bytes, false, visit) : visit(0, size_bytes);
}

void erase_unbound(std::byte* first, size_t size_bytes) {
  if (!may_be_unbound(first)) return;
  for_each_run(first, size_bytes, true, [first](size_t offset_bytes, size_t run_bytes) {
    const size_t skipped_bytes = reinterpret_cast<uint64_t>(first + offset_bytes) % kSparseBlockBytes;
    os::discard_private_pages(first + offset_bytes - skipped_bytes,
                              align_up<size_t>(skipped_bytes + run_bytes, kSparseBlockBytes));
  });
}

void count_sparse_target(SparseTarget kind, int change) {
  (kind == kSparseBuffers ? buffer_targets : image_targets) += change;
}

uint32_t live_sparse_targets() {
  return (buffer_targets != 0 ? kSparseBuffers : 0) | (image_targets != 0 ? kSparseImages : 0);
}

}  // namespace scoria::runtime
