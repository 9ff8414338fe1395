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

  // operands.h names the words.
  uint32_t operator[](Word word) const {
    if (!has(word)) fail_short();
    return words_[static_cast<uint32_t>(word)];
  }
  bool has(Word word) const { return static_cast<uint32_t>(word) < size(); }
  uint32_t word_or(Word word, uint32_t absent) const { return has(word) ? (*this)[word] : absent; }
  // That word and all after it. The list may be empty.
  std::span<const uint32_t> from(Word word) const {
    const auto first = static_cast<uint32_t>(word);
    if (first > size()) fail_short();
    return {words_ + first, size() - first};
  }
  std::string_view text(Word word) const;

  Id result_type() const { return (*this)[ValueOp::kResultType]; }
  Id result() const { return (*this)[ValueOp::kResult]; }

 private:
  [[noreturn]] void fail_short() const;

  const uint32_t* words_;
};

// With its terminating zero.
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

// Throws Error: the module breaks a rule of SPIR-V.
[[noreturn]] void fail_rule(const char* reason);

inline void require(bool rule_holds, const char* reason) {
  if (!rule_holds) fail_rule(reason);
}

}  // namespace scoria::spirv
