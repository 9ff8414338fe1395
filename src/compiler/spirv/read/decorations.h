#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "compiler/spirv/read/instruction.h"

namespace scoria::spirv {

inline constexpr uint32_t kNoMember = ~0U;

struct Decoration {
  Id target = 0;
  uint32_t member = kNoMember;
  uint32_t kind = 0;
  uint32_t value = 0;  // the first operand, if any
};

// The decorations of one id, or of one member of a structure.
class DecorationSet {
 public:
  explicit DecorationSet(std::span<const Decoration> entries) : entries_(entries) {}

  std::optional<uint32_t> find(uint32_t kind) const;
  bool has(uint32_t kind) const { return find(kind).has_value(); }
  std::span<const Decoration> entries() const { return entries_; }

 private:
  std::span<const Decoration> entries_;
};

class Decorations {
 public:
  // Ignores instructions that decorate nothing.
  void add(Instruction instruction);
  // Call once, after the last add.
  void finish();

  DecorationSet of(Id target, uint32_t member = kNoMember) const;

 private:
  void sort();

  std::vector<Decoration> entries_;
  std::vector<Instruction> group_uses_;
};

}  // namespace scoria::spirv
