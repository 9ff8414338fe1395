#include "raster/binning/bins.h"

#include <map>
#include <random>
#include <vector>

#include "catch.h"

namespace scoria::raster {

TEST_CASE("bins keep each tile's entries in the order they were added, for any number of tiles") {
  std::mt19937 random(1);
  Bins bins;
  // One pass of the sort, then two and three, and back.
  for (const uint32_t tile_count : {1U, 510U, 4096U, 4097U, 1U << 25, 7U}) {
    for (const uint32_t entry_count : {3000U, 0U, 1U}) {
      std::vector<BinEntry> entries(entry_count);
      std::map<uint32_t, std::vector<uint32_t>> expected;
      for (uint32_t index = 0; index < entry_count; ++index) {
        const auto tile = static_cast<uint32_t>(tile_count - 1 - random() % 200 * 167'773 % tile_count);
        entries[index] = {.tile = tile, .count = index};
        expected[tile].push_back(index);
      }
      bins.reset();
      bins.add(std::span(entries).first(entry_count / 3));
      bins.add(std::span(entries).subspan(entry_count / 3));
      bins.sort(tile_count);

      std::map<uint32_t, std::vector<uint32_t>> found;
      for (const auto& [tile, indices] : expected) {
        for (const BinEntry& entry : bins.of_tile(tile)) found[tile].push_back(entry.count);
      }
      CAPTURE(tile_count, entry_count);
      const bool is_same = found == expected;
      CHECK(is_same);
      CHECK(bins.used_tile_count() == expected.size());
      CHECK(bins.of_tile(tile_count).empty());
    }
  }
}

}  // namespace scoria::raster
