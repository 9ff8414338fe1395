#include "base/arena.h"

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "catch.h"

namespace scoria {
namespace {

struct CountingCallbacks {
  int live = 0;
  int total = 0;
  bool refuse = false;
  VkAllocationCallbacks callbacks{.pUserData = this,
                                  .pfnAllocation =
                                      [](void* self, size_t size_bytes, size_t, VkSystemAllocationScope) {
                                        auto& counts = *static_cast<CountingCallbacks*>(self);
                                        if (counts.refuse) return static_cast<void*>(nullptr);
                                        ++counts.live;
                                        ++counts.total;
                                        return std::malloc(size_bytes);
                                      },
                                  .pfnFree =
                                      [](void* self, void* memory) {
                                        --static_cast<CountingCallbacks*>(self)->live;
                                        std::free(memory);
                                      }};
};

TEST_CASE("arena allocations are aligned and do not overlap") {
  Arena arena;
  std::vector<std::span<uint8_t>> pieces;
  for (size_t i = 0; i < 200; ++i) {
    const size_t size_bytes = i * i * 7 % 20000;
    const size_t alignment = size_t{1} << i % 9;
    auto* piece = static_cast<uint8_t*>(arena.allocate(size_bytes, alignment));
    CHECK(reinterpret_cast<uintptr_t>(piece) % alignment == 0);
    std::ranges::fill(pieces.emplace_back(piece, size_bytes), static_cast<uint8_t>(i));
  }
  for (size_t i = 0; i < pieces.size(); ++i) CHECK(size_t(std::ranges::count(pieces[i], i)) == pieces[i].size());
}

TEST_CASE("a reset arena reuses its memory, and a released one returns it") {
  CountingCallbacks counts;
  Arena arena(&counts.callbacks);
  const auto fill = [&] {
    for (int i = 0; i < 1000; ++i) arena.allocate(i == 500 ? 3'000'000 : 100, 8);
  };
  fill();
  const int first_total = counts.total;
  arena.reset();
  fill();
  CHECK(counts.total == first_total);
  arena.release();
  CHECK(counts.live == 0);
}

TEST_CASE("an arena destroys its objects in reverse order") {
  struct Logged {
    Logged(std::vector<int>& log, int id) : log(log), id(id) {}
    ~Logged() { log.push_back(id); }
    std::vector<int>& log;
    int id;
  };
  std::vector<int> log;
  log.reserve(2);
  Arena arena;
  arena.make<Logged>(log, 1);
  arena.make<Logged>(log, 2);
  arena.reset();
  arena.reset();
  CHECK(log == std::vector{2, 1});
}

TEST_CASE("an arena stays usable after an allocation fails") {
  CountingCallbacks counts;
  Arena arena(&counts.callbacks);
  const char* text = arena.copy_text("kept");
  counts.refuse = true;
  CHECK_THROWS_AS(arena.allocate(1 << 20, 8), std::bad_alloc);
  CHECK_THROWS_AS(arena.allocate(SIZE_MAX - 4, 8), std::bad_alloc);
  CHECK(*arena.make<int>(7) == 7);
  CHECK(std::string_view(text) == "kept");
}

}  // namespace
}  // namespace scoria
