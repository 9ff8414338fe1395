#pragma once

#include <span>
#include <vector>

#include "base/function_ref.h"
#include "raster/fragment/environment.h"
#include "runtime/counters.h"

namespace scoria::raster {

class Stage;

using Samples = std::vector<SampleCoverage>;

// The shader that a routine is written around.
struct FragmentShader {
  const Stage* stage;  // null if the draw has none
  std::span<const uint32_t> key;

  // Whether the coverage that it sees is what the early tests have left.
  bool sees_tests() const;
};

// Emits the fragment operations of one subgroup of invocations, in the order that the specification gives.
class FragmentOperations {
 public:
  explicit FragmentOperations(const FragmentInvocation& invocation)
      : builder_(invocation.uniforms.builder()), invocation_(invocation), key_(invocation.key) {}

  // The early tests. Gives the samples that are left.
  Samples before_shader(const Samples& rasterised) const;
  // Emits the shader and then `finish`, in the lanes that are alive and their helpers.
  void shade(const FragmentShader& shader, FragmentEnvironment& environment, const ir::Bool& alive,
             FunctionRef<void()> finish) const;
  // Coverage, the late tests, and the writes of colours.
  void after_shader(Samples samples, FragmentOutputs outputs) const;

 private:
  ir::Bool lanes_that_run(const spirv::Reflection& shader, const ir::Bool& alive) const;
  ir::Bool survives_shader(const ir::U32& sample, const FragmentOutputs& outputs) const;
  void apply_line_coverage(FragmentOutputs& outputs) const;
  void test(Samples& samples, const FragmentOutputs& outputs) const;
  void count_lanes(runtime::Counter counter, const ir::Bool& condition) const;
  void count(runtime::Counter counter, const ir::U32& amount) const;

  ir::Builder& builder_;
  const FragmentInvocation& invocation_;
  const FragmentKey& key_;
};

}  // namespace scoria::raster
