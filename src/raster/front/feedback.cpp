#include "raster/front/feedback.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstring>
#include <span>
#include <thread>

#include "runtime/residency.h"
#include "runtime/routine_context.h"

namespace scoria::raster::front {

using runtime::Counter;

FeedbackWriter::~FeedbackWriter() {
  if (wait_for_turn()) targets_.turn.store(turn_ + 1, std::memory_order_release);
}

// False if the draw is cancelled meanwhile: the batch before may then never run.
bool FeedbackWriter::wait_for_turn() const {
  constexpr uint32_t kYieldsBeforeSleeping = 1000;
  for (uint32_t round = 0; targets_.turn.load(std::memory_order_acquire) != turn_; ++round) {
    if (std::atomic_ref(context_.interrupt).load(std::memory_order_relaxed) != 0) return false;
    if (round < kYieldsBeforeSleeping) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
  }
  return true;
}

bool FeedbackWriter::is_target(uint32_t buffer, uint32_t stream) const {
  const CaptureBuffer& layout = plan_.last_slots->capture_buffers[buffer];
  return layout.stride_bytes != 0 && layout.stream == stream && targets_.buffers[buffer].data != nullptr;
}

uint32_t FeedbackWriter::count_that_fits(uint32_t stream, const PrimitiveStream& primitives) const {
  uint64_t count = primitives.count;
  for (uint32_t buffer = 0; buffer < kMaxFeedbackBuffers; ++buffer) {
    if (!is_target(buffer, stream)) continue;
    const uint64_t size_bytes = targets_.buffers[buffer].size_bytes;
    const uint64_t left_bytes = size_bytes - std::min(size_bytes, targets_.written_bytes[buffer]);
    count =
        std::min(count, left_bytes / plan_.last_slots->capture_buffers[buffer].stride_bytes / primitives.corners_each);
  }
  return static_cast<uint32_t>(count);
}

void FeedbackWriter::write(uint32_t stream, const PrimitiveStream& primitives, const VertexStream& vertices) {
  if (!wait_for_turn()) return;
  const uint32_t count = count_that_fits(stream, primitives);
  context_.counters[runtime::for_stream(Counter::FeedbackPrimitivesNeeded, stream)] += primitives.count;
  context_.counters[runtime::for_stream(Counter::FeedbackPrimitivesWritten, stream)] += count;
  if (count == 0) return;

  const StageSlots& slots = *plan_.last_slots;
  const std::span<const uint32_t> corners(primitives.corners.data(), size_t{count} * primitives.corners_each);
  for (const Capture& capture : slots.captures) {
    if (!is_target(capture.buffer, stream)) continue;
    const uint32_t source_offset = plan_.last_format.offset_bytes(capture.slot);
    const uint32_t stride_bytes = slots.capture_buffers[capture.buffer].stride_bytes;
    std::byte* target = targets_.buffers[capture.buffer].data + targets_.written_bytes[capture.buffer];
    for (const uint32_t vertex : corners) {
      std::memcpy(target + capture.offset_bytes, vertices.record(vertex) + source_offset, kWordBytes);
      target += stride_bytes;
    }
  }
  for (uint32_t buffer = 0; buffer < kMaxFeedbackBuffers; ++buffer) {
    if (!is_target(buffer, stream)) continue;
    const size_t size_bytes = corners.size() * slots.capture_buffers[buffer].stride_bytes;
    runtime::erase_unbound(targets_.buffers[buffer].data + targets_.written_bytes[buffer], size_bytes);
    targets_.written_bytes[buffer] += size_bytes;
  }
}

}  // namespace scoria::raster::front
