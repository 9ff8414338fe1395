#include "runtime/page_table.h"

#include <algorithm>
#include <atomic>
#include <new>

namespace scoria::runtime {
namespace {

constexpr uint64_t kRegionBytes = uint64_t{1} << PageTable::kRegionBits;

os::Mapping zeros(size_t size_bytes) {
  os::Mapping mapping = os::Mapping::zeros(size_bytes);
  if (!mapping) throw std::bad_alloc();
  return mapping;
}

uint64_t end_of(uint64_t begin, uint64_t size_bytes) {
  return std::min(begin + size_bytes, PageTable::kLastRegion * kRegionBytes);
}

uint64_t page_of(uint64_t address) { return address - address % PageTable::kPageBytes; }

}  // namespace

PageTable::PageTable() : root_(zeros(kDirectoryOffset + (kLastRegion + 1) * sizeof(uint64_t))) {}

uint64_t& PageTable::directory_entry(uint64_t address) const {
  auto* const directory = reinterpret_cast<uint64_t*>(root_.data() + kDirectoryOffset);
  return directory[std::min<uint64_t>(address >> kRegionBits, kLastRegion)];
}

uint32_t& PageTable::page_entry(uint64_t address) const {
  const uint64_t distance = std::atomic_ref(directory_entry(address)).load(std::memory_order_relaxed);
  auto* const leaf = reinterpret_cast<uint32_t*>(reinterpret_cast<uint64_t>(root_.data()) + distance);
  return leaf[(address >> kPageBits) % kPagesPerRegion];
}

uint32_t PageTable::live_bytes(uint64_t address) const {
  const auto within_page = static_cast<uint32_t>(address % kPageBytes);
  return std::max(std::atomic_ref(page_entry(address)).load(std::memory_order_relaxed), within_page) - within_page;
}

bool PageTable::add(uint64_t begin, uint64_t size_bytes) {
  const uint64_t end = end_of(begin, size_bytes);
  for (uint64_t region = begin - begin % kRegionBytes; region < end; region += kRegionBytes) {
    if (directory_entry(region) != 0) continue;
    const std::byte* leaf = leaves_.emplace_back(zeros(kPagesPerRegion * sizeof(uint32_t))).data();
    std::atomic_ref(directory_entry(region))
        .store(reinterpret_cast<uint64_t>(leaf) - reinterpret_cast<uint64_t>(root_.data()), std::memory_order_relaxed);
  }
  bool overlaps = false;
  for (uint64_t page = page_of(begin); page < end; page += kPageBytes) {
    uint32_t& entry = page_entry(page);
    overlaps |= entry != 0;
    const auto bytes_left = static_cast<uint32_t>(std::min<uint64_t>(end - page, UINT32_MAX));
    if (bytes_left > entry) std::atomic_ref(entry).store(bytes_left, std::memory_order_relaxed);
  }
  return overlaps;
}

void PageTable::remove(uint64_t begin, uint64_t size_bytes) noexcept {
  for (uint64_t page = page_of(begin); page < end_of(begin, size_bytes); page += kPageBytes) {
    std::atomic_ref(page_entry(page)).store(0, std::memory_order_relaxed);
  }
}

}  // namespace scoria::runtime
