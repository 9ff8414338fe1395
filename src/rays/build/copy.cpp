#include "rays/build/copy.h"

#include <algorithm>
#include <cstring>

#include "platform/simd/types.h"
#include "runtime/residency.h"

namespace scoria::rays {
namespace {

using runtime::InstanceRecord;
using simd::load;

// As Vulkan lays it out. The addresses of the bottom levels follow, and then the structure's own bytes.
struct SerialHeader {
  VersionData version;
  uint64_t serialised_bytes;
  uint64_t structure_bytes;
  uint64_t pointer_count;
};

void copy_bytes(std::byte* target, const std::byte* source, uint64_t size_bytes, ParallelFor parallel_for) {
  constexpr uint64_t kTaskBytes = 1U << 20;
  parallel_for(static_cast<uint32_t>(divide_up(size_bytes, kTaskBytes)), [&](uint32_t task) {
    const uint64_t first = task * kTaskBytes;
    std::memmove(target + first, source + first, std::min(kTaskBytes, size_bytes - first));
  });
}

std::byte* checked_target(uint64_t target, uint64_t size_bytes, StructureFinder& finder) {
  if (const uint64_t capacity_bytes = finder.capacity_bytes(target); size_bytes > capacity_bytes) {
    fail_invalid("the copy needs an acceleration structure of %lu bytes, and its target has %lu", size_bytes,
                 capacity_bytes);
  }
  return reinterpret_cast<std::byte*>(target);
}

// Calls visit(the instance's address of its bottom level, the place of that among the pointers).
template <typename Visit>
void for_each_pointer(const Structure& structure, Visit visit) {
  if (structure.header.kind != PrimitiveKind::Instance) return;
  for (uint64_t instance = 0; instance < structure.header.primitive_count; ++instance) {
    std::byte* record = structure.primitives() + instance * sizeof(InstanceRecord);
    const auto index = load<uint32_t>(record + offsetof(InstanceRecord, index));
    if (index >= structure.header.input_count) fail_damaged(structure.data);
    visit(record + offsetof(InstanceRecord, structure), sizeof(SerialHeader) + index * sizeof(uint64_t));
  }
}

}  // namespace

void clone(const Structure& source, uint64_t target, StructureFinder& finder, ParallelFor parallel_for) {
  const uint64_t size_bytes = source.header.size_bytes();
  std::byte* bytes = checked_target(target, size_bytes, finder);
  copy_bytes(bytes, source.data, size_bytes, parallel_for);
  runtime::erase_unbound(bytes, size_bytes);
}

uint64_t serialised_pointer_count(const Header& header) {
  return header.kind == PrimitiveKind::Instance ? header.input_count : 0;
}

uint64_t serialised_bytes(const Header& header) {
  return sizeof(SerialHeader) + serialised_pointer_count(header) * sizeof(uint64_t) + header.size_bytes();
}

void serialise(const Structure& source, const VersionData& version, std::span<std::byte> target,
               ParallelFor parallel_for) {
  const SerialHeader header{version, serialised_bytes(source.header), source.header.size_bytes(),
                            serialised_pointer_count(source.header)};
  if (header.serialised_bytes > target.size()) {
    throw runtime::BadAddress({"the serialised data", true}, reinterpret_cast<uint64_t>(target.data()),
                              header.serialised_bytes);
  }
  std::byte* body = target.data() + (header.serialised_bytes - header.structure_bytes);
  std::fill(target.data(), body, std::byte{});
  simd::store(target.data(), header);
  for_each_pointer(source, [&](const std::byte* address, size_t place) {
    std::memcpy(target.data() + place, address, sizeof(uint64_t));
  });
  copy_bytes(body, source.data, header.structure_bytes, parallel_for);
  runtime::erase_unbound(target.data(), header.serialised_bytes);
}

Header deserialise(std::span<const std::byte> source, const VersionData& version, uint64_t target,
                   StructureFinder& finder, ParallelFor parallel_for) {
  const auto header = source.size() >= sizeof(SerialHeader) ? load<SerialHeader>(source.data()) : SerialHeader{};
  if (header.version != version) fail_invalid("the data is no acceleration structure that this driver serialised");
  const uint64_t body_offset = sizeof(SerialHeader) + header.pointer_count * sizeof(uint64_t);
  if (header.pointer_count > kMaxInstances || header.serialised_bytes > source.size() ||
      body_offset > header.serialised_bytes || header.structure_bytes != header.serialised_bytes - body_offset) {
    fail_invalid("the header of a serialised acceleration structure is damaged");
  }
  std::byte* bytes = checked_target(target, header.structure_bytes, finder);
  copy_bytes(bytes, source.data() + body_offset, header.structure_bytes, parallel_for);
  const Structure structure = finder.find(target, Level::Either);
  if (serialised_bytes(structure.header) != header.serialised_bytes ||
      serialised_pointer_count(structure.header) != header.pointer_count) {
    fail_damaged(bytes);
  }
  for_each_pointer(structure, [&](std::byte* address, size_t place) {
    std::memcpy(address, source.data() + place, sizeof(uint64_t));
  });
  runtime::erase_unbound(bytes, header.structure_bytes);
  return structure.header;
}

}  // namespace scoria::rays
