#include "compiler/jit/build_id.h"

#include <elf.h>

#include <array>
#include <cstring>
#include <optional>
#include <span>

#include "base/bits.h"
#include "platform/os/file.h"
#include "platform/os/library.h"

namespace scoria::jit {
namespace {

// Linkers put the notes right after the program headers.
constexpr size_t kFirstPageBytes = 4096;

using Bytes = std::span<const std::byte>;

// Zeros past the end.
template <typename T>
T read_at(Bytes bytes, uint64_t offset) {
  T value{};
  if (offset <= bytes.size() && sizeof value <= bytes.size() - offset) {
    std::memcpy(&value, bytes.data() + offset, sizeof value);
  }
  return value;
}

std::optional<Hash128> find_in_notes(Bytes notes) {
  for (uint64_t at = 0; at < notes.size();) {
    const auto note = read_at<Elf64_Nhdr>(notes, at);
    const uint64_t content = at + sizeof note + align_up<uint64_t>(note.n_namesz, 4);
    at = content + align_up<uint64_t>(note.n_descsz, 4);
    if (note.n_type == NT_GNU_BUILD_ID && at <= notes.size()) return hash128(notes.data() + content, note.n_descsz);
  }
  return std::nullopt;
}

std::optional<Hash128> find_in_first_page(Bytes page) {
  const auto header = read_at<Elf64_Ehdr>(page, 0);
  for (uint32_t i = 0; i < header.e_phnum; ++i) {
    const auto segment = read_at<Elf64_Phdr>(page, header.e_phoff + i * sizeof(Elf64_Phdr));
    if (segment.p_type != PT_NOTE || segment.p_offset > page.size()) continue;
    const Bytes rest = page.subspan(segment.p_offset);
    if (const auto id = find_in_notes(rest.first(std::min<size_t>(rest.size(), segment.p_filesz)))) return id;
  }
  return std::nullopt;
}

Hash128 size_and_time(const std::string& path) {
  const std::optional<os::FileStatus> status = os::file_status(path);
  if (!status) return {};
  const std::array facts{status->size_bytes, static_cast<uint64_t>(status->modified_ns)};
  return hash128(facts.data(), sizeof facts);
}

}  // namespace

Hash128 file_build_id(const std::string& path) {
  const os::File file = os::File::open_to_read(path);
  if (!file) return {};
  std::array<std::byte, kFirstPageBytes> page{};
  const std::optional<Hash128> id = file.read(page) ? find_in_first_page(page) : std::nullopt;
  return id ? *id : size_and_time(path);
}

Hash128 loaded_build_id(const void* address) {
  const std::optional<os::LoadedFile> file = os::loaded_file_at(address);
  if (!file) return {};
  const std::optional<Hash128> id = find_in_first_page({file->start, kFirstPageBytes});
  return id ? *id : size_and_time(file->path);
}

}  // namespace scoria::jit
