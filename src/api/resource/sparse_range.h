#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <vector>

#include "api/resource/capture_address.h"
#include "platform/os/mapping.h"
#include "platform/os/sparse/mapping_budget.h"
#include "runtime/residency.h"

namespace scoria::api {

inline constexpr uint64_t kSparseAddressSpaceBytes = uint64_t{1} << 40;

// Throws Error if the process has too few left.
void reserve_mappings(os::MappingReservation& reservation, size_t count);

// The addresses of a sparse buffer or image. They never change: binding maps the memory's pages there, so that an
// access is the same as to any resource. Thread-safe.
class SparseRange {
 public:
  struct Options {
    bool has_residency = false;                   // it may be used while blocks are unbound
    std::optional<runtime::SparseTarget> target;  // set if shaders may then write it
    CaptureAddress capture_address;
  };

  // All blocks start unbound. Throws Error.
  SparseRange(uint64_t size_bytes, const Options& options);
  ~SparseRange();
  SparseRange(const SparseRange&) = delete;
  SparseRange& operator=(const SparseRange&) = delete;

  std::byte* data() const { return pages_.data(); }
  // In whole blocks.
  uint64_t size_bytes() const { return sources_.size() * runtime::kSparseBlockBytes; }
  const std::atomic<uint32_t>& unbound_blocks() const { return unbound_blocks_; }

  // Whole blocks. `source` is shared memory, or null to unbind. Throws Error if the system refuses.
  void bind(uint64_t offset_bytes, uint64_t length_bytes, std::byte* source);
  // Whether one of the kernel's mappings ends there already, so that a bind which starts or ends there adds none.
  bool is_split_at(uint64_t offset_bytes) const;

 private:
  Options options_;
  os::Mapping pages_;
  mutable std::mutex mutex_;
  std::vector<const std::byte*> sources_;  // for each block
  std::atomic<uint32_t> unbound_blocks_;
};

}  // namespace scoria::api
