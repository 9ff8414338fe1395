// The matrix kernels for a window, for the end of a buffer, and for sizes that the widest registers do not divide.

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

const HostMatrixKernels& host_kernels() {
  static const HostMatrixKernels kHost = host_matrix_kernels();
  return kHost;
}

const RegisterKernels& widest_for(const MatrixLines& lines) {
  const HostMatrixKernels& host = host_kernels();
  return (lines.count | lines.length) % host.widest->lanes == 0 ? *host.widest : *host.narrowest;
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
        kernels_(widest_for(window.lines)),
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
    kernels_.moves[move_index(kStores, lines.is_transposed, lines.format)](corner, pitch, memory, stride_bytes, count,
                                                                           length);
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
uint64_t move_window(uint64_t matrix, uint64_t origin, uint64_t spacing, const MatrixWindow& window) {
  WindowMove<kStores>(matrix, origin, std::bit_cast<LineSpacing>(spacing), window).run();
  return 0;
}

}  // namespace

uint64_t multiply_add_narrowly(uint64_t base, uint64_t factors, uint64_t sums, uint64_t shape) {
  return host_kernels().narrowest->entries.multiply_add(base, factors, sums, shape);
}

uint64_t move_carefully(bool stores, uint64_t matrix, uint64_t origin, uint64_t spacing, uint64_t shape) {
  const auto lines = std::bit_cast<MatrixLines>(shape);
  const MatrixWindow all{.lines = lines, .end_line = lines.count, .end_element = lines.length};
  return (stores ? move_window<true> : move_window<false>)(matrix, origin, spacing, all);
}

uint64_t load_window(uint64_t matrix, uint64_t origin, uint64_t spacing, uint64_t window) {
  return move_window<false>(matrix, origin, spacing, *reinterpret_cast<const MatrixWindow*>(window));
}

uint64_t store_window(uint64_t matrix, uint64_t origin, uint64_t spacing, uint64_t window) {
  return move_window<true>(matrix, origin, spacing, *reinterpret_cast<const MatrixWindow*>(window));
}

const runtime::MatrixKernels& matrix_kernels() { return host_kernels().widest->entries; }

}  // namespace scoria::jit
