#include "unit/ir/random_program.h"

#include "catch.h"
#include "compiler/ir/printer.h"
#include "unit/ir/run_program.h"

namespace scoria::ir::test {
namespace {

void check_seeds(uint32_t first, uint32_t count) {
  for (uint32_t seed = first; seed < first + count; ++seed) {
    CAPTURE(seed);
    const RandomProgram random = make_random_program(seed);
    const Program program = prepare(random.function);
    std::vector<uint32_t> memory = random.memory;
    // With no fuel, every loop suspends each time it goes round.
    REQUIRE(interpret(program, memory.data(), seed % 2 == 0 ? INT64_MAX : 0) == Status::Done);
    if (memory != expected_memory(random)) FAIL(print(random.function) << print(program.function));
  }
}

TEST_CASE("random programs give the same bits interpreted as lane by lane") { check_seeds(0, 1500); }

TEST_CASE("many more random programs", "[.]") { check_seeds(1500, 20000); }

}  // namespace
}  // namespace scoria::ir::test
