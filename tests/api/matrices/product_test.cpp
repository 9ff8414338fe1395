// Multiply-adds give the bits of one fixed order of summing, whatever the tier, instruction set and subgroup size.

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <random>
#include <set>
#include <sstream>

#include "api/matrices/matrix_gpu.h"

namespace scoria::test {
namespace {

struct Number {
  VkComponentTypeKHR type;
  const char* glsl;
  size_t bytes;
  bool is_float;
  uint32_t (*encode)(double value);
  double (*decode)(uint32_t bits);
};

template <class T>
constexpr Number number(VkComponentTypeKHR type, const char* glsl) {
  return {type,
          glsl,
          sizeof(T),
          !std::is_integral_v<T>,
          [](double value) {
            const T converted =
                std::is_integral_v<T> ? static_cast<T>(static_cast<int64_t>(value)) : static_cast<T>(value);
            uint32_t bits = 0;
            std::memcpy(&bits, &converted, sizeof converted);
            return bits;
          },
          [](uint32_t bits) {
            T value;
            std::memcpy(&value, &bits, sizeof value);
            return static_cast<double>(value);
          }};
}

const Number kNumbers[] = {
    number<_Float16>(VK_COMPONENT_TYPE_FLOAT16_KHR, "float16_t"),
    number<float>(VK_COMPONENT_TYPE_FLOAT32_KHR, "float"),
    number<int8_t>(VK_COMPONENT_TYPE_SINT8_KHR, "int8_t"),
    number<uint8_t>(VK_COMPONENT_TYPE_UINT8_KHR, "uint8_t"),
    number<int32_t>(VK_COMPONENT_TYPE_SINT32_KHR, "int"),
    number<uint32_t>(VK_COMPONENT_TYPE_UINT32_KHR, "uint"),
    {VK_COMPONENT_TYPE_BFLOAT16_KHR, "uint16_t", 2, true,
     [](double value) -> uint32_t { return to_bfloat(static_cast<float>(value)); },
     [](uint32_t bits) -> double { return from_bfloat(static_cast<uint16_t>(bits)); }},
};

const Number& number_of(VkComponentTypeKHR type) { return *std::ranges::find(kNumbers, type, &Number::type); }

struct Product {
  uint32_t m;
  uint32_t n;
  uint32_t k;
};

struct Types {
  VkComponentTypeKHR factors;
  VkComponentTypeKHR sums;
  bool saturates;
  auto operator<=>(const Types&) const = default;
};

// All operands start at the first element of their buffer, with this stride.
constexpr uint32_t kStride = 128;

std::string product_source(const Types& types, const std::vector<Product>& products, bool of_workgroup,
                           uint32_t invocations) {
  const std::string factor = number_of(types.factors).glsl;
  const std::string sum = number_of(types.sums).glsl;
  const int operands = (types.factors == VK_COMPONENT_TYPE_SINT8_KHR ? 15 : 0) + (types.saturates ? 16 : 0);
  const auto matrix = [&](VkComponentTypeKHR type, uint32_t rows, uint32_t columns, const char* use) {
    return std::string("MATRIX(") + number_of(type).glsl + ", " + std::to_string(rows) + ", " +
           std::to_string(columns) + ", " + use + (of_workgroup ? " + kOfWorkgroup" : "") +
           (type == VK_COMPONENT_TYPE_BFLOAT16_KHR ? " + kOfBfloats)" : ")");
  };
  std::ostringstream declarations;
  std::ostringstream code;
  for (size_t index = 0; index < products.size(); ++index) {
    const auto [m, n, k] = products[index];
    const std::string a = matrix(types.factors, m, k, "kUseA");
    const std::string b = matrix(types.factors, k, n, "kUseB");
    const std::string c = matrix(types.sums, m, n, "kUseAccumulator");
    declarations << "MATRIX_LOAD(a" << index << ", " << a << ", " << factor << "); MATRIX_LOAD(b" << index << ", " << b
                 << ", " << factor << "); MATRIX_LOAD(c" << index << ", " << c << ", " << sum << "); MATRIX_STORE(" << c
                 << ", " << sum << "); MATRIX_MULTIPLY_ADD(" << a << ", " << b << ", " << c << ");\n";
    // Every other product is stored column by column.
    code << "store(d[" << index * kStride * kStride << "], multiply_add(a" << index << "(a[0], kRowMajor, kStride), b"
         << index << "(b[0], kColumnMajor, kStride), c" << index << "(c[0], kRowMajor, kStride), " << operands << "), "
         << index % 2 << ", kStride);\n";
  }
  return "layout(local_size_x = " + std::to_string(invocations) +
         ") in;\nconst uint kStride = " + std::to_string(kStride) + ";\nlayout(binding = 0) buffer A { " + factor +
         " a[]; };\nlayout(binding = 1) buffer B { " + factor + " b[]; };\nlayout(binding = 2) buffer C { " + sum +
         " c[]; };\nlayout(binding = 3) buffer D { " + sum + " d[]; };\n" + declarations.str() + "void main() {\n" +
         code.str() + "}\n";
}

uint32_t bits_at(const Buffer& buffer, const Number& number, size_t index) {
  uint32_t bits = 0;
  std::memcpy(&bits, static_cast<const char*>(buffer.data) + index * number.bytes, number.bytes);
  return bits;
}

// 32-bit integers lie so near the ends of their range that many sums overflow.
Buffer random_numbers(Gpu& gpu, const Number& number, uint32_t seed, std::vector<double>& values) {
  std::mt19937 random(seed);
  const Buffer buffer = gpu.buffer(kStride * kStride * number.bytes);
  for (size_t index = 0; index < kStride * kStride; ++index) {
    const uint32_t word = random();
    const uint32_t limit = number.type == VK_COMPONENT_TYPE_SINT32_KHR ? 1U << 31 : 0;
    const uint32_t bits = number.is_float     ? number.encode(word / 1e9 - 2)
                          : number.bytes == 1 ? word & 0xFF
                                              : limit + (word >> 13) - (1U << 18);
    std::memcpy(static_cast<char*>(buffer.data) + index * number.bytes, &bits, number.bytes);
    values.push_back(number.decode(bits));
  }
  return buffer;
}

uint32_t expected_sum(const Types& types, const double* row, const double* column, uint32_t depth, double addend) {
  const Number& sum = number_of(types.sums);
  if (sum.is_float) {
    auto total = static_cast<float>(addend);
    for (uint32_t k = 0; k < depth; ++k)
      total = std::fma(static_cast<float>(row[k]), static_cast<float>(column[k]), total);
    return sum.encode(total);
  }
  for (uint32_t k = 0; k < depth; ++k) addend += row[k] * column[k];
  const double least = types.sums == VK_COMPONENT_TYPE_SINT32_KHR ? -0x1p31 : 0;
  return static_cast<uint32_t>(
      static_cast<int64_t>(types.saturates ? std::clamp(addend, least, least + 0x1p32 - 1) : addend));
}

void check_products(MatrixGpu& gpu, const Types& types, const std::vector<Product>& products, uint32_t subgroup_size,
                    uint32_t workgroup_size = 0) {
  CAPTURE(types.factors, types.sums, types.saturates, subgroup_size, workgroup_size);
  const Number& sum = number_of(types.sums);
  std::vector<double> a;
  std::vector<double> b;
  std::vector<double> c;
  const Buffer results = gpu.buffer(products.size() * kStride * kStride * sum.bytes);
  gpu.run_shader(product_source(types, products, workgroup_size != 0, std::max(workgroup_size, subgroup_size)),
                 {random_numbers(gpu, number_of(types.factors), 1, a),
                  random_numbers(gpu, number_of(types.factors), 2, b), random_numbers(gpu, sum, 3, c), results},
                 subgroup_size);

  for (size_t index = 0; index < products.size(); ++index) {
    const Product& shape = products[index];
    CAPTURE(shape.m, shape.n, shape.k);
    const auto found = tabulate<uint32_t>(shape.m, shape.n, [&](uint32_t row, uint32_t column) {
      return bits_at(results, sum,
                     index * kStride * kStride + (index % 2 == 0 ? row * kStride + column : column * kStride + row));
    });
    const auto expected = tabulate<uint32_t>(shape.m, shape.n, [&](uint32_t row, uint32_t column) {
      return expected_sum(types, &a[row * kStride], &b[column * kStride], shape.k, c[row * kStride + column]);
    });
    CHECK(found == expected);
  }
}

template <class Properties>
std::vector<Properties> enumerate(const Gpu& gpu, VkResult (*list)(VkPhysicalDevice, uint32_t*, Properties*),
                                  VkStructureType type) {
  uint32_t count = 0;
  CHECK(list(gpu.physical_device(), &count, nullptr) == VK_SUCCESS);
  std::vector<Properties> all(count, {type});
  uint32_t fewer = count - 1;
  CHECK(list(gpu.physical_device(), &fewer, all.data()) == VK_INCOMPLETE);
  CHECK(list(gpu.physical_device(), &count, all.data()) == VK_SUCCESS);
  CHECK(all.back().sType == type);
  return all;
}

TEST_CASE("every matrix product that is offered gives the bits of summing in ascending order") {
  MatrixGpu gpu;
  std::map<Types, std::vector<Product>> offered;
  for (const auto& each :
       enumerate(gpu, VK_INSTANCE_FUNCTION(gpu.instance(), vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR),
                 VK_STRUCTURE_TYPE_COOPERATIVE_MATRIX_PROPERTIES_KHR)) {
    CHECK((each.AType == each.BType && each.CType == each.ResultType && each.scope == VK_SCOPE_SUBGROUP_KHR));
    offered[{each.AType, each.CType, each.saturatingAccumulation != VK_FALSE}].push_back(
        {each.MSize, each.NSize, each.KSize});
  }
  CHECK(offered.size() == 9);

  uint32_t turn = 0;
  for (const auto& [types, products] : offered) {
    for (const uint32_t side : {8, 16}) {
      CHECK(std::ranges::any_of(products,
                                [&](Product shape) { return shape.m == side && shape.n == side && shape.k == side; }));
    }
    check_products(gpu, types, products, 8U << turn++ % 3);
  }
}

TEST_CASE("products of flexible sizes, of a subgroup and of a workgroup") {
  MatrixGpu gpu;
  std::set<Types> offered;
  std::set<uint32_t> workgroup_sizes;
  for (const auto& each : enumerate(
           gpu,
           VK_INSTANCE_FUNCTION(gpu.instance(), vkGetPhysicalDeviceCooperativeMatrixFlexibleDimensionsPropertiesNV),
           VK_STRUCTURE_TYPE_COOPERATIVE_MATRIX_FLEXIBLE_DIMENSIONS_PROPERTIES_NV)) {
    CHECK(std::max({each.MGranularity, each.NGranularity, each.KGranularity}) ==
          (each.scope == VK_SCOPE_SUBGROUP_KHR ? 8 : 16));
    offered.insert({each.AType, each.CType, each.saturatingAccumulation != VK_FALSE});
    workgroup_sizes.insert(each.workgroupInvocations);
  }
  CHECK(workgroup_sizes == std::set<uint32_t>{0, 32, 64, 128, 256});

  uint32_t turn = 0;
  for (const Types& types : offered) {
    // 112 columns take register blocks of every width.
    if (turn % 2 == 0) {
      check_products(gpu, types, {{24, 40, 8}, {40, 112, 24}}, 8U << turn % 3);
    } else {
      check_products(gpu, types, {{16, 16, 16}, {32, 112, 80}}, 8U << turn % 3, 32U << turn / 2);
    }
    ++turn;
  }
}

}  // namespace
}  // namespace scoria::test
