// The x86-64 instructions that quick code uses, by how they are encoded. All are in x86-64-v3, and the vector ones work
// on 256 bits unless said.

#pragma once

#include <cstdint>

namespace scoria::jit::quick {

// Both are numbered as in a VEX prefix.
enum class Prefix : uint8_t { None, X66, XF3, XF2 };
enum class OpcodeMap : uint8_t { OneByte, X0F, X0F38, X0F3A };

enum Trait : uint16_t {
  kVex = 1 << 0,
  kYmm = 1 << 1,   // VEX.L
  kWide = 1 << 2,  // REX.W or VEX.W
  kImmediate8 = 1 << 3,
  kImmediate32 = 1 << 4,
  kResultInVvvv = 1 << 5,  // without either, a result is in ModRM.reg
  kResultInRm = 1 << 6,
  kCommutative = 1 << 7,   // in VEX.vvvv and ModRM.rm
  kRegisterOnly = 1 << 8,  // ModRM.rm cannot be memory
  kByteRegister = 1 << 9,  // needs a REX prefix to name the low byte of any register
};

struct Opcode {
  Prefix prefix = Prefix::None;
  OpcodeMap map = OpcodeMap::OneByte;
  uint8_t byte = 0;
  uint8_t extension = 0;  // ModRM.reg, where that holds no register
  uint16_t traits = 0;

  constexpr bool has(Trait trait) const { return (traits & trait) != 0; }
  constexpr Opcode with(uint16_t more) const { return {prefix, map, byte, extension, uint16_t(traits | more)}; }
  constexpr Opcode wide(bool is_wide = true) const { return with(is_wide ? kWide : 0); }
  constexpr Opcode xmm() const { return {prefix, map, byte, extension, uint16_t(traits & ~kYmm)}; }
};

// Numbered as in the instructions. The low bit negates.
enum class Condition : uint8_t {
  Below = 0x2,
  Equal = 0x4,
  NotEqual = 0x5,
  BelowOrEqual = 0x6,
  Above = 0x7,
  Negative = 0x8,
  Less = 0xC,
  LessOrEqual = 0xE,
  Greater = 0xF,
};

constexpr Condition negate(Condition condition) { return Condition{uint8_t(static_cast<uint8_t>(condition) ^ 1)}; }

namespace x86 {

using enum Prefix;
using enum OpcodeMap;

constexpr Opcode plain(uint8_t byte, uint16_t traits = 0) { return {None, OneByte, byte, 0, traits}; }
constexpr Opcode group(uint8_t byte, uint8_t extension, uint16_t traits) {
  return {None, OneByte, byte, extension, uint16_t(traits | kResultInRm)};
}
constexpr Opcode avx(Prefix prefix, OpcodeMap map, uint8_t byte, uint16_t traits = 0, uint8_t extension = 0) {
  return {prefix, map, byte, extension, uint16_t(traits | kVex | kYmm)};
}
constexpr Opcode cmov(Condition condition) { return {None, X0F, uint8_t(0x40 | static_cast<uint8_t>(condition))}; }

// General registers, of 32 bits unless made wide().
inline constexpr Opcode kMov = plain(0x8B);
inline constexpr Opcode kMovStore = plain(0x89);
inline constexpr Opcode kMovStore8 = plain(0x88, kByteRegister);
inline constexpr Opcode kMovStore16 = {X66, OneByte, 0x89};
inline constexpr Opcode kMovImmediate = group(0xC7, 0, kImmediate32);
inline constexpr Opcode kMovzx8 = {None, X0F, 0xB6};
inline constexpr Opcode kMovzx16 = {None, X0F, 0xB7};
inline constexpr Opcode kMovsxd = plain(0x63, kWide);
inline constexpr Opcode kLea = plain(0x8D);
inline constexpr Opcode kOr = plain(0x0B);
inline constexpr Opcode kAnd = plain(0x23);
inline constexpr Opcode kSub = plain(0x2B);
inline constexpr Opcode kXor = plain(0x33);
inline constexpr Opcode kCmp = plain(0x3B);
inline constexpr Opcode kImul = {None, X0F, 0xAF};
inline constexpr Opcode kOrImmediate = group(0x81, 1, kImmediate32);
inline constexpr Opcode kAndImmediate = group(0x81, 4, kImmediate32);
inline constexpr Opcode kSubImmediate = group(0x81, 5, kImmediate32);
inline constexpr Opcode kXorImmediate = group(0x81, 6, kImmediate32);
inline constexpr Opcode kCmpImmediate = group(0x81, 7, kImmediate32);
inline constexpr Opcode kImulImmediate = plain(0x69, kImmediate32);
inline constexpr Opcode kShlImmediate = group(0xC1, 4, kImmediate8);
inline constexpr Opcode kShrImmediate = group(0xC1, 5, kImmediate8);
inline constexpr Opcode kSarImmediate = group(0xC1, 7, kImmediate8);
inline constexpr Opcode kShlx = avx(X66, X0F38, 0xF7).xmm();
inline constexpr Opcode kShrx = avx(XF2, X0F38, 0xF7).xmm();
inline constexpr Opcode kSarx = avx(XF3, X0F38, 0xF7).xmm();
inline constexpr Opcode kPopcnt = {XF3, X0F, 0xB8};
inline constexpr Opcode kTzcnt = {XF3, X0F, 0xBC};
inline constexpr Opcode kLzcnt = {XF3, X0F, 0xBD};
inline constexpr Opcode kCallIndirect = group(0xFF, 2, 0);
inline constexpr Opcode kJmpIndirect = group(0xFF, 4, 0);

// Moving vectors and their elements.
inline constexpr Opcode kVmovups = avx(None, X0F, 0x10);
inline constexpr Opcode kVmovupsStore = avx(None, X0F, 0x11);
inline constexpr Opcode kVmovd = avx(X66, X0F, 0x6E).xmm();
inline constexpr Opcode kVmovdStore = avx(X66, X0F, 0x7E, kResultInRm).xmm();
inline constexpr Opcode kVmovq = avx(XF3, X0F, 0x7E).xmm();
inline constexpr Opcode kVmovhps = avx(None, X0F, 0x16).xmm();
inline constexpr Opcode kVbroadcastss = avx(X66, X0F38, 0x18);
inline constexpr Opcode kVpbroadcastq = avx(X66, X0F38, 0x59);
inline constexpr Opcode kVinsertps = avx(X66, X0F3A, 0x21, kImmediate8).xmm();
inline constexpr Opcode kVpinsrb = avx(X66, X0F3A, 0x20, kImmediate8).xmm();
inline constexpr Opcode kVpinsrw = avx(X66, X0F, 0xC4, kImmediate8).xmm();
inline constexpr Opcode kVpextrb = avx(X66, X0F3A, 0x14, kImmediate8).xmm();
inline constexpr Opcode kVpextrw = avx(X66, X0F3A, 0x15, kImmediate8).xmm();
inline constexpr Opcode kVextractps = avx(X66, X0F3A, 0x17, kImmediate8).xmm();
inline constexpr Opcode kVinsertf128 = avx(X66, X0F3A, 0x18, kImmediate8);
inline constexpr Opcode kVextractf128 = avx(X66, X0F3A, 0x19, kImmediate8 | kResultInRm);
inline constexpr Opcode kVpmovzxbd = avx(X66, X0F38, 0x31);
inline constexpr Opcode kVpmovzxwd = avx(X66, X0F38, 0x33);
inline constexpr Opcode kVpmovzxdq = avx(X66, X0F38, 0x35);
inline constexpr Opcode kVpackusdw = avx(X66, X0F38, 0x2B);
inline constexpr Opcode kVmaskmovps = avx(X66, X0F38, 0x2C);
inline constexpr Opcode kVmaskmovpsStore = avx(X66, X0F38, 0x2E);
inline constexpr Opcode kVmovmskps = avx(None, X0F, 0x50, kRegisterOnly);
inline constexpr Opcode kVblendvps = avx(X66, X0F3A, 0x4A, kImmediate8);
inline constexpr Opcode kVpermps = avx(X66, X0F38, 0x16);
inline constexpr Opcode kVshufps = avx(None, X0F, 0xC6, kImmediate8);
inline constexpr Opcode kVunpcklps = avx(None, X0F, 0x14);
inline constexpr Opcode kVunpckhps = avx(None, X0F, 0x15);
inline constexpr Opcode kVunpcklpd = avx(X66, X0F, 0x14);
inline constexpr Opcode kVunpckhpd = avx(X66, X0F, 0x15);

// Integers.
inline constexpr Opcode kVpaddw = avx(X66, X0F, 0xFD, kCommutative);
inline constexpr Opcode kVpaddd = avx(X66, X0F, 0xFE, kCommutative);
inline constexpr Opcode kVpaddq = avx(X66, X0F, 0xD4, kCommutative);
inline constexpr Opcode kVpaddusw = avx(X66, X0F, 0xDD);
inline constexpr Opcode kVpsubusw = avx(X66, X0F, 0xD9);
inline constexpr Opcode kVpblendw = avx(X66, X0F3A, 0x0E, kImmediate8);
inline constexpr Opcode kVpsubw = avx(X66, X0F, 0xF9);
inline constexpr Opcode kVpsubd = avx(X66, X0F, 0xFA);
inline constexpr Opcode kVpsubq = avx(X66, X0F, 0xFB);
inline constexpr Opcode kVpmullw = avx(X66, X0F, 0xD5, kCommutative);
inline constexpr Opcode kVpmulld = avx(X66, X0F38, 0x40, kCommutative);
inline constexpr Opcode kVpmulhuw = avx(X66, X0F, 0xE4, kCommutative);
inline constexpr Opcode kVpmulhrsw = avx(X66, X0F38, 0x0B, kCommutative);
inline constexpr Opcode kVpmaddwd = avx(X66, X0F, 0xF5, kCommutative);
inline constexpr Opcode kVpand = avx(X66, X0F, 0xDB, kCommutative);
inline constexpr Opcode kVpandn = avx(X66, X0F, 0xDF);
inline constexpr Opcode kVpor = avx(X66, X0F, 0xEB, kCommutative);
inline constexpr Opcode kVpxor = avx(X66, X0F, 0xEF, kCommutative);
inline constexpr Opcode kVpsllvd = avx(X66, X0F38, 0x47);
inline constexpr Opcode kVpsrlvd = avx(X66, X0F38, 0x45);
inline constexpr Opcode kVpsravd = avx(X66, X0F38, 0x46);
inline constexpr Opcode kVpsllw = avx(X66, X0F, 0x71, kImmediate8 | kResultInVvvv | kRegisterOnly, 6);
inline constexpr Opcode kVpsrlw = avx(X66, X0F, 0x71, kImmediate8 | kResultInVvvv | kRegisterOnly, 2);
inline constexpr Opcode kVpsraw = avx(X66, X0F, 0x71, kImmediate8 | kResultInVvvv | kRegisterOnly, 4);
inline constexpr Opcode kVpslld = avx(X66, X0F, 0x72, kImmediate8 | kResultInVvvv | kRegisterOnly, 6);
inline constexpr Opcode kVpsrld = avx(X66, X0F, 0x72, kImmediate8 | kResultInVvvv | kRegisterOnly, 2);
inline constexpr Opcode kVpsrad = avx(X66, X0F, 0x72, kImmediate8 | kResultInVvvv | kRegisterOnly, 4);
inline constexpr Opcode kVpminud = avx(X66, X0F38, 0x3B, kCommutative);
inline constexpr Opcode kVpminsd = avx(X66, X0F38, 0x39, kCommutative);
inline constexpr Opcode kVpmaxud = avx(X66, X0F38, 0x3F, kCommutative);
inline constexpr Opcode kVpmaxsd = avx(X66, X0F38, 0x3D, kCommutative);
inline constexpr Opcode kVpcmpeqd = avx(X66, X0F, 0x76, kCommutative);
inline constexpr Opcode kVpcmpgtd = avx(X66, X0F, 0x66);

// Floats.
inline constexpr Opcode kVaddps = avx(None, X0F, 0x58, kCommutative);
inline constexpr Opcode kVmulps = avx(None, X0F, 0x59, kCommutative);
inline constexpr Opcode kVsubps = avx(None, X0F, 0x5C);
inline constexpr Opcode kVdivps = avx(None, X0F, 0x5E);
inline constexpr Opcode kVminps = avx(None, X0F, 0x5D);
inline constexpr Opcode kVmaxps = avx(None, X0F, 0x5F);
inline constexpr Opcode kVsqrtps = avx(None, X0F, 0x51);
inline constexpr Opcode kVroundps = avx(X66, X0F3A, 0x08, kImmediate8);
inline constexpr Opcode kVcmpps = avx(None, X0F, 0xC2, kImmediate8);
inline constexpr Opcode kVfmadd132ps = avx(X66, X0F38, 0x98);
inline constexpr Opcode kVfmadd213ps = avx(X66, X0F38, 0xA8);
inline constexpr Opcode kVfmadd231ps = avx(X66, X0F38, 0xB8, kCommutative);
inline constexpr Opcode kVcvtdq2ps = avx(None, X0F, 0x5B);
inline constexpr Opcode kVcvtps2dq = avx(X66, X0F, 0x5B);
inline constexpr Opcode kVcvttps2dq = avx(XF3, X0F, 0x5B);
inline constexpr Opcode kVcvtph2ps = avx(X66, X0F38, 0x13);
inline constexpr Opcode kVcvtps2ph = avx(X66, X0F3A, 0x1D, kImmediate8 | kResultInRm);
inline constexpr Opcode kVcvtsi2sd = avx(XF2, X0F, 0x2A, kWide).xmm();
inline constexpr Opcode kVcvttsd2si = avx(XF2, X0F, 0x2C, kWide).xmm();
inline constexpr Opcode kVdivsd = avx(XF2, X0F, 0x5E).xmm();

}  // namespace x86
}  // namespace scoria::jit::quick
