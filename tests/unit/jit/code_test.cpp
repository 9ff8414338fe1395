// What the generated code looks like, and how it meets its surroundings.

#include <cstring>

#include "base/error.h"
#include "catch.h"
#include "runtime/routine_context.h"
#include "unit/ir/random_program.h"
#include "unit/jit/compiled.h"

namespace scoria::jit::test {
namespace {

using ir::F32;
using ir::U32;

constexpr Target kAvx2{Isa::Avx2, false};
constexpr Target kAvx512{Isa::Avx512, true};

// y[i] = 2 * x[i] + y[i] for the positive x, with i = index(gid).
std::string assembly_of_saxpy(Target target, FunctionRef<U32(const U32&)> index) {
  ir::Builder builder(16);
  const ir::Memory arguments = ir::Memory::constant(builder.arguments());
  const U32 limit = builder.load<U32>(arguments, 16);
  const auto x = ir::Memory::checked(builder.load<ir::Address>(arguments, 0), limit);
  const auto y = ir::Memory::checked(builder.load<ir::Address>(arguments, 8), limit);
  const U32 gid = builder.load<U32>(arguments, 20) * 16 + builder.lane_index();
  const F32 value = builder.load<F32>(x, index(gid) * 4);
  builder.when(value > 0.0F, [&] { builder.store(y, gid * 4, fma(value, F32(2.5F), builder.load<F32>(y, gid * 4))); });
  const ir::Program program = ir::prepare(builder.finish());
  return compile({.program = &program, .target = target, .output = Output::Assembly});
}

TEST_CASE("adjacent lanes are whole registers on AVX2") {
  const std::string text = assembly_of_saxpy(kAvx2, [](const U32& gid) { return gid; });
  CHECK_THAT(text, ContainsSubstring("ymmword ptr") && ContainsSubstring("vfmadd"));
  CHECK_THAT(text, !ContainsSubstring("zmm") && !ContainsSubstring("gather") && !ContainsSubstring("vinsertps") &&
                       !ContainsSubstring("vpack"));
}

TEST_CASE("AVX-512 code has zmm registers, mask registers and gathers") {
  const std::string text = assembly_of_saxpy(kAvx512, [](const U32& gid) { return gid * gid; });
  CHECK_THAT(text, ContainsSubstring("zmmword ptr") && ContainsSubstring("{k") && ContainsSubstring("vgatherdps"));
  CHECK_THAT(text, !ContainsSubstring("vgatherqps"));
}

TEST_CASE("random programs compile for AVX-512 into code that needs nothing from outside") {
  for (uint32_t seed = 0; seed < 18; ++seed) {
    const ir::Program program = ir::prepare(ir::test::make_random_program(seed).function);
    CHECK_FALSE(compile({.program = &program, .target = kAvx512}).empty());
  }
}

TEST_CASE("the operations that have intrinsics of their own use whole zmm registers") {
  ir::Builder builder(16);
  const ir::Memory memory{builder.arguments()};
  const U32 offset = builder.lane_index() * 4;
  const U32 a(ir::trunc_to_int(builder.load<F32>(memory, offset)));
  U32 b(ir::round_to_int(builder.load<F32>(memory, offset + 64)));
  for (const ir::Op op : {ir::Op::MulHiU16x2, ir::Op::MulRound16x2, ir::Op::Dot16x2}) b = U32(ir::apply(op, a, b));
  builder.store(memory, offset, builder.shuffle(a, b));
  const ir::Program program = ir::prepare(builder.finish());
  const std::string text = compile({.program = &program, .target = kAvx512, .output = Output::Assembly});
  for (const std::string name : {"vcvttps2dq", "vcvtps2dq", "vpmulhuw", "vpmulhrsw", "vpmaddwd", "vpermd"}) {
    CHECK_THAT(text, ContainsSubstring(name + "\tzmm"));
  }
}

TEST_CASE("code calls the host, and reads its own tables") {
  struct {
    runtime::HostFunction function = [](uint64_t a, uint64_t b, uint64_t c, uint64_t d) {
      return a * 1000 + b * 100 + c * 10 + d;
    };
    std::array<uint32_t, 8> results{};
  } arguments;
  constexpr std::array<uint32_t, 8> kPrimes = {2, 3, 5, 7, 11, 13, 17, 19};
  ir::Builder builder(8);
  const ir::Memory memory{builder.arguments()};
  const U32 called = builder.call(builder.load<ir::Address>(memory, 0), {U32(1), U32(2), U32(3), U32(4)}).to<U32>();
  const ir::Memory table = ir::Memory::constant(builder.constant_data(std::as_bytes(std::span(kPrimes))));
  const U32 prime = builder.load<U32>(table, ((builder.lane_index() + called) & 7) * 4);
  builder.store(memory, builder.lane_index() * 4 + 8, called + prime);
  Compiled(builder, GENERATE(BackEnd(host_target()), kQuick)).run(&arguments);
  CHECK(arguments.results == std::array<uint32_t, 8>{1239, 1241, 1245, 1247, 1251, 1253, 1236, 1237});
}

TEST_CASE("a routine of very many loops, which gets fewer passes, gives its result") {
  constexpr uint32_t kLoops = 130;
  ir::Builder builder(8);
  const ir::Memory memory{builder.arguments()};
  const U32 trips = builder.load<U32>(memory, 0);
  const ir::Var<U32> sum(builder, 0);
  for (uint32_t loop = 0; loop < kLoops; ++loop) {
    builder.for_range(0, trips, [&](const U32& i) { sum.set(sum.get() + i + loop); });
  }
  builder.store(memory, 0, sum.get());
  uint32_t word = 3;
  Compiled(builder, host_target()).run(&word);
  CHECK(word == 3 * kLoops + 3 * kLoops * (kLoops - 1) / 2);
}

TEST_CASE("an endless loop stops when interrupted, and says where") {
  constexpr uint64_t kNote = 0x1234'0000'0020;
  ir::Builder builder(16);
  builder.loop([&](ir::Label) { builder.poll(kNote); });
  const Compiled compiled(builder, GENERATE(BackEnd(host_target()), kQuick));
  const ir::test::State state(compiled.program());
  std::array<uint8_t, 64> context{1};
  CHECK(compiled.call(nullptr, context.data(), state.get()) == ir::Status::Stopped);
  CHECK(std::memcmp(&context[runtime::kPollNoteOffset], &kNote, sizeof kNote) == 0);
}

TEST_CASE("a program that LLVM cannot take is an error, and the next one compiles") {
  ir::Builder builder(16);
  const ir::Memory memory{builder.arguments()};
  builder.store(memory, 0, builder.load<F32>(memory, 0) * builder.load<F32>(memory, 4));
  const ir::Program good = ir::prepare(builder.finish());
  ir::Program bad = good;
  for (ir::Instruction& instruction : bad.function.code) {
    if (instruction.op == ir::Op::FMul) instruction.op = ir::Op::Mul;
  }
  CHECK_THROWS_WITH(compile({.program = &bad}), ContainsSubstring("the compiler failed"));
  CHECK_THROWS_WITH(compile({.interface_version = 0, .program = &good}), ContainsSubstring("another build"));
  std::array<float, 2> numbers = {3, 7};
  Compiled(good, kAvx2).run(numbers.data());
  CHECK(numbers[0] == 21);
}

}  // namespace
}  // namespace scoria::jit::test
