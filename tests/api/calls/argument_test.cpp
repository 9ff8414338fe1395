// What passes between a function that is not inlined and its callers.

#include <functional>

#include "api/harness.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

constexpr uint32_t kInvocations = 40;  // so that the last subgroup is partly filled

// The source defines `uint run(uint i)`. Binding 1 holds the words 3 and 5.
void check_function(Gpu& gpu, const std::string& source, const std::function<uint32_t(uint32_t)>& expected) {
  const Buffer results = gpu.buffer(kInvocations * sizeof(uint32_t));
  const Spirv shader = without_inlining(compute_shader(R"(
    layout(local_size_x = 40) in;
    layout(binding = 0) buffer Results { uint results[]; };
    layout(binding = 1) readonly buffer Inputs { uint three, five; };
    )" + source + "\nvoid main() { results[gl_LocalInvocationIndex] = run(gl_LocalInvocationIndex); }"));
  const Pipeline pipeline = gpu.compute_pipeline({.shader = shader, .bindings = {results, gpu.buffer(Words{3, 5})}});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
  Words wanted;
  for (uint32_t i = 0; i < kInvocations; ++i) wanted.push_back(expected(i));
  CAPTURE(source);
  CHECK(results.read<uint32_t>() == wanted);
}

}  // namespace

TEST_CASE("arguments of every type and shape go in, and inout and out ones come back") {
  Gpu gpu;
  check_function(gpu, R"(
    struct Mixed { bool flag; uint64_t wide; double real; mat2 matrix; };
    uint scale(uint x, uint factor, bool negates) { return negates ? -x * factor : x * factor; }
    void change(inout Mixed mixed, out uint before) {
      before = uint(mixed.wide >> 32);
      mixed.flag = !mixed.flag;
      mixed.real += 0.5;
      mixed.matrix[before & 1].y += 4;
    }
    uint run(uint i) {
      Mixed mixed = Mixed(i < 7, uint64_t(i) << 32, i, mat2(1, 2, 3, 4));
      uint first, second = 9;
      change(mixed, first);
      if (i % 3 == 0) change(mixed, second);
      return scale(i, three, false) + scale(five, 100, five < three) + scale(2 * i, three, true) + first + second +
             (mixed.flag ? 10000 : 0) + uint(2 * mixed.real) + 1000 * uint(mixed.matrix[1].y);
    })",
                 [](uint32_t i) {
                   const uint32_t changes = i % 3 == 0 ? 2 : 1;
                   const bool flag = (i < 7) == (changes == 2);
                   return 3 * i + 500 - 6 * i + i + (changes == 2 ? i : 9) + (flag ? 10000 : 0) + 2 * i + changes +
                          1000 * (4 + i % 2 * 4 * changes);
                 });
}

TEST_CASE("a function changes global variables only in the lanes that call it") {
  Gpu gpu;
  check_function(gpu, R"(
    uint calls = 100, history[6];
    bool was_odd[2];
    const uint squares[12] = {0, 1, 4, 9, 16, 25, 36, 49, 64, 81, 100, 121};
    const uint primes[10] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29};
    void note(uint x) { history[calls++ - 100] = squares[x % 12]; was_odd[x & 1] = true; }
    void note_twice(uint x) { if (x == 8) return; note(x); note(x + 2); }
    uint run(uint i) {
      history = uint[](0, 0, 0, 0, 0, 0);
      was_odd = bool[](false, false);
      for (uint round = 0; round < i % three; ++round) note_twice(i);
      return calls + 1000 * history[i % 2] + (was_odd[five & 1] ? 500 : 0) + 10 * primes[i % 10];
    })",
                 [](uint32_t i) {
                   constexpr uint32_t kPrimes[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29};
                   const uint32_t rounds = i == 8 ? 0 : i % 3;
                   const uint32_t root = (i + i % 2 * 2) % 12;
                   return 100 + 2 * rounds + (rounds != 0 ? 1000 * root * root + i % 2 * 500 : 0) +
                          10 * kPrimes[i % 10];
                 });
}

TEST_CASE("a function takes arrays too large to copy, and uses more globals than fit in parameters") {
  Gpu gpu;
  std::string globals;
  std::string steps;
  for (uint32_t index = 0; index < 70; ++index) {
    const std::string name = "g" + std::to_string(index);
    globals += "uvec4 " + name + " = uvec4(" + std::to_string(index) + ");";
    steps += "sum += " + name + ";";
    steps += name + " += x;";
  }
  check_function(gpu, globals + "uint step(uint x) { uvec4 sum = uvec4(0);" + steps + R"(
      return sum.x + sum.y + sum.z + sum.w; }
    uint run(uint i) { if (i % 2 == 0) step(i); return step(0); })",
                 [](uint32_t i) { return 4 * (69 * 70 / 2 + (i % 2 == 0 ? 70 * i : 0)); });
  check_function(gpu, R"(
    void fill(out uint words[260], uint first) { for (uint k = 0; k < 52 * five; ++k) words[k] = first + k; }
    uint run(uint i) { uint a[260]; fill(a, i); return a[6 * i]; })",
                 [](uint32_t i) { return 7 * i; });
}

TEST_CASE("subgroup operations in a function see the lanes of its call, and barriers work in one") {
  Gpu gpu;
  check_function(gpu, R"(
    shared uint words[40];
    uint lanes() { return subgroupBallotBitCount(subgroupBallot(true)); }
    uint mirror(uint i, uint x) { barrier(); words[i] = x; barrier(); return words[39 - i]; }
    uint run(uint i) {
      uint count = i % 4 == 0 ? lanes() : 100 + lanes();
      return mirror(i, mirror(i, count) + 1000 * i);
    })",
                 [](uint32_t i) {
                   const uint32_t quads = i < 32 ? 4 : 2;
                   return (i % 4 == 0 ? quads : 100 + 3 * quads) + 1000 * (39 - i);
                 });
}

// glslang copies every argument to a variable of its own. Other compilers pass the variable itself.
TEST_CASE("pointer arguments may point to one variable, to a global one, to workgroup memory and into a buffer") {
  Gpu gpu({.validate = false});
  const Buffer data = gpu.buffer(Words{1, 2, 3, 4, 5});
  const Pipeline pipeline = gpu.compute_pipeline({.shader = assemble(R"(
    OpCapability Shader
    OpCapability VariablePointers
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %data %global %shared
    OpExecutionMode %main LocalSize 1 1 1
    OpDecorate %Words ArrayStride 4
    OpDecorate %Data Block
    OpMemberDecorate %Data 0 Offset 0
    OpDecorate %data DescriptorSet 0
    OpDecorate %data Binding 0
    OpDecorate %a Aliased
    OpDecorate %b Aliased
    OpDecorate %c Aliased
    OpDecorate %global Aliased
    %void = OpTypeVoid
    %uint = OpTypeInt 32 0
    %n0 = OpConstant %uint 0
    %n1 = OpConstant %uint 1
    %n2 = OpConstant %uint 2
    %n3 = OpConstant %uint 3
    %n4 = OpConstant %uint 4
    %n7 = OpConstant %uint 7
    %Words = OpTypeRuntimeArray %uint
    %Data = OpTypeStruct %Words
    %ToData = OpTypePointer StorageBuffer %Data
    %ToWord = OpTypePointer StorageBuffer %uint
    %ToLocal = OpTypePointer Function %uint
    %ToGlobal = OpTypePointer Private %uint
    %ToShared = OpTypePointer Workgroup %uint
    %data = OpVariable %ToData StorageBuffer
    %global = OpVariable %ToGlobal Private %n1
    %shared = OpVariable %ToShared Workgroup
    %Main = OpTypeFunction %void
    %Store = OpTypeFunction %void %ToLocal %ToLocal %ToWord
    %Sum = OpTypeFunction %void %ToGlobal %ToShared %ToWord

    ; *a = 7; *out += *b
    %store = OpFunction %void DontInline %Store
    %a = OpFunctionParameter %ToLocal
    %b = OpFunctionParameter %ToLocal
    %out = OpFunctionParameter %ToWord
    %store_start = OpLabel
      OpStore %a %n7
      %seen = OpLoad %uint %b
      %old = OpLoad %uint %out
      %new = OpIAdd %uint %old %seen
      OpStore %out %new
      OpReturn
    OpFunctionEnd

    ; global = 4; *total = *c * *d
    %multiply = OpFunction %void DontInline %Sum
    %c = OpFunctionParameter %ToGlobal
    %d = OpFunctionParameter %ToShared
    %total = OpFunctionParameter %ToWord
    %multiply_start = OpLabel
      OpStore %global %n4
      %left = OpLoad %uint %c
      %right = OpLoad %uint %d
      %product = OpIMul %uint %left %right
      OpStore %total %product
      OpReturn
    OpFunctionEnd

    %main = OpFunction %void None %Main
    %main_start = OpLabel
      %x = OpVariable %ToLocal Function %n2
      %y = OpVariable %ToLocal Function %n2
      %z = OpVariable %ToLocal Function %n3
      %word0 = OpAccessChain %ToWord %data %n0 %n0
      %word1 = OpAccessChain %ToWord %data %n0 %n1
      %word2 = OpAccessChain %ToWord %data %n0 %n2
      %word3 = OpAccessChain %ToWord %data %n0 %n3
      %call0 = OpFunctionCall %void %store %x %x %word0
      %call1 = OpFunctionCall %void %store %y %z %word1
      %call2 = OpFunctionCall %void %store %z %y %word2
      OpStore %shared %n3
      %call3 = OpFunctionCall %void %multiply %global %shared %word3
      OpReturn
    OpFunctionEnd)"),
                                                  .bindings = {data}});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
  CHECK(data.read<uint32_t>() == Words{1 + 7, 2 + 3, 3 + 7, 4 * 3, 5});
}

}  // namespace scoria::test
