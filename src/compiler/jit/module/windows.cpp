// A "window" is a stretch of memory that one load fetches. Windows are packed into registers, from which shuffles pick
// each lane's bytes. A shuffle reaches over a whole register for words, and with AVX-512 for halves too. Otherwise it
// stays within 128 bits, and each four lanes need their windows in their own part of the register.

#include "compiler/jit/module/windows.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace scoria::jit {
namespace {

constexpr uint32_t kWordBytes = 4;
constexpr uint32_t kCellLanes = 4;

using Place = LaneSpans::Place;

// How to read one part of a vector.
struct Plan {
  uint32_t window_bytes = 0;
  uint32_t group_lanes = 0;                   // those that one shuffle can serve from the same windows
  std::vector<std::vector<Place>> groups;     // where each group's windows start
  std::array<uint32_t, ir::kMaxLanes> bytes;  // each lane's position in its group's windows, laid end to end

  uint32_t group_bytes() const { return group_lanes * kWordBytes; }
  uint32_t windows_per_register() const { return group_bytes() / window_bytes; }
  uint32_t register_count() const {
    const size_t most = std::ranges::max(groups, {}, &std::vector<Place>::size).size();
    return static_cast<uint32_t>((most - 1) / windows_per_register() + 1);
  }
  // Each load or insertion counts once, and each shuffle twice.
  size_t cost() const {
    size_t total = 2 * size_t{register_count()};
    for (const std::vector<Place>& windows : groups) total += windows.size();
    return total;
  }
};

class WindowReader {
 public:
  WindowReader(Simd& simd, const LaneSpans& lanes, uint32_t size_bytes)
      : simd_(simd), lanes_(lanes), size_bytes_(size_bytes), unit_bytes_(size_bytes) {
    for (uint32_t lane = 0; lane < simd.lanes(); ++lane) unit_bytes_ = std::gcd(unit_bytes_, lanes.lanes[lane].byte);
  }

  Value read(uint32_t part) {
    const Plan plan = best_plan(std::span(lanes_.lanes).subspan(size_t{part} * simd_.part_lanes(), simd_.part_lanes()));
    const uint32_t units = simd_.part_lanes() * kWordBytes / unit_bytes_;
    // The register that a unit of the result comes from, and its place there.
    const auto source = [&](uint32_t unit) {
      const uint32_t lane = unit * unit_bytes_ / kWordBytes;
      const uint32_t byte = plan.bytes[lane] + unit * unit_bytes_ % size_bytes_;
      const uint32_t within = lane / plan.group_lanes * plan.group_bytes() + byte % plan.group_bytes();
      return std::pair(byte / plan.group_bytes(), within / unit_bytes_);
    };
    Value result = load_register(plan, 0);
    for (uint32_t number = 1; number < std::max(plan.register_count(), 2U); ++number) {
      const Value next = number < plan.register_count() ? load_register(plan, number) : nullptr;
      result = simd_.shuffle(result, next, units, [&](uint32_t unit) {
        const auto [from, place] = source(unit);
        return from == number ? units + place : number == 1 && from == 0 ? place : unit;
      });
    }
    return simd_.reinterpret(result, vector_of(simd_.i32(), simd_.part_lanes()));
  }

 private:
  bool covers(const Place& window, uint32_t window_bytes, const Place& lane) const {
    return window.span == lane.span && window.byte <= lane.byte &&
           lane.byte + size_bytes_ <= window.byte + window_bytes;
  }

  Plan make_plan(std::span<const Place> lanes, uint32_t window_bytes, uint32_t group_lanes) const {
    Plan plan{.window_bytes = window_bytes, .group_lanes = group_lanes};
    for (uint32_t first = 0; first < lanes.size(); first += group_lanes) {
      std::vector<uint32_t> order(group_lanes);
      std::iota(order.begin(), order.end(), first);
      std::ranges::sort(order, {}, [&](uint32_t lane) { return std::pair(lanes[lane].span, lanes[lane].byte); });
      std::vector<Place>& windows = plan.groups.emplace_back();
      for (const uint32_t lane : order) {
        if (windows.empty() || !covers(windows.back(), window_bytes, lanes[lane])) {
          // The last window of a span starts early, so that it ends with the span.
          const uint32_t last_start = lanes_.spans[lanes[lane].span].size_bytes - window_bytes;
          windows.push_back({lanes[lane].span, std::min(lanes[lane].byte, last_start)});
        }
        plan.bytes[lane] = (windows.size() - 1) * window_bytes + lanes[lane].byte - windows.back().byte;
      }
    }
    return plan;
  }

  Plan best_plan(std::span<const Place> lanes) const {
    uint32_t least_span_bytes = UINT32_MAX;
    for (const Place& lane : lanes) least_span_bytes = std::min(least_span_bytes, lanes_.spans[lane.span].size_bytes);
    const bool reaches_far = unit_bytes_ == kWordBytes || (unit_bytes_ == 2 && simd_.target().mask_registers);
    Plan best = make_plan(lanes, size_bytes_, kCellLanes);
    for (const uint32_t group_lanes : {kCellLanes, reaches_far ? simd_.part_lanes() : kCellLanes}) {
      for (uint32_t bytes = size_bytes_; bytes <= std::min(least_span_bytes, group_lanes * kWordBytes); bytes *= 2) {
        Plan plan = make_plan(lanes, bytes, group_lanes);
        if (plan.cost() <= best.cost()) best = std::move(plan);
      }
    }
    return best;
  }

  Value load_register(const Plan& plan, uint32_t number) {
    const uint32_t per_group = plan.windows_per_register();
    const bool is_wide = plan.window_bytes > 8;
    const Type type =
        is_wide ? vector_of(simd_.i32(), plan.window_bytes / kWordBytes) : simd_.integer(8 * plan.window_bytes);
    const auto window = [&](uint32_t slot) {
      const std::vector<Place>& windows = plan.groups[slot / per_group];
      const uint32_t index = number * per_group + slot % per_group;
      if (index >= windows.size()) return LLVMGetUndef(type);
      const Value from = simd_.offset_by(lanes_.spans[windows[index].span].start, int64_t{windows[index].byte});
      return load_with_flags(simd_, type, from, lanes_.flags);
    };
    const uint32_t bytes = simd_.part_lanes() * kWordBytes;
    const uint32_t count = bytes / plan.window_bytes;
    return simd_.reinterpret(is_wide ? simd_.concatenate(count, window) : simd_.make_vector(count, window),
                             vector_of(simd_.integer(8 * unit_bytes_), bytes / unit_bytes_));
  }

  Simd& simd_;
  const LaneSpans& lanes_;
  uint32_t size_bytes_;
  uint32_t unit_bytes_;  // what the shuffles move
};

}  // namespace

Parts read_windows(Simd& simd, const LaneSpans& lanes, uint32_t size_bytes) {
  WindowReader reader(simd, lanes, size_bytes);
  return simd.each_part([&](uint32_t part) { return reader.read(part); });
}

}  // namespace scoria::jit
