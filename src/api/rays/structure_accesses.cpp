#include "api/rays/structure_accesses.h"

#include "base/settings.h"

namespace scoria::api {
namespace {

constexpr observe::Accesses kRead = VK_ACCESS_2_ACCELERATION_STRUCTURE_READ_BIT_KHR;
constexpr observe::Accesses kWrite = VK_ACCESS_2_ACCELERATION_STRUCTURE_WRITE_BIT_KHR;

// By Use, without their stages.
constexpr observe::AccessType kTypes[] = {
    {"read of an acceleration structure", 0, kRead},
    {"write of an acceleration structure", 0, kWrite, true},
    {"write of scratch memory", 0, kWrite, true},
    {"read of geometry", 0, VK_ACCESS_2_SHADER_STORAGE_READ_BIT},
    {"read of parameters", 0, VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT},
    {"read", 0, VK_ACCESS_2_TRANSFER_READ_BIT},
    {"write", 0, VK_ACCESS_2_TRANSFER_WRITE_BIT, true},
};

}  // namespace

bool StructureAccesses::are_wanted() { return settings().check_hazards; }

void StructureAccesses::add(Use use, uint64_t address, uint64_t size_bytes) {
  if (are_wanted() && address != 0 && size_bytes != 0) bytes_[use].push_back({address, address + size_bytes});
}

void StructureAccesses::note(exec::Executor& executor, observe::Stages stages) const {
  for (uint32_t use = 0; use < kUses; ++use) {
    if (bytes_[use].empty()) continue;
    observe::DeclaredAccess access{kTypes[use], bytes_[use]};
    access.type.stages = stages;
    executor.note_access(access);
  }
}

}  // namespace scoria::api
