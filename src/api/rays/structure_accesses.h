#pragma once

#include <cstdint>
#include <vector>

#include "exec/executor.h"
#include "observe/checks/declarations.h"

namespace scoria::api {

// What a build or a copy of acceleration structures touches. That is known only as it runs.
class StructureAccesses {
 public:
  enum Use : uint8_t {
    kStructureRead,
    kStructureWrite,
    kScratch,
    kInput,
    kParameters,
    kSerialRead,
    kSerialWrite,
    kUses
  };

  // False without SCORIA_CHECK=hazards, and then nothing is kept.
  static bool are_wanted();

  void add(Use use, uint64_t address, uint64_t size_bytes);
  void add(Use use, const void* first, uint64_t size_bytes) { add(use, reinterpret_cast<uint64_t>(first), size_bytes); }
  void note(exec::Executor& executor, observe::Stages stages) const;

 private:
  std::vector<observe::ByteRange> bytes_[kUses];
};

}  // namespace scoria::api
