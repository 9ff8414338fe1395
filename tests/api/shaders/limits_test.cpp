// Modules at each of the "Universal Limits" of the SPIR-V specification, and far into the kinds of nesting that have no
// limit there. Each pipeline is created and run on a thread with a small stack.
//
// The validation layer takes minutes over some of these modules, so it is off unless SCORIA_TEST_VALIDATE is set. It
// then objects to the longest entry point name, by a limit of its own.

#include <pthread.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <functional>

#include "api/harness.h"
#include "api/shaders/module_writer.h"

namespace scoria::test {
namespace {

using Id = ModuleWriter::Id;
using Words = ModuleWriter::Words;

constexpr uint32_t kMaxCharacters = 65535;
constexpr uint32_t kMaxIdBound = 4194303;
constexpr uint32_t kMaxControlFlowDepth = 1023;
constexpr uint32_t kMaxGlobalVariables = 65535;
constexpr uint32_t kMaxLocalVariables = 524287;
constexpr uint32_t kMaxExecutionModes = 255;
constexpr uint32_t kMaxIndexes = 255;
constexpr uint32_t kMaxArguments = 255;
constexpr uint32_t kMaxSwitchPairs = 16383;
constexpr uint32_t kMaxMembers = 16383;
constexpr uint32_t kMaxStructureDepth = 255;

void on_small_stack(const std::function<void()>& body) {
  struct Call {
    const std::function<void()>& body;
    std::exception_ptr error;
  } call{body, nullptr};
  const auto run = [](void* argument) -> void* {
    Call& own = *static_cast<Call*>(argument);
    try {
      own.body();
    } catch (...) {
      own.error = std::current_exception();
    }
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  REQUIRE(pthread_attr_setstacksize(&attributes, size_t{128} << 10) == 0);
  pthread_t thread{};
  REQUIRE(pthread_create(&thread, &attributes, run, &call) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  if (call.error) std::rethrow_exception(call.error);
}

// Checks that the shader turns each invocation's word x into expected(x). The words differ, so the lanes diverge.
void check_shader(const Spirv& code, const std::function<uint32_t(uint32_t)>& expected,
                  const std::string& entry_point = "main") {
  const Words inputs{0, 1, 2, 3, 6, 7, 254, 599, 600, 800, 1022, 1023, 5001, 16382, 49146, 0xFFFFFFFF};
  const bool validates = std::getenv("SCORIA_TEST_VALIDATE") != nullptr;
  Gpu gpu({.extensions = {VK_GOOGLE_HLSL_FUNCTIONALITY_1_EXTENSION_NAME}, .validate = validates});
  const Buffer buffer = gpu.buffer(inputs);
  const auto create_and_run = [&] {
    const Pipeline pipeline =
        gpu.compute_pipeline({.shader = code, .bindings = {buffer}, .adjust = [&](VkComputePipelineCreateInfo& info) {
                                info.stage.pName = entry_point.c_str();
                              }});
    gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
  };
  // The layer itself recurses.
  validates ? create_and_run() : on_small_stack(create_and_run);
  Words outputs(inputs.size());
  std::ranges::transform(inputs, outputs.begin(), expected);
  CHECK(buffer.read<uint32_t>() == outputs);
}

// A GLSL function body that reads `x` and sets `y`.
Spirv from_glsl(const std::string& body) {
  return compute_shader(
      "layout(local_size_x = 16) in; layout(binding = 0) buffer Data { uint words[]; };\nvoid main() { uint x = "
      "words[gl_LocalInvocationIndex], y = 0;\n" +
      body + "\nwords[gl_LocalInvocationIndex] = y; }");
}

void add_one_in_main(ModuleWriter& writer) {
  writer.begin_main();
  writer.end_main(writer.word_op(spv::OpIAdd, writer.load_own_word(), writer.constant(1)));
}

uint32_t plus_one(uint32_t x) { return x + 1; }

enum class Construct : uint8_t { If, Switch, Loop };

// Level n is entered unless x is n, and gives 3 times what the level inside it gives, plus 1. The innermost gives x.
// Loops test at their header and go round once.
void check_nested(const std::vector<Construct>& cycle) {
  ModuleWriter writer;
  writer.begin_main();
  const Id x = writer.load_own_word();
  struct Level {
    Id header, merge, next_iteration, loop_result, inner_result;
  };
  std::vector<Level> levels(kMaxControlFlowDepth);
  for (uint32_t depth = 0; depth < levels.size(); ++depth) {
    Level& level = levels[depth];
    const Construct construct = cycle[depth % cycle.size()];
    const Id before = writer.current_block();
    const Id inside = writer.new_id();
    level = {before, writer.new_id(), 0, 0, writer.new_id()};
    if (construct == Construct::Switch) {
      writer.instruction(spv::OpSelectionMerge, {level.merge, 0});
      writer.instruction(spv::OpSwitch, {x, inside, depth, level.merge});
    } else if (construct == Construct::If) {
      const Id enters = writer.value(spv::OpINotEqual, writer.bool_type, {x, writer.constant(depth)});
      writer.instruction(spv::OpSelectionMerge, {level.merge, 0});
      writer.instruction(spv::OpBranchConditional, {enters, inside, level.merge});
    } else {
      level.header = writer.new_id();
      level.next_iteration = writer.new_id();
      writer.instruction(spv::OpBranch, {level.header});
      writer.begin_block(level.header);
      const Id tested =
          writer.value(spv::OpPhi, writer.word_type, {x, before, writer.constant(depth), level.next_iteration});
      level.loop_result = writer.value(spv::OpPhi, writer.word_type,
                                       {writer.constant(0), before, level.inner_result, level.next_iteration});
      const Id enters = writer.value(spv::OpINotEqual, writer.bool_type, {tested, writer.constant(depth)});
      writer.instruction(spv::OpLoopMerge, {level.merge, level.next_iteration, 0});
      writer.instruction(spv::OpBranchConditional, {enters, inside, level.merge});
    }
    writer.begin_block(inside);
  }
  Id result = x;
  for (; !levels.empty(); levels.pop_back()) {
    const Level& level = levels.back();
    const Id last = writer.current_block();
    writer.instruction(spv::OpIAdd, {writer.word_type, level.inner_result,
                                     writer.word_op(spv::OpIMul, result, writer.constant(3)), writer.constant(1)});
    if (level.next_iteration != 0) {
      writer.instruction(spv::OpBranch, {level.next_iteration});
      writer.begin_block(level.next_iteration);
      writer.instruction(spv::OpBranch, {level.header});
      writer.begin_block(level.merge);
      result = level.loop_result;
    } else {
      writer.instruction(spv::OpBranch, {level.merge});
      writer.begin_block(level.merge);
      result = writer.value(spv::OpPhi, writer.word_type, {writer.constant(0), level.header, level.inner_result, last});
    }
  }
  writer.end_main(result);
  check_shader(writer.finish(), [](uint32_t input) {
    uint32_t expected = input < kMaxControlFlowDepth ? 0 : input;
    for (uint32_t level = 0; level < std::min(input, kMaxControlFlowDepth); ++level) expected = 3 * expected + 1;
    return expected;
  });
}

// Literal 3n goes to case n % case_count, and case k adds k + 1 to a sum that phis pass on. All but each fourth case
// fall through to the next.
void check_switch(uint32_t case_count) {
  const auto falls_through = [=](uint32_t index) { return index % 4 != 3 && index + 1 != case_count; };
  ModuleWriter writer;
  writer.begin_main();
  const Id header = writer.current_block();
  const Id merge = writer.new_id();
  Words labels(case_count);
  for (Id& label : labels) label = writer.new_id();
  const Id x = writer.load_own_word();
  Words operands{x, merge};
  // A case that falls through must come just before the next one in the list.
  for (uint32_t index = 0; index < case_count; ++index) {
    for (uint32_t pair = index; pair < kMaxSwitchPairs; pair += case_count)
      operands.insert(operands.end(), {3 * pair, labels[index]});
  }
  writer.instruction(spv::OpSelectionMerge, {merge, 0});
  writer.instruction(spv::OpSwitch, operands);

  Words results{writer.constant(0), header};
  Id sum = 0;
  for (uint32_t index = 0; index < case_count; ++index) {
    writer.begin_block(labels[index]);
    const bool is_fallen_into = index != 0 && falls_through(index - 1);
    sum = is_fallen_into ? writer.value(spv::OpPhi, writer.word_type, {x, header, sum, labels[index - 1]}) : x;
    sum = writer.word_op(spv::OpIAdd, sum, writer.constant(index + 1));
    writer.instruction(spv::OpBranch, {falls_through(index) ? labels[index + 1] : merge});
    if (!falls_through(index)) results.insert(results.end(), {sum, labels[index]});
  }
  writer.begin_block(merge);
  writer.end_main(writer.value(spv::OpPhi, writer.word_type, results));
  check_shader(writer.finish(), [&](uint32_t input) {
    if (input % 3 != 0 || input / 3 >= kMaxSwitchPairs) return 0U;
    for (uint32_t index = input / 3 % case_count;; ++index) {
      input += index + 1;
      if (!falls_through(index)) return input;
    }
  });
}

// Stores x + 1 in the first variable and 2x in the last, and gives their product.
Id multiply_through(ModuleWriter& writer, Id first, Id last) {
  const Id x = writer.load_own_word();
  writer.instruction(spv::OpStore, {first, writer.word_op(spv::OpIAdd, x, writer.constant(1))});
  writer.instruction(spv::OpStore, {last, writer.word_op(spv::OpIAdd, x, x)});
  const Id left = writer.value(spv::OpLoad, writer.word_type, {first});
  return writer.word_op(spv::OpIMul, left, writer.value(spv::OpLoad, writer.word_type, {last}));
}

uint32_t product_of_variables(uint32_t x) { return (x + 1) * 2 * x; }

}  // namespace

TEST_CASE("limits: a chain of 800 else-ifs") {
  std::string chain = "uint n = 0;";
  for (int link = 0; link < 800; ++link) chain += "if (x == ++n) y = 2 * n; else ";
  check_shader(from_glsl(chain + "y = 5;"), [](uint32_t x) { return x >= 1 && x <= 800 ? 2 * x : 5; });
}

TEST_CASE("limits: 600 cases that all fall through") {
  std::string cases = "switch (x) {";
  for (int label = 0; label < 600; ++label) cases += "case " + std::to_string(label) + ": ++y;";
  check_shader(from_glsl(cases + "}"), [](uint32_t x) { return x < 600 ? 600 - x : 0; });
}

TEST_CASE("limits: ifs, switches and loops nest 1,023 deep") {
  check_nested({Construct::If, Construct::Switch, Construct::If, Construct::Loop});
}
TEST_CASE("limits: loops alone nest 1,023 deep") { check_nested({Construct::Loop}); }

// With a block for each pair it is too large for LLVM, and every tier falls back to the interpreter.
TEST_CASE("limits: a switch of 16,383 pairs") { check_switch(GENERATE(101U, kMaxSwitchPairs)); }

TEST_CASE("limits: calls nest 20,000 deep") {
  constexpr uint32_t kDepth = 20000;
  ModuleWriter writer;
  Id callee = writer.new_id();
  writer.end_function(writer.begin_function(callee, 1)[0]);
  for (uint32_t depth = 0; depth < kDepth; ++depth) {
    const Id function = writer.new_id();
    const Id x = writer.begin_function(function, 1)[0];
    // A second block makes each call a construct of the IR.
    const Id second = writer.new_id();
    writer.instruction(spv::OpBranch, {second});
    writer.begin_block(second);
    writer.end_function(writer.value(spv::OpFunctionCall, writer.word_type,
                                     {callee, writer.word_op(spv::OpIAdd, x, writer.constant(3))}));
    callee = function;
  }
  writer.begin_main();
  writer.end_main(writer.value(spv::OpFunctionCall, writer.word_type, {callee, writer.load_own_word()}));
  check_shader(writer.finish(), [](uint32_t x) { return x + 3 * kDepth; });
}

TEST_CASE("limits: 255 parameters and arguments") {
  ModuleWriter writer;
  const Id function = writer.new_id();
  Id hash = writer.constant(0);
  for (const Id parameter : writer.begin_function(function, kMaxArguments)) {
    hash = writer.word_op(spv::OpIAdd, writer.word_op(spv::OpIMul, hash, writer.constant(5)), parameter);
  }
  writer.end_function(hash);
  writer.begin_main();
  Words operands{function, writer.load_own_word()};
  for (uint32_t index = 1; index < kMaxArguments; ++index) operands.push_back(writer.constant(index));
  writer.end_main(writer.value(spv::OpFunctionCall, writer.word_type, operands));
  check_shader(writer.finish(), [](uint32_t x) {
    for (uint32_t index = 1; index < kMaxArguments; ++index) x = x * 5 + index;
    return x;
  });
}

TEST_CASE("limits: 255 arguments of OpExtInst, strings of 65,535 characters, and the highest id") {
  const std::string longest(kMaxCharacters, 'x');
  ModuleWriter writer;
  const Id set = writer.new_id();
  writer.add(ModuleWriter::kExtensions, spv::OpExtension, ModuleWriter::text("SPV_KHR_non_semantic_info"));
  writer.add(ModuleWriter::kExtensions, spv::OpExtInstImport, ModuleWriter::text("NonSemantic.Test", {set}));
  writer.add(ModuleWriter::kDebug, spv::OpString, ModuleWriter::text(longest, {writer.new_id()}));
  writer.add(ModuleWriter::kDebug, spv::OpName, ModuleWriter::text(longest, {writer.main_function}));
  writer.begin_main();
  Words operands{set, 1};
  operands.insert(operands.end(), kMaxArguments, writer.constant(1));
  writer.value(spv::OpExtInst, writer.void_type, operands);
  const Id highest = kMaxIdBound - 1;
  writer.instruction(spv::OpIAdd, {writer.word_type, highest, writer.load_own_word(), writer.constant(1)});
  writer.end_main(highest);
  writer.skip_to_id(kMaxIdBound);
  check_shader(writer.finish(longest), plus_one, longest);
}

TEST_CASE("limits: 255 execution modes, and as many decorations of one id") {
  ModuleWriter writer;
  const Id one = writer.declare(spv::OpSpecConstant, writer.word_type, {1});
  for (uint32_t count = 1; count < kMaxExecutionModes; ++count) {
    writer.add(ModuleWriter::kModes, spv::OpExecutionMode,
               {writer.main_function, spv::ExecutionModeLocalSize, ModuleWriter::kInvocations, 1, 1});
  }
  // The limit is the number of kinds of decoration, but no id can have them all. This one can be repeated.
  writer.add(ModuleWriter::kExtensions, spv::OpExtension, ModuleWriter::text("SPV_GOOGLE_hlsl_functionality1"));
  for (uint32_t count = 0; count < kMaxExecutionModes; ++count) {
    writer.add(ModuleWriter::kDecorations, spv::OpDecorateString,
               ModuleWriter::text("S" + std::to_string(count), {one, spv::DecorationUserSemantic}));
  }
  writer.add(ModuleWriter::kDecorations, spv::OpDecorate, {one, spv::DecorationSpecId, 7});
  add_one_in_main(writer);
  check_shader(writer.finish(), plus_one);
}

TEST_CASE("limits: 65,535 global and 524,287 local variables") {
  ModuleWriter writer;
  constexpr uint32_t kWritersOwnGlobals = 2;
  const Id global = writer.add_word_variables(spv::StorageClassPrivate, kMaxGlobalVariables - kWritersOwnGlobals);
  writer.begin_main();
  const Id local = writer.add_word_variables(spv::StorageClassFunction, kMaxLocalVariables);
  writer.end_main(multiply_through(writer, global, local));
  check_shader(writer.finish(), product_of_variables);
}

TEST_CASE("limits: a structure of 16,383 members, stored and loaded whole") {
  ModuleWriter writer;
  const Id structure = writer.type(spv::OpTypeStruct, Words(kMaxMembers, writer.word_type));
  writer.begin_main();
  const Id variable = writer.value(spv::OpVariable, writer.pointer_type(spv::StorageClassFunction, structure),
                                   {spv::StorageClassFunction});
  const Id x = writer.load_own_word();
  Words members(kMaxMembers, writer.constant(7));
  members.back() = x;
  writer.instruction(spv::OpStore, {variable, writer.value(spv::OpCompositeConstruct, structure, members)});
  const Id whole = writer.value(spv::OpLoad, structure, {variable});
  const Id last = writer.value(spv::OpCompositeExtract, writer.word_type, {whole, kMaxMembers - 1});
  writer.end_main(writer.word_op(spv::OpIMul, last,
                                 writer.value(spv::OpCompositeExtract, writer.word_type, {whole, kMaxMembers - 2})));
  check_shader(writer.finish(), [](uint32_t input) { return 7 * input; });
}

// A vector goes into a private variable through access chains of 255 indexes. The whole variable is then copied to
// workgroup memory and back, and the vector comes out through OpCompositeExtract.
TEST_CASE("limits: 255 structures or 20,000 arrays nest around a vector, with 255 indexes at a time") {
  const bool of_arrays = GENERATE(false, true);
  const uint32_t depth = of_arrays ? 20000 : kMaxStructureDepth;
  ModuleWriter writer;
  Words types{writer.type(spv::OpTypeVector, {writer.word_type, 2})};
  while (types.size() <= depth) {
    types.push_back(of_arrays ? writer.type(spv::OpTypeArray, {types.back(), writer.constant(1)})
                              : writer.type(spv::OpTypeStruct, {types.back()}));
  }
  const Id whole_type = types.back();
  const Id all_shared = writer.type(spv::OpTypeArray, {whole_type, writer.constant(ModuleWriter::kInvocations)});
  const Id shared = writer.declare(spv::OpVariable, writer.pointer_type(spv::StorageClassWorkgroup, all_shared),
                                   {spv::StorageClassWorkgroup});
  const Id variable = writer.declare(spv::OpVariable, writer.pointer_type(spv::StorageClassPrivate, whole_type),
                                     {spv::StorageClassPrivate});
  const auto descend = [&](Id from, bool is_pointer) {
    for (uint32_t level = depth; level != 0;) {
      Words operands(1 + std::min(level, kMaxIndexes), is_pointer ? writer.constant(0) : 0);
      operands[0] = from;
      level -= std::min(level, kMaxIndexes);
      from = is_pointer ? writer.value(spv::OpAccessChain, writer.pointer_type(spv::StorageClassPrivate, types[level]),
                                       operands)
                        : writer.value(spv::OpCompositeExtract, types[level], operands);
    }
    return from;
  };

  writer.begin_main();
  const Id x = writer.load_own_word();
  const Id vector = writer.value(spv::OpCompositeConstruct, types[0], {writer.constant(9), x});
  writer.instruction(spv::OpStore, {descend(variable, true), vector});
  const Id slot = writer.value(spv::OpAccessChain, writer.pointer_type(spv::StorageClassWorkgroup, whole_type),
                               {shared, writer.invocation_index()});
  writer.instruction(spv::OpCopyMemory, {slot, variable});
  const Id copied = descend(writer.value(spv::OpLoad, whole_type, {slot}), false);
  const Id nine = writer.value(spv::OpCompositeExtract, writer.word_type, {copied, 0});
  writer.end_main(
      writer.word_op(spv::OpIMul, nine, writer.value(spv::OpCompositeExtract, writer.word_type, {copied, 1})));
  check_shader(writer.finish(), [](uint32_t input) { return 9 * input; });
}

}  // namespace scoria::test
