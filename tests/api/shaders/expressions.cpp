#include "api/shaders/expressions.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <sstream>

#include "api/harness.h"

namespace scoria::test {
namespace {

constexpr uint32_t kWorkgroupSize = 32;

// The conversion constructors extend a result to 64 bits. A float goes as a double, which holds it exactly.
std::string result_encoders() {
  std::string text;
  for (const char* type : {"bool", "int8_t", "uint8_t", "int16_t", "uint16_t", "int", "uint", "int64_t", "uint64_t"}) {
    text += std::string("uint64_t encode(") + type + " x) { return uint64_t(int64_t(x)); }\n";
  }
  for (const char* type : {"float16_t", "float", "double"}) {
    text += std::string("uint64_t encode(") + type + " x) { return doubleBitsToUint64(double(x)); }\n";
  }
  return text;
}

std::string shader_source(const ShaderSetup& setup, const std::vector<std::string>& expressions, size_t row_count) {
  std::string text =
      "#extension GL_EXT_spirv_intrinsics : enable\n" + setup.declarations + "\n" + result_encoders() + R"(
    layout(local_size_x = 32) in;
    layout(binding = 0) readonly buffer Rows { u64vec4 rows[]; };
    layout(binding = 1) buffer Results { uint64_t results[]; };
    void main() {
      uint index = gl_WorkGroupID.x * 32 + )";
  text += setup.subgroup_size != 0 ? "gl_SubgroupID * gl_SubgroupSize + gl_SubgroupInvocationID"
                                   : "gl_LocalInvocationIndex";
  text += "; u64vec4 row = rows[index];\n" + setup.operands + "\nif (" + setup.condition + ") {\n";
  for (size_t index = 0; index < expressions.size(); ++index) {
    text += "results[index + " + std::to_string(index * row_count) + "] = encode(" + expressions[index] + ");\n";
  }
  return text + "} }";
}

bool matches(const Expected& expected, uint64_t result) {
  if (expected.kind == Expected::Kind::Integer) return result == expected.bits;
  const long double real = std::bit_cast<double>(result);
  if (std::isnan(expected.real)) return std::isnan(real);
  return real == expected.real || std::abs(real - expected.real) <= expected.tolerance;
}

std::string describe_mismatch(const Row& row, size_t index, const Expected& expected, uint64_t result) {
  std::ostringstream text;
  text.precision(17);
  text << "row " << index << " {" << std::hex;
  for (const uint64_t word : row) text << " 0x" << word << " (" << std::bit_cast<double>(word) << ")";
  text << " } gives ";
  if (expected.kind == Expected::Kind::Integer) {
    text << "0x" << result << ", not 0x" << expected.bits;
  } else {
    text << std::bit_cast<double>(result) << ", not " << expected.real << " within " << expected.tolerance;
  }
  return text.str();
}

}  // namespace

std::string spirv_function(uint32_t opcode, const std::string& signature, const std::string& attributes) {
  return "spirv_instruction(" + attributes + "id = " + std::to_string(opcode) + ") " + signature + ";\n";
}

void check_expressions(Gpu& gpu, const ShaderSetup& setup, const std::vector<Row>& rows,
                       const std::vector<std::string>& expressions,
                       const std::function<Expected(size_t expression, size_t row)>& expected) {
  const auto workgroups = static_cast<uint32_t>((rows.size() + kWorkgroupSize - 1) / kWorkgroupSize);
  std::vector<Row> padded = rows;
  padded.resize(size_t{workgroups} * kWorkgroupSize, rows.back());
  const Buffer results = gpu.buffer(padded.size() * expressions.size() * sizeof(uint64_t));
  const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo size{
      VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO, nullptr, setup.subgroup_size};
  const auto require_size = [&](VkComputePipelineCreateInfo& info) {
    if (setup.subgroup_size == 0) return;
    info.stage.pNext = &size;
    info.stage.flags = VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT;
  };
  const Pipeline pipeline =
      gpu.compute_pipeline({.shader = compute_shader(shader_source(setup, expressions, padded.size())),
                            .bindings = {gpu.buffer(padded), results},
                            .constants = setup.constants,
                            .adjust = require_size});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline, workgroups); });

  for (size_t expression = 0; expression < expressions.size(); ++expression) {
    const std::span<uint64_t> column = results.span<uint64_t>().subspan(expression * padded.size());
    size_t defined_rows = 0;
    size_t wrong_rows = 0;
    std::string first_wrong;
    for (size_t row = 0; row < rows.size(); ++row) {
      const Expected right = expected(expression, row);
      if (right.kind == Expected::Kind::Undefined) continue;
      ++defined_rows;
      if (!matches(right, column[row]) && wrong_rows++ == 0)
        first_wrong = describe_mismatch(rows[row], row, right, column[row]);
    }
    INFO(expressions[expression] << ": " << first_wrong);
    CHECK(wrong_rows == 0);
    CHECK(defined_rows != 0);
  }
}

FloatFormat::FloatFormat(uint32_t width)
    : bits(width),
      precision(width == 16   ? 11
                : width == 32 ? 24
                              : 53),
      max_exponent(width == 16   ? 15
                   : width == 32 ? 127
                                 : 1023),
      glsl("float" + std::to_string(width) + "_t") {}

long double FloatFormat::ulp(long double value) const {
  return std::ldexp(1.0L, std::clamp(std::ilogb(value), 1 - max_exponent, max_exponent) - (precision - 1));
}

long double FloatFormat::round(long double value) const {
  const long double rounded = std::nearbyint(value / ulp(value)) * ulp(value);
  return std::abs(rounded) >= std::ldexp(2.0L, max_exponent) ? std::copysign(HUGE_VALL, value) : rounded;
}

Row row_of_doubles(double a, double b, double c, double d) { return std::bit_cast<Row>(std::array{a, b, c, d}); }

}  // namespace scoria::test
