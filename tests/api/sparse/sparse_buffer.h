#pragma once

#include <vector>

#include "api/harness.h"
#include "gpu/sparse.h"

namespace scoria::test {

inline constexpr VkDeviceSize kBlockBytes = 65536;
inline constexpr uint32_t kBlockWords = kBlockBytes / 4;

// Unbound, with sparse residency and aliasing. Its `data` is null.
inline Buffer sparse_buffer(Device& gpu, uint32_t blocks, VkBufferUsageFlags extra_usage = 0,
                            VkBufferCreateFlags extra_flags = 0, const void* next = nullptr) {
  Buffer buffer{.size_bytes = blocks * kBlockBytes};
  buffer.handle = gpu.create(vkCreateBuffer, vkDestroyBuffer,
                             {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                              .pNext = next,
                              .flags = VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT |
                                       VK_BUFFER_CREATE_SPARSE_ALIASED_BIT | extra_flags,
                              .size = buffer.size_bytes,
                              .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                                       VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT |
                                       VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT | extra_usage});
  const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
  buffer.address = vkGetBufferDeviceAddress(gpu, &info);
  return buffer;
}

inline VkDeviceMemory block_memory(Device& gpu, uint32_t blocks, const void* next = nullptr) {
  const VkMemoryAllocateFlagsInfo flags{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, next,
                                        VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  return gpu.allocate({blocks * kBlockBytes, kBlockBytes, ~0U}, &flags);
}

// With no memory, it unbinds.
inline VkSparseMemoryBind block_bind(uint32_t block, VkDeviceMemory memory, uint32_t memory_block = 0,
                                     uint32_t count = 1) {
  return {block * kBlockBytes, count * kBlockBytes, memory, memory_block * kBlockBytes};
}

inline VkResult bind_blocks(Device& gpu, const Buffer& buffer, const std::vector<VkSparseMemoryBind>& binds) {
  const VkSparseBufferMemoryBindInfo info{buffer, count_of(binds), binds.data()};
  return bind_sparse(gpu, {.bufferBindCount = 1, .pBufferBinds = &info});
}

using Words = std::vector<uint32_t>;

inline Words read_words(Device& gpu, const Buffer& buffer) {
  const Buffer copy = gpu.buffer(buffer.size_bytes);
  const VkBufferCopy region{0, 0, buffer.size_bytes};
  gpu.run([&](Commands commands) { vkCmdCopyBuffer(commands, buffer, copy, 1, &region); });
  return copy.read<uint32_t>();
}

// For each block, the word that fills it, or UINT32_MAX if its words differ.
inline Words read_blocks(Device& gpu, const Buffer& buffer) {
  const Words words = read_words(gpu, buffer);
  Words blocks;
  for (auto first = words.begin(); first != words.end(); first += kBlockWords) {
    blocks.push_back(std::equal(first + 1, first + kBlockWords, first) ? *first : UINT32_MAX);
  }
  return blocks;
}

inline void fill_block(Device& gpu, const Buffer& buffer, uint32_t block, uint32_t word) {
  gpu.run([&](Commands commands) { vkCmdFillBuffer(commands, buffer, block * kBlockBytes, kBlockBytes, word); });
}

}  // namespace scoria::test
