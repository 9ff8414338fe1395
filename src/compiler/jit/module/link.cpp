#include "compiler/jit/module/link.h"

#include <elf.h>

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "base/bits.h"
#include "compiler/jit/target/machine.h"

namespace scoria::jit {
namespace {

constexpr size_t kNotPlaced = SIZE_MAX;

class Linker {
 public:
  explicit Linker(std::string_view object) : object_(object) {
    const auto header = read<Elf64_Ehdr>(0, 0);
    for (size_t i = 0; i < header.e_shnum; ++i) sections_.push_back(read<Elf64_Shdr>(header.e_shoff, i));
    places_.resize(sections_.size(), kNotPlaced);
  }

  std::string link() {
    place_sections(SHF_ALLOC | SHF_EXECINSTR);
    place_sections(SHF_ALLOC);
    for (const Elf64_Shdr& section : sections_) {
      if (section.sh_type != SHT_RELA || places_.at(section.sh_info) == kNotPlaced) continue;
      for (size_t i = 0; i < section.sh_size / sizeof(Elf64_Rela); ++i) {
        relocate(section, read<Elf64_Rela>(section.sh_offset, i));
      }
    }
    return image_;
  }

 private:
  template <typename T>
  T read(size_t table_offset, size_t index) const {
    T entry{};
    object_.copy(reinterpret_cast<char*>(&entry), sizeof entry, table_offset + index * sizeof entry);
    return entry;
  }

  void place_sections(uint64_t flags) {
    for (size_t i = 0; i < sections_.size(); ++i) {
      const Elf64_Shdr& section = sections_[i];
      const uint64_t kind = section.sh_flags & (SHF_ALLOC | SHF_EXECINSTR | SHF_WRITE);
      if (section.sh_type != SHT_PROGBITS || kind != flags) continue;
      image_.resize(align_up(image_.size(), std::max<size_t>(section.sh_addralign, 1)));
      places_[i] = image_.size();
      image_ += object_.substr(section.sh_offset, section.sh_size);
    }
  }

  void relocate(const Elf64_Shdr& table, const Elf64_Rela& relocation) {
    const Elf64_Shdr& symbols = sections_.at(table.sh_link);
    const auto symbol = read<Elf64_Sym>(symbols.sh_offset, ELF64_R_SYM(relocation.r_info));
    if (symbol.st_shndx >= places_.size() || places_[symbol.st_shndx] == kNotPlaced) {
      const std::string_view name = object_.substr(sections_.at(symbols.sh_link).sh_offset + symbol.st_name);
      throw std::runtime_error("the machine code refers to " + std::string(name.substr(0, name.find('\0'))));
    }
    const uint32_t type = ELF64_R_TYPE(relocation.r_info);
    const size_t at = places_[table.sh_info] + relocation.r_offset;
    const auto distance = static_cast<int64_t>(places_[symbol.st_shndx] + symbol.st_value + relocation.r_addend - at);
    if (at > image_.size() || !target::apply_relocation(type, std::span(image_).subspan(at), distance)) {
      throw std::runtime_error("the machine code has a relocation of type " + std::to_string(type));
    }
  }

  std::string_view object_;
  std::vector<Elf64_Shdr> sections_;
  std::vector<size_t> places_;  // of each section in the image
  std::string image_;
};

}  // namespace

std::string link_object(std::string_view object) { return Linker(object).link(); }

}  // namespace scoria::jit
