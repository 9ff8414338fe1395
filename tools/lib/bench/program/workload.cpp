#include "bench/program/workload.h"

namespace scoria::benchmark {

std::function<void()> replay(gpu::Device& device, const gpu::Recorder& recorder) {
  VkCommandBuffer recorded = device.record([&](gpu::Commands commands) {
    recorder(commands);
    commands.barrier();
  });
  return [&device, recorded] { gpu::check(device.submit(recorded), "running a frame"); };
}

Prepared one_pass(gpu::Device& device, const scene::Target& target, const gpu::Recorder& draws) {
  const auto pass = [&](gpu::Commands commands) {
    target.begin_rendering(commands);
    draws(commands);
    commands.end_rendering();
  };
  return {replay(device, pass), output_of(device, target.picture())};
}

std::function<Output()> output_of(const gpu::Buffer& buffer, Output::Kind kind) {
  return [=] { return Output{kind, buffer.read<uint32_t>()}; };
}

std::function<Output()> output_of(gpu::Device& device, const gpu::Image& picture, uint32_t level) {
  return [&device, picture, level] {
    return Output{Output::Kind::Picture, device.read<uint32_t>(picture, {level}), picture.extent(level).width};
  };
}

}  // namespace scoria::benchmark
