#include "runtime/poll_backoff.h"

#include <vector>

#include "catch.h"

namespace scoria::runtime {
namespace {

constexpr uint64_t kMicrosecond = 1000;

// The waits, in microseconds, of polls that come that long after each other and never succeed.
std::vector<uint64_t> waits(PollBackoff& backoff, uint64_t& now_ns, uint64_t gap_us, size_t count) {
  std::vector<uint64_t> all(count);
  for (uint64_t& wait_us : all) {
    now_ns += gap_us * kMicrosecond;
    wait_us = backoff.begin_poll(now_ns) / kMicrosecond;
    now_ns += wait_us * kMicrosecond;
    if (wait_us != 0) backoff.end_wait(now_ns);
  }
  return all;
}

TEST_CASE("only a thread that does nothing but poll is made to wait, and never for long") {
  PollBackoff backoff;
  uint64_t now_ns = 1'000'000'000;
  CHECK(waits(backoff, now_ns, 51, 100) == std::vector<uint64_t>(100, 0));
  CHECK(waits(backoff, now_ns, 50, 8) == std::vector<uint64_t>{0, 0, 0, 200, 450, 950, 1000, 1000});
  CHECK(waits(backoff, now_ns, 51, 1) == std::vector<uint64_t>{0});
  CHECK(waits(backoff, now_ns, 50, 4) == std::vector<uint64_t>{0, 0, 0, 200});
}

}  // namespace
}  // namespace scoria::runtime
