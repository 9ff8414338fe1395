#include "compiler/jit/target/x86/quick/assembler.h"

#include <algorithm>
#include <cstring>
#include <span>

namespace scoria::jit::quick {
namespace {

constexpr uint32_t kJumpBytes = 5;

uint32_t low_bits(Physical reg) { return reg & 7U; }
uint32_t high_bit(Physical reg) { return reg < kPhysicalCount ? reg >> 3 & 1U : 0; }
uint32_t number(Physical reg) { return reg < kPhysicalCount ? reg & 15U : 0; }

}  // namespace

Assembler::Assembler(const Listing& listing) : constants_(listing.constants), labels_(listing.labels.size()) {}

void Assembler::word(uint32_t value) {
  for (uint32_t shift = 0; shift < 32; shift += 8) byte(value >> shift);
}

void Assembler::bytes(std::initializer_list<uint8_t> encoded) {
  section_->ends_in_jump = false;
  section_->bytes.insert(section_->bytes.end(), encoded);
}

void Assembler::refer(uint32_t target, bool is_label, uint8_t bytes_after) {
  section_->references.push_back({static_cast<uint32_t>(section_->bytes.size()), target, is_label, bytes_after});
  word(0);
}

void Assembler::prefixes(Opcode opcode, const Fields& fields) {
  const uint32_t rxb =
      high_bit(fields[kReg]) << 2 | high_bit(fields[kIndex]) << 1 | high_bit(fields[kRm]) | high_bit(fields[kBase]);
  const uint32_t wide = opcode.has(kWide) ? 1 : 0;
  const auto prefix = static_cast<uint32_t>(opcode.prefix);
  if (!opcode.has(kVex)) {
    constexpr uint8_t kPrefixBytes[] = {0, 0x66, 0xF3, 0xF2};
    if (prefix != 0) byte(kPrefixBytes[prefix]);
    if (rxb != 0 || wide != 0 || opcode.has(kByteRegister)) byte(0x40 | wide << 3 | rxb);
    if (opcode.map == OpcodeMap::X0F) byte(0x0F);
    return;
  }
  const uint32_t last = (~number(fields[kVvvv]) & 15) << 3 | (opcode.has(kYmm) ? 4 : 0) | prefix;
  if (opcode.map == OpcodeMap::X0F && (rxb & 3) == 0 && wide == 0) {
    byte(0xC5);
    byte((~rxb & 4) << 5 | last);
  } else {
    byte(0xC4);
    byte((~rxb & 7) << 5 | static_cast<uint32_t>(opcode.map));
    byte(wide << 7 | last);
  }
}

void Assembler::address(uint32_t reg_bits, const Fields& fields, int32_t displacement, uint8_t bytes_after) {
  // In ModRM and SIB, these two numbers also mean "a SIB byte follows" or "no index", and "no base".
  constexpr uint32_t kSib = kRsp;
  constexpr uint32_t kRelative = kRbp;
  if (fields[kBase] == kConstantsBase) {
    byte(reg_bits | kRelative);
    return refer(displacement, false, bytes_after);
  }
  const uint32_t base = low_bits(fields[kBase]);
  const bool has_index = fields[kIndex] != kNoPhysical;
  const bool is_short = displacement == static_cast<int8_t>(displacement);
  const uint32_t mode = displacement == 0 && base != kRelative ? 0 : is_short ? 1 : 2;
  byte(mode << 6 | reg_bits | (has_index ? kSib : base));
  if (has_index || base == kSib) byte((has_index ? low_bits(fields[kIndex]) : kSib) << 3 | base);
  if (mode == 1) byte(displacement);
  if (mode == 2) word(displacement);
}

void Assembler::encode(Opcode opcode, const Fields& fields, int32_t displacement, int64_t immediate) {
  section_->ends_in_jump = false;
  prefixes(opcode, fields);
  byte(opcode.byte);
  const uint32_t reg_bits = (fields[kReg] != kNoPhysical ? low_bits(fields[kReg]) : opcode.extension) << 3;
  const uint8_t immediate_bytes = opcode.has(kImmediate32) ? 4 : opcode.has(kImmediate8) ? 1 : 0;
  if (fields[kRm] != kNoPhysical) {
    byte(0xC0 | reg_bits | low_bits(fields[kRm]));
  } else {
    address(reg_bits, fields, displacement, immediate_bytes);
  }
  if (immediate_bytes == 1) byte(static_cast<uint32_t>(immediate) | number(fields[kSelector]) << 4);
  if (immediate_bytes == 4) word(static_cast<uint32_t>(immediate));
}

void Assembler::with_register(Opcode opcode, Physical reg, Physical rm, int32_t immediate) {
  encode(opcode, {reg, kNoPhysical, rm, kNoPhysical, kNoPhysical, kNoPhysical}, 0, immediate);
}

void Assembler::with_memory(Opcode opcode, Physical reg, Physical base, int32_t displacement) {
  encode(opcode, {reg, kNoPhysical, kNoPhysical, base, kNoPhysical, kNoPhysical}, displacement, 0);
}

void Assembler::move(Physical to, Physical from) {
  with_register(to < kFirstYmm ? x86::kMov.wide() : x86::kVmovups, to, from);
}

void Assembler::load(Physical to, Physical base, int32_t displacement, uint32_t size_bytes) {
  const Opcode vector = size_bytes == kVectorBytes ? x86::kVmovups : x86::kVbroadcastss;
  with_memory(to < kFirstYmm ? x86::kMov.wide(size_bytes == 8) : vector, to, base, displacement);
}

void Assembler::store(Physical from, Physical base, int32_t displacement, uint32_t size_bytes) {
  const Opcode vector = size_bytes == kVectorBytes ? x86::kVmovupsStore : x86::kVmovdStore;
  with_memory(from < kFirstYmm ? x86::kMovStore.wide(size_bytes == 8) : vector, from, base, displacement);
}

void Assembler::constant(Physical to, uint64_t bits) {
  section_->ends_in_jump = false;
  const bool is_wide = bits > UINT32_MAX;
  if (is_wide || high_bit(to) != 0) byte((is_wide ? 0x48 : 0x40) | high_bit(to));
  byte(0xB8 | low_bits(to));
  word(static_cast<uint32_t>(bits));
  if (is_wide) word(static_cast<uint32_t>(bits >> 32));
}

void Assembler::bind(Label label, bool is_cold) {
  section_ = is_cold ? &cold_ : &hot_;
  if (section_->ends_in_jump && section_->references.back().target == label) {
    section_->references.pop_back();
    section_->bytes.resize(section_->bytes.size() - kJumpBytes);
  }
  section_->ends_in_jump = false;
  labels_[label] = {is_cold, static_cast<uint32_t>(section_->bytes.size())};
}

void Assembler::jump(Label to) {
  bytes({0xE9});
  refer(to, true, 0);
  section_->ends_in_jump = true;
}

void Assembler::branch(Condition condition, Label to) {
  bytes({0x0F, static_cast<uint8_t>(0x80 | static_cast<uint8_t>(condition))});
  refer(to, true, 0);
}

void Assembler::call(Label to) {
  bytes({0xE8});
  refer(to, true, 0);
}

uint32_t Assembler::start_of(bool is_cold) const {
  return static_cast<uint32_t>(constants_.size() * kVectorBytes + (is_cold ? hot_.bytes.size() : 0));
}

uint32_t Assembler::offset_of(Label label) const { return start_of(labels_[label].is_cold) + labels_[label].offset; }

std::vector<std::byte> Assembler::link() const {
  std::vector<std::byte> image(start_of(true) + cold_.bytes.size());
  std::ranges::copy(std::as_bytes(std::span(constants_)), image.begin());
  for (const Section* section : {&hot_, &cold_}) {
    const uint32_t start = start_of(section == &cold_);
    std::ranges::copy(std::as_bytes(std::span(section->bytes)), image.begin() + start);
    for (const Reference& reference : section->references) {
      const uint32_t target = reference.is_label ? offset_of(reference.target) : reference.target;
      const uint32_t distance = target - (start + reference.at + 4 + reference.bytes_after);
      std::memcpy(&image[start + reference.at], &distance, sizeof distance);
    }
  }
  return image;
}

}  // namespace scoria::jit::quick
