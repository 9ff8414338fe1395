#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "gpu/device.h"
#include "gpu/needs.h"
#include "scene/target.h"

namespace scoria::benchmark {

// What a workload computed, to compare with another driver's.
struct Output {
  enum class Kind { Integers, Floats, Picture, Hits };

  Kind kind;
  std::vector<uint32_t> words;
  uint32_t width = 0;                              // of a picture, in RGBA8 pixels
  std::function<std::vector<uint32_t>()> picture;  // where the words are not its pixels
};

// A workload with its resources and pipelines made.
struct Prepared {
  std::function<void()> frame;  // what is timed: submits and waits
  std::function<Output()> output;
  std::function<void()> reset;               // restores the inputs, where a frame changes them
  std::map<std::string, std::string> facts;  // printed with the times, such as the number of rays
};

struct Workload {
  const char* name;
  const char* description;
  // Where `scalable`, the work is multiplied by `scale`.
  std::function<Prepared(gpu::Device& device, uint32_t scale)> prepare;
  bool scalable = false;
  gpu::Needs needs = {};  // a driver that lacks any of it is left out
  // The workload that computes the same output without the feature, if Scoria's time is to be set against that too.
  const char* baseline = "";
  // The multiplications and additions of a frame, if Scoria's rate is to be set against the machine's FMA peak.
  double operations = 0;
};

// Thrown when the driver lacks an optional feature that a workload uses.
class Unsupported : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

std::vector<Workload> compute_workloads();
std::vector<Workload> graphics_workloads();
std::vector<Workload> engine_workloads();
std::vector<Workload> generated_workloads();
std::vector<Workload> latency_workloads();
std::vector<Workload> heap_workloads();
std::vector<Workload> matrix_workloads();
std::vector<Workload> meshlet_workloads();
std::vector<Workload> sparse_workloads();

struct RaySceneSize {
  uint32_t triangles = 1'000'000;
  uint32_t width = 960;  // of an image of 16 by 9, with up to a ray for each pixel
};

std::vector<Workload> ray_workloads(RaySceneSize size);
std::vector<Workload> ray_reference_workloads(RaySceneSize size);

// Hills that fill the screen, near enough to magnify the textures and far enough to shrink them.
Prepared textured_hills(gpu::Device& device, VkFormat format, VkImageCreateFlags flags = 0);

// Records once, and submits that in every frame.
std::function<void()> replay(gpu::Device& device, const gpu::Recorder& recorder);
// A frame of one render pass, whose output is the picture.
Prepared one_pass(gpu::Device& device, const scene::Target& target, const gpu::Recorder& draws);

std::function<Output()> output_of(const gpu::Buffer& buffer, Output::Kind kind);
std::function<Output()> output_of(gpu::Device& device, const gpu::Image& picture, uint32_t level = 0);

}  // namespace scoria::benchmark
