// Each piece of the program is made twice at once: as GLSL text, and as a closure that does the same on the host.

#include "api/shaders/random_shader.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <random>
#include <utility>

namespace scoria::test {
namespace {

enum Type : uint8_t { kUint, kInt, kUint8, kInt16, kUint64, kFloat, kDouble, kTypeCount };
constexpr const char* kTypeNames[] = {"uint", "int", "uint8_t", "int16_t", "uint64_t", "float", "double"};
constexpr uint32_t kTypeBits[] = {32, 32, 8, 16, 64, 32, 64};

constexpr uint32_t kVariables = 2 * kTypeCount;  // variable n has type n % kTypeCount
constexpr uint32_t kArrayLength = 5;
constexpr uint32_t kMaxDepth = 4;
// Floats are clamped to this after each operation, so that they stay finite and can be converted to any signed type.
constexpr double kMaxReal = 30000;

bool is_real(Type type) { return type >= kFloat; }
bool is_signed(Type type) { return type == kInt || type == kInt16; }

// Integers are extended to 64 bits as their type says. A Boolean is 0 or 1.
struct Number {
  uint64_t bits = 0;
  double real = 0;
};

Number integer(Type type, uint64_t bits) {
  const uint32_t spare = 64 - kTypeBits[type];
  bits <<= spare;
  return {is_signed(type) ? static_cast<uint64_t>(static_cast<int64_t>(bits) >> spare) : bits >> spare};
}

// A double has over twice the precision of a float, so rounding +, -, * and / through it gives the same float.
Number real(Type type, double value) {
  return {0, std::clamp(type == kFloat ? static_cast<float>(value) : value, -kMaxReal, kMaxReal)};
}

bool is_less(Type type, const Number& a, const Number& b) {
  if (is_real(type)) return a.real < b.real;
  return is_signed(type) ? static_cast<int64_t>(a.bits) < static_cast<int64_t>(b.bits) : a.bits < b.bits;
}

struct Invocation {
  uint32_t index;
  const std::vector<uint32_t>& inputs;
  std::array<uint32_t, kArrayLength> global_array{};
  std::vector<uint64_t> outputs = std::vector<uint64_t>(RandomShader::kExactOutputs);
};

// The variables of one call.
struct Frame {
  Invocation& invocation;
  std::array<Number, kVariables> variables{};
  std::array<uint32_t, kArrayLength> local_array{};
  std::array<uint32_t, kMaxDepth> counters{};
  uint32_t result = 0;
};

struct Expression {
  std::string glsl;
  std::function<Number(const Frame&)> evaluate;
};

enum class Flow : uint8_t { Next, Break, Continue, Return };

struct Statement {
  std::string glsl;
  std::function<Flow(Frame&)> run;
};

// What surrounds a statement.
struct Scope {
  uint32_t depth = 0;
  bool can_break = false;
  bool can_continue = false;
};

Flow run_all(const std::vector<Statement>& statements, size_t first, Frame& frame) {
  for (size_t index = first; index < statements.size(); ++index) {
    if (const Flow flow = statements[index].run(frame); flow != Flow::Next) return flow;
  }
  return Flow::Next;
}

class Generator {
 public:
  explicit Generator(uint32_t seed) : random_(seed) {}

  // `uint fN(uint parameter, inout uint shared_with_caller)`, which may call those before it.
  const Statement& add_function(uint32_t statement_count) {
    std::vector<Statement> parts;
    std::string glsl = "uint f" + std::to_string(functions_.size()) + "(uint v0, inout uint v7) {\n" +
                       "uint c0 = 0, c1 = 0, c2 = 0, c3 = 0, local_array[5] = uint[](0, 0, 0, 0, 0);\n";
    for (uint32_t variable = 1; variable < kVariables; ++variable) {
      if (variable == kTypeCount) continue;
      const auto type = static_cast<Type>(variable % kTypeCount);
      glsl += std::string(kTypeNames[type]) + " v" + std::to_string(variable) + ";\n";
      parts.push_back(assign(variable, convert(kUint, type, source())));
    }
    while (statement_count-- != 0) parts.push_back(statement({}));
    for (uint32_t type = 0; type < kTypeCount; ++type) {
      const Expression slot = constant(kUint, below(RandomShader::kExactOutputs));
      parts.push_back(output(slot, static_cast<Type>(type), read(any_variable(static_cast<Type>(type)))));
    }
    parts.push_back(return_value());
    Statement body = sequence(std::move(parts));
    return functions_.emplace_back(Statement{glsl + body.glsl + "}\n", std::move(body.run)});
  }

 private:
  uint32_t below(uint32_t limit) { return random_() % limit; }
  Type any_type() { return below(3) == 0 ? kUint : static_cast<Type>(below(kTypeCount)); }
  uint32_t any_variable(Type type) { return type + kTypeCount * below(2); }
  static std::string cast(Type type, const std::string& glsl) {
    return std::string(kTypeNames[type]) + "(" + glsl + ")";
  }

  static Expression constant(Type type, uint32_t word) {
    const Number number = is_real(type) ? real(type, word % 1024 / 16.0) : integer(type, word);
    const std::string literal = is_real(type) ? std::to_string(number.real) : std::to_string(word) + "u";
    return {cast(type, literal), [=](const Frame&) { return number; }};
  }

  static Expression read(uint32_t variable) {
    return {"v" + std::to_string(variable), [=](const Frame& frame) { return frame.variables[variable]; }};
  }

  // A uint that is the same in all lanes, counts up across them, or is arbitrary: the compiler treats these
  // differently.
  Expression source() {
    const uint32_t counter = below(kMaxDepth);
    switch (below(6)) {
      case 0: return constant(kUint, random_() >> below(32));
      case 1:
        return {"inputs[gl_WorkGroupID.x]", [](const Frame& frame) {
                  return Number{frame.invocation.inputs[frame.invocation.index / RandomShader::kWorkgroupSize]};
                }};
      case 2: return {"gl_GlobalInvocationID.x", [](const Frame& frame) { return Number{frame.invocation.index}; }};
      case 3:
        return {"c" + std::to_string(counter), [=](const Frame& frame) { return Number{frame.counters[counter]}; }};
      default:
        return {"inputs[gl_GlobalInvocationID.x]",
                [](const Frame& frame) { return Number{frame.invocation.inputs[frame.invocation.index]}; }};
    }
  }

  static Expression convert(Type from, Type to, const Expression& value) {
    if (from == to) return value;
    // Between floats and integers, only through int16_t, which every float here fits.
    if (is_real(from) != is_real(to) && from != kInt16 && to != kInt16)
      return convert(kInt16, to, convert(from, kInt16, value));
    const std::string glsl = cast(to, value.glsl);
    return {is_real(to) ? "limit(" + glsl + ")" : glsl, [=, evaluate = value.evaluate](const Frame& frame) {
              const Number x = evaluate(frame);
              if (is_real(to))
                return real(to, is_real(from) ? x.real : static_cast<double>(static_cast<int64_t>(x.bits)));
              return integer(to, is_real(from) ? static_cast<int64_t>(x.real) : x.bits);
            }};
  }

  using Operation = Number (*)(Type, const Number&, const Number&);

  // In `pattern`, A and B stand for the operands, T for their type and W for its width.
  static Expression binary(Type type, const std::string& pattern, Operation operation, Expression a, Expression b) {
    std::string glsl;
    for (const char letter : pattern) {
      glsl += letter == 'A'   ? a.glsl
              : letter == 'B' ? b.glsl
              : letter == 'T' ? kTypeNames[type]
              : letter == 'W' ? std::to_string(kTypeBits[type])
                              : std::string(1, letter);
    }
    return {glsl, [=, left = std::move(a.evaluate), right = std::move(b.evaluate)](const Frame& frame) {
              return operation(type, left(frame), right(frame));
            }};
  }

  Expression arithmetic(Type type, uint32_t depth) {
    using N = const Number&;
    static constexpr std::pair<const char*, Operation> kOfIntegers[] = {
        {"(A + B)", [](Type t, N a, N b) { return integer(t, a.bits + b.bits); }},
        {"(A - B)", [](Type t, N a, N b) { return integer(t, a.bits - b.bits); }},
        {"(A * B)", [](Type t, N a, N b) { return integer(t, a.bits * b.bits); }},
        {"(A ^ B)", [](Type t, N a, N b) { return integer(t, a.bits ^ b.bits); }},
        {"(A & ~B)", [](Type t, N a, N b) { return integer(t, a.bits & ~b.bits); }},
        {"(A | B)", [](Type t, N a, N b) { return integer(t, a.bits | b.bits); }},
        {"(A << uint(B) % W)", [](Type t, N a, N b) { return integer(t, a.bits << b.bits % kTypeBits[t]); }},
        {"(A >> uint(B) % W)",
         [](Type t, N a, N b) {
           const uint64_t count = b.bits % kTypeBits[t];
           return integer(t, is_signed(t) ? static_cast<int64_t>(a.bits) >> count : a.bits >> count);
         }},
        {"(A / (B & T(63) | T(1)))",
         [](Type t, N a, N b) {
           const int64_t divisor = (b.bits & 63) | 1;
           return integer(t, is_signed(t) ? static_cast<int64_t>(a.bits) / divisor : a.bits / divisor);
         }},
        {"min(A, B)", [](Type t, N a, N b) { return is_less(t, a, b) ? a : b; }},
    };
    static constexpr std::pair<const char*, Operation> kOfReals[] = {
        {"limit(A + B)", [](Type t, N a, N b) { return real(t, a.real + b.real); }},
        {"limit(A - B)", [](Type t, N a, N b) { return real(t, a.real - b.real); }},
        {"limit(A * B)", [](Type t, N a, N b) { return real(t, a.real * b.real); }},
        {"limit(A / max(abs(B), T(1)))",
         [](Type t, N a, N b) { return real(t, a.real / std::max(std::abs(b.real), 1.0)); }},
        {"max(floor(A), -B)", [](Type t, N a, N b) { return real(t, std::max(std::floor(a.real), -b.real)); }},
    };
    const auto& [pattern, operation] =
        is_real(type) ? kOfReals[below(std::size(kOfReals))] : kOfIntegers[below(std::size(kOfIntegers))];
    Expression left = expression(type, depth);
    return binary(type, pattern, operation, std::move(left), expression(type, depth));
  }

  Expression condition(uint32_t depth) {
    using N = const Number&;
    const uint32_t kind = below(depth == 0 ? 2 : 4);
    const Type type = kind == 0 ? any_type() : kUint;
    Expression left = kind < 2 ? expression(type, depth) : condition(depth - 1);
    Expression right = kind < 2 ? expression(type, depth) : condition(depth - 1);
    static constexpr std::pair<const char*, Operation> kTests[] = {
        {"(A < B)", [](Type t, N a, N b) { return Number{is_less(t, a, b)}; }},
        {"((A + B) % 3u == 0u)", [](Type t, N a, N b) { return Number{integer(t, a.bits + b.bits).bits % 3 == 0}; }},
        {"(A && !B)", [](Type, N a, N b) { return Number{a.bits != 0 && b.bits == 0}; }},
        {"(A || B)", [](Type, N a, N b) { return Number{a.bits | b.bits}; }},
    };
    return binary(type, kTests[kind].first, kTests[kind].second, std::move(left), std::move(right));
  }

  // A uint below the limit.
  Expression index(uint32_t limit, uint32_t depth) {
    if (below(4) == 0) return constant(kUint, below(limit));
    return binary(
        kUint, "(A % B)", [](Type, const Number& a, const Number& b) { return Number{a.bits % b.bits}; },
        expression(kUint, depth), constant(kUint, limit));
  }

  Expression element(uint32_t depth) {
    const bool is_global = below(2) == 0;
    const Expression at = index(kArrayLength, depth);
    return {(is_global ? "global_array[" : "local_array[") + at.glsl + "]",
            [=, position = at.evaluate](const Frame& frame) {
              return Number{(is_global ? frame.invocation.global_array : frame.local_array)[position(frame).bits]};
            }};
  }

  Expression choice(Type type, uint32_t depth) {
    const Expression test = condition(depth);
    const Expression a = expression(type, depth);
    const Expression b = expression(type, depth);
    return {"(" + test.glsl + " ? " + a.glsl + " : " + b.glsl + ")",
            [=](const Frame& frame) { return (test.evaluate(frame).bits != 0 ? a : b).evaluate(frame); }};
  }

  Expression expression(Type type, uint32_t depth) {
    switch (below(depth == 0 ? 4 : 11)) {
      case 0: return constant(type, random_() >> below(32));
      case 1: return convert(kUint, type, source());
      case 2:
      case 3: return read(any_variable(type));
      case 4: return convert(kUint, type, element(depth - 1));
      case 5: return choice(type, depth - 1);
      case 6: {
        const Type from = any_type();
        return convert(from, type, expression(from, depth - 1));
      }
      default: return arithmetic(type, depth - 1);
    }
  }

  static Statement assign(uint32_t variable, const Expression& value) {
    return {"v" + std::to_string(variable) + " = " + value.glsl + ";\n", [=, evaluate = value.evaluate](Frame& frame) {
              frame.variables[variable] = evaluate(frame);
              return Flow::Next;
            }};
  }

  // Hashes a value into one of the invocation's results.
  static Statement output(const Expression& slot, Type type, const Expression& value) {
    return {"emit(" + slot.glsl + ", " + (is_real(type) ? "real_bits(" : "uint64_t(") + value.glsl + "));\n",
            [=](Frame& frame) {
              const Number x = value.evaluate(frame);
              uint64_t& result = frame.invocation.outputs[slot.evaluate(frame).bits];
              result = result * 31 + (x.real != 0 ? std::bit_cast<uint64_t>(x.real) : x.bits);
              return Flow::Next;
            }};
  }

  Statement store_element() {
    const bool is_global = below(2) == 0;
    const Expression at = index(kArrayLength, 1);
    const Expression value = expression(kUint, 2);
    return {(is_global ? "global_array[" : "local_array[") + at.glsl + "] = " + value.glsl + ";\n", [=](Frame& frame) {
              const auto word = static_cast<uint32_t>(value.evaluate(frame).bits);
              (is_global ? frame.invocation.global_array : frame.local_array)[at.evaluate(frame).bits] = word;
              return Flow::Next;
            }};
  }

  Statement inexact() {
    constexpr const char* kFunctions[] = {"sin", "cos", "atan", "tanh", "asinh", "exp2", "fract"};
    const std::string function = kFunctions[below(std::size(kFunctions))];
    const std::string argument = expression(kFloat, 1).glsl;
    return {"inexact = inexact * 0.5 + " + function + "(" + argument + " * 0.003);\n",
            [](Frame&) { return Flow::Next; }};
  }

  Statement return_value() {
    const Expression value = expression(kUint, 1);
    return {"return " + value.glsl + ";\n", [=](Frame& frame) {
              frame.result = static_cast<uint32_t>(value.evaluate(frame).bits);
              return Flow::Return;
            }};
  }

  Statement call() {
    const uint32_t callee = below(functions_.size());
    const Expression argument = expression(kUint, 1);
    return {"v0 = f" + std::to_string(callee) + "(" + argument.glsl + ", v7);\n",
            [=, run = functions_[callee].run](Frame& frame) {
              Frame inner{frame.invocation};
              inner.variables[0] = argument.evaluate(frame);
              inner.variables[kTypeCount] = frame.variables[kTypeCount];
              run(inner);
              frame.variables[kTypeCount] = inner.variables[kTypeCount];
              frame.variables[0] = {inner.result};
              return Flow::Next;
            }};
  }

  static Statement sequence(std::vector<Statement> statements) {
    std::string glsl;
    for (const Statement& each : statements) glsl += each.glsl;
    return {glsl, [all = std::move(statements)](Frame& frame) { return run_all(all, 0, frame); }};
  }

  static Statement jump(Flow flow) {
    return {flow == Flow::Break ? "break;\n" : "continue;\n", [=](Frame&) { return flow; }};
  }

  Statement block(Scope scope) {
    ++scope.depth;
    std::vector<Statement> statements(1 + below(2));
    for (Statement& each : statements) each = statement(scope);
    return sequence(std::move(statements));
  }

  Statement branch(const Statement& then, const Statement& otherwise) {
    const Expression test = condition(1);
    return {"if (" + test.glsl + ") {\n" + then.glsl + (otherwise.glsl.empty() ? "" : "} else {\n" + otherwise.glsl) +
                "}\n",
            [=](Frame& frame) { return (test.evaluate(frame).bits != 0 ? then : otherwise).run(frame); }};
  }

  // The limit is evaluated anew for each test, and is below 4.
  Statement loop(const Scope& scope) {
    const bool tests_first = below(3) != 0;
    const Expression limit = index(4, 1);
    const Statement body = block({scope.depth, true, true});
    const std::string counter = "c" + std::to_string(scope.depth);
    const std::string glsl = tests_first ? "for (" + counter + " = 0; " + counter + " < " + limit.glsl + "; ++" +
                                               counter + ") {\n" + body.glsl + "}\n"
                                         : counter + " = 0; do {\n" + body.glsl + "} while (++" + counter + " < 4 && " +
                                               counter + " < " + limit.glsl + ");\n";
    return {glsl, [=, depth = scope.depth](Frame& frame) {
              uint32_t& count = frame.counters[depth];
              for (count = 0; (!tests_first && count == 0) || count < limit.evaluate(frame).bits; ++count) {
                const Flow flow = body.run(frame);
                if (flow == Flow::Return) return flow;
                if (flow == Flow::Break) break;
              }
              return Flow::Next;
            }};
  }

  // Case n has the label 2n, but for one that may be the default. Half of them fall through.
  Statement switch_cases(const Scope& scope) {
    const uint32_t count = 2 + below(3);
    const uint32_t default_case = below(count + 1);
    const Expression selector = index(2 * count, 1);
    std::string glsl = "switch (" + selector.glsl + ") {\n";
    std::vector<Statement> cases(count);
    for (uint32_t position = 0; position < count; ++position) {
      cases[position] = block({scope.depth, true, scope.can_continue});
      if (below(2) == 0) cases[position] = sequence({cases[position], jump(Flow::Break)});
      glsl += (position == default_case ? "default" : "case " + std::to_string(2 * position) + "u") + ":\n" +
              cases[position].glsl;
    }
    return {glsl + "}\n", [=](Frame& frame) {
              const uint64_t value = selector.evaluate(frame).bits;
              const Flow flow = run_all(cases, value % 2 == 0 ? value / 2 : default_case, frame);
              return flow == Flow::Break ? Flow::Next : flow;
            }};
  }

  Statement statement(const Scope& scope) {
    const Type type = any_type();
    // Constructs become rarer with depth, which keeps programs small.
    const bool may_nest = below(kMaxDepth - 1) >= scope.depth;
    switch (below(may_nest ? 14 : 8)) {
      case 0: return store_element();
      case 1: {
        const Expression slot = index(RandomShader::kExactOutputs, 0);
        return output(slot, type, expression(type, 1));
      }
      case 2: return inexact();
      case 3:
        if (scope.can_continue && below(2) == 0) return branch(jump(Flow::Continue), sequence({}));
        if (scope.can_break) return branch(jump(Flow::Break), sequence({}));
        if (scope.depth != 0) return branch(return_value(), sequence({}));
        break;
      case 4:
        if (functions_.empty() || calls_left_ == 0) break;
        --calls_left_;
        return call();
      case 8:
      case 9: {
        const Statement then = block(scope);
        return branch(below(5) == 0 ? sequence({then, return_value()}) : then, sequence({}));
      }
      case 10: {
        const Statement then = block(scope);
        return branch(then, block(scope));
      }
      case 11:
      case 12: return loop(scope);
      case 13: return switch_cases(scope);
      default: break;
    }
    const uint32_t variable = any_variable(type);
    return assign(variable, expression(type, 2));
  }

  std::mt19937 random_;
  std::vector<Statement> functions_;
  uint32_t calls_left_ = 3;  // an inlined call makes the shader much longer
};

constexpr const char* kPrologue = R"(
layout(local_size_x = 24) in;
layout(binding = 0) readonly buffer Inputs { uint inputs[]; };
layout(binding = 1) buffer Outputs { uint64_t outputs[][13]; };
uint global_array[5] = uint[](0, 0, 0, 0, 0);
float inexact = 0;
float limit(float x) { return clamp(x, -30000.0, 30000.0); }
double limit(double x) { return clamp(x, -30000.0lf, 30000.0lf); }
uint64_t real_bits(double x) { return x == 0 ? 0 : doubleBitsToUint64(x); }
void emit(uint slot, uint64_t value) {
  outputs[gl_GlobalInvocationID.x][slot] = outputs[gl_GlobalInvocationID.x][slot] * 31 + value;
}
)";

constexpr const char* kMain = R"(
void main() {
  uint shared_with_callee = 1;
  emit(0, f2(gl_LocalInvocationIndex, shared_with_callee));
  emit(1, shared_with_callee);
  for (uint index = 0; index < 5; ++index) emit(2, global_array[index]);
  emit(12, floatBitsToUint(inexact));
}
)";

}  // namespace

RandomShader::RandomShader(uint32_t seed) : glsl(kPrologue) {
  Generator generator(seed);
  glsl += generator.add_function(2).glsl;
  glsl += generator.add_function(3).glsl;
  const Statement outermost = generator.add_function(8);
  glsl += outermost.glsl + kMain;
  evaluate = [run = outermost.run](uint32_t index, const std::vector<uint32_t>& inputs) {
    Invocation invocation{index, inputs};
    Frame frame{invocation};
    frame.variables[0] = {index % kWorkgroupSize};
    frame.variables[kTypeCount] = {1};
    run(frame);
    std::vector<uint64_t>& outputs = invocation.outputs;
    outputs[0] = outputs[0] * 31 + frame.result;
    outputs[1] = outputs[1] * 31 + frame.variables[kTypeCount].bits;
    for (const uint32_t element : invocation.global_array) outputs[2] = outputs[2] * 31 + element;
    return outputs;
  };
}

}  // namespace scoria::test
