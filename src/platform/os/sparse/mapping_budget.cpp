#include "platform/os/sparse/mapping_budget.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <mutex>

#include "platform/os/clock.h"
#include "platform/os/file.h"
#include "platform/os/kernel_text.h"

namespace scoria::os {
namespace {

constexpr uint64_t kDefaultLimit = 65530;
constexpr uint64_t kHostShare = 16;
// The host maps memory too, so a count goes stale. Counting may take one part in this many of the time.
constexpr uint64_t kCountLifetime = 20;

// Zero without /proc.
size_t count_mappings() {
  const File maps = File::open_to_read("/proc/self/maps");
  std::array<std::byte, 4096> text;
  size_t lines = 0;
  while (const size_t size_bytes = maps.read(text).value_or(0)) {
    lines += std::count(text.begin(), text.begin() + size_bytes, std::byte{'\n'});
  }
  return lines;
}

struct Budget {
  void recount() {
    const uint64_t start_ns = read_clock_ns(Clock::Monotonic);
    const uint64_t limit = leading_number(text_of("/proc/sys/vm/max_map_count")).value_or(kDefaultLimit);
    allowed = limit - limit / kHostShare;
    existing = count_mappings();
    stale_at_ns = start_ns + (read_clock_ns(Clock::Monotonic) - start_ns) * kCountLifetime;
  }

  bool has_room_for(size_t count) const { return existing + reserved + count <= allowed; }

  std::mutex mutex;
  size_t allowed = 0;
  size_t existing = 0;  // the last count, plus the reservations used since
  size_t reserved = 0;
  uint64_t stale_at_ns = 0;
};

constinit Budget budget;

}  // namespace

bool MappingReservation::add(size_t count) {
  if (count == 0) return true;
  const std::lock_guard lock(budget.mutex);
  if (!budget.has_room_for(count) || read_clock_ns(Clock::Monotonic) >= budget.stale_at_ns) budget.recount();
  if (!budget.has_room_for(count)) return false;
  budget.reserved += count;
  count_ += count;
  return true;
}

void MappingReservation::use(size_t count) {
  count = std::min(count, count_);
  if (count == 0) return;
  const std::lock_guard lock(budget.mutex);
  count_ -= count;
  budget.reserved -= count;
  budget.existing += count;
}

}  // namespace scoria::os
