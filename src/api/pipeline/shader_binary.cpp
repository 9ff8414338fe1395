#include "api/pipeline/shader_binary.h"

#include <cstdint>
#include <cstring>

#include "base/error.h"
#include "base/hash.h"

namespace scoria::api {
namespace {

// Seeds the checksum. Change it whenever the layout changes.
constexpr Hash128 kFormat{0x5C0A1A5AADE20001, 1};

[[noreturn]] void fail_incompatible() {
  fail(VK_INCOMPATIBLE_SHADER_BINARY_EXT, "the shader binary is damaged, or comes from another driver");
}

// An array is its size in bytes, then its elements.
template <typename Array>
void write_array(const Array& elements, std::vector<std::byte>& binary) {
  const std::span<const std::byte> bytes = std::as_bytes(std::span(elements));
  const uint64_t size_bytes = bytes.size();
  const size_t start = binary.size();
  binary.resize(start + sizeof(size_bytes) + size_bytes);
  std::memcpy(&binary[start], &size_bytes, sizeof(size_bytes));
  if (size_bytes != 0) std::memcpy(&binary[start + sizeof(size_bytes)], bytes.data(), size_bytes);
}

template <typename Array>
Array read_array(std::span<const std::byte>& rest) {
  using Element = typename Array::value_type;
  uint64_t size_bytes = 0;
  if (rest.size() < sizeof(size_bytes)) fail_incompatible();
  std::memcpy(&size_bytes, rest.data(), sizeof(size_bytes));
  rest = rest.subspan(sizeof(size_bytes));
  if (size_bytes > rest.size() || size_bytes % sizeof(Element) != 0) fail_incompatible();
  Array elements(size_bytes / sizeof(Element), Element{});
  if (size_bytes != 0) std::memcpy(elements.data(), rest.data(), size_bytes);
  rest = rest.subspan(size_bytes);
  return elements;
}

}  // namespace

std::vector<std::byte> write_shader_binary(const ShaderSource& source) {
  std::vector<std::byte> binary(sizeof(Hash128));
  write_array(source.module->words(), binary);
  write_array(source.entry_point, binary);
  write_array(source.constant_entries, binary);
  write_array(source.constant_data, binary);
  if (!source.heap_mappings.empty()) write_array(source.heap_mappings, binary);
  const Hash128 checksum = hash128(&binary[sizeof(Hash128)], binary.size() - sizeof(Hash128), kFormat);
  std::memcpy(binary.data(), &checksum, sizeof(checksum));
  return binary;
}

ShaderSource read_shader_binary(std::span<const std::byte> binary) {
  if (binary.size() < sizeof(Hash128)) fail_incompatible();
  std::span<const std::byte> rest = binary.subspan(sizeof(Hash128));
  const Hash128 checksum = hash128(rest.data(), rest.size(), kFormat);
  if (std::memcmp(binary.data(), &checksum, sizeof(checksum)) != 0) fail_incompatible();

  ShaderSource source;
  const auto words = read_array<std::vector<uint32_t>>(rest);
  source.module = std::make_shared<const spirv::Module>(words.data(), words.size() * sizeof(uint32_t));
  source.entry_point = read_array<std::string>(rest);
  source.constant_entries = read_array<std::vector<VkSpecializationMapEntry>>(rest);
  source.constant_data = read_array<std::vector<std::byte>>(rest);
  if (!rest.empty()) source.heap_mappings = read_array<std::vector<spirv::HeapMapping>>(rest);
  return source;
}

}  // namespace scoria::api
