#include "compiler/ir/passes/wait_loops.h"

#include "catch.h"
#include "compiler/ir/builder.h"
#include "unit/ir/run_program.h"

namespace scoria::ir::test {
namespace {

// The inside of a loop with a counter.
struct Body {
  Builder& builder;
  Memory plain;
  Label exit;
  U32 i;
  U32 bound;

  U32 atomic() const { return U32(builder.atomic(AtomicOp::Add, plain, 0, U32(1))); }
  U32 load_volatile() const { return builder.load<U32>({plain.base, kVolatile}, 0); }
  void exit_if(const Bool& condition) const { builder.break_if(condition, exit); }
};

Function loop_around(void (*body)(const Body&)) {
  Builder builder(8);
  const Memory arguments = Memory::constant(builder.arguments());
  const Memory plain{builder.load<Address>(arguments, 0)};
  const U32 bound = builder.load<U32>(arguments, 8);
  const Var<U32> counter(builder, 0);
  builder.loop([&](Label exit) {
    body({builder, plain, exit, counter.get(), bound});
    counter.set(counter.get() + 1);
  });
  builder.store(plain, 4, counter.get());
  return optimize(builder.finish());
}

TEST_CASE("a loop waits if what it reads from other invocations decides when it ends") {
  const struct {
    const char* name;
    size_t wait_loops;
    void (*body)(const Body&);
  } kCases[] = {
      {"atomic", 1, [](const Body& b) { b.exit_if(b.atomic() == 0); }},
      {"volatile load", 1, [](const Body& b) { b.exit_if(b.load_volatile() >= b.bound); }},
      {"bounded spin", 1, [](const Body& b) { b.exit_if((b.i >= b.bound) | (b.load_volatile() != 0)); }},
      {"by control flow and memory", 1,
       [](const Body& b) {
         b.exit_if(b.builder.load<U32>(b.plain, 8) != 0);
         b.builder.when(b.atomic() == 9, [&] { b.builder.store(b.plain, 8, U32(1)); });
       }},
      {"plain load", 0, [](const Body& b) { b.exit_if(b.builder.load<U32>(b.plain, b.i * 4) == 0); }},
      {"histogram with a volatile count", 0,
       [](const Body& b) {
         b.exit_if(b.i >= b.load_volatile());
         b.builder.store(b.plain, b.atomic() * 4, b.i);
       }},
      {"retries inside a counted loop", 1,
       [](const Body& b) {
         b.exit_if(b.i >= b.bound);
         b.builder.loop([&](Label done) { b.builder.break_if(b.atomic() == 0, done); });
       }},
  };
  for (const auto& test : kCases) {
    CAPTURE(test.name);
    CHECK(find_wait_loops(loop_around(test.body)).size() == test.wait_loops);
  }
}

TEST_CASE("a wait loop yields after its first iterations, and then as often as the arguments say") {
  const Function function = loop_around([](const Body& b) { b.exit_if(b.atomic() >= 8 * 12); });
  const Program program = prepare(insert_yields(function, {5, 12}));
  uint32_t words[2] = {};
  const struct {
    uint32_t* words;
    uint32_t bound = 0;
    uint32_t later_iterations = 3;
  } arguments{words};
  const interp::Interpreter interpreter(program);
  const State state(program);
  int64_t fuel = INT64_MAX;
  std::vector<uint32_t> iterations_at_yields;
  while (interpreter.run(&arguments, nullptr, state.get(), fuel) == Status::Yielded) {
    iterations_at_yields.push_back(words[0] / 8);
  }
  CHECK(iterations_at_yields == std::vector<uint32_t>{5, 8, 11});
  CHECK(words[1] == 12);
}

}  // namespace
}  // namespace scoria::ir::test
