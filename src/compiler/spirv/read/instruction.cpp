#include "compiler/spirv/read/instruction.h"

#include <cstring>

#include "base/error.h"

namespace scoria::spirv {

std::string_view Instruction::text(uint32_t word) const {
  const std::span<const uint32_t> rest = from(word);
  const auto* characters = reinterpret_cast<const char*>(rest.data());
  const size_t length = strnlen(characters, rest.size_bytes());
  require(length < rest.size_bytes(), "a string has no end");
  return {characters, length};
}

void Instruction::fail_short() const { fail_invalid("an instruction with opcode %u lacks operands", opcode()); }

void fail_rule(const char* reason) { fail_invalid("%s", reason); }

}  // namespace scoria::spirv
