#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <vector>

#include "compiler/jit/target/x86/quick/listing.h"

namespace scoria::jit::quick {

// A register of the machine: 0 to 15 are the general ones, and 16 to 31 are ymm0 to ymm15.
using Physical = uint8_t;
inline constexpr Physical kRax = 0;
inline constexpr Physical kRbx = 3;
inline constexpr Physical kRsp = 4;
inline constexpr Physical kRbp = 5;
inline constexpr Physical kRsi = 6;
inline constexpr Physical kRdi = 7;
inline constexpr Physical kFirstYmm = 16;
inline constexpr Physical kPhysicalCount = 32;
inline constexpr Physical kConstantsBase = 32;
inline constexpr Physical kNoPhysical = 255;

// What the registers below kFirstVirtual are.
inline constexpr std::array<Physical, kFirstVirtual> kFixed = {kNoPhysical, kRsp, kRbx, kRbp, kRax, kConstantsBase};

// By Field.
using Fields = std::array<Physical, kFieldCount>;

// Encodes instructions, and lays out the image: the constants, the hot code, the cold code.
class Assembler {
 public:
  explicit Assembler(const Listing& listing);

  void encode(Opcode opcode, const Fields& fields, int32_t displacement, int64_t immediate);
  void with_register(Opcode opcode, Physical reg, Physical rm, int32_t immediate = 0);
  void with_memory(Opcode opcode, Physical reg, Physical base, int32_t displacement);
  void bytes(std::initializer_list<uint8_t> encoded);

  // These leave the flags alone. A vector of 4 bytes is loaded into all lanes.
  void move(Physical to, Physical from);
  void load(Physical to, Physical base, int32_t displacement, uint32_t size_bytes);
  void store(Physical from, Physical base, int32_t displacement, uint32_t size_bytes);
  void constant(Physical to, uint64_t bits);

  // What follows goes to the hot code or the cold. Control never falls into a label: a jump to the next is dropped.
  void bind(Label label, bool is_cold);
  void jump(Label to);
  void branch(Condition condition, Label to);
  void call(Label to);

  std::vector<std::byte> link() const;
  // In the image, once all code is there.
  uint32_t offset_of(Label label) const;

 private:
  // 32 bits that will hold the distance from the end of their instruction to a label or a constant.
  struct Reference {
    uint32_t at;
    uint32_t target;
    bool is_label;
    uint8_t bytes_after;
  };
  struct Section {
    std::vector<uint8_t> bytes;
    std::vector<Reference> references;
    bool ends_in_jump = false;
  };
  struct Place {
    bool is_cold = false;
    uint32_t offset = 0;
  };

  void byte(uint32_t value) { section_->bytes.push_back(static_cast<uint8_t>(value)); }
  void word(uint32_t value);
  void refer(uint32_t target, bool is_label, uint8_t bytes_after);
  void prefixes(Opcode opcode, const Fields& fields);
  void address(uint32_t reg_bits, const Fields& fields, int32_t displacement, uint8_t bytes_after);
  uint32_t start_of(bool is_cold) const;

  const std::vector<VectorBits>& constants_;
  Section hot_;
  Section cold_;
  Section* section_ = &hot_;
  std::vector<Place> labels_;
};

}  // namespace scoria::jit::quick
