// The checks, the profile and the errors of shaders with matrices.

#include <filesystem>

#include "api/matrices/matrix_gpu.h"

namespace scoria::test {
namespace {

// The code starts on line 1.
std::string source_for(const std::string& code, uint32_t invocations = 32) {
  return "layout(local_size_x = " + std::to_string(invocations) + R"() in;
    #define Words MATRIX(uint, 16, 16, kUseAccumulator)
    #define Shared MATRIX(uint, 16, 16, kUseAccumulator + kOfWorkgroup)
    layout(binding = 0) buffer Data { uint data[]; };
    shared uint staged[512];
    MATRIX_LOAD(load, Words, uint); MATRIX_STORE(Words, uint); MATRIX_FILL(fill, Words, uint);
    MATRIX_LOAD(load_shared, Shared, uint); MATRIX_STORE(Shared, uint);
    #line 1
  )" + code;
}

// The first dispatch, and then the second if there is one, with no barrier between.
VkResult dispatch_all(const std::vector<std::string>& bodies, size_t words = 1024) {
  MatrixGpu gpu;
  const Buffer data = gpu.buffer(words * sizeof(uint32_t));
  std::vector<Pipeline> pipelines;
  pipelines.reserve(bodies.size());
  for (const std::string& body : bodies) {
    pipelines.push_back(gpu.pipeline(matrix_shader(source_for("void main() {" + body + "}")), {data}));
  }
  return gpu.try_run([&](Commands commands) {
    for (const Pipeline& pipeline : pipelines) commands.dispatch(pipeline, 1);
  });
}

void check_report(const std::string& report, const std::vector<std::string>& parts) {
  CAPTURE(report);
  for (const std::string& part : parts) {
    CAPTURE(part);
    CHECK(contains(report, part));
  }
}

TEST_CASE("the checks are silent on matrices that lie side by side, or that barriers order") {
  const ProcessResult child = in_child_process({"SCORIA_CHECK=all"}, [] {
    CHECK(dispatch_all({R"(store(staged[16 * gl_SubgroupID], fill(1), kRowMajor, 32);
                           barrier();
                           Shared all = load_shared(staged[0], kColumnMajor, 16);
                           store(data[0], all, kRowMajor, 32);)",
                        "if (gl_SubgroupID == 1) store(data[16], fill(2), kColumnMajor, 32);"}) == VK_SUCCESS);
  });
  CHECK(child.errors.empty());
}

TEST_CASE("the checks see every element that a matrix loads or stores") {
  check_report(in_child_process({"SCORIA_CHECK=races"},
                                [] {
                                  dispatch_all({R"(store(staged[256 * gl_SubgroupID], fill(1), kRowMajor, 16);
                                                   Words other = load(staged[256 - 256 * gl_SubgroupID], kRowMajor, 16);
                                                   store(data[252 * gl_SubgroupID], other, kRowMajor, 16);)"});
                                })
                   .errors,
               {"race in workgroup variable \"staged\"", "matrix.comp:1", "matrix.comp:2",
                "write and write race in an unnamed buffer", "at offset 1008", "matrix.comp:3"});

  check_report(
      in_child_process({"SCORIA_CHECK=hazards"},
                       [] {
                         dispatch_all({"if (gl_SubgroupID == 0) store(data[0], fill(1), kColumnMajor, 32);",
                                       "\nstaged[gl_LocalInvocationIndex] = load(data[492], kRowMajor, 16)[0];"});
                       })
          .errors,
      {"check hazards:", "matrix.comp:1", "matrix.comp:2"});

  check_report(in_child_process({"SCORIA_CHECK=undefined"},
                                [] {
                                  dispatch_all({R"(Words unwritten = load(staged[0], kRowMajor, 16);
                                                   data[gl_LocalInvocationIndex] = unwritten[data[99] + 16];)"});
                                })
                   .errors,
               {"matrix.comp:1", "index 16 is out of range for 16 elements"});

  check_report(
      in_child_process(
          {"SCORIA_CHECK=bounds"},
          [] { CHECK(dispatch_all({"store(data[0], fill(1), kRowMajor, 16);"}, 255) == VK_ERROR_DEVICE_LOST); })
          .errors,
      {"wrote 4 bytes at offset 1020 of set 0, binding 0, whose range is 1020 bytes", "matrix.comp:1"});
}

TEST_CASE("poison fills a matrix that nothing has set") {
  in_child_process({"SCORIA_POISON=1"}, [] {
    MatrixGpu gpu;
    const Buffer data = gpu.buffer(std::vector<uint32_t>(256));
    gpu.run_shader(source_for("void main() { Words unset; store(data[0], unset, kRowMajor, 16); }", 16), {data});
    CHECK(data.read<uint32_t>() == std::vector<uint32_t>(256, UINT32_MAX));
  });
}

TEST_CASE("the matrix loads and stores that scoria-run is given", "[.][launched matrices]") {
  CHECK(dispatch_all({R"(store(staged[256 * gl_SubgroupID], load(data[0], kRowMajor, 16), kRowMajor, 16);
                         store(data[256 + 256 * gl_SubgroupID], load(data[0], kRowMajor, 16), kRowMajor, 16);)"}) ==
        VK_SUCCESS);
}

TEST_CASE("a matrix's load or store in a buffer counts as one of each invocation") {
  const TemporaryFolder folder;
  const ProcessResult run =
      run_program({build_path("src/launcher/scoria-run"), "--profile-json", folder / "profile.json", "--",
                   std::filesystem::read_symlink("/proc/self/exe"), "[launched matrices]"});
  CHECK(run.status == 0);
  check_report(read_file(folder / "profile.json"), {"\"buffer_loads\": 64", "\"buffer_stores\": 32"});
}

struct Refusal {
  const char* code;
  const char* message;
};

constexpr Refusal kRefusals[] = {
    {"void main() { MATRIX(uint, 12, 16, 0) m; m[0] = 1; }", "12x16, as each side must be a multiple of 8 up to 1024"},
    {"void main() { MATRIX(uint, 2040, 2040, 0) m; m[0] = 1; }", "of 2040x2040"},
    {"void main() { MATRIX(uint, 0, 16, 0) m; m[0] = 1; }", "of 0x16"},
    {"void main() { MATRIX(double, 16, 16, 0) m; m[0] = 1; }", "a cooperative matrix of 64-bit numbers"},
    {"void main() { MATRIX(bool, 16, 16, 0) m; m[0] = true; }", "components of a cooperative matrix are not numbers"},
    {"void main() { MATRIX(uint, 1024, 1024, 0) m[6]; m[0][0] = 1; }", "take more than 128 MiB"},
    {"void main() { MATRIX(uint, 8, 8, kOfWorkgroup) m; m[0] = 1; }", "8x8 for a workgroup of 96 invocations"},
    {"shared Words m; void main() { m = fill(1); }", "a stored value does not have the type that is pointed to"},
    {"void main() { uint own; store(own, fill(1), kRowMajor, 16); }",
     "in neither a storage buffer nor workgroup memory"},
    {"void main() { store(data[0], fill(1), 7, 16); }", "a matrix layout other than row-major or column-major"},
    {"MATRIX_MULTIPLY_ADD(Words, Words, Words); void main() { multiply_add(fill(1), fill(1), fill(1), 0); }",
     "neither floats, nor 8-bit integers with 32-bit sums"},
    {"MATRIX_FILL(wide, MATRIX(uint, 16, 32, 1), uint); MATRIX_MULTIPLY_ADD(Words, MATRIX(uint, 16, 32, 1), Words);"
     "void main() { multiply_add(fill(1), wide(1), fill(1), 0); }",
     "the operands of a matrix product do not fit"},
    {"MATRIX_FILL(wide, MATRIX(uint, 16, 32, 1), uint); INSTRUCTION(128) Words add(Words a, MATRIX(uint, 16, 32, 1) b);"
     "void main() { add(fill(1), wide(1)); }",
     "differ in size or scope"},
    {"INSTRUCTION(5369) Words each(Words a, uint f); uint inner(const in uint row) { return row; }"
     "uint outer(const in uint row) { return each(fill(1), inner(0))[0]; } void main() { each(fill(1), outer(0)); }",
     "a function that a matrix instruction calls has one itself"},
    {"void main() { Words m; TENSOR_LAYOUT(6, 0) t; t = t; }", "a tensor does not have 1 to 5 dimensions"},
    {"void main() { Words m; TENSOR_VIEW(2, 0, 0x11) t; t = t; }", "a tensor view has no permutation"},
};

TEST_CASE("malformed and enormous matrices are refused, with the reason") {
  const ProcessResult child = in_child_process({}, [] {
    MatrixGpu gpu;
    const Buffer data = gpu.buffer(4096);
    for (const Refusal& refusal : kRefusals) {
      CAPTURE(refusal.code);
      const Spirv shader = matrix_shader(source_for(refusal.code, 96));
      CHECK_THROWS(gpu.pipeline(shader, {data}));
    }
  });
  for (const Refusal& refusal : kRefusals) check_report(child.errors, {refusal.message});
}

TEST_CASE("a matrix may have 1024 rows and columns") {
  MatrixGpu gpu;
  const Buffer data = gpu.buffer(sizeof(float));
  gpu.run_shader(R"(layout(local_size_x = 16) in;
    #define A MATRIX(float, 8, 1024, kUseA)
    #define B MATRIX(float, 1024, 1024, kUseB)
    #define C MATRIX(float, 8, 1024, kUseAccumulator)
    layout(binding = 0) buffer Data { float sum; };
    MATRIX_FILL(a, A, float); MATRIX_FILL(b, B, float); MATRIX_FILL(c, C, float); MATRIX_MULTIPLY_ADD(A, B, C);
    void main() { sum = multiply_add(a(2), b(3), c(4), 0)[511]; })",
                 {data});
  CHECK(data.read<float>().at(0) == 1024 * 6 + 4);
}

}  // namespace
}  // namespace scoria::test
