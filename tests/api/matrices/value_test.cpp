// A matrix is a value, although Scoria keeps it in memory and copies it as seldom as it can.

#include <numeric>

#include "api/matrices/matrix_gpu.h"
#include "gpu/matrices.h"

namespace scoria::test {
namespace {

constexpr uint32_t kRows = 16;
constexpr uint32_t kColumns = 32;
constexpr uint32_t kElements = kRows * kColumns;

// `Ints` is a matrix of the scope given. given() is the numbers from 0 on, and put(n, m) stores result n.
std::string source_for(bool of_workgroup, uint32_t invocations, const std::string& code) {
  return "layout(local_size_x = " + std::to_string(invocations) + ") in;\n#define SCOPE " +
         (of_workgroup ? "kOfWorkgroup" : "0") + R"(
    #define Ints MATRIX(int, 16, 32, kUseAccumulator + SCOPE)
    layout(binding = 0) buffer Numbers { int numbers[]; };
    layout(binding = 1) buffer Results { int results[]; };
    MATRIX_LOAD(load, Ints, int);
    MATRIX_STORE(Ints, int);
    MATRIX_FILL(fill, Ints, int);
    INSTRUCTION(128) Ints add(Ints a, Ints b);
    INSTRUCTION(143) Ints scale(Ints a, int factor);
    INSTRUCTION(4460) uint length_of(Ints a);
    #define given() load(numbers[0], kRowMajor, 32)
    #define put(n, matrix) store(results[(n) * 512], matrix, kRowMajor, 32)
  )" + code;
}

using Expected = std::function<int32_t(int32_t row, int32_t column)>;

void check_results(const std::string& code, const std::vector<Expected>& expected) {
  MatrixGpu gpu;
  const Buffer numbers = gpu.buffer(counting<int32_t>(4 * kElements));
  // A workgroup size of 0 stands for a subgroup's scope.
  for (const auto& [subgroup_size, workgroup_size] : {std::pair{32U, 0U}, {8U, 64U}}) {
    const Buffer results = gpu.buffer(expected.size() * kElements * sizeof(int32_t));
    gpu.run_shader(source_for(workgroup_size != 0, std::max(subgroup_size, workgroup_size), code), {numbers, results},
                   subgroup_size);
    for (size_t index = 0; index < expected.size(); ++index) {
      CAPTURE(subgroup_size, workgroup_size, index);
      const std::span<int32_t> found = results.span<int32_t>().subspan(index * kElements, kElements);
      CHECK(std::vector(found.begin(), found.end()) == tabulate<int32_t>(kRows, kColumns, expected[index]));
    }
  }
}

// factor * given() + constant.
Expected linear(int32_t factor, int32_t constant = 0) {
  return
      [=](int32_t row, int32_t column) { return factor * (row * static_cast<int32_t>(kColumns) + column) + constant; };
}

TEST_CASE("a matrix keeps its value when the variable that it came from changes") {
  check_results(
      R"(
    Ints global;
    struct Pair { int tag; Ints both[2]; };
    Ints take_global() { Ints old = global; global = fill(7); return old; }
    Ints twice_after_clearing(Ints a, inout Ints b) { b = fill(0); return add(a, a); }
    Ints either(Ints a, Ints b, bool first) { if (first) return a; return b; }
    void main() {
      global = given();
      put(0, add(global, take_global()));
      put(1, global);

      Ints x = given();
      Ints y = twice_after_clearing(x, x);
      put(2, add(x, y));

      Pair p;
      p.both[0] = given();
      p.both[1] = fill(5);
      Pair q = p;
      for (int i = 0; i < numbers[3]; ++i) {
        Ints old = p.both[i & 1];
        p.both[i & 1] = p.both[~i & 1];
        p.both[~i & 1] = add(old, old);
      }
      put(3, p.both[0]);
      put(4, p.both[1]);
      put(5, either(q.both[0], q.both[1], numbers[1] == 1));
      put(6, numbers[1] == 0 ? y : global);

      Ints relay = scale(given(), 3);
      put(7, add(relay, relay));
      Ints never_set;
      put(8, never_set);
    })",
      {linear(2), linear(0, 7), linear(2), linear(0, 5), linear(8), linear(1), linear(0, 7), linear(6), linear(0)});
}

TEST_CASE("the invocations share out the components, and each changes only its own") {
  check_results(R"(
    shared int total;
    void main() {
      Ints m = given();
      const uint count = length_of(m);
      if (gl_LocalInvocationIndex == 0) total = 0;
      barrier();
      for (uint i = 0; i < count; ++i) atomicAdd(total, m[i] + 1);
      barrier();
      put(0, fill(total));

      // In another order for each invocation.
      for (uint i = 0; i < count; ++i) m[(i + gl_LocalInvocationIndex) % count] *= 3;
      put(1, m);

      Ints copy = fill(1);
      if (gl_LocalInvocationIndex % 3 == 0) copy = m;
      for (uint i = 0; i < count; ++i) copy[i] += gl_LocalInvocationIndex % 3 == 0 ? 1 : m[i];
      put(2, copy);
      Ints ones = fill(1);
      put(3, fill(add(ones, ones)[1]));
    })",
                {linear(0, kElements * (kElements + 1) / 2), linear(3), linear(3, 1), linear(0, 2)});
}

TEST_CASE("conversions and arithmetic treat each element as a scalar") {
  check_results(R"(
    #define Halves MATRIX(float16_t, 16, 32, kUseA + SCOPE)
    #define Bfloats MATRIX(float16_t, 16, 32, kUseA + SCOPE + kOfBfloats)
    #define Bytes MATRIX(int8_t, 16, 32, kUseAccumulator + SCOPE)
    #define Sums MATRIX(int, 32, 16, kUseAccumulator + SCOPE)
    #define Right MATRIX(int8_t, 16, 32, kUseB + SCOPE)
    INSTRUCTION(111) Halves to_halves(Ints a);
    INSTRUCTION(111) Bfloats to_bfloats(Ints a);
    INSTRUCTION(136) Halves divide(Halves a, Halves b);
    INSTRUCTION(110) Ints to_ints(Halves a);
    INSTRUCTION(110) Ints to_ints(Bfloats a);
    INSTRUCTION(114) Ints to_ints(Bytes a);
    INSTRUCTION(114) Ints to_ints(Right a);
    INSTRUCTION(114) Bytes to_bytes(Ints a);
    INSTRUCTION(126) Ints negate(Ints a);
    INSTRUCTION(5390) Right transposed(Sums a);
    MATRIX_LOAD(load_sums, Sums, int);
    void main() {
      put(0, to_ints(divide(to_halves(scale(given(), 9)), to_halves(fill(-1)))));
      put(1, to_ints(to_bfloats(given())));
      put(2, negate(to_ints(to_bytes(given()))));
      put(3, to_ints(transposed(load_sums(numbers[0], kRowMajor, 16))));
    })",
                {[](int32_t row, int32_t column) { return -static_cast<int32_t>(_Float16(linear(9)(row, column))); },
                 [](int32_t row, int32_t column) { return from_bfloat(to_bfloat(linear(1)(row, column))); },
                 [](int32_t row, int32_t column) { return -static_cast<int8_t>(linear(1)(row, column)); },
                 [](int32_t row, int32_t column) { return static_cast<int8_t>(column * 16 + row); }});
}

TEST_CASE("reductions and per-element operations call the shader's function") {
  const auto sum_over = [](int32_t top, int32_t rows, int32_t left, int32_t columns, int32_t stride) {
    const auto all = tabulate<int32_t>(
        rows, columns, [&](int32_t row, int32_t column) { return (top + row) * stride + left + column; });
    return std::accumulate(all.begin(), all.end(), 0);
  };
  check_results(
      R"(
    #define Narrow MATRIX(int, 16, 16, kUseAccumulator + SCOPE)
    #define Large MATRIX(int, 32, 64, kUseAccumulator + SCOPE)
    MATRIX_LOAD(load_narrow, Narrow, int);
    MATRIX_LOAD(load_large, Large, int);
    INSTRUCTION(5366) Ints reduce(Ints a, spirv_literal int mode, int function);
    INSTRUCTION(5366) Ints reduce(Narrow a, spirv_literal int mode, int function);
    INSTRUCTION(5366) Ints reduce(Large a, spirv_literal int mode, int function);
    INSTRUCTION(5369) Ints for_each(Ints a, int function, Ints other, int scalar);
    int plus(const in int a, const in int b) { return a + b; }
    int blend(const in uint row, const in uint column, const in int a, const in int other, const in int scalar) {
      if (column % 3 == 0) return int(row) * scalar;
      return plus(a, other);
    }
    void main() {
      put(0, reduce(load_narrow(numbers[0], kRowMajor, 32), 1, plus(0, 0)));
      Ints m = given();
      m = reduce(m, 2, plus(0, 0));
      put(1, m);
      put(2, reduce(given(), 3, plus(0, 0)));
      put(3, reduce(load_large(numbers[0], kRowMajor, 64), 4, plus(0, 0)));
      put(4, for_each(given(), blend(0, 0, 0, 0, 0), fill(100), numbers[5]));
    })",
      {[&](int32_t row, int32_t) { return sum_over(row, 1, 0, 16, 32); },
       [&](int32_t, int32_t column) { return sum_over(0, 16, column, 1, 32); }, linear(0, sum_over(0, 16, 0, 32, 32)),
       [&](int32_t row, int32_t column) { return sum_over(2 * row, 2, 2 * column, 2, 64); },
       [](int32_t row, int32_t column) { return column % 3 == 0 ? 5 * row : linear(1, 100)(row, column); }});
}

TEST_CASE("phis of matrices take their values all at once, and constants fold") {
  // (a, b) becomes (b, a + b) five times, from (1, 2 + 2). `before` lags behind a total that grows by 2, and
  // `power` grows fourfold. The array's length says: 16x16, an accumulator.
  const Spirv shader = with_matrix_types(assemble(R"(
    OpCapability Shader
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %data
    OpExecutionMode %main LocalSize 16 1 1
    OpDecorate %Words ArrayStride 4
    OpDecorate %Data Block
    OpMemberDecorate %Data 0 Offset 0
    OpDecorate %data DescriptorSet 0
    OpDecorate %data Binding 0
    %void = OpTypeVoid
    %Main = OpTypeFunction %void
    %bool = OpTypeBool
    %uint = OpTypeInt 32 0
    %zero = OpConstant %uint 0
    %one = OpConstant %uint 1
    %two = OpConstant %uint 2
    %three = OpConstant %uint 3
    %five = OpConstant %uint 5
    %shape = OpConstant %uint 0x10808010
    %Matrix = OpTypeArray %uint %shape
    %ones = OpConstantComposite %Matrix %one
    %twos = OpSpecConstantComposite %Matrix %two
    %fours = OpSpecConstantOp %Matrix IAdd %twos %twos
    %length = OpSpecConstantOp %uint !4460 %Matrix
    %Words = OpTypeRuntimeArray %uint
    %Data = OpTypeStruct %Words
    %ToData = OpTypePointer StorageBuffer %Data
    %ToWord = OpTypePointer StorageBuffer %uint
    %data = OpVariable %ToData StorageBuffer
    %main = OpFunction %void None %Main
    %entry = OpLabel
      OpBranch %head
    %head = OpLabel
      %b = OpPhi %Matrix %fours %entry %sum %body
      %a = OpPhi %Matrix %ones %entry %b %body
      %total = OpPhi %Matrix %ones %entry %grown %body
      %before = OpPhi %Matrix %ones %entry %total %body
      %unused = OpPhi %Matrix %ones %entry %sum %body
      %power = OpPhi %Matrix %ones %entry %quadrupled %body
      %round = OpPhi %uint %zero %entry %next %body
      %more = OpULessThan %bool %round %five
      OpLoopMerge %done %body None
      OpBranchConditional %more %body %done
    %body = OpLabel
      %sum = OpIAdd %Matrix %a %b
      %grown = OpIAdd %Matrix %total %twos
      %doubled = OpIAdd %Matrix %power %power
      %quadrupled = OpIMul %Matrix %twos %doubled
      %next = OpIAdd %uint %round %one
      OpBranch %head
    %done = OpLabel
      %changed = OpCompositeInsert %Matrix %length %a 3
      %of_a = OpCompositeExtract %uint %a 3
      %of_b = OpCompositeExtract %uint %b 3
      %rest = OpIAdd %Matrix %before %power
      %all = OpIAdd %Matrix %rest %before
      %of_all = OpCompositeExtract %uint %all 3
      %fourth = OpAccessChain %ToWord %data %zero %three
      OpStore %fourth %of_all
      %of_changed = OpCompositeExtract %uint %changed 3
      %first = OpAccessChain %ToWord %data %zero %zero
      %second = OpAccessChain %ToWord %data %zero %one
      %third = OpAccessChain %ToWord %data %zero %two
      OpStore %first %of_a
      OpStore %second %of_b
      OpStore %third %of_changed
      OpReturn
    OpFunctionEnd)"));
  MatrixGpu gpu;
  const Buffer data = gpu.buffer(4 * sizeof(uint32_t));
  const Pipeline pipeline = gpu.pipeline(shader, {data});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline, 1); });
  CHECK(data.read<uint32_t>() == std::vector<uint32_t>{23, 37, 16, 1024 + 2 * 9});
}

TEST_CASE("a shader with a workgroup's matrices gets subgroups of 32, unless it requires another size") {
  MatrixGpu gpu;
  const Buffer results = gpu.buffer(kElements * sizeof(int32_t));
  for (const uint32_t required : {0, 8}) {
    gpu.run_shader(source_for(true, 64, "void main() { put(0, fill(int(gl_SubgroupSize * 100 + gl_NumSubgroups))); }"),
                   {results, results}, required);
    CHECK(results.span<int32_t>().back() == (required == 0 ? 3202 : 808));
  }
}

}  // namespace
}  // namespace scoria::test
