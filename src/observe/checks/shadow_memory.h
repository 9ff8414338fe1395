// Where the race detector keeps its records of earlier accesses.

#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <new>
#include <utility>
#include <vector>

#include "base/arena.h"
#include "observe/checks/address_map.h"

namespace scoria::observe {

// The records of 4 KiB of memory: up to three for each cell. Those of each rank are allocated when the first is needed.
// A page of device memory starts with runs in their place, and keeps them for as long as no two share a cell.
struct ShadowPage {
  static constexpr uint32_t kBytes = 4096;
  static constexpr uint32_t kCellBytes = 4;
  static constexpr uint32_t kCells = kBytes / kCellBytes;
  static constexpr uint32_t kRanks = 3;

  struct alignas(64) Records : std::array<uint64_t, kCells> {
    void clear() { fill(0); }
  };

  // Adjacent cells that adjacent lanes have touched. It may be a later part of what one instruction did.
  struct Run {
    struct Place {
      uint16_t first_cell;
      uint16_t cells;
      uint16_t cells_per_lane;
      uint16_t cells_before;
    };

    uint64_t first_lanes_record;
    Place place;
  };
  struct Runs {
    void clear() {
      count = 0;
      has_run.fill(0);
    }

    uint32_t count;
    std::array<uint64_t, kCells / 64> has_run;  // a bit for each cell
    std::array<Run, 128> runs;
  };

  std::unique_ptr<Runs> runs;
  std::array<std::unique_ptr<Records>, kRanks> ranks;
  std::atomic_flag is_locked;
};

// Keeps blocks from one command for the next, as fresh memory costs more than the check itself. Thread-safe.
template <typename Block>
class BlockPool {
 public:
  // It is cleared.
  std::unique_ptr<Block> take() {
    std::unique_ptr<Block> block;
    if (const std::lock_guard lock(mutex_); !kept_.empty()) {
      block = std::move(kept_.back());
      kept_.pop_back();
    }
    if (block == nullptr) block = std::make_unique_for_overwrite<Block>();
    block->clear();
    return block;
  }

  void take_back(std::unique_ptr<Block> block) noexcept {
    if (block == nullptr) return;
    const std::lock_guard lock(mutex_);
    try {
      if (kept_.size() < kMaxKeptBytes / sizeof(Block)) kept_.push_back(std::move(block));
    } catch (const std::bad_alloc&) {
      kept_.clear();
    }
  }

 private:
  static constexpr size_t kMaxKeptBytes = size_t{128} << 20;

  std::mutex mutex_;
  std::vector<std::unique_ptr<Block>> kept_;
};

struct ShadowPool {
  void take_back(ShadowPage& page) noexcept;

  BlockPool<ShadowPage::Runs> runs;
  BlockPool<ShadowPage::Records> records;
};

// The pages of device memory that one command has touched. Thread-safe.
class ShadowMemory {
 public:
  explicit ShadowMemory(ShadowPool& pool) : pool_(pool) {}
  ~ShadowMemory();
  ShadowMemory(const ShadowMemory&) = delete;
  ShadowMemory& operator=(const ShadowMemory&) = delete;

  ShadowPage& page(uint64_t number);

 private:
  ShadowPool& pool_;
  std::mutex mutex_;
  Arena arena_;
  AddressMap<ShadowPage> by_number_;
  std::vector<ShadowPage*> pages_;
};

}  // namespace scoria::observe
