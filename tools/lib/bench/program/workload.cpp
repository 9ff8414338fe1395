#include "bench/program/workload.h"

namespace scoria::benchmark {

std::function<void()> replay(gpu::Device& device, const gpu::Recorder& recorder) {
  VkCommandBuffer recorded = device.record([&](gpu::Commands commands) {
    recorder(commands);
    commands.barrier();
  });
  return [&device, recorded] { gpu::check(device.submit(recorded), "running a frame"); };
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
