#include "compiler/spirv/translate/matrix/liveness.h"

#include <unordered_set>
#include <vector>

namespace scoria::spirv {

Liveness::Liveness(const Binary& binary) : binary_(binary) {
  for (const Block& block : binary.blocks()) blocks_.emplace(block.label, &block);
}

bool Liveness::may_be_used_after(CodePlace place, const Block& definition, std::span<const CodePlace> uses) {
  std::unordered_set<const Block*> users;
  for (const CodePlace& use : uses) {
    if (--steps_left_ < 0 || (use.block == place.block && use.site > place.site)) return true;
    users.insert(use.block);
  }
  std::unordered_set<const Block*> seen{&definition};
  for (std::vector<const Block*> pending{place.block}; !pending.empty();) {
    const Instruction branch = binary_.at(pending.back()->terminator);
    pending.pop_back();
    // A literal that equals a label only adds a path.
    for (const uint32_t word : branch.from(Word{1})) {
      if (--steps_left_ < 0) return true;
      const auto target = blocks_.find(word);
      if (target == blocks_.end() || !seen.insert(target->second).second) continue;
      if (users.contains(target->second)) return true;
      pending.push_back(target->second);
    }
  }
  return false;
}

}  // namespace scoria::spirv
