// Picks the registers for each call, and keeps the inner loops away from memory that is out of bounds.

#include "compiler/jit/matrix/kernels.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "compiler/jit/matrix/register_kernels.h"
#include "compiler/jit/target/host.h"

namespace scoria::jit {
namespace {

using runtime::LineSpacing;
using runtime::MatrixLines;
using runtime::MatrixWindow;

constexpr uint32_t kMaxBlockSide = 16;

// `extents` is the bitwise or of all that must be multiples of the lanes.
const RegisterKernels& widest_for(uint32_t extents) {
  static const HostMatrixKernels kHost = host_matrix_kernels();
  return (extents & (kHost.widest->lanes - 1)) == 0 ? *kHost.widest : *kHost.narrowest;
}

uint64_t multiply_add(uint64_t base, uint64_t factors, uint64_t sums, uint64_t shape) {
  const auto product = std::bit_cast<runtime::MatrixProduct>(shape);
  const auto [a, b] = std::bit_cast<runtime::OffsetPair>(factors);
  const auto [c, d] = std::bit_cast<runtime::OffsetPair>(sums);
  const auto at = [&](uint32_t offset) { return reinterpret_cast<uint32_t*>(base + offset); };
  widest_for(product.columns).multiply_add(at(a), at(b), at(c), at(d), product);
  return 0;
}

// Moves a window in square blocks. One that its edge or the end of the memory cuts goes through a copy on the stack.
template <bool kStores>
class WindowMove {
 public:
  WindowMove(uint64_t matrix, uint64_t origin, LineSpacing spacing, const MatrixWindow& window)
      : matrix_(reinterpret_cast<uint32_t*>(matrix)),
        origin_(origin),
        spacing_(spacing),
        window_(window),
        kernels_(widest_for(window.lines.count | window.lines.length)),
        side_(kernels_.lanes),
        element_bytes_(size_bytes(window.lines.format)) {}

  void run() const {
    const MatrixLines& lines = window_.lines;
    if (has_all(0, 0, lines.count, lines.length)) {
      return move(0, 0, address_of(0, 0), spacing_.stride_bytes, lines.count, lines.length);
    }
    for (uint32_t line = 0; line < lines.count; line += side_) {
      for (uint32_t element = 0; element < lines.length; element += side_) {
        if (has_all(line, element, side_, side_)) {
          move(line, element, address_of(line, element), spacing_.stride_bytes, side_, side_);
        } else {
          move_cut_block(line, element);
        }
      }
    }
  }

 private:
  uint64_t offset_of(uint32_t line, uint32_t element) const {
    return uint64_t{line - window_.first_line} * spacing_.stride_bytes +
           uint64_t{element - window_.first_element} * element_bytes_;
  }
  std::byte* address_of(uint32_t line, uint32_t element) const {
    return reinterpret_cast<std::byte*>(origin_ + offset_of(line, element));
  }

  bool has_all(uint32_t line, uint32_t element, uint32_t count, uint32_t length) const {
    return line >= window_.first_line && line + count <= window_.end_line && element >= window_.first_element &&
           element + length <= window_.end_element &&
           offset_of(line + count - 1, element + length) <= spacing_.room_bytes;
  }

  void move(uint32_t line, uint32_t element, std::byte* memory, size_t stride_bytes, size_t count,
            size_t length) const {
    const MatrixLines& lines = window_.lines;
    const size_t pitch = lines.is_transposed ? lines.count : lines.length;
    uint32_t* const corner = matrix_ + (lines.is_transposed ? element * pitch + line : line * pitch + element);
    kernels_.moves[kStores][lines.is_transposed][static_cast<size_t>(lines.format)](corner, pitch, memory, stride_bytes,
                                                                                    count, length);
  }

  void move_cut_block(uint32_t first_line, uint32_t first_element) const {
    constexpr size_t kStrideBytes = kMaxBlockSide * sizeof(uint32_t);
    alignas(kStrideBytes) uint32_t words[kMaxBlockSide * kMaxBlockSide];
    auto* const block = reinterpret_cast<std::byte*>(words);
    if constexpr (kStores) {
      move(first_line, first_element, block, kStrideBytes, side_, side_);
    } else {
      const uint32_t ones = UINT32_MAX >> (32 - 8 * element_bytes_);
      std::ranges::fill(words, (window_.fill & ones) * (UINT32_MAX / ones));
    }

    const uint32_t first = std::max(first_element, window_.first_element);
    const uint32_t end = std::min(first_element + side_, window_.end_element);
    const uint32_t end_line = first < end ? std::min(first_line + side_, window_.end_line) : 0;
    for (uint32_t line = std::max(first_line, window_.first_line); line < end_line; ++line) {
      std::byte* const copy = block + (line - first_line) * kStrideBytes + (first - first_element) * element_bytes_;
      const uint64_t wanted_bytes = (end - first) * element_bytes_;
      const uint64_t room_bytes = spacing_.room_bytes - std::min<uint64_t>(spacing_.room_bytes, offset_of(line, first));
      const uint64_t bytes = std::min(wanted_bytes, room_bytes & ~uint64_t{element_bytes_ - 1});
      if (!kStores && bytes < wanted_bytes) std::memset(copy, 0, wanted_bytes);
      if (bytes == 0) continue;
      kStores ? std::memcpy(address_of(line, first), copy, bytes) : std::memcpy(copy, address_of(line, first), bytes);
    }
    if constexpr (!kStores) move(first_line, first_element, block, kStrideBytes, side_, side_);
  }

  uint32_t* matrix_;
  uint64_t origin_;
  LineSpacing spacing_;
  const MatrixWindow& window_;
  const RegisterKernels& kernels_;
  uint32_t side_;
  uint32_t element_bytes_;
};

template <bool kStores>
[[gnu::noinline]] uint64_t move_window(uint64_t matrix, uint64_t origin, uint64_t spacing, uint64_t window) {
  WindowMove<kStores>(matrix, origin, std::bit_cast<LineSpacing>(spacing),
                      *reinterpret_cast<const MatrixWindow*>(window))
      .run();
  return 0;
}

template <bool kStores>
uint64_t move_whole(uint64_t matrix, uint64_t origin, uint64_t spacing, uint64_t shape) {
  const auto lines = std::bit_cast<MatrixLines>(shape);
  const auto [stride_bytes, room_bytes] = std::bit_cast<LineSpacing>(spacing);
  if (uint64_t{lines.count - 1U} * stride_bytes + lines.length * size_bytes(lines.format) > room_bytes) [[unlikely]] {
    const MatrixWindow all{.lines = lines, .end_line = lines.count, .end_element = lines.length};
    return move_window<kStores>(matrix, origin, spacing, reinterpret_cast<uint64_t>(&all));
  }
  const RegisterKernels& kernels = widest_for(lines.length | (lines.is_transposed ? lines.count : 0));
  kernels.moves[kStores][lines.is_transposed][static_cast<size_t>(lines.format)](
      reinterpret_cast<uint32_t*>(matrix), lines.is_transposed ? lines.count : lines.length,
      reinterpret_cast<std::byte*>(origin), stride_bytes, lines.count, lines.length);
  return 0;
}

}  // namespace

const runtime::MatrixKernels& matrix_kernels() {
  static constexpr runtime::MatrixKernels kKernels{multiply_add, move_whole<false>, move_whole<true>,
                                                   move_window<false>, move_window<true>};
  return kKernels;
}

}  // namespace scoria::jit
