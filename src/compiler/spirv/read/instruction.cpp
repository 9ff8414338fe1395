#include "compiler/spirv/read/instruction.h"

#include <cstring>

#include "base/error.h"
#include "compiler/spirv/read/grammar_names.h"

namespace scoria::spirv {

std::string_view Instruction::text(Word word) const {
  const std::span<const uint32_t> rest = from(word);
  const auto* characters = reinterpret_cast<const char*>(rest.data());
  const size_t length = strnlen(characters, rest.size_bytes());
  require(length < rest.size_bytes(), "a string has no end");
  return {characters, length};
}

void Instruction::fail_short() const { fail_invalid("%s lacks operands", opcode_name(opcode()).c_str()); }

void fail_rule(const char* reason) { fail_invalid("%s", reason); }

}  // namespace scoria::spirv
