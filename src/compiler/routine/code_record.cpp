#include "compiler/routine/code_record.h"

#include <algorithm>
#include <cstring>

#include "compiler/jit/compiler.h"

namespace scoria::routine {
namespace {

struct Header {
  Hash128 key;
  Hash128 checksum;
  uint64_t code_bytes = 0;
};

// It covers the identity too, so another build's records look damaged.
Hash128 checksum_of(const CodeRecord& record) {
  return hash128(record.code.data(), record.code.size(), hash128(&record.key, sizeof record.key, jit::identity()));
}

}  // namespace

size_t CodeRecord::size_bytes() const { return sizeof(Header) + code.size(); }

void CodeRecord::write(std::span<std::byte> to) const {
  const Header header{key, checksum_of(*this), code.size()};
  std::memcpy(to.data(), &header, sizeof header);
  std::ranges::copy(code, to.begin() + sizeof header);
}

std::optional<CodeRecord> CodeRecord::read(std::span<const std::byte> from) {
  Header header;
  if (from.size() < sizeof header) return std::nullopt;
  std::memcpy(&header, from.data(), sizeof header);
  if (header.code_bytes > from.size() - sizeof header) return std::nullopt;
  const CodeRecord record{header.key, from.subspan(sizeof header, header.code_bytes)};
  return checksum_of(record) == header.checksum ? std::optional(record) : std::nullopt;
}

}  // namespace scoria::routine
