#include "bench/program/rays/tracer.h"

#include <algorithm>

namespace scoria::benchmark {

Prepared prepare_tracing(const std::shared_ptr<const Landscape>& landscape, RayKind kind, uint32_t width,
                         const Tracer& tracer) {
  const auto image = std::make_shared<RayImage>(camera_rays(width));
  if (kind != RayKind::Primary) {
    const Tracing camera = tracer(*image);
    camera.run();
    *image = secondary_rays(kind, *landscape, *image, camera.hits());
  }
  const Tracing tracing = tracer(*image);
  const auto output = [=] {
    const std::vector<Hit> hits = tracing.hits();
    return Output{Output::Kind::Hits, words_of(hits), width, [=] { return picture_of(*landscape, *image, hits); }};
  };
  return {.frame = [image, run = tracing.run] { run(); },
          .output = output,
          .facts = {{"rays", std::to_string(std::ranges::count_if(image->rays, &Ray::exists))}}};
}

}  // namespace scoria::benchmark
