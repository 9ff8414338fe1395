// Which blocks of sparse resources have no memory. It is a table by address, for the whole process, so that it serves
// descriptors, device addresses and transfers alike. Thread-safe.
//
// An unbound block is private zeros. Reading it needs no check, and a stray write cannot crash; but whatever writes on
// the device's behalf must skip it, or erase it afterwards.

#pragma once

#include <cstddef>
#include <cstdint>

#include "base/function_ref.h"

namespace scoria::runtime {

inline constexpr uint32_t kSparseBlockShift = 16;
inline constexpr uint32_t kSparseBlockBytes = 1U << kSparseBlockShift;

// Block n of the address space has its state at bit 2 * (n % 16) of word n / 16 of the table.
enum BlockState : uint8_t {
  kMayBeUnbound = 1,  // it belongs to a resource with sparse residency
  kIsUnbound = 2,
};
inline constexpr uint32_t kBlockStateBits = 2;
inline constexpr uint32_t kBlockStatesInWord = 32 / kBlockStateBits;

struct BlockStates {
  const uint32_t* words = nullptr;
  uint32_t size_bytes = 0;  // 0 until the process has made a resource with sparse residency
};
BlockStates block_states();

// Before the first set_block_states for a range. False if there is no room for the table, or it does not reach there.
bool track_block_states(const std::byte* first, size_t size_bytes);
// Of whole blocks.
void set_block_states(const std::byte* first, size_t size_bytes, uint32_t state);

uint32_t block_state(const void* address);
inline bool may_be_unbound(const void* address) { return (block_state(address) & kMayBeUnbound) != 0; }
inline bool is_unbound(const void* address) { return (block_state(address) & kIsUnbound) != 0; }

// For bytes of one resource, sparse or not. Calls visit(offset, size) for each run of them that has memory.
void for_each_bound_run(const std::byte* first, size_t size_bytes, FunctionRef<void(size_t, size_t)> visit);
// Likewise. Undoes what has been written to those of them that have none.
void erase_unbound(std::byte* first, size_t size_bytes);

// The kinds of resource with sparse residency that shaders can write. A shader checks its writes only while the process
// has one.
enum SparseTarget : uint8_t { kSparseBuffers = 1, kSparseImages = 2 };
void count_sparse_target(SparseTarget kind, int change);
uint32_t live_sparse_targets();

}  // namespace scoria::runtime
