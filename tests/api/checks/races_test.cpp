// SCORIA_CHECK=races.

#include <fstream>

#include "api/checks/checked_gpu.h"
#include "api/diagnostics/names.h"

namespace scoria::test {
namespace {

const std::vector<ShaderBug> kRaces = {
    {"a read of the next subgroup's word", "workgroup variable \"tile\"", R"(shared uint tile[64];
      void main() {
        tile[LOCAL] = LOCAL; //!
        ``barrier();`
        data[GLOBAL] = tile[(LOCAL + 16) % 64]; //!
      })"},
    {"lanes of one subgroup", "lanes of one subgroup", R"(shared uint tile[64];
      void main() {
        tile[LOCAL] = LOCAL; //!
        ``subgroupBarrier();`
        data[GLOBAL] = tile[LOCAL ^ 1]; //!
      })"},
    {"a workgroup that is smaller than a subgroup", "lanes of one subgroup", R"(shared uint tile[6];
      layout(local_size_x = 3, local_size_y = 2) in;
      void main() {
        tile[LOCAL] = LOCAL; //!
        data[6 * GROUP + LOCAL] = 1;
        ``barrier();`
        other[6 * GROUP + LOCAL] = tile[5 - LOCAL]; //!
      })"},
    {"a subgroup barrier between subgroups", "barrier() between", R"(shared uint tile[64];
      void main() {
        tile[LOCAL] = LOCAL; //!
        `subgroupBarrier()`barrier()`;
        data[GLOBAL] = tile[63 - LOCAL]; //!
      })"},
    {"a memory barrier that waits for no one", "race in workgroup", R"(shared uint tile[64];
      void main() {
        tile[LOCAL] = LOCAL; //!
        `memoryBarrierShared()`barrier()`;
        data[GLOBAL] = tile[63 - LOCAL]; //!
      })"},
    {"a tile that is refilled while others read it", "race in workgroup", R"(shared uint tile[64];
      void main() {
        for (uint round = 0; round < 3 + zero; ++round) {
          tile[LOCAL] = round; //!
          barrier();
          data[GLOBAL] += tile[63 - LOCAL]; //!
          ``barrier();`
        }
      })"},
    {"the last steps of a reduction in lockstep", "race in workgroup", R"(shared uint sums[64];
      void main() {
        sums[LOCAL] = 1;
        barrier();
        for (uint step = 32; step > 0; step /= 2) {
          if (LOCAL < step) sums[LOCAL] += sums[LOCAL + step]; //!
          `if (step > 16)`` barrier();
        }
      })"},
    {"a broadcast that its writer then changes", "race in workgroup", R"(shared uint value;
      void main() {
        if (LOCAL == 0) value = 1;
        barrier();
        data[GLOBAL] = value; //!
        ``barrier();`
        if (LOCAL == 0) value = 2; //!
      })"},
    {"a counter that is read before all have counted", "atomic write", R"(shared uint count;
      void main() {
        if (LOCAL == 0) count = 0;
        barrier();
        atomicAdd(count, 1); //!
        ``barrier();`
        data[GLOBAL] = count; //!
      })"},
    {"a write long after a read", "read and write", R"(shared uint tile[64];
      void main() {
        tile[LOCAL] = LOCAL;
        barrier();
        uint sum = 0;
        if (LOCAL == 0) sum = tile[63]; //!
        for (uint i = 0; i < 9000; ++i) sum += tile[i % 32];
        ``barrier();`
        if (LOCAL == 63) tile[63] = sum; //!
        data[GLOBAL] = sum;
      })"},
    {"one workgroup that strays from the others, late", "of workgroup (3, 0, 0)", R"(shared uint tile[64];
      void main() {
        for (uint round = 0; round < 300 + zero; ++round) {
          tile[LOCAL] = round; //!
          `if (GROUP != 3 || round != 299)`` barrier();
          other[GLOBAL] = tile[63 - LOCAL]; //!
          barrier();
        }
      })"},
    {"workgroups that wait for each other between their barriers", "race in workgroup", R"(shared uint tile[64];
      void main() {
        tile[LOCAL] = LOCAL; //!
        if (LOCAL == 0) {
          atomicAdd(flag, 1);
          while (atomicAdd(flag, 0) < 4) {}
        }
        ``barrier();`
        data[GLOBAL] = tile[63 - LOCAL]; //!
      })"},
    {"accesses in called functions", "write and read", R"(shared uint tile[64];
      void put(uint at) {
        tile[at] = at; //!
      }
      uint get(uint at) {
        return tile[at % 64]; //!
      }
      void main() {
        if (LOCAL % 3 == 0) put(LOCAL); else put(LOCAL + zero);
        ``barrier();`
        data[GLOBAL] = get(LOCAL + 16) + get(LOCAL);
      })"},
    {"a sum without atomics", "race in buffer \"results\" at offset 20", R"(void main() {
        `data[5] += 1`atomicAdd(data[5], 1)`; //!
      })"},
    {"the local index for the global one", "write and write", R"(void main() {
        data[`LOCAL`GLOBAL`] = GROUP; //!
      })"},
    {"a barrier between workgroups", "two commands", R"(void main() {
        data[GLOBAL] = 1; //!
        memoryBarrierBuffer(); barrier();
        other[GLOBAL] = data[GLOBAL ^ `64`32`]; //!
      })"},
    {"neighbouring bytes", "write and write", R"(void main() {
        alias[GLOBAL `/ 2``] = uint8_t(1); //!
      })"},
    {"stretches of four that overlap", "buffer \"results\"", R"(void main() {
        for (uint i = 0; i < 4; ++i) data[4 * GLOBAL + i - (GROUP == 3 ? `1`0` : 0)] = 1; //!
      })"},
    {"one buffer under two bindings", "buffer \"results\"", R"(void main() {
        uint byte = alias[4 * GLOBAL + `4`3`]; //!
        data[GLOBAL] = byte; //!
      })"},
    {"a device address", "buffer \"results\"", R"(void main() {
        words.at[GLOBAL] = 1; //!
        other[GLOBAL] = data[GLOBAL `+ 1``]; //!
      })"},
    {"the padding of a vector", "race in workgroup",
     R"(struct Item { uvec3 position; uint mass; }; shared Item items[64];
      void main() {
        items[LOCAL].position = uvec3(1); //!
        items[63 - LOCAL].`position.z`mass` = 2; //!
      })"},
    {"a filter in place", "image \"canvas\"", R"(void main() {
        uvec4 texel = imageLoad(picture, ivec2(GLOBAL + 1, `0`1`)); //!
        imageStore(picture, ivec2(GLOBAL, 0), texel); //!
      })"},
    {"sampling what the command writes", "image \"canvas\"", R"(void main() {
        uvec4 texel = textureLod(sampled_picture, vec2(0.5, `0.25`0.75`), 0); //!
        imageStore(picture, ivec2(GLOBAL, 0), texel); //!
      })"},
    {"sampling with an offset", "image \"canvas\"", R"(void main() {
        uvec4 texel = textureLodOffset(sampled_picture, vec2(0.5, 0.75), 0, ivec2(-3, `-1`0`)); //!
        imageStore(picture, ivec2(GLOBAL, 0), texel); //!
      })"},
    {"an image atomic and a store", "atomic write", R"(void main() {
        imageAtomicAdd(picture, ivec2(3, 0), 1); //!
        if (GLOBAL == 70) `imageStore(picture, ivec2(3, 0), uvec4(0))`imageAtomicExchange(picture, ivec2(3, 0), 0)`; //!
      })"},
    {"a flag without a release", "buffer \"results\" at offset 0", R"(void main() {
        if (GLOBAL == 0) {
          data[0] = 7; //!
          atomicStore(flag, 1u, gl_ScopeDevice, gl_StorageSemanticsBuffer, `gl_SemanticsRelaxed`gl_SemanticsRelease`);
        } else if (GLOBAL == 200) {
          while (atomicLoad(flag, gl_ScopeDevice, gl_StorageSemanticsBuffer, gl_SemanticsAcquire) == 0) {}
          other[0] = data[0]; //!
        }
      })"},
    {"a flag without an acquire", "buffer \"results\" at offset 0", R"(void main() {
        if (GLOBAL == 200) {
          data[0] = 7; //!
          memoryBarrierBuffer();
          atomicExchange(flag, 1);
        } else if (GLOBAL == 0) {
          while (atomicAdd(flag, 0) == 0) {}
          ``memoryBarrierBuffer();`
          other[0] = data[0]; //!
        }
      })"},
    {"the last workgroup sums what others have not finished", "buffer \"results\"", R"(void main() {
        data[GLOBAL] = 1; //!
        memoryBarrierBuffer(); ``barrier();`
        if (LOCAL == 0 && atomicAdd(flag, 1) == 3) {
          memoryBarrierBuffer();
          for (uint i = 0; i < 256; ++i) other[0] += data[i]; //!
          flag = 0;
        }
      })"},
    {"a wait on a plain shared word", "workgroup variable \"go\"", R"(shared uint go;
      void main() {
        if (LOCAL == 0) go = 0;
        barrier();
        if (LOCAL == 63) `go = 1`atomicExchange(go, 1)`; //!
        if (LOCAL == 0) while (`go`atomicAdd(go, 0)` == 0) {} //!
      })"},
    {"vertices", "vertex ", R"(void main() {
        data[gl_VertexIndex `% 3``] = 1; //!
      })",
     VK_SHADER_STAGE_VERTEX_BIT},
    {"the invocations of a patch", "of primitive", R"(layout(vertices = 20) out;
      void main() {
        data[20 * gl_PrimitiveID + gl_InvocationID] = 1; //!
        ``barrier();`
        other[20 * gl_PrimitiveID + gl_InvocationID] = data[20 * gl_PrimitiveID + 19 - gl_InvocationID]; //!
      })",
     VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT},
    {"the points of patches", "in patch", R"(layout(triangles) in;
      void main() {
        `++data[0]`atomicAdd(data[0], 1)`; //!
      })",
     VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT},
    {"primitives", "of primitive", R"(layout(triangles) in; layout(points, max_vertices = 1) out;
      void main() {
        data[`0`gl_PrimitiveIDIn`] = 1; //!
      })",
     VK_SHADER_STAGE_GEOMETRY_BIT},
    {"fragments on top of each other", "fragment at (", R"(void main() {
        uint pixel = 8 * uint(gl_FragCoord.y) + uint(gl_FragCoord.x);
        data[pixel ``+ 64 * gl_PrimitiveID`] = uint(dFdx(gl_FragCoord.x)); //!
      })",
     VK_SHADER_STAGE_FRAGMENT_BIT},
};

// Two dispatches of a shader whose line 3 races with itself.
void run_named_race() {
  Gpu gpu({.validate = false});
  const Buffer counts = gpu.buffer(64);
  set_name(gpu, VK_OBJECT_TYPE_BUFFER, counts.handle, "counts");
  const Pipeline pipeline = gpu.compute_pipeline({.shader = glsl_file(VK_SHADER_STAGE_COMPUTE_BIT, "tally.comp", R"(
    layout(local_size_x = 1) in; layout(binding = 0) buffer Bins { uint bins[]; };
    void main() { bins[2] = gl_WorkGroupID.x; })"),
                                                  .bindings = {counts}});
  set_name(gpu, VK_OBJECT_TYPE_PIPELINE, pipeline.handle, "histogram");
  for (int round = 0; round < 2; ++round) {
    gpu.run([&](Commands commands) {
      begin_label(gpu, commands, "exposure");
      commands.dispatch(pipeline, 2);
      end_label(gpu, commands);
    });
  }
}

}  // namespace

TEST_CASE("races are found on their lines, and their corrected twins are silent") {
  const std::string threads = GENERATE("1", "4");
  in_child_process({"SCORIA_CHECK=races", "SCORIA_THREADS=" + threads}, [] { check_shader_bugs("races", kRaces); });
}

TEST_CASE("a race is reported once, with both accesses") {
  const std::string report = in_child_process({"SCORIA_CHECK=races"}, run_named_race).errors;
  INFO(report);
  CHECK(report.starts_with("scoria: error: check races: write and write race in buffer \"counts\" at offset 8\n"));
  CHECK(report.rfind("check races:") == report.find("check races:"));
  for (const char* part :
       {"vkCmdDispatch, dispatch number 1", "\"exposure\"", "\"histogram\"", "tally.comp:3: void main()",
        "(0, 0, 0) of workgroup (0, 0, 0)", "(0, 0, 0) of workgroup (1, 0, 0)", "\"Bins\" (set 0, binding 0)"}) {
    CHECK(contains(report, part));
  }
}

TEST_CASE("a suppression matches a source line or the name of an object") {
  const auto [rule, is_suppressed] = GENERATE(table<std::string, bool>({
      {"races:tally.comp:3", true},
      {"all: ^hist*m$", true},
      {"# meant\n\nraces:counts", true},
      {"hazards:counts\nraces:tally.comp:30\nraces:^ounts", false},
  }));
  const TemporaryFolder folder;
  std::ofstream(folder / "rules") << rule;
  const std::string errors =
      in_child_process({"SCORIA_CHECK=races", "SCORIA_SUPPRESS=" + folder / "rules"}, run_named_race).errors;
  INFO(rule << "\n" << errors);
  CHECK(errors.empty() == is_suppressed);
}

}  // namespace scoria::test
