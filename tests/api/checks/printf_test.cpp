// SCORIA_PRINTF.

#include <algorithm>

#include "api/checks/checked_gpu.h"

namespace scoria::test {
namespace {

const std::string kExtension = "#extension GL_EXT_debug_printf : require\n";

}  // namespace

TEST_CASE("shaders print each kind of value, and their formats are only data") {
  const auto print = [] {
    CheckedGpu gpu;
    gpu.compute(kExtension + R"(layout(binding = 0) buffer Data { uint zero; };
      void main() {
        debugPrintfEXT("value %u of %f", zero + 7, 1.5);
        debugPrintfEXT("%d %i %x %04X %o %-3d| 100%%\n", -5, int16_t(-2), 255u, 171, 8, 1);
        debugPrintfEXT("%lu %ul %lx %ld", 1ul << 40, 1ul << 33, 0xABCDEF0123ul, -3l);
        debugPrintfEXT("%.2f %e %g %.1f %d", 3.14159, 1000.0, 0.1lf, float16_t(0.5), zero == 0);
        debugPrintfEXT("%v3d; %.1v4f; %v4u", ivec3(-1, 0, 1), vec4(1, 2, 3, 4), uvec4(5, 6, 7, 8));
        debugPrintfEXT("%n %*d %99999d %s and %u %", 64);
      })",
                {gpu.buffer(4)});
    std::string heard;
    for (const std::string& line : gpu.take_messages()) heard += line + "\n";
    return heard;
  };
  const ProcessResult child = in_child_process({"SCORIA_PRINTF=1"}, print);
  CHECK(child.errors ==
        "value 7 of 1.500000\n"
        "-5 -2 ff 00AB 10 1  | 100%\n"
        "1099511627776 8589934592 abcdef0123 -3\n"
        "3.14 1.000000e+03 0.1 0.5 1\n"
        "-1, 0, 1; 1.0, 2.0, 3.0, 4.0; 5, 6, 7, 8\n"
        "%n %*d %99999d 64 and %u %\n");
  CHECK(child.output == child.errors);
  CHECK(in_child_process({}, print).errors.empty());
}

TEST_CASE("a called function prints for the lanes that call it, and its variables are poisoned") {
  const ProcessResult child = in_child_process({"SCORIA_PRINTF=1", "SCORIA_POISON=1"}, [] {
    Gpu gpu({.validate = false});
    const Pipeline pipeline = gpu.compute_pipeline({.shader = without_inlining(compute_shader(kExtension + R"(
      layout(local_size_x = 4) in;
      void say(uint value) {
        uint unset;
        debugPrintfEXT("%u %x", value, unset);
      }
      void main() {
        if (gl_LocalInvocationIndex % 2 == 1) say(gl_LocalInvocationIndex);
        if (gl_LocalInvocationIndex == 1) say(10);
      })"))});
    gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
  });
  CHECK(child.errors == "1 ffffffff\n10 ffffffff\n3 ffffffff\n");
}

TEST_CASE("lines come in the order of the invocations, up to the limit") {
  constexpr uint32_t kLimit = 65536;
  const ProcessResult child = in_child_process({"SCORIA_PRINTF=1", "SCORIA_THREADS=4"}, [] {
    Gpu({.validate = false})
        .compute(kExtension + R"(layout(local_size_x = 40) in;
      void main() {
        debugPrintfEXT("%u", 2 * gl_GlobalInvocationID.x);
        barrier();
        for (uint i = 0; i < gl_NumWorkGroups.y; ++i) debugPrintfEXT("%u", 2 * gl_GlobalInvocationID.x + 1);
      })",
                 {}, 820);
  });
  std::string expected;
  for (uint32_t line = 0; line < kLimit; ++line) expected += std::to_string(line) + "\n";
  CHECK(child.errors.starts_with(expected));
  CHECK(child.errors.substr(std::min(expected.size(), child.errors.size())) ==
        "scoria: warning: 64 more lines of this vkCmdDispatch were dropped: the limit is 65536\n");
}

TEST_CASE("every stage prints, and helper invocations do not") {
  const ProcessResult child = in_child_process({"SCORIA_PRINTF=1"}, [] {
    Gpu gpu({.validate = false});
    const std::pair<VkShaderStageFlagBits, const char*> stages[] = {
        {VK_SHADER_STAGE_VERTEX_BIT,
         R"(void main() { if (gl_VertexIndex > 6) debugPrintfEXT("v%d", gl_VertexIndex); })"},
        {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(layout(vertices = 2) out;
          void main() { if (gl_PrimitiveID == 1) debugPrintfEXT("c%d", gl_InvocationID); })"},
        {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, R"(layout(triangles) in;
          void main() { if (gl_TessCoord.x == 1) debugPrintfEXT("e%d", gl_PrimitiveID); })"},
        {VK_SHADER_STAGE_GEOMETRY_BIT, R"(layout(triangles) in; layout(points, max_vertices = 1) out;
          void main() { debugPrintfEXT("g%d", gl_PrimitiveIDIn); })"},
        {VK_SHADER_STAGE_FRAGMENT_BIT, R"(void main() {
          if (gl_FragCoord.x != 1.5 || gl_FragCoord.y > 2) demote;
          debugPrintfEXT("f%.1f,%d", gl_FragCoord.y, gl_PrimitiveID); })"},
    };
    for (const auto& [stage, source] : stages)
      draw_with_stage(gpu, stage, glsl(stage, kExtension + source), {}, [](Commands) {});
  });
  CHECK(child.errors == "v7\nv8\nc0\nc1\ne0\ne1\ne2\ng0\ng1\ng2\nf0.5,0\nf0.5,1\nf0.5,2\nf1.5,0\nf1.5,1\nf1.5,2\n");
}

TEST_CASE("what a shader prints before it hangs comes before the loss report") {
  const ProcessResult child = in_child_process({"SCORIA_PRINTF=1", "SCORIA_TIMEOUT_MS=50"}, [] {
    Gpu gpu({.validate = false});
    CHECK_THROWS(gpu.compute(kExtension + R"(layout(binding = 0) buffer Data { uint zero; };
      void main() { debugPrintfEXT("waiting for %u", zero); while (zero == 0) {} })",
                             {gpu.buffer(4)}));
  });
  CHECK(child.errors.starts_with("waiting for 0\nscoria: error: device lost: timeout"));
}

}  // namespace scoria::test
