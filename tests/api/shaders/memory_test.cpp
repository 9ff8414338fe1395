// Layouts, private arrays, atomics and variable pointers.

#include <algorithm>
#include <bit>
#include <numeric>

#include "api/harness.h"

namespace scoria::test {

TEST_CASE("a structure is copied between layouts, member by member") {
  Gpu gpu;
  std::vector<uint8_t> bytes(96);
  std::iota(bytes.begin(), bytes.end(), 1);
  const Buffer source = gpu.buffer(bytes);
  const Buffer packed = gpu.buffer(64);
  gpu.compute(R"(
    struct Mixed { u8vec3 bytes; i16vec2 shorts; mat2x3 matrix; uint64_t wide[2]; float16_t half_float; };
    layout(binding = 0, std140, row_major) buffer Source { Mixed source; };
    layout(binding = 1, scalar) buffer Packed { Mixed copy; };
    void main() { Mixed whole = source; whole.half_float = -2.0hf; copy = whole; })",
              {source, packed});
  // In std140, the matrix has three rows of 16 bytes from byte 16, and the array has a stride of 16 from byte 64.
  std::vector<uint8_t> expected(64);
  const auto copy = [&](size_t from, size_t to, size_t size) { std::copy_n(&bytes[from], size, &expected[to]); };
  copy(0, 0, 3);
  copy(4, 4, 4);
  for (size_t element = 0; element < 6; ++element) copy(16 + element % 3 * 16 + element / 3 * 4, 8 + element * 4, 4);
  copy(64, 32, 8);
  copy(80, 40, 8);
  expected[49] = 0xC0;
  CHECK(packed.read<uint8_t>() == expected);
}

TEST_CASE("a value that ends with its allocation can be read through a device address, and one further on cannot") {
  in_child_process({}, [] {
    // Two matrices of three 8-byte rows follow the first word and its padding: 56 bytes.
    constexpr uint32_t kSizeBytes = 56;
    constexpr uint32_t kAllocationBytes = 4096;
    Gpu gpu({.validate = false});
    const Buffer data = gpu.buffer(kAllocationBytes);
    data.span<float>().back() = 5;
    const Buffer out = gpu.buffer(sizeof(float));
    const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
      struct Matrices { float first; mat2x3 pair[2]; };
      layout(buffer_reference, std430, row_major, buffer_reference_align = 8) buffer Reference { Matrices matrices; };
      layout(push_constant) uniform Push { Reference reference; };
      layout(binding = 0) buffer Out { float last; };
      void main() { Matrices whole = reference.matrices; last = whole.pair[1][1][2]; })"),
                                                    .bindings = {out}});
    const auto read_at = [&](uint32_t offset_bytes) {
      return gpu.try_run([&](Commands commands) {
        commands.push(pipeline, data.address + offset_bytes);
        commands.dispatch(pipeline);
      });
    };
    REQUIRE(read_at(kAllocationBytes - kSizeBytes) == VK_SUCCESS);
    CHECK(out.read<float>()[0] == 5);
    CHECK(read_at(kAllocationBytes - kSizeBytes + 8) == VK_ERROR_DEVICE_LOST);
  });
}

TEST_CASE("private arrays and constant tables are indexed differently in each lane") {
  Gpu gpu;
  const Buffer results = gpu.buffer(size_t{20} * 5 * sizeof(uint32_t));
  gpu.compute(R"(
    layout(local_size_x = 20) in;
    layout(binding = 0) buffer Results { uint results[][5]; };
    struct Entry { uvec2 pair; bool flag; uint16_t grid[2][3]; };
    struct Prime { uint8_t value; float half_value; };
    #define P(n) Prime(uint8_t(n), n / 2.0)
    const Prime kPrimes[10] = {P(2), P(3), P(5), P(7), P(11), P(13), P(17), P(19), P(23), P(29)};
    const uvec2 kSmall[3] = {uvec2(1, 2), uvec2(3, 4), uvec2(5, 6)};
    void main() {
      uint lane = gl_LocalInvocationIndex;
      Entry entries[4];
      for (uint i = 0; i < 4; ++i) {
        entries[i].pair = uvec2(i, 10 * i);
        entries[i].flag = false;
        for (uint cell = 0; cell < 6; ++cell) entries[i].grid[cell / 3][cell % 3] = uint16_t(100 * i + cell);
      }
      entries[lane % 4].pair[lane % 2] = 77;
      entries[lane % 3].flag = true;
      Entry copy = entries[lane / 5];
      results[lane][0] = copy.pair.x + copy.pair.y + (copy.flag ? 1000 : 0);
      results[lane][1] = copy.grid[lane % 2][lane % 3];
      results[lane][2] = kPrimes[lane / 2].value + uint(kPrimes[lane % 10].half_value * 200);
      results[lane][3] = kSmall[lane % 3][lane % 2];
      uint large[300];
      for (uint i = 0; i < 300; ++i) large[i] = i * lane;
      results[lane][4] = large[299 - lane];
    })",
              {results});
  constexpr uint32_t kPrimes[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29};
  std::vector<uint32_t> expected;
  for (uint32_t lane = 0; lane < 20; ++lane) {
    const uint32_t entry = lane / 5;
    uint32_t pair[] = {entry, 10 * entry};
    if (entry == lane % 4) pair[lane % 2] = 77;
    expected.insert(expected.end(),
                    {pair[0] + pair[1] + (entry == lane % 3 ? 1000 : 0), 100 * entry + lane % 2 * 3 + lane % 3,
                     kPrimes[lane / 2] + 100 * kPrimes[lane % 10], lane % 3 * 2 + lane % 2 + 1, (299 - lane) * lane});
  }
  CHECK(results.read<uint32_t>() == expected);
}

TEST_CASE("integer atomics of 32 and 64 bits, in buffers and in workgroup memory") {
  const uint32_t bits = GENERATE(32, 64);
  const bool is_shared = GENERATE(false, true);
  CAPTURE(bits, is_shared);
  Gpu gpu;
  const Buffer results = gpu.buffer(size_t{2 * 40 + 13} * sizeof(int64_t));
  const Buffer storage = gpu.buffer(256);
  const std::string width = std::to_string(bits);
  gpu.compute(
      "#extension GL_KHR_memory_scope_semantics : enable\n#extension GL_EXT_spirv_intrinsics : enable\n"
      "#define U uint" +
          width + "_t\n#define S int" + width + "_t\n" +
          (is_shared ? "shared U u[11]; shared S s[2];" : "layout(binding = 1) buffer Storage { U u[11]; S s[2]; };") +
          R"(
    layout(local_size_x = 40) in;
    layout(binding = 0) buffer Results { int64_t tickets[40], exchanged[40], finals[13]; };
    spirv_instruction(id = 232) U increment(spirv_by_reference U target, int scope, int semantics);
    spirv_instruction(id = 233) U decrement(spirv_by_reference U target, int scope, int semantics);
    spirv_instruction(id = 235) U subtract(spirv_by_reference U target, int scope, int semantics, U value);
    void main() {
      uint lane = gl_LocalInvocationIndex;
      if (lane < 11) atomicStore(u[lane], U(1000), gl_ScopeWorkgroup, 0, 0);
      if (lane < 2) s[lane] = 0;
      memoryBarrier();
      barrier();
      S centred = S(lane) - 25;
      tickets[lane] = int64_t(atomicAdd(u[0], U(1)));
      exchanged[lane] = int64_t(atomicExchange(u[1], U(lane)));
      atomicMin(u[2], U(centred) - 1 | 2);
      atomicMax(u[3], U(centred));
      atomicAnd(u[4], ~U(lane));
      atomicOr(u[5], U(lane));
      atomicXor(u[6], U(1) << lane % 20 + lane / 39);
      atomicCompSwap(u[7], U(lane == 17 ? 1000 : 999), U(lane));
      increment(u[8], gl_ScopeWorkgroup, 0);
      decrement(u[9], gl_ScopeWorkgroup, 0);
      subtract(u[10], gl_ScopeWorkgroup, 0, U(lane));
      atomicMin(s[0], centred);
      atomicMax(s[1], centred);
      memoryBarrier();
      barrier();
      if (lane < 11) finals[lane] = S(atomicLoad(u[lane], gl_ScopeWorkgroup, 0, 0));
      if (lane < 2) finals[11 + lane] = s[lane];
    })",
      {results, storage});
  std::vector<int64_t> values = results.read<int64_t>();
  // Each lane saw a different count, and each exchanged value was passed on exactly once or is still there.
  std::vector<int64_t> tickets(values.begin(), values.begin() + 40);
  std::vector<int64_t> exchanged(values.begin() + 40, values.begin() + 80);
  exchanged.push_back(std::exchange(values[81], 0));
  std::vector<int64_t> in_order(40);
  std::iota(in_order.begin(), in_order.end(), 1000);
  CHECK(std::ranges::is_permutation(tickets, in_order));
  std::iota(in_order.begin(), in_order.end(), 0);
  in_order.push_back(1000);
  CHECK(std::ranges::is_permutation(exchanged, in_order));
  // The lanes' bits are 63. Of the XORed bits, only 19 and 20 come once. The lanes sum to 780.
  CHECK(std::vector(values.begin() + 80, values.end()) ==
        std::vector<int64_t>{1040, 0, 2, -1, 1000 & ~63, 1000 | 63, 1000 + (3 << 19), 17, 1040, 960, 220, -25, 14});
}

TEST_CASE("float atomics add, exchange and find extremes") {
  VkPhysicalDeviceShaderAtomicFloatFeaturesEXT adds{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_ATOMIC_FLOAT_FEATURES_EXT};
  adds.shaderBufferFloat32Atomics = adds.shaderBufferFloat32AtomicAdd = VK_TRUE;
  adds.shaderBufferFloat64Atomics = adds.shaderBufferFloat64AtomicAdd = VK_TRUE;
  VkPhysicalDeviceShaderAtomicFloat2FeaturesEXT extremes{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_ATOMIC_FLOAT_2_FEATURES_EXT, &adds};
  extremes.shaderBufferFloat32AtomicMinMax = extremes.shaderBufferFloat64AtomicMinMax = VK_TRUE;
  Gpu gpu({.extensions = {VK_EXT_SHADER_ATOMIC_FLOAT_EXTENSION_NAME, VK_EXT_SHADER_ATOMIC_FLOAT_2_EXTENSION_NAME},
           .features = &extremes});
  const Buffer floats = gpu.buffer<float>({1, 1, 1, 1, 0});
  const Buffer doubles = gpu.buffer<double>({0x1p40, 1, 1});
  gpu.compute(R"(
    #extension GL_EXT_shader_atomic_float : enable
    #extension GL_EXT_shader_atomic_float2 : enable
    layout(local_size_x = 20) in;
    layout(binding = 0) buffer Floats { float f[]; };
    layout(binding = 1) buffer Doubles { double d[]; };
    void main() {
      float x = gl_GlobalInvocationID.x * 0.5 - 10;
      atomicAdd(f[0], x), atomicMin(f[1], x), atomicMax(f[2], x);
      atomicAdd(d[0], x), atomicMin(d[1], x), atomicMax(d[2], x);
      if (x == -2.5) f[4] = atomicExchange(f[3], x);
    })",
              {floats, doubles}, 3);
  // 0 to 59 sum to 1770.
  CHECK(floats.read<float>() == std::vector<float>{1 + 885 - 600, -10, 19.5, -2.5, 1});
  CHECK(doubles.read<double>() == std::vector<double>{0x1p40 + 885 - 600, -10, 19.5});
}

TEST_CASE("variable pointers are selected, stored, moved, compared and subtracted") {
  Gpu gpu;
  const Buffer first = gpu.buffer<uint32_t>({10, 11, 12, 13, 14, 15});
  const Buffer second = gpu.buffer<uint32_t>({20, 21, 22, 23, 24, 25, 26});
  const Buffer results = gpu.buffer(16 * sizeof(uint32_t));
  const Spirv shader = assemble(R"(
    OpCapability Shader
    OpCapability VariablePointers
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %first %second %results %index %left %right
    OpExecutionMode %main LocalSize 4 1 1
    OpDecorate %index BuiltIn LocalInvocationIndex
    OpDecorate %Words ArrayStride 4
    OpDecorate %ToWord ArrayStride 4
    OpDecorate %Block Block
    OpMemberDecorate %Block 0 Offset 0
    OpDecorate %in_set DescriptorSet 0
    %in_set = OpDecorationGroup
    OpGroupDecorate %in_set %first %second %results
    OpDecorate %first Binding 0
    OpDecorate %second Binding 1
    OpDecorate %results Binding 2
    %void = OpTypeVoid
    %Main = OpTypeFunction %void
    %bool = OpTypeBool
    %uint = OpTypeInt 32 0
    %zero = OpConstant %uint 0
    %one = OpConstant %uint 1
    %two = OpConstant %uint 2
    %four = OpConstant %uint 4
    %Words = OpTypeRuntimeArray %uint
    %Four = OpTypeArray %uint %four
    %Block = OpTypeStruct %Words
    %ToBlock = OpTypePointer StorageBuffer %Block
    %ToWord = OpTypePointer StorageBuffer %uint
    %ToPointer = OpTypePointer Function %ToWord
    %ToFour = OpTypePointer Workgroup %Four
    %ToShared = OpTypePointer Workgroup %uint
    %ToInput = OpTypePointer Input %uint
    %first = OpVariable %ToBlock StorageBuffer
    %second = OpVariable %ToBlock StorageBuffer
    %results = OpVariable %ToBlock StorageBuffer
    %index = OpVariable %ToInput Input
    %left = OpVariable %ToFour Workgroup
    %right = OpVariable %ToFour Workgroup
    %main = OpFunction %void None %Main
    %start = OpLabel
    %kept = OpVariable %ToPointer Function
    %lane = OpLoad %uint %index
    %is_low = OpULessThan %bool %lane %two
    %in_first = OpAccessChain %ToWord %first %zero %one
    %in_second = OpAccessChain %ToWord %second %zero %two
    %chosen = OpSelect %ToWord %is_low %in_first %in_second
    OpStore %kept %chosen
    %loaded = OpLoad %ToWord %kept
    %moved = OpPtrAccessChain %ToWord %loaded %lane
    %word = OpLoad %uint %moved
    %distance = OpPtrDiff %uint %moved %chosen
    %is_same = OpPtrEqual %bool %moved %chosen
    %length = OpArrayLength %uint %second 0
    %length_if_same = OpSelect %uint %is_same %length %zero

    %in_left = OpAccessChain %ToShared %left %lane
    %in_right = OpAccessChain %ToShared %right %lane
    OpStore %in_left %one
    OpSelectionMerge %merge None
    OpBranchConditional %is_low %low %merge
    %low = OpLabel
    OpBranch %merge
    %merge = OpLabel
    %in_either = OpPhi %ToShared %in_left %low %in_right %start
    OpStore %in_either %word
    %left_word = OpLoad %uint %in_left

    %out0 = OpAccessChain %ToWord %results %zero %lane
    %out1 = OpPtrAccessChain %ToWord %out0 %four
    %out2 = OpPtrAccessChain %ToWord %out1 %four
    %out3 = OpPtrAccessChain %ToWord %out2 %four
    OpStore %out0 %word
    OpStore %out1 %distance
    OpStore %out2 %length_if_same
    OpStore %out3 %left_word
    OpReturn
    OpFunctionEnd)");
  const Pipeline pipeline = gpu.compute_pipeline({.shader = shader, .bindings = {first, second, results}});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
  CHECK(results.read<uint32_t>() == std::vector<uint32_t>{11, 12, 24, 25, 0, 1, 2, 3, 7, 0, 0, 0, 11, 12, 1, 1});
}

}  // namespace scoria::test
