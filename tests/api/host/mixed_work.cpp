#include "api/host/mixed_work.h"

namespace scoria::test {

MixedWork::MixedWork()
    : compute_(compute_shader(R"(
        layout(local_size_x = 64) in;
        layout(constant_id = 0) const uint factor = 0;
        layout(binding = 0) buffer Out { uint results[]; };
        shared uint mirror[64];
        void main() {
          mirror[gl_LocalInvocationIndex] = gl_GlobalInvocationID.x * factor;
          barrier();
          results[gl_GlobalInvocationID.x] = mirror[63 - gl_LocalInvocationIndex];
        })")),
      vertex_(fullscreen_vertex_shader()),
      fragment_(fragment_shader(R"(
        layout(binding = 0) uniform sampler2D image;
        layout(location = 0) in vec2 place;
        layout(location = 0) out vec4 color;
        void main() { color = texture(image, place).bgra; })")) {}

bool MixedWork::run(Device& device, uint32_t number) const {
  constexpr uint32_t kGroups = 512;
  constexpr uint32_t kSide = 130;
  const auto shade = static_cast<uint8_t>(number);
  const Buffer out = device.buffer(kGroups * 64 * sizeof(uint32_t));
  const Image target = device.image({.width = kSide, .height = kSide});
  const Image texture = device.image({}, std::vector{Rgba8{shade, 1, 2, 3}});
  const Pipeline compute = device.compute_pipeline({.shader = compute_, .bindings = {out}, .constants = {number}});
  const Pipeline draw = device.graphics_pipeline(
      {.vertex = vertex_, .fragment = fragment_, .bindings = {sampled(texture, device.sampler())}});
  device.run([&](Commands commands) {
    commands.dispatch(compute, kGroups);
    commands.begin_rendering({.colors = {target}});
    commands.draw(draw, 3);
    commands.end_rendering();
  });
  const std::span<uint32_t> results = out.span<uint32_t>();
  for (uint32_t i = 0; i < results.size(); i += 37) {
    if (results[i] != (i ^ 63) * number) return false;
  }
  const std::vector<Rgba8> pixels = device.read<Rgba8>(target);
  for (uint32_t i = 0; i < pixels.size(); i += 37) {
    if (pixels[i] != Rgba8{2, 1, shade, 3}) return false;
  }
  return true;
}

}  // namespace scoria::test
