// Integer instructions at each width, against 64- and 128-bit arithmetic on the host.

#include <spirv/unified1/spirv.hpp>

#include <algorithm>
#include <bit>
#include <random>

#include "api/harness.h"
#include "api/shaders/expressions.h"

namespace scoria::test {
namespace {

__extension__ using Int128 = __int128;
__extension__ using Uint128 = unsigned __int128;

uint64_t low_bits(uint64_t value, uint32_t bits) { return bits == 0 ? 0 : value & ~uint64_t{0} >> (64 - bits); }
int64_t sign_extended(uint64_t value, uint32_t bits) {
  return bits == 0 ? 0 : static_cast<int64_t>(value << (64 - bits)) >> (64 - bits);
}

// Three unsigned numbers, the same bits as signed ones, and operands that keep every result defined.
struct Operands {
  Operands(const Row& row, uint32_t width)
      : bits(width),
        a(u(row[0])),
        b(u(row[1])),
        c(u(row[2])),
        i(s(a)),
        j(s(b)),
        k(s(c)),
        divisor(j == 0 || j == -1 ? 3 : j),
        shift(row[3] % bits),
        count((row[3] >> 8) % 256 % (bits - shift + 1)) {}

  uint64_t u(Uint128 value) const { return low_bits(static_cast<uint64_t>(value), bits); }
  int64_t s(Uint128 value) const { return sign_extended(static_cast<uint64_t>(value), bits); }

  uint32_t bits;
  uint64_t a, b, c;
  int64_t i, j, k, divisor;
  uint32_t shift, count;
};

// Every pair of edge values, then random values of every magnitude.
std::vector<Row> integer_rows(uint32_t bits) {
  const uint64_t sign = uint64_t{1} << (bits - 1);
  const uint64_t edges[] = {0, 1, 2, sign - 1, sign, sign + 1, ~uint64_t{1}, ~uint64_t{0}};
  std::mt19937_64 random(bits);
  const auto any = [&] {
    const auto number = static_cast<int64_t>(random());
    return static_cast<uint64_t>(number >> random() % 64);
  };
  std::vector<Row> rows;
  for (const uint64_t a : edges) {
    for (const uint64_t b : edges) rows.push_back({a, b, edges[random() % std::size(edges)], random()});
  }
  rows.push_back({~uint64_t{0}, 5, 0, uint64_t{bits} << 8});  // a bit field of the whole width
  while (rows.size() < 256) rows.push_back({any(), any(), any(), random()});
  return rows;
}

void check_integers(Gpu& gpu, uint32_t bits, const std::string& declarations,
                    const std::vector<Case<Operands>>& cases) {
  const std::string width = std::to_string(bits);
  const ShaderSetup setup{
      "#define U uint" + width + "_t\n#define S int" + width + "_t\n#define BITS " + width + "\n" + declarations, R"(
    U a = U(row.x), b = U(row.y), c = U(row.z);
    S i = S(a), j = S(b), k = S(c), divisor = j == S(0) || j == S(-1) ? S(3) : j;
    int shift = int(row.w % BITS), count = int((row.w >> 8) % 256) % (BITS - shift + 1);)"};
  const std::vector<Row> rows = integer_rows(bits);
  std::vector<Operands> operands;
  operands.reserve(rows.size());
  for (const Row& row : rows) operands.emplace_back(row, bits);
  check_cases(gpu, setup, rows, operands, cases);
}

template <typename T>
T median(T a, T b, T c) {
  std::array sorted{a, b, c};
  std::ranges::sort(sorted);
  return sorted[1];
}

uint32_t reversed(uint64_t word) {
  uint32_t result = 0;
  for (int bit = 0; bit < 32; ++bit) result = result << 1 | (word >> bit & 1);
  return result;
}

// Of the lowest `length` fields of two words, each of `bits` bits.
int64_t dot(const Operands& x, uint32_t bits, uint32_t length, bool left_is_signed, bool right_is_signed) {
  const auto field = [&](uint64_t word, uint32_t index, bool is_signed) {
    return is_signed ? sign_extended(word >> index * bits, bits)
                     : static_cast<int64_t>(low_bits(word >> index * bits, bits));
  };
  int64_t sum = 0;
  for (uint32_t index = 0; index < length; ++index)
    sum += field(x.a, index, left_is_signed) * field(x.b, index, right_is_signed);
  return sum;
}

int64_t saturated(Int128 sum, Int128 least, Int128 greatest) {
  return static_cast<int64_t>(std::clamp(sum, least, greatest));
}

}  // namespace

TEST_CASE("integer arithmetic wraps, divides, shifts, compares and converts at each width") {
  const uint32_t bits = GENERATE(8, 16, 32, 64);
  CAPTURE(bits);
  const std::string declarations = "struct UPair { U low, high; }; struct SPair { S low, high; };\n" +
                                   spirv_function(spv::OpSRem, "S remainder(S a, S b)") +
                                   spirv_function(spv::OpIAddCarry, "UPair add_carry(U a, U b)") +
                                   spirv_function(spv::OpISubBorrow, "UPair sub_borrow(U a, U b)") +
                                   spirv_function(spv::OpUMulExtended, "UPair wide(U a, U b)") +
                                   spirv_function(spv::OpSMulExtended, "SPair signed_wide(S a, S b)");
  Gpu gpu;
  check_integers(gpu, bits, declarations,
                 {
                     EXPRESSION("a + b", x.u(x.a + x.b)),
                     EXPRESSION("a - b", x.u(x.a - x.b)),
                     EXPRESSION("a * b", x.u(x.a * x.b)),
                     EXPRESSION("i * j + k", x.s(x.a * x.b + x.c)),
                     EXPRESSION("-i", x.s(0 - x.a)),
                     EXPRESSION("a / U(divisor)", x.a / x.u(x.divisor)),
                     EXPRESSION("a % U(divisor)", x.a % x.u(x.divisor)),
                     EXPRESSION("i / divisor", x.i / x.divisor),
                     EXPRESSION("remainder(i, divisor)", x.i % x.divisor),
                     EXPRESSION("i % divisor", x.s((Int128{x.i} % x.divisor + x.divisor) % x.divisor)),
                     EXPRESSION("a / U(7)", x.a / 7),
                     EXPRESSION("i / S(4)", x.i / 4),
                     EXPRESSION("~a ^ (b & c | a)", x.u(~x.a ^ ((x.b & x.c) | x.a))),
                     EXPRESSION("a << shift", x.u(x.a << x.shift)),
                     EXPRESSION("a >> shift", x.a >> x.shift),
                     EXPRESSION("i >> shift", x.i >> x.shift),
                     EXPRESSION("abs(i)", x.s(x.i < 0 ? 0 - x.a : x.a)),
                     EXPRESSION("sign(i)", (x.i > 0) - (x.i < 0)),
                     EXPRESSION("min(a, b) - max(a, c)", x.u(std::min(x.a, x.b) - std::max(x.a, x.c))),
                     EXPRESSION("min(i, j) - max(i, k)", x.s(Int128{std::min(x.i, x.j)} - std::max(x.i, x.k))),
                     EXPRESSION("clamp(a, min(b, c), max(b, c))", median(x.a, x.b, x.c)),
                     EXPRESSION("clamp(i, min(j, k), max(j, k))", median(x.i, x.j, x.k)),
                     EXPRESSION("int(a < b) + 2 * int(a <= b) + 4 * int(a > b) + 8 * int(a >= b)", x.a < x.b   ? 3
                                                                                                   : x.a > x.b ? 12
                                                                                                               : 10),
                     EXPRESSION("int(i < j) + 2 * int(i <= j) + 4 * int(i > j) + 8 * int(i >= j)", x.i < x.j   ? 3
                                                                                                   : x.i > x.j ? 12
                                                                                                               : 10),
                     EXPRESSION("(a == b) != (b != c)", (x.a == x.b) != (x.b != x.c)),
                     EXPRESSION("any(bvec2(a < b, b < c)) == all(bvec2(i < j, j < k))",
                                (x.a < x.b || x.b < x.c) == (x.i < x.j && x.j < x.k)),
                     EXPRESSION("add_carry(a, b).low", x.u(x.a + x.b)),
                     EXPRESSION("add_carry(a, b).high", x.u((Uint128{x.a} + x.b) >> x.bits)),
                     EXPRESSION("sub_borrow(a, b).low", x.u(x.a - x.b)),
                     EXPRESSION("sub_borrow(a, b).high", x.a < x.b),
                     EXPRESSION("wide(a, b).low", x.u(x.a * x.b)),
                     EXPRESSION("wide(a, b).high", x.u(Uint128{x.a} * x.b >> x.bits)),
                     EXPRESSION("signed_wide(i, j).high", x.s(Int128{x.i} * x.j >> x.bits)),
                     EXPRESSION("int8_t(i)", static_cast<int8_t>(x.i)),
                     EXPRESSION("uint16_t(i)", static_cast<uint16_t>(x.i)),
                     EXPRESSION("int16_t(a)", static_cast<int16_t>(x.a)),
                     EXPRESSION("uint(i)", static_cast<uint32_t>(x.i)),
                     EXPRESSION("float16_t(a)", FloatFormat(16).round(x.a)),
                     EXPRESSION("float16_t(i)", FloatFormat(16).round(x.i)),
                     EXPRESSION("float(a)", FloatFormat(32).round(x.a)),
                     EXPRESSION("float(i)", FloatFormat(32).round(x.i)),
                     EXPRESSION("double(a)", FloatFormat(64).round(x.a)),
                     EXPRESSION("double(i)", FloatFormat(64).round(x.i)),
                 });
}

TEST_CASE("bit fields and bit counts") {
  Gpu gpu;
  check_integers(
      gpu, 32, "",
      {
          EXPRESSION("bitfieldExtract(a, shift, count)", low_bits(x.a >> x.shift, x.count)),
          EXPRESSION("bitfieldExtract(i, shift, count)", sign_extended(x.a >> x.shift, x.count)),
          EXPRESSION("bitfieldInsert(a, b, shift, count)",
                     x.a - (low_bits(x.a >> x.shift, x.count) << x.shift) + (low_bits(x.b, x.count) << x.shift)),
          EXPRESSION("bitfieldReverse(a)", reversed(x.a)),
          EXPRESSION("bitCount(a)", std::popcount(x.a)),
          EXPRESSION("findLSB(a)", x.a == 0 ? -1 : std::countr_zero(x.a)),
          EXPRESSION("findMSB(a)", 63 - std::countl_zero(x.a)),
          EXPRESSION("findMSB(i)", 63 - std::countl_zero(static_cast<uint64_t>(x.i < 0 ? ~x.i : x.i))),
      });
}

TEST_CASE("bitcasts split and join numbers with the lowest bits first, and vectors are indexed at run time") {
  Gpu gpu;
  check_integers(
      gpu, 64,
      "u64vec3 replaced(u64vec3 vector, int index, U by) { vector[index] = by; return vector; }\n" +
          spirv_function(spv::OpVectorInsertDynamic, "u64vec3 inserted(u64vec3 vector, U by, int index)"),
      {
          EXPRESSION("unpack32(a).y", x.a >> 32),
          EXPRESSION("unpack16(i).z", static_cast<int16_t>(x.a >> 32)),
          EXPRESSION("unpack8(uint(a))[shift % 4]", x.a >> x.shift % 4 * 8 & 0xFF),
          EXPRESSION("pack64(u16vec4(a, b, c, 1))",
                     (x.a & 0xFFFF) | (x.b & 0xFFFF) << 16 | (x.c & 0xFFFF) << 32 | uint64_t{1} << 48),
          EXPRESSION("pack16(i8vec2(i, j))", static_cast<int16_t>((x.a & 0xFF) | x.b << 8)),
          EXPRESSION("u64vec3(a, b, c).zxy[shift % 3]", std::array{x.c, x.a, x.b}[x.shift % 3]),
          EXPRESSION("replaced(u64vec3(a), shift % 3, b)[count % 3]", x.shift % 3 == x.count % 3 ? x.b : x.a),
          EXPRESSION("inserted(u64vec3(a), b, shift % 3).y", x.shift % 3 == 1 ? x.b : x.a),
          EXPRESSION("mix(u64vec2(a), u64vec2(b), bvec2(true, i < j)).y", x.i < x.j ? x.b : x.a),
      });
}

TEST_CASE("the trinary minimum, maximum and median") {
  const uint32_t bits = GENERATE(16, 32);
  CAPTURE(bits);
  Gpu gpu({.extensions = {VK_AMD_SHADER_TRINARY_MINMAX_EXTENSION_NAME}});
  check_integers(
      gpu, bits, "#extension GL_AMD_shader_trinary_minmax : enable",
      {
          EXPRESSION("min3(a, b, c)", std::min({x.a, x.b, x.c})),
          EXPRESSION("max3(a, b, c)", std::max({x.a, x.b, x.c})),
          EXPRESSION("mid3(a, b, c)", median(x.a, x.b, x.c)),
          EXPRESSION("min3(i, j, k)", std::min({x.i, x.j, x.k})),
          EXPRESSION("max3(i, j, k)", std::max({x.i, x.j, x.k})),
          EXPRESSION("mid3(i, j, k)", median(x.i, x.j, x.k)),
          EXPRESSION("min3(float(i), float(j), float(k))", FloatFormat(32).round(std::min({x.i, x.j, x.k}))),
          EXPRESSION("max3(vec2(0, i), vec2(0, j), vec2(0, k)).y", FloatFormat(32).round(std::max({x.i, x.j, x.k}))),
          EXPRESSION("mid3(float(i), float(j), float(k))", FloatFormat(32).round(median(x.i, x.j, x.k))),
      });
}

TEST_CASE("integer dot products, packed and of vectors, with and without a saturating sum") {
  const auto declare = [](spv::Op opcode, const std::string& signature) {
    return spirv_function(opcode, signature,
                          R"(extensions = ["SPV_KHR_integer_dot_product"], capabilities = [6016, 6017, 6018, 6019], )");
  };
  const std::string declarations =
      declare(spv::OpSDot, "int packed_s(uint a, uint b, spirv_literal int format)") +
      declare(spv::OpUDot, "uint packed_u(uint a, uint b, spirv_literal int format)") +
      declare(spv::OpSUDot, "int64_t packed_su(uint a, uint b, spirv_literal int format)") +
      declare(spv::OpSDotAccSat, "int packed_s_sum(uint a, uint b, int sum, spirv_literal int format)") +
      declare(spv::OpUDotAccSat, "uint packed_u_sum(uint a, uint b, uint sum, spirv_literal int format)") +
      declare(spv::OpSUDotAccSat, "int packed_su_sum(uint a, uint b, int sum, spirv_literal int format)") +
      declare(spv::OpSDot, "int16_t bytes_s(i8vec4 a, i8vec4 b)") +
      declare(spv::OpUDot, "uint bytes_u(u8vec3 a, u8vec3 b)") +
      declare(spv::OpSUDot, "int64_t shorts_su(i16vec4 a, u16vec4 b)") +
      declare(spv::OpSDotAccSat, "int64_t shorts_s_sum(i16vec4 a, i16vec4 b, int64_t sum)") +
      declare(spv::OpUDotAccSat, "uint64_t shorts_u_sum(u16vec4 a, u16vec4 b, uint64_t sum)");
  Gpu gpu;
  // The sums are the high half of c, so that they are near their limits when c is.
  check_integers(
      gpu, 64, declarations,
      {
          EXPRESSION("packed_s(uint(a), uint(b), 0)", dot(x, 8, 4, true, true)),
          EXPRESSION("packed_u(uint(a), uint(b), 0)", dot(x, 8, 4, false, false)),
          EXPRESSION("packed_su(uint(a), uint(b), 0)", dot(x, 8, 4, true, false)),
          EXPRESSION("packed_s_sum(uint(a), uint(b), int(k >> 32), 0)",
                     saturated(dot(x, 8, 4, true, true) + (x.k >> 32), INT32_MIN, INT32_MAX)),
          EXPRESSION("packed_u_sum(uint(a), uint(b), uint(c >> 32), 0)",
                     saturated(dot(x, 8, 4, false, false) + (x.c >> 32), 0, UINT32_MAX)),
          EXPRESSION("packed_su_sum(uint(a), uint(b), int(k >> 32), 0)",
                     saturated(dot(x, 8, 4, true, false) + (x.k >> 32), INT32_MIN, INT32_MAX)),
          EXPRESSION("bytes_s(unpack8(int(i)), unpack8(int(j)))", static_cast<int16_t>(dot(x, 8, 4, true, true))),
          EXPRESSION("bytes_u(unpack8(uint(a)).xyz, unpack8(uint(b)).xyz)", dot(x, 8, 3, false, false)),
          EXPRESSION("shorts_su(unpack16(i), unpack16(b))", dot(x, 16, 4, true, false)),
          EXPRESSION("shorts_s_sum(unpack16(i), unpack16(j), k)",
                     saturated(Int128{x.k} + dot(x, 16, 4, true, true), INT64_MIN, INT64_MAX)),
          EXPRESSION("shorts_u_sum(unpack16(a), unpack16(b), c)",
                     saturated(Int128{x.c} + dot(x, 16, 4, false, false), 0, UINT64_MAX)),
      });
}

TEST_CASE("operations on specialisation constants use the values given, or else the defaults") {
  const ShaderSetup setup{.declarations = R"(
    layout(constant_id = 0) const int i = 1;
    layout(constant_id = 1) const uint u = 1;
    layout(constant_id = 2) const bool yes = false;
    layout(constant_id = 3) const float f = 1;
    layout(constant_id = 9) const int unset = 11;
    const int sum = i * unset + 3 - -i, quotient = i / 2, shifted = i >> 1;
    const uint bits = (u << 4 | 3u) ^ ~u & 0xFFu, remainder = u % 7u;
    const bool either = !yes || i < 0 && u >= 100u;
    const int chosen = yes ? i : unset;
    const ivec3 swizzled = ivec3(i, unset, 4).zxy;
    const int component = swizzled.y;
    const int64_t wide = int64_t(i);
    const int16_t narrow = int16_t(i * 10000);
    const double promoted = double(f);
    int table[unset + i];)",
                          .constants = {static_cast<uint32_t>(-7), 100, 1, std::bit_cast<uint32_t>(2.5F)}};
  const std::vector<std::string> names{"sum",    "quotient",  "shifted", "bits",   "remainder", "either",
                                       "chosen", "component", "wide",    "narrow", "promoted",  "table.length()"};
  // 1603 ^ 155 is 1752, and -70000 + 65536 is -4464.
  const std::vector<Expected> values{-81, -3, -4, 1752, 2, true, -7, -7, -7, -4464, 2.5L, 4};
  Gpu gpu;
  check_expressions(gpu, setup, {Row{}}, names, [&](size_t expression, size_t) { return values[expression]; });
}

}  // namespace scoria::test
