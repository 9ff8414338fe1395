// Every subgroup operation, at each subgroup size, with all lanes active and with many patterns of inactive ones.

#include <spirv/unified1/spirv.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>

#include "api/harness.h"
#include "api/shaders/expressions.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

// One invocation's view of its subgroup. A row is {is active, a value, another lane, a number that all lanes share}.
struct Operands {
  uint64_t value_of(uint32_t other) const { return subgroup[other][1]; }
  uint64_t value() const { return value_of(lane); }
  uint32_t other_lane() const { return subgroup[lane][2]; }
  uint32_t shared_number() const { return subgroup[0][3]; }
  uint32_t all_lanes() const { return ~0U >> (32 - size); }
  uint32_t below() const { return (1U << lane) - 1; }
  uint32_t own() const { return 1U << lane; }
  uint32_t cluster(uint32_t width) const { return ~0U >> (32 - width) << lane / width * width; }
  uint32_t first_active() const { return std::countr_zero(active); }

  // The value of a lane that is inactive, or does not exist, is undefined.
  Expected from(uint32_t other) const {
    return other < size && (active >> other & 1) != 0 ? static_cast<uint32_t>(value_of(other)) : Expected();
  }
  Expected rotated(uint32_t width) const { return from(lane / width * width + (lane + shared_number()) % width); }
  // The active lanes whose value is odd.
  uint32_t odd() const {
    uint32_t lanes = 0;
    for (uint32_t other = 0; other < size; ++other) lanes |= (value_of(other) & 1) << other;
    return lanes & active;
  }
  bool all_agree() const { return odd() == 0 || odd() == active; }

  const Row* subgroup;
  uint32_t size;
  uint32_t lane;
  uint32_t active;
};

class Subgroups {
 public:
  Subgroups(uint32_t size, bool diverges) : size_(size), diverges_(diverges), rows_(size_t{32} * size) {
    std::mt19937_64 random(size);
    for (uint32_t subgroup = 0; subgroup < rows_.size() / size; ++subgroup) {
      const uint32_t patterns[] = {~0U, 1, 1U << (size - 1), 0xAAAAAAAA, 0xF0F0F0F0, ~1U};
      const uint32_t pattern = subgroup < std::size(patterns) ? patterns[subgroup] : static_cast<uint32_t>(random());
      const uint32_t active = (diverges ? pattern : ~0U) & ~0U >> (32 - size);
      const uint64_t shared_number = random() % size;
      for (uint32_t lane = 0; lane < size; ++lane) {
        // Some subgroups are all odd or all even, for the votes.
        const uint64_t value = subgroup % 5 == 0 ? random() | 1 : subgroup % 5 == 1 ? random() << 1 : random();
        rows_[subgroup * size + lane] = {active >> lane & 1, value, random() % size, shared_number};
        lanes_.push_back({&rows_[subgroup * size], size, lane, active});
      }
    }
  }

  // An inactive lane must leave its results alone, which are zero.
  void check(Gpu& gpu, const std::string& declarations, const std::vector<std::string>& expressions,
             const std::function<Expected(size_t, const Operands&)>& expected) const {
    const ShaderSetup setup{
        declarations,
        "uint value = uint(row.y), other_lane = uint(row.z), shared_number = uint(row.w); bool odd = (value & 1) != 0;",
        diverges_ ? "row.x != 0" : "true", size_};
    check_expressions(gpu, setup, rows_, expressions, [&](size_t expression, size_t row) {
      return rows_[row][0] != 0 ? expected(expression, lanes_[row]) : Expected(0);
    });
  }

  void check(Gpu& gpu, const std::string& declarations, const std::vector<Case<Operands>>& cases) const {
    std::vector<std::string> expressions;
    expressions.reserve(cases.size());
    for (const Case<Operands>& each : cases) expressions.emplace_back(each.glsl);
    check(gpu, declarations, expressions, [&](size_t index, const Operands& x) { return cases[index].expected(x); });
  }

 private:
  uint32_t size_;
  bool diverges_;
  std::vector<Row> rows_;
  std::vector<Operands> lanes_;
};

enum class Operation : uint8_t { Add, Mul, Min, Max, And, Or, Xor };
constexpr const char* kOperationNames[] = {"Add", "Mul", "Min", "Max", "And", "Or", "Xor"};

struct NumberType {
  const char* glsl;
  enum Kind : uint8_t { kUnsigned, kSigned, kFloat, kBool } kind;
  uint32_t bits;
};

// -2, -1, 1/2 or 1 from two bits of the value: sums and products of these are exact in any order.
constexpr const char* kFloatOperand = "(vec4(-2, -1, 0.5, 1)[value >> 1 & 3])";

Expected combine_floats(Operation operation, const Operands& x, uint32_t lanes) {
  long double total = std::array{0.0, 1.0, HUGE_VAL, -HUGE_VAL}[static_cast<int>(operation)];
  for (; lanes != 0; lanes &= lanes - 1) {
    const long double next = std::array{-2.0, -1.0, 0.5, 1.0}[x.value_of(std::countr_zero(lanes)) >> 1 & 3];
    total = std::array{total + next, total * next, std::min(total, next),
                       std::max(total, next)}[static_cast<int>(operation)];
  }
  return total;
}

Expected combine_integers(Operation operation, const NumberType& type, const Operands& x, uint32_t lanes) {
  const uint32_t spare_bits = 64 - type.bits;
  const bool is_signed = type.kind == NumberType::kSigned;
  const auto extend = [&](uint64_t value) {
    return is_signed ? static_cast<uint64_t>(static_cast<int64_t>(value << spare_bits) >> spare_bits)
                     : value << spare_bits >> spare_bits;
  };
  // With the sign bit flipped, signed numbers compare as unsigned ones.
  const uint64_t flip = is_signed ? uint64_t{1} << 63 : 0;
  const uint64_t least = is_signed ? uint64_t{1} << (type.bits - 1) : 0;
  uint64_t total =
      extend(std::array<uint64_t, 7>{0, 1, ~least, least, ~uint64_t{0}, 0, 0}[static_cast<int>(operation)]);
  for (; lanes != 0; lanes &= lanes - 1) {
    const uint64_t next = extend(x.value_of(std::countr_zero(lanes)));
    const bool is_less = (next ^ flip) < (total ^ flip);
    total = extend(std::array{total + next, total * next, is_less ? next : total, is_less ? total : next, total & next,
                              total | next, total ^ next}[static_cast<int>(operation)]);
  }
  return total;
}

// Each type gets each of its operations. With `every_form` each operation comes as a reduction, both scans and a
// clustered reduction; otherwise these take turns.
void check_arithmetic(const Subgroups& subgroups, const std::vector<NumberType>& types, bool every_form) {
  enum Form : uint8_t { kReduce, kInclusive, kExclusive, kClustered, kFormCount };
  constexpr const char* kFormNames[] = {"", "Inclusive", "Exclusive", "Clustered"};
  struct Call {
    NumberType type;
    Operation operation;
    uint32_t form;
    uint32_t cluster_size;
  };
  std::vector<Call> calls;
  std::vector<std::string> expressions;
  uint32_t turn = 0;
  for (const NumberType& type : types) {
    const std::string operand =
        type.kind == NumberType::kBool
            ? "odd"
            : std::string(type.glsl) + (type.kind == NumberType::kFloat ? kFloatOperand : "(row.y)");
    const Operation first = type.kind == NumberType::kBool ? Operation::And : Operation::Add;
    const Operation last = type.kind == NumberType::kFloat ? Operation::Max : Operation::Xor;
    for (auto operation = static_cast<int>(first); operation <= static_cast<int>(last); ++operation, ++turn) {
      for (uint32_t form = 0; form < kFormCount; ++form) {
        if (!every_form && form != turn % kFormCount) continue;
        const uint32_t cluster_size = 8 >> (turn + turn / kFormCount) % 4;
        calls.push_back({type, static_cast<Operation>(operation), form, cluster_size});
        expressions.push_back(std::string("subgroup") + kFormNames[form] + kOperationNames[operation] + "(" + operand +
                              (form == kClustered ? ", " + std::to_string(cluster_size) : "") + ")");
      }
    }
  }
  std::string extensions;
  for (const char* type : {"int8", "int16", "int64", "float16"}) {
    extensions += std::string("#extension GL_EXT_shader_subgroup_extended_types_") + type + " : enable\n";
  }
  Gpu gpu;
  subgroups.check(gpu, extensions, expressions, [&](size_t index, const Operands& x) {
    const Call& call = calls[index];
    const uint32_t lanes =
        x.active & std::array{~0U, x.below() | x.own(), x.below(), x.cluster(call.cluster_size)}[call.form];
    return call.type.kind == NumberType::kFloat ? combine_floats(call.operation, x, lanes)
                                                : combine_integers(call.operation, call.type, x, lanes);
  });
}

constexpr NumberType kUint{"uint", NumberType::kUnsigned, 32};
constexpr NumberType kInt{"int", NumberType::kSigned, 32};
constexpr NumberType kFloat{"float", NumberType::kFloat, 32};
constexpr NumberType kBool{"bool", NumberType::kBool, 1};

}  // namespace

TEST_CASE("subgroups vote, take ballots and exchange values") {
  const auto [size, diverges] =
      GENERATE(std::pair(8U, true), std::pair(16U, true), std::pair(32U, true), std::pair(16U, false));
  CAPTURE(size, diverges);
  Gpu gpu({.extensions = {VK_EXT_SHADER_SUBGROUP_BALLOT_EXTENSION_NAME, VK_EXT_SHADER_SUBGROUP_VOTE_EXTENSION_NAME}});
  const std::string extensions = R"(
    #extension GL_ARB_shader_ballot : enable
    #extension GL_ARB_shader_group_vote : enable
    #extension GL_EXT_shader_subgroup_extended_types_int64 : enable)";
  Subgroups(size, diverges)
      .check(gpu, extensions,
             {
                 EXPRESSION("gl_SubgroupSize * 100 + gl_NumSubgroups", x.size * 100 + 32 / x.size),
                 EXPRESSION("gl_SubgroupEqMask.x", x.own()),
                 EXPRESSION("gl_SubgroupLtMask.x", x.below()),
                 EXPRESSION("gl_SubgroupLeMask.x", x.below() | x.own()),
                 EXPRESSION("pack64(gl_SubgroupGeMask.xy)", x.all_lanes() & ~x.below()),
                 EXPRESSION("gl_SubgroupGtMask.x", x.all_lanes() & ~x.below() & ~x.own()),
                 EXPRESSION("subgroupElect()", x.lane == x.first_active()),
                 EXPRESSION("subgroupAll(odd)", x.odd() == x.active),
                 EXPRESSION("subgroupAny(odd)", x.odd() != 0),
                 EXPRESSION("subgroupAllEqual(odd)", x.all_agree()),
                 EXPRESSION("subgroupAllEqual(vec2(shared_number, value & 1))", x.all_agree()),
                 EXPRESSION("pack64(subgroupBallot(odd).xy)", x.odd()),
                 EXPRESSION("subgroupBallot(true).x", x.active),
                 EXPRESSION("subgroupInverseBallot(uvec4(shared_number * 0x01234567u))",
                            x.shared_number() * 0x01234567U >> x.lane & 1),
                 EXPRESSION("subgroupBallotBitExtract(uvec4(value), other_lane)", x.value() >> x.other_lane() & 1),
                 EXPRESSION("subgroupBallotBitCount(uvec4(value))", std::popcount(x.value() & x.all_lanes())),
                 EXPRESSION("subgroupBallotInclusiveBitCount(subgroupBallot(odd))",
                            std::popcount(x.odd() & (x.below() | x.own()))),
                 EXPRESSION("subgroupBallotExclusiveBitCount(subgroupBallot(odd))", std::popcount(x.odd() & x.below())),
                 EXPRESSION("subgroupBallotFindLSB(subgroupBallot(true))", x.first_active()),
                 EXPRESSION("subgroupBallotFindMSB(uvec4(value | 1))",
                            63 - std::countl_zero((x.value() | 1) & x.all_lanes())),
                 EXPRESSION("subgroupBroadcast(value, 5)", x.from(5)),
                 EXPRESSION("subgroupBroadcast(value, shared_number)", x.from(x.shared_number())),
                 EXPRESSION("subgroupBroadcastFirst(row.xy).y", x.value_of(x.first_active())),
                 EXPRESSION("subgroupShuffle(value, other_lane)", x.from(x.other_lane())),
                 EXPRESSION("uint(subgroupShuffle(double(value), other_lane))", x.from(x.other_lane())),
                 EXPRESSION("subgroupShuffle(odd, other_lane) ? 1 : 0",
                            x.from(x.other_lane()).kind == Expected::Kind::Undefined ? Expected()
                                                                                     : x.value_of(x.other_lane()) & 1),
                 EXPRESSION("subgroupShuffleXor(value, 5)", x.from(x.lane ^ 5)),
                 EXPRESSION("subgroupShuffleXor(value, shared_number)", x.from(x.lane ^ x.shared_number())),
                 EXPRESSION("subgroupShuffleUp(value, shared_number)", x.from(x.lane - x.shared_number())),
                 EXPRESSION("subgroupShuffleDown(value, 3)", x.from(x.lane + 3)),
                 EXPRESSION("subgroupQuadBroadcast(value, 2)", x.from(x.lane / 4 * 4 + 2)),
                 EXPRESSION("subgroupQuadBroadcast(value, shared_number % 4)",
                            x.from(x.lane / 4 * 4 + x.shared_number() % 4)),
                 EXPRESSION("subgroupQuadSwapHorizontal(value)", x.from(x.lane ^ 1)),
                 EXPRESSION("subgroupQuadSwapVertical(value)", x.from(x.lane ^ 2)),
                 EXPRESSION("subgroupQuadSwapDiagonal(value)", x.from(x.lane ^ 3)),
                 EXPRESSION("ballotARB(odd)", x.odd()),
                 EXPRESSION("readFirstInvocationARB(value)", x.from(x.first_active())),
                 EXPRESSION("readInvocationARB(value, shared_number)", x.from(x.shared_number())),
                 EXPRESSION("int(allInvocationsARB(odd)) + int(anyInvocationARB(odd))",
                            (x.odd() == x.active) + (x.odd() != 0)),
                 EXPRESSION("allInvocationsEqualARB(odd)", x.all_agree()),
             });
}

TEST_CASE("subgroups rotate values, and quads vote") {
  const uint32_t size = GENERATE(8, 16, 32);
  CAPTURE(size);
  constexpr uint32_t kOpQuadAll = 5110;
  constexpr uint32_t kOpQuadAny = 5111;
  const std::string rotate = R"(extensions = ["SPV_KHR_subgroup_rotate"], capabilities = [6026], )";
  const std::string quad = R"(extensions = ["SPV_KHR_quad_control"], capabilities = [5087], )";
  const std::string declarations =
      "const uint kSubgroup = 3;\n" +
      spirv_function(spv::OpGroupNonUniformRotateKHR, "uint rotate(uint scope, uint value, uint delta)", rotate) +
      spirv_function(spv::OpGroupNonUniformRotateKHR,
                     "uint rotate_clusters(uint scope, uint value, uint delta, uint size)", rotate) +
      spirv_function(kOpQuadAll, "bool quad_all(bool vote)", quad) +
      spirv_function(kOpQuadAny, "bool quad_any(bool vote)", quad);
  VkPhysicalDeviceShaderSubgroupRotateFeatures rotation{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_SUBGROUP_ROTATE_FEATURES, nullptr, VK_TRUE, VK_TRUE};
  VkPhysicalDeviceShaderQuadControlFeaturesKHR quads{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_QUAD_CONTROL_FEATURES_KHR,
                                                     &rotation, VK_TRUE};
  Gpu gpu({.extensions = {"VK_KHR_shader_subgroup_rotate", "VK_KHR_shader_quad_control",
                          "VK_KHR_shader_maximal_reconvergence"},
           .features = &quads,
           .validate = false});
  Subgroups(size, true)
      .check(gpu, declarations,
             {
                 EXPRESSION("rotate(kSubgroup, value, shared_number)", x.rotated(x.size)),
                 EXPRESSION("rotate(kSubgroup, value, 3)", x.from((x.lane + 3) % x.size)),
                 EXPRESSION("rotate_clusters(kSubgroup, value, shared_number, 4)", x.rotated(4)),
                 EXPRESSION("quad_all(odd)", (x.odd() & x.cluster(4)) == (x.active & x.cluster(4))),
                 EXPRESSION("quad_any(odd)", (x.odd() & x.cluster(4)) != 0),
             });
}

TEST_CASE("subgroups reduce and scan with every operation") {
  check_arithmetic(Subgroups(8, true), {kUint, kInt, kFloat, kBool}, true);
  check_arithmetic(Subgroups(16, true), {kInt, kUint, kBool, kFloat}, false);
  check_arithmetic(Subgroups(32, true), {kFloat, kUint, kInt, kBool}, false);
  check_arithmetic(Subgroups(16, false), {kBool, kInt, kFloat}, false);
}

TEST_CASE("subgroups reduce and scan numbers of 8, 16 and 64 bits") {
  check_arithmetic(Subgroups(8, true),
                   {{"int8_t", NumberType::kSigned, 8},
                    {"uint8_t", NumberType::kUnsigned, 8},
                    {"int16_t", NumberType::kSigned, 16},
                    {"int64_t", NumberType::kSigned, 64},
                    {"uint64_t", NumberType::kUnsigned, 64},
                    {"float16_t", NumberType::kFloat, 16},
                    {"double", NumberType::kFloat, 64}},
                   false);
}

TEST_CASE("lanes that part in a loop, a switch or a call are together again after it") {
  const uint32_t size = GENERATE(8, 16, 32);
  CAPTURE(size);
  Gpu gpu;
  // Each gives the lanes that it ran with.
  const std::string functions = R"(
    uint last_iteration(bool odd) {
      uint lanes = 0;
      for (int count = odd ? 3 : 1; count != 0; --count) lanes = subgroupBallot(true).x;
      return lanes;
    }
    uint early_return(bool odd) {
      if (odd) return subgroupBallot(true).x;
      return subgroupBallot(true).x;
    }
    uint after_switch(uint value) {
      uint lanes = 0;
      switch (value & 3) { case 0: ++lanes; case 1: ++lanes; case 2: break; default: lanes = 9; }
      return subgroupBallot(lanes < 10).x;
    })";
  Subgroups(size, true)
      .check(gpu, functions,
             {
                 EXPRESSION("last_iteration(odd)", (x.value() & 1) != 0 ? x.odd() : x.active),
                 EXPRESSION("early_return(odd)", (x.value() & 1) != 0 ? x.odd() : x.active & ~x.odd()),
                 EXPRESSION("after_switch(value)", x.active),
             });
}

}  // namespace scoria::test
