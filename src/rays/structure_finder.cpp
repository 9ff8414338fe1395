#include "rays/structure_finder.h"

#include <algorithm>
#include <cstring>

#include "observe/ray_faults.h"

namespace scoria::rays {

using runtime::FaultKind;

BadStructure::BadStructure(FaultKind kind, uint64_t address)
    : Error(VK_ERROR_VALIDATION_FAILED_EXT, observe::describe_bad_structure(kind, address)),
      kind_(kind),
      address_(address) {}

void fail_damaged(const std::byte* structure) {
  throw BadStructure(FaultKind::DamagedStructure, reinterpret_cast<uint64_t>(structure));
}

uint64_t StructureFinder::capacity_bytes(uint64_t address) {
  const uint64_t object_bytes = structures_.bytes_from(address);
  if (object_bytes == 0) throw BadStructure(FaultKind::DestroyedStructure, address);
  const uint64_t memory_bytes = memory_.bytes_from(address);
  if (memory_bytes == 0) throw BadStructure(FaultKind::FreedStructure, address);
  return std::min(object_bytes, memory_bytes);
}

Structure StructureFinder::find(uint64_t address, Level level) {
  const uint64_t capacity = capacity_bytes(address);
  Structure found{reinterpret_cast<std::byte*>(address)};
  if (capacity < sizeof(Header) || address % alignof(Header) != 0) fail_damaged(found.data);
  Header& header = found.header;
  std::memcpy(&header, found.data, sizeof header);
  if (header.mark != Header::kMark || header.kind > PrimitiveKind::Instance || header.input_count > kMaxPrimitives ||
      header.primitive_count > header.input_count || header.node_count == 0 || header.size_bytes() > capacity) {
    fail_damaged(found.data);
  }
  if (level != Level::Either && (header.kind == PrimitiveKind::Instance) != (level == Level::Top)) {
    throw BadStructure(level == Level::Top ? FaultKind::NotTopLevel : FaultKind::NotBottomLevel, address);
  }
  return found;
}

}  // namespace scoria::rays
