#include "base/arena.h"

#include <algorithm>
#include <cstdlib>

namespace scoria {
namespace {

constexpr size_t kFirstBlockBytes = size_t{4} << 10;
constexpr size_t kLargestUsualBlockBytes = size_t{1} << 20;

}  // namespace

struct Arena::Block {
  Block* next;
  size_t size_bytes;  // with this header
};

void* Arena::allocate_from_next_block(size_t size_bytes, size_t alignment) {
  if (size_bytes > SIZE_MAX / 2) throw std::bad_alloc();
  const size_t needed_bytes = sizeof(Block) + alignment + size_bytes;

  // The blocks after the current one are left from before a reset. The first that fits moves up to be next.
  Block*& following = current_ != nullptr ? current_->next : first_;
  Block** link = &following;
  while (*link != nullptr && (*link)->size_bytes < needed_bytes) link = &(*link)->next;
  Block* block = *link;
  if (block != nullptr) {
    *link = block->next;
  } else {
    const size_t block_bytes =
        std::max(needed_bytes, std::clamp(used_bytes_, kFirstBlockBytes, kLargestUsualBlockBytes));
    void* memory = callbacks_ != nullptr && callbacks_->pfnAllocation != nullptr
                       ? callbacks_->pfnAllocation(callbacks_->pUserData, block_bytes, alignof(std::max_align_t),
                                                   VK_SYSTEM_ALLOCATION_SCOPE_OBJECT)
                       : std::malloc(block_bytes);
    if (memory == nullptr) throw std::bad_alloc();
    block = new (memory) Block{nullptr, block_bytes};
  }
  block->next = following;
  following = block;

  current_ = block;
  used_bytes_ += block->size_bytes;
  next_ = reinterpret_cast<uintptr_t>(block + 1);
  end_ = reinterpret_cast<uintptr_t>(block) + block->size_bytes;
  return allocate(size_bytes, alignment);
}

const char* Arena::copy_text(std::string_view text) {
  const std::span<char> characters = make_array<char>(text.size() + 1);
  std::ranges::copy(text, characters.begin());
  return characters.data();
}

void Arena::reset() noexcept {
  for (; cleanups_ != nullptr; cleanups_ = cleanups_->next) cleanups_->destroy(cleanups_->object);
  current_ = nullptr;
  next_ = 0;
  end_ = 0;
  used_bytes_ = 0;
}

void Arena::swap_memory(Arena& other) noexcept {
  reset();
  other.reset();
  std::swap(first_, other.first_);
}

void Arena::release() noexcept {
  reset();
  while (first_ != nullptr) {
    Block* block = std::exchange(first_, first_->next);
    if (callbacks_ != nullptr && callbacks_->pfnAllocation != nullptr) {
      callbacks_->pfnFree(callbacks_->pUserData, block);
    } else {
      std::free(block);
    }
  }
}

}  // namespace scoria
