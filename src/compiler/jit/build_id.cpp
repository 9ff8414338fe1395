#include "compiler/jit/build_id.h"

#include <dlfcn.h>
#include <elf.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <optional>
#include <span>

#include "base/bits.h"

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

Hash128 size_and_time(const char* path) {
  struct stat status{};
  if (stat(path, &status) != 0) return {};
  const std::array<int64_t, 3> facts{status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
  return hash128(facts.data(), sizeof facts);
}

}  // namespace

Hash128 file_build_id(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return {};
  std::array<std::byte, kFirstPageBytes> page{};
  const bool was_read = read(file, page.data(), page.size()) > 0;
  close(file);
  const std::optional<Hash128> id = was_read ? find_in_first_page(page) : std::nullopt;
  return id ? *id : size_and_time(path.c_str());
}

Hash128 loaded_build_id(const void* address) {
  Dl_info info{};
  if (dladdr(address, &info) == 0) return {};
  const std::optional<Hash128> id =
      find_in_first_page({static_cast<const std::byte*>(info.dli_fbase), kFirstPageBytes});
  return id ? *id : size_and_time(info.dli_fname);
}

}  // namespace scoria::jit
