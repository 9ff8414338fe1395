// SCORIA_CHECK=undefined.

#include "api/checks/checked_gpu.h"

namespace scoria::test {
namespace {

const std::vector<ShaderBug> kUndefined = {
    {"one past a local array", "index 4 is out of range for 4 elements in \"weights\"", R"(void main() {
        uint weights[4];
        for (uint i = 0; i `<=`<` 4 + zero; ++i)
          weights[i] = i; //!
      })"},
    {"before a workgroup array", "index -1 is out of range for 64 elements in \"tile\"", R"(shared uint tile[64];
      void main() {
        tile[LOCAL] = 1; barrier();
        data[GLOBAL] = ``LOCAL == 0 ? 0 :` tile[int(LOCAL) - 1]; //!
      })"},
    {"a row that runs into the next", "index 8 is out of range for 8", R"(shared uint tile[9][8];
      void main() {
        tile[LOCAL / 8][LOCAL % 8 `+ 1``] = 1; //!
      })"},
    {"an array in the middle of a buffer", "index 4 is out of range for 4", R"(void main() {
        data[GLOBAL] = fixed_size[LOCAL % `5`4`]; //!
      })"},
    {"in a function that some lanes call", "index 4 is out of range for 4", R"(uint pick(uint at) {
        return fixed_size[at]; //!
      }
      uint pick_twice(uint at) { return pick(at) + pick(at / 2); }
      void main() {
        if (gl_FragCoord.x > 7) discard;
        if (gl_FragCoord.x < `5`4`) atomicAdd(data[0], pick_twice(uint(gl_FragCoord.x)));
      })",
     VK_SHADER_STAGE_FRAGMENT_BIT},
    {"a constant table", "index 3 is out of range for 3", R"(const uint table[3] = {1, 2, 3};
      void main() {
        data[GLOBAL] = table[LOCAL % `4`3`]; //!
      })"},
    {"a component", "index 2 is out of range for 2", R"(void main() {
        data[GLOBAL] = uvec2(flag, zero)[LOCAL % `3`2`]; //!
      })"},
    {"an array of descriptors", "index 3 is out of range for 3 elements in \"many\"", R"(void main() {
        data[GLOBAL] = many[zero + `3`1`].word; //!
      })"},
    {"a return before a barrier", "never reaches a barrier", R"(void main() {
        `if (LOCAL >= 60) return;``
        barrier(); //!
      })"},
    {"a barrier in whole subgroups", "never reaches a barrier", R"(void main() {
        if (`LOCAL`GROUP` < 32)
          barrier(); //!
      })"},
    {"a barrier in the last subgroup", "never reaches a barrier", R"(void main() {
        if (`LOCAL >= 48`GROUP >= 2`)
          barrier(); //!
      })"},
    {"a loop that some leave sooner", "never reaches a barrier", R"(void main() {
        for (uint i = `LOCAL`0`; i < 80; i += 64)
          barrier(); //!
      })"},
    {"a tile that is half filled", "read of workgroup variable \"tile\" at offset 128", R"(shared uint tile[64];
      void main() {
        `if (LOCAL < 32)`` tile[LOCAL] = 1;
        barrier();
        data[GLOBAL] = tile[LOCAL]; //!
      })"},
    {"a counter that starts from nothing", "read of workgroup variable \"count\"", R"(shared uint count ``= {}`;
      void main() {
        atomicAdd(count, 1); //!
      })"},
    {"what an earlier workgroup left", "read of workgroup variable \"total\"", R"(shared uint total;
      void main() {
        if (`GLOBAL`LOCAL` == 0) total = 1;
        barrier();
        data[GLOBAL] = total; //!
      })"},
    {"a buffer for each lane", "without NonUniform", R"(void main() {
        data[GLOBAL] = many[``nonuniformEXT`(LOCAL % 2)].word + many[GROUP % 2].word; //!
      })"},
    {"a texture for each fragment", "without NonUniform", R"(layout(location = 0) out vec4 color;
      void main() {
        color = texelFetch(textures[``nonuniformEXT`(int(gl_FragCoord.x) % 2)], ivec2(0), 0); //!
      })",
     VK_SHADER_STAGE_FRAGMENT_BIT},
    {"a buffer that was never written", "never written: element 2 of \"many\" (set 1, binding 0)", R"(void main() {
        if (zero == `0`1`) data[GLOBAL] = many[2].word; //!
      })"},
    {"a texture that was never written", "never written: element 2 of \"textures\"", R"(void main() {
        gl_Position = texelFetch(textures[zero + `2`1`], ivec2(0), 0); //!
      })",
     VK_SHADER_STAGE_VERTEX_BIT},
    {"a sampler that was never written", "never written: element 2 of \"samplers\"", R"(void main() {
        data[GLOBAL] = textureLod(usampler2D(textures[0], samplers[`2`1`]), vec2(0), 0).x; //!
      })"},
    {"a level of tessellation", "index 2 is out of range for 2", R"(layout(vertices = 3) out;
      void main() {
        gl_TessLevelInner[gl_InvocationID ``% 2`] = gl_in[gl_InvocationID].gl_Position.x; //!
      })",
     VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT},
    {"an array by patch", "index 2 is out of range for 2", R"(layout(triangles) in;
      void main() {
        float heights[`2`3`];
        heights[gl_PrimitiveID] = 1; //!
      })",
     VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT},
    {"an array by primitive", "index 2 is out of range for 2",
     R"(layout(triangles) in; layout(points, max_vertices = 1) out;
      void main() {
        float sizes[`2`3`];
        sizes[gl_PrimitiveIDIn] = 1; //!
      })",
     VK_SHADER_STAGE_GEOMETRY_BIT},
};

// Of the kind that glslang -gVS, DXC and Slang write: the store is on line 2 of an included file.
std::string module_with_debug_info(const std::string& version) {
  return R"(OpCapability Shader
    OpExtension "SPV_KHR_non_semantic_info"
    %debug = OpExtInstImport "NonSemantic.Shader.DebugInfo.)" +
         version + R"("
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main"
    OpExecutionMode %main LocalSize 1 1 1
    %main_file = OpString "main.hlsl"
    %header_file = OpString "lib/fill.hlsli"
    %header_start = OpString "// fills
      items"
    %header_rest = OpString "[last] = 0;"
    %void = OpTypeVoid
    %function = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %zero = OpConstant %uint 0
    %two = OpConstant %uint 2
    %nine = OpConstant %uint 9
    %array = OpTypeArray %uint %two
    %array_pointer = OpTypePointer Function %array
    %pointer = OpTypePointer Function %uint
    %main_source = OpExtInst %void %debug 35 %main_file
    %header_source = OpExtInst %void %debug 35 %header_file %header_start
    %continued = OpExtInst %void %debug 102 %header_rest
    %main = OpFunction %void None %function
    %entry = OpLabel
    %items = OpVariable %array_pointer Function
    %first_line = OpExtInst %void %debug 103 %main_source %nine %nine %zero %zero
    %last = OpIAdd %uint %two %zero
    %second_line = OpExtInst %void %debug 103 %header_source %two %two %zero %zero
    %element = OpAccessChain %pointer %items %last
    OpStore %element %zero
    OpReturn
    OpFunctionEnd)";
}

}  // namespace

TEST_CASE("undefined behaviour is found on its lines, and the corrected twins are silent") {
  const std::string threads = GENERATE("1", "4");
  in_child_process({"SCORIA_CHECK=undefined", "SCORIA_THREADS=" + threads},
                   [] { check_shader_bugs("undefined", kUndefined); });
}

TEST_CASE("a finding has its line from any version of NonSemantic.Shader.DebugInfo, or else its byte offset") {
  in_child_process({"SCORIA_CHECK=undefined"}, [] {
    CheckedGpu gpu;
    const auto run = [&](const Spirv& shader) {
      const Pipeline pipeline = gpu.compute_pipeline({.shader = shader});
      gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
    };
    // The assembler takes numbers only for a set that it does not know, so version 100 is made from another.
    Spirv shader = assemble(module_with_debug_info("102"));
    run(shader);
    gpu.check_findings("undefined", {"lib/fill.hlsli:2: items[last] = 0;"});
    const std::string_view bytes(reinterpret_cast<const char*>(shader.data()), shader.size() * sizeof(uint32_t));
    reinterpret_cast<char*>(shader.data())[bytes.find(".102") + 3] = '0';
    run(shader);
    gpu.check_findings("undefined", {"lib/fill.hlsli:2: items[last] = 0;"});
    run(compute_shader("void main() { uint items[2]; items[gl_NumWorkGroups.x + 1] = 0; }"));
    gpu.check_findings("undefined", {"instruction:  at byte 0x"});
  });
}

}  // namespace scoria::test
