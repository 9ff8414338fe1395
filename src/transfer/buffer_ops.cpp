#include "transfer/buffer_ops.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"
#include "platform/simd/simd.h"
#include "runtime/residency.h"
#include "transfer/bands.h"

namespace scoria::transfer {
namespace {

// Past this, the result would not stay in the cache anyway, and stores that bypass it save reading the target first.
constexpr size_t kStreamingBytes = size_t{16} << 20;
constexpr size_t kVectorBytes = sizeof(simd::Ints);
// To start on a copy takes about as long as this many of its bytes.
constexpr size_t kCopyStartBytes = 256;

// Leaves out the unbound blocks of a sparse target.
template <typename Body>
void for_each_piece(runtime::Batch& batch, const std::byte* target, size_t size_bytes, Body body) {
  const auto count = static_cast<uint32_t>(divide_up(size_bytes, kPieceBytes));
  batch.add({count, cost_of_copying(size_bytes)}, [=](uint32_t index, runtime::ThreadContext&) {
    const size_t start = index * kPieceBytes;
    runtime::for_each_bound_run(target + start, std::min(kPieceBytes, size_bytes - start),
                                [&](size_t offset, size_t size) { body(start + offset, size); });
  });
}

// Writes vector_at(offset) at each offset. The first and last vectors overlap their neighbours, so the rest is aligned.
template <typename VectorAt>
void write_vectors(std::byte* target, size_t size_bytes, bool streams, const VectorAt& vector_at) {
  const size_t last = size_bytes - kVectorBytes;
  size_t offset = -reinterpret_cast<uintptr_t>(target) % kVectorBytes;
  simd::store(target, vector_at(0));
  if (streams) {
    for (; offset < last; offset += kVectorBytes) simd::store_streaming(target + offset, vector_at(offset));
    simd::end_streaming();
  }
  for (; offset < last; offset += kVectorBytes) simd::store(target + offset, vector_at(offset));
  simd::store(target + last, vector_at(last));
}

}  // namespace

void copy_bytes(runtime::Batch& batch, std::byte* target, const std::byte* source, size_t size_bytes) {
  for_each_piece(batch, target, size_bytes, [=](size_t start, size_t size) {
    if (size_bytes < kStreamingBytes || size < kVectorBytes) {
      std::memmove(target + start, source + start, size);
      return;
    }
    write_vectors(target + start, size, true,
                  [from = source + start](size_t offset) { return simd::load<simd::Ints>(from + offset); });
  });
}

// Small copies share a task.
void copy_ranges(runtime::Batch& batch, std::span<const ByteCopy> copies, CopyOrder order) {
  while (!copies.empty()) {
    size_t count = 0;
    size_t cost_bytes = 0;
    for (; count < copies.size() && cost_bytes + copies[count].size_bytes < kPieceBytes; ++count) {
      cost_bytes += copies[count].size_bytes + kCopyStartBytes;
    }
    if (count == 0) {
      copy_bytes(batch, copies[0].target, copies[0].source, copies[0].size_bytes);
    } else {
      batch.add({1, cost_of_copying(cost_bytes)}, [small = copies.first(count)](uint32_t, runtime::ThreadContext&) {
        for (const ByteCopy& copy : small) {
          if (copy.size_bytes == 0) continue;
          runtime::for_each_bound_run(copy.target, copy.size_bytes, [&](size_t start, size_t size) {
            std::memmove(copy.target + start, copy.source + start, size);
          });
        }
      });
    }
    copies = copies.subspan(std::max<size_t>(count, 1));
    if (order == CopyOrder::AsGiven && !copies.empty()) batch.finish();
  }
}

void fill_words(runtime::Batch& batch, std::byte* target, size_t size_bytes, uint32_t word) {
  for_each_piece(batch, target, size_bytes, [=](size_t start, size_t size) {
    if (size < kVectorBytes) {
      for (size_t offset = 0; offset < size; offset += sizeof(word))
        std::memcpy(target + start + offset, &word, sizeof(word));
      return;
    }
    write_vectors(target + start, size, size_bytes >= kStreamingBytes,
                  [word](size_t) { return simd::splat(static_cast<int32_t>(word)); });
  });
}

}  // namespace scoria::transfer
