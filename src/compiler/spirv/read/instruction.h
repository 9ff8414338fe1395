#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "compiler/spirv/read/grammar.h"

namespace scoria::spirv {

// A view of one instruction whose length has been checked against its module. Reading past its end throws Error.
class Instruction {
 public:
  explicit Instruction(const uint32_t* words) : words_(words) {}

  uint32_t opcode() const { return words_[0] & spv::OpCodeMask; }
  uint32_t size() const { return words_[0] >> spv::WordCountShift; }
  const uint32_t* data() const { return words_; }

  // Word 0 holds the opcode, as the specification counts them.
  uint32_t operator[](uint32_t word) const {
    if (word >= size()) fail_short();
    return words_[word];
  }
  uint32_t word_or(uint32_t word, uint32_t absent) const { return word < size() ? words_[word] : absent; }
  std::span<const uint32_t> from(uint32_t word) const {
    if (word > size()) fail_short();
    return {words_ + word, size() - word};
  }
  std::string_view text(uint32_t word) const;

  Id result_type() const { return (*this)[1]; }
  Id result() const { return (*this)[2]; }

 private:
  [[noreturn]] void fail_short() const;

  const uint32_t* words_;
};

constexpr uint32_t words_of_text(std::string_view text) { return static_cast<uint32_t>(text.size() / 4 + 1); }

// The instructions between two addresses, for a range-based loop.
class InstructionRange {
 public:
  struct Iterator {
    const uint32_t* words;

    Instruction operator*() const { return Instruction(words); }
    Iterator& operator++() {
      words += Instruction(words).size();
      return *this;
    }
    bool operator==(const Iterator&) const = default;
  };

  InstructionRange(const uint32_t* first, const uint32_t* end) : first_(first), end_(end) {}
  Iterator begin() const { return {first_}; }
  Iterator end() const { return {end_}; }

 private:
  const uint32_t* first_;
  const uint32_t* end_;
};

// Throws Error with that reason unless the module keeps the rule.
[[noreturn]] void fail_rule(const char* reason);
inline void require(bool rule_holds, const char* reason) {
  if (!rule_holds) fail_rule(reason);
}

// The words of OpExtInst.
inline constexpr uint32_t kExtendedOpcode = 4;
inline constexpr uint32_t kExtendedOperands = 5;

}  // namespace scoria::spirv
