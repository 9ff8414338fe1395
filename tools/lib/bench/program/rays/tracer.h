#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "bench/program/rays/ray_image.h"
#include "bench/program/workload.h"

namespace scoria::benchmark {

// An image of rays that is ready to be traced.
struct Tracing {
  std::function<void()> run;
  std::function<std::vector<Hit>()> hits;  // of the last run
};

// A driver, Embree or plain C++. The image lasts as long as the Tracing is used.
using Tracer = std::function<Tracing(const RayImage&)>;

// A frame traces rays of one kind. The camera's rays that lead to the others are traced here, outside the time.
Prepared prepare_tracing(const std::shared_ptr<const Landscape>& landscape, RayKind kind, uint32_t width,
                         const Tracer& tracer);

// Tests every triangle of every instance whose box a ray meets, in doubles. For checking small scenes.
Tracer brute_force_tracer(const std::shared_ptr<const Landscape>& landscape);

}  // namespace scoria::benchmark
