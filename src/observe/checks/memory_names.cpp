#include "observe/checks/memory_names.h"

#include <algorithm>
#include <map>
#include <mutex>

#include "base/escape.h"
#include "base/settings.h"
#include "base/text.h"
#include "runtime/allocations.h"

namespace scoria::observe {
namespace {

constexpr size_t kMaxShownAliases = 3;

struct BoundMemory {
  uint64_t serial;
  const char* kind;
  DebugName name;
  runtime::AddressRange range;
};

struct Registry {
  std::mutex mutex;
  std::multimap<const MemoryName*, BoundMemory> bound;
  uint64_t next_serial = 0;
};

// Never destroyed: the host may destroy its objects as it exits.
Registry& registry() {
  static auto* const instance = new Registry();
  return *instance;
}

}  // namespace

MemoryName::~MemoryName() {
  if (!is_bound_) return;
  const std::lock_guard lock(registry().mutex);
  registry().bound.erase(this);
}

void MemoryName::bind(const char* kind, const DebugName& name, const void* memory, uint64_t size_bytes) {
  if (!settings().has_findings()) return;
  const std::lock_guard lock(registry().mutex);
  registry().bound.emplace(
      this,
      BoundMemory{registry().next_serial++, kind, name.share(), {reinterpret_cast<uint64_t>(memory), size_bytes}});
  is_bound_ = true;
}

MemoryDescription describe_memory(uint64_t address) {
  std::vector<BoundMemory> owners;
  {
    const std::lock_guard lock(registry().mutex);
    for (const auto& [member, bound] : registry().bound) {
      if (bound.range.contains(address)) owners.push_back(bound);
    }
  }
  if (owners.empty()) return {format_text("memory at address 0x%lx", address)};
  std::ranges::sort(owners, {}, &BoundMemory::serial);
  MemoryDescription description;
  for (const BoundMemory& owner : owners) {
    const std::string& name = description.names.emplace_back(owner.name.get());
    if (description.names.size() > kMaxShownAliases) continue;
    if (!description.text.empty()) description.text += ", which is also ";
    description.text += name.empty() ? format_text("an unnamed %s of %lu bytes", owner.kind, owner.range.size_bytes)
                                     : owner.kind + (" " + quoted_text(name));
    description.text += format_text(" at offset %lu", address - owner.range.begin);
  }
  return description;
}

}  // namespace scoria::observe
