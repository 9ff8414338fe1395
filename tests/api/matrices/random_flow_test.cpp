// Random control flow over matrix variables, as compilers leave it and with phis. Scoria lets values share memory where
// their lifetimes allow, and a mistake there shows only in some shapes of code.

#include <cstdlib>
#include <random>

#include "api/matrices/matrix_gpu.h"

namespace scoria::test {
namespace {

constexpr uint32_t kVariables = 4;
constexpr uint32_t kInvocations = 32;

// What one invocation sees: all its components of a matrix are equal.
struct State {
  uint32_t invocation = 0;
  uint32_t ticks = 0;
  std::array<uint32_t, kVariables> values{1, 2, 3, 4};
};

enum class Exit : uint8_t { None, Break, Continue };

// GLSL, and the same on the host.
struct Code {
  std::string text;
  std::function<Exit(State&)> run;
};

class Generator {
 public:
  explicit Generator(uint32_t seed) : random_(seed) {}

  Code block(uint32_t depth, bool in_loop) {
    std::vector<Code> statements(1 + below(3));
    std::string text;
    for (Code& each : statements) text += (each = statement(depth, in_loop)).text;
    return {"{\n" + text + "}\n", [=](State& state) {
              for (const Code& each : statements) {
                if (const Exit exit = each.run(state); exit != Exit::None) return exit;
              }
              return Exit::None;
            }};
  }

 private:
  uint32_t below(uint32_t limit) { return random_() % limit; }

  Code assignment() {
    const uint32_t to = below(kVariables);
    const uint32_t a = below(2) == 0 ? to : below(kVariables);
    const uint32_t b = below(kVariables);
    const uint32_t kind = below(4);
    const auto name = [](uint32_t index) { return "m" + std::to_string(index); };
    const std::string values[] = {name(b), "add(" + name(a) + ", " + name(b) + ")", "scale(" + name(a) + ", 3)",
                                  "add(scale(" + name(a) + ", 5), " + name(b) + ")"};
    return {name(to) + " = " + values[kind] + ";\n", [=](State& state) {
              constexpr uint32_t kFactors[] = {0, 1, 3, 5};
              state.values[to] = kFactors[kind] * state.values[a] + (kind != 2 ? state.values[b] : 0);
              return Exit::None;
            }};
  }

  // Some conditions differ between invocations.
  Code branch(const Code& then, const Code& otherwise) {
    const uint32_t lane_factor = below(2);
    const uint32_t period = 2 + below(2);
    return {"if ((++ticks + gl_LocalInvocationIndex * " + std::to_string(lane_factor) + ") % " +
                std::to_string(period) + " == 0) " + then.text + (otherwise.run ? "else " + otherwise.text : ""),
            [=](State& state) {
              if ((++state.ticks + state.invocation * lane_factor) % period == 0) return then.run(state);
              return otherwise.run ? otherwise.run(state) : Exit::None;
            }};
  }

  Code loop(uint32_t depth) {
    const Code body = block(depth - 1, true);
    const std::string counter = "i" + std::to_string(depth);
    const std::string text =
        below(2) == 0 ? "for (uint " + counter + " = 0; " + counter + " < three; ++" + counter + ") " + body.text
                      : "{ uint " + counter + " = 0; do " + body.text + "while (++" + counter + " < three); }\n";
    return {text, [=](State& state) {
              for (uint32_t round = 0; round < 3 && body.run(state) != Exit::Break;) ++round;
              return Exit::None;
            }};
  }

  Code statement(uint32_t depth, bool in_loop) {
    const uint32_t kind = depth == 0 ? 0 : below(in_loop ? 8 : 6);
    if (kind < 2) return assignment();
    if (kind < 4) return loop(depth);
    if (kind == 6) return branch({"break;\n", [](State&) { return Exit::Break; }}, {});
    if (kind == 7) return branch({"continue;\n", [](State&) { return Exit::Continue; }}, {});
    const Code then = block(depth - 1, in_loop);
    return branch(then, kind == 4 ? block(depth - 1, in_loop) : Code{});
  }

  std::mt19937 random_;
};

TEST_CASE("matrices in random control flow keep their values") {
  const char* const seeds = std::getenv("SCORIA_TEST_SEEDS");
  MatrixGpu gpu;
  for (uint32_t seed = 0; seed < (seeds != nullptr ? std::stoul(seeds) : 4); ++seed) {
    const Code code = Generator(seed).block(3, false);
    // A variable that is not read at the end dies earlier.
    const uint32_t read = 1 + seed / 2 % kVariables;
    std::string source = std::string("#define SCOPE ") + (seed % 2 == 0 ? "0" : "kOfWorkgroup") + R"(
      #define Words MATRIX(uint, 8, 8, kUseAccumulator + SCOPE)
      layout(local_size_x = 32) in;
      layout(binding = 0) buffer Data { uint three; uint results[]; };
      MATRIX_FILL(fill, Words, uint);
      INSTRUCTION(128) Words add(Words a, Words b);
      INSTRUCTION(143) Words scale(Words a, uint factor);
      void main() {
        uint ticks = 0;
        Words m0 = fill(1), m1 = fill(2), m2 = fill(3), m3 = fill(4);)" +
                         code.text;
    std::vector<uint32_t> expected{3};
    for (uint32_t variable = 0; variable < read; ++variable) {
      source += "results[" + std::to_string(variable * kInvocations) + " + gl_LocalInvocationIndex] = scale(m" +
                std::to_string(variable) + ", 1)[1];\n";
      for (uint32_t invocation = 0; invocation < kInvocations; ++invocation) {
        State state{invocation};
        code.run(state);
        expected.push_back(state.values[variable]);
      }
    }

    for (const bool has_phis : {false, true}) {
      CAPTURE(seed, has_phis, code.text);
      const Buffer data = gpu.buffer(std::vector<uint32_t>(expected.size(), 3));
      const Pipeline pipeline = gpu.pipeline(matrix_shader(source + "}", has_phis), {data});
      gpu.run([&](Commands commands) { commands.dispatch(pipeline, 1); });
      CHECK(data.read<uint32_t>() == expected);
    }
  }
}

}  // namespace
}  // namespace scoria::test
