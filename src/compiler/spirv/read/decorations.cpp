#include "compiler/spirv/read/decorations.h"

#include <algorithm>

#include "base/error.h"
#include "compiler/spirv/limits.h"

namespace scoria::spirv {
namespace {

uint64_t target_key(const Decoration& decoration) { return uint64_t{decoration.target} << 32 | decoration.member; }

}  // namespace

std::optional<uint32_t> DecorationSet::find(uint32_t kind) const {
  for (const Decoration& entry : entries_) {
    if (entry.kind == kind) return entry.value;
  }
  return std::nullopt;
}

void Decorations::add(Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpDecorate:
    case spv::OpDecorateId:
      entries_.push_back({instruction[OpDecorate::kTarget], kNoMember, instruction[OpDecorate::kDecoration],
                          instruction.word_or(OpDecorate::kValue, 0)});
      break;
    case spv::OpMemberDecorate:
    case kOpMemberDecorateId:
      entries_.push_back({instruction[OpMemberDecorate::kStructure], instruction[OpMemberDecorate::kMember],
                          instruction[OpMemberDecorate::kDecoration],
                          instruction.word_or(OpMemberDecorate::kValue, 0)});
      break;
    case spv::OpGroupDecorate:
    case spv::OpGroupMemberDecorate: group_uses_.push_back(instruction); break;
  }
}

void Decorations::finish() {
  sort();
  std::vector<Decoration> inherited;
  for (const Instruction use : group_uses_) {
    const bool of_members = use.opcode() == spv::OpGroupMemberDecorate;
    const DecorationSet group = of(use[OpGroupDecorate::kGroup]);
    for (Word target = OpGroupDecorate::kTargets; use.has(target); target = target + (of_members ? 2 : 1)) {
      for (const Decoration& entry : group.entries()) {
        inherited.push_back({use[target], of_members ? use[target + 1] : kNoMember, entry.kind, entry.value});
      }
      if (inherited.size() > kMaxDecorations) fail_unsupported("more than %u decorations", kMaxDecorations);
    }
  }
  if (inherited.empty()) return;
  entries_.insert(entries_.end(), inherited.begin(), inherited.end());
  sort();
}

// Repeats are dropped, so that a set is never longer than the number of kinds.
void Decorations::sort() {
  constexpr uint32_t kHighestKnownKind = 8191;
  std::erase_if(entries_, [](const Decoration& entry) { return entry.kind > kHighestKnownKind; });
  const auto order = [](const Decoration& entry) { return std::pair(target_key(entry), entry.kind); };
  std::ranges::sort(entries_, {}, order);
  entries_.erase(std::ranges::unique(entries_, {}, order).begin(), entries_.end());
}

DecorationSet Decorations::of(Id target, uint32_t member) const {
  const auto found = std::ranges::equal_range(entries_, target_key({target, member}), {}, target_key);
  return DecorationSet({found.begin(), found.end()});
}

}  // namespace scoria::spirv
