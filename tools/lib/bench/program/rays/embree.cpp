// Traces the benchmark's rays with Embree, as a yardstick, and prints a line of JSON as scoria-bench does.
// It follows SCORIA_ISA and SCORIA_THREADS, so that one setting holds both to the same means.

#include <embree3/rtcore.h>
#include <pmmintrin.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <limits>
#include <map>

#include "bench/program/measure.h"
#include "bench/program/rays/tracer.h"

namespace scoria::benchmark {
namespace {

constexpr const char* kUsage = "usage: scoria-bench-embree primary | shadow | bounce [options]\n";

// The two levels that a driver gets, in the quality that traces fastest.
class EmbreeScene {
 public:
  EmbreeScene(const Landscape& landscape, const char* configuration) : device_(rtcNewDevice(configuration)) {
    if (!device_) throw std::runtime_error("Embree cannot start");
    for (const TriangleMesh& mesh : landscape.meshes) meshes_.push_back(build(mesh));
    top_level_ = rtcNewScene(device_);
    for (const Instance& instance : landscape.instances) {
      RTCGeometry geometry = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_INSTANCE);
      rtcSetGeometryInstancedScene(geometry, meshes_[instance.mesh]);
      rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT4X4_COLUMN_MAJOR, &instance.transform);
      attach(top_level_, geometry);
    }
    commit(top_level_);
  }
  ~EmbreeScene() {
    rtcReleaseScene(top_level_);
    for (RTCScene mesh : meshes_) rtcReleaseScene(mesh);
    rtcReleaseDevice(device_);
  }
  EmbreeScene(const EmbreeScene&) = delete;
  EmbreeScene& operator=(const EmbreeScene&) = delete;

  operator RTCScene() const { return top_level_; }

 private:
  RTCScene build(const TriangleMesh& mesh) {
    RTCGeometry geometry = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_TRIANGLE);
    fill(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, mesh.positions);
    fill(geometry, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, mesh.triangles);
    RTCScene scene = rtcNewScene(device_);
    attach(scene, geometry);
    commit(scene);
    return scene;
  }

  template <class T>
  static void fill(RTCGeometry geometry, RTCBufferType type, RTCFormat format, const std::vector<T>& items) {
    std::ranges::copy(items,
                      static_cast<T*>(rtcSetNewGeometryBuffer(geometry, type, 0, format, sizeof(T), items.size())));
  }

  static void attach(RTCScene scene, RTCGeometry geometry) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
  }

  void commit(RTCScene scene) {
    rtcSetSceneBuildQuality(scene, RTC_BUILD_QUALITY_HIGH);
    rtcCommitScene(scene);
    if (rtcGetDeviceError(device_) != RTC_ERROR_NONE) throw std::runtime_error("Embree cannot build the scene");
  }

  RTCDevice device_;
  std::vector<RTCScene> meshes_;
  RTCScene top_level_;
};

constexpr uint32_t kTileSide = 8;
constexpr uint32_t kTilePixels = kTileSide * kTileSide;

// The pixels of a square that have rays. Each 8 and each 16 in a row are a compact block, unless some are missing.
struct Tile {
  Tile(const RayImage& image, uint32_t left, uint32_t top, Hit* hits)
      : rays(image.rays.data()), hits(hits), is_shadow(image.kind == RayKind::Shadow) {
    for (uint32_t i = 0; i < kTilePixels; ++i) {
      const uint32_t x = left + i % 4 + i / 16 % 2 * 4, y = top + i / 4 % 4 + i / 32 * 4;
      if (x >= image.width || y >= image.height) continue;
      const uint32_t pixel = y * image.width + x;
      if (rays[pixel].exists()) {
        pixels[count++] = pixel;
      } else {
        hits[pixel] = kMiss;
      }
    }
  }

  // Embree marks a shadow ray that was stopped with a negative `t_far`.
  void store(uint32_t index, float t_far, uint32_t instance, uint32_t primitive, float u, float v) const {
    if (is_shadow) {
      hits[pixels[index]] = t_far < 0 ? kOccluded : kMiss;
    } else {
      hits[pixels[index]] =
          instance == RTC_INVALID_GEOMETRY_ID ? kMiss : triangle_hit(t_far, instance, primitive, u, v);
    }
  }

  const Ray* rays;
  Hit* hits;
  bool is_shadow;
  uint32_t count = 0;
  std::array<uint32_t, kTilePixels> pixels;
};

template <bool kAsStream>
void trace_rays(RTCScene scene, RTCIntersectContext* context, const Tile& tile) {
  std::array<RTCRayHit, kTilePixels> all;
  for (uint32_t i = 0; i < tile.count; ++i) {
    const auto& [origin, t_min, direction, t_max] = tile.rays[tile.pixels[i]];
    all[i] = {{origin.x, origin.y, origin.z, t_min, direction.x, direction.y, direction.z, 0, t_max, ~0u},
              {.geomID = RTC_INVALID_GEOMETRY_ID, .instID = {RTC_INVALID_GEOMETRY_ID}}};
    if (kAsStream) continue;
    tile.is_shadow ? rtcOccluded1(scene, context, &all[i].ray) : rtcIntersect1(scene, context, &all[i]);
  }
  if (kAsStream) {
    tile.is_shadow ? rtcOccluded1M(scene, context, &all[0].ray, tile.count, sizeof(RTCRayHit))
                   : rtcIntersect1M(scene, context, all.data(), tile.count, sizeof(RTCRayHit));
  }
  for (uint32_t i = 0; i < tile.count; ++i) {
    const auto& [ray, hit] = all[i];
    tile.store(i, ray.tfar, hit.instID[0], hit.primID, hit.u, hit.v);
  }
}

template <class Packet, auto intersect, auto occluded>
void trace_packets(RTCScene scene, RTCIntersectContext* context, const Tile& tile) {
  Packet packet{};
  auto& [rays, hits] = packet;
  constexpr uint32_t kLanes = sizeof(rays.tfar) / sizeof(float);
  std::ranges::fill(rays.mask, ~0u);
  for (uint32_t first = 0; first < tile.count; first += kLanes) {
    const uint32_t lanes = std::min(kLanes, tile.count - first);
    alignas(Packet) std::array<int, kLanes> valid{};
    for (uint32_t lane = 0; lane < lanes; ++lane) {
      const Ray& ray = tile.rays[tile.pixels[first + lane]];
      valid[lane] = -1;
      rays.org_x[lane] = ray.origin.x;
      rays.org_y[lane] = ray.origin.y;
      rays.org_z[lane] = ray.origin.z;
      rays.tnear[lane] = ray.t_min;
      rays.dir_x[lane] = ray.direction.x;
      rays.dir_y[lane] = ray.direction.y;
      rays.dir_z[lane] = ray.direction.z;
      rays.tfar[lane] = ray.t_max;
      hits.geomID[lane] = hits.instID[0][lane] = RTC_INVALID_GEOMETRY_ID;
    }
    tile.is_shadow ? occluded(valid.data(), scene, context, &rays) : intersect(valid.data(), scene, context, &packet);
    for (uint32_t lane = 0; lane < lanes; ++lane) {
      tile.store(first + lane, rays.tfar[lane], hits.instID[0][lane], hits.primID[lane], hits.u[lane], hits.v[lane]);
    }
  }
}

struct Mode {
  const char* name;
  void (*trace)(RTCScene, RTCIntersectContext*, const Tile&);
  RTCIntersectContextFlags flags = RTC_INTERSECT_CONTEXT_FLAG_INCOHERENT;
};

constexpr auto kPacketsOf8 = trace_packets<RTCRayHit8, rtcIntersect8, rtcOccluded8>;
constexpr auto kPacketsOf16 = trace_packets<RTCRayHit16, rtcIntersect16, rtcOccluded16>;
constexpr std::array<Mode, 7> kModes = {{
    {"single rays", trace_rays<false>},
    {"streams", trace_rays<true>},
    {"packets of 8", kPacketsOf8},
    {"packets of 16", kPacketsOf16},
    {"coherent streams", trace_rays<true>, RTC_INTERSECT_CONTEXT_FLAG_COHERENT},
    {"coherent packets of 8", kPacketsOf8, RTC_INTERSECT_CONTEXT_FLAG_COHERENT},
    {"coherent packets of 16", kPacketsOf16, RTC_INTERSECT_CONTEXT_FLAG_COHERENT},
}};

void trace_image(RTCScene scene, const Mode& mode, const RayImage& image, Hit* hits, uint32_t row_step = kTileSide) {
  tbb::parallel_for(0u, image.height, row_step, [&](uint32_t top) {
    // As Embree's manual recommends.
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
    _MM_SET_DENORMALS_ZERO_MODE(_MM_DENORMALS_ZERO_ON);
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags = mode.flags;
    for (uint32_t left = 0; left < image.width; left += kTileSide) {
      if (const Tile tile(image, left, top, hits); tile.count > 0) mode.trace(scene, &context, tile);
    }
  });
}

bool fits(const Mode& mode, RayKind kind) {
  if (mode.flags != RTC_INTERSECT_CONTEXT_FLAG_COHERENT) return true;
  // With AVX-512, Debian 12's rtcOccluded16 never returns from some coherent packets.
  if (kind == RayKind::Shadow) return mode.trace != kPacketsOf16;
  return kind == RayKind::Primary;
}

// By the least CPU time in a few turns, on a part of the image.
const Mode& fastest_mode(RTCScene scene, const RayImage& image, Hit* hits) {
  constexpr int kTurns = 2;
  const Mode* fastest = kModes.data();
  std::clock_t least = std::numeric_limits<std::clock_t>::max();
  for (int turn = 0; turn < kTurns; ++turn) {
    for (const Mode& mode : kModes) {
      if (!fits(mode, image.kind)) continue;
      const std::clock_t start = std::clock();
      trace_image(scene, mode, image, hits, 4 * kTileSide);
      if (const std::clock_t time = std::clock() - start; time < least) {
        least = time;
        fastest = &mode;
      }
    }
  }
  return *fastest;
}

std::string setting(const char* name) {
  const char* const value = std::getenv(name);
  return value ? value : "";
}

void run(const Options& options) {
  const std::map<std::string, RayKind> kinds = {
      {"primary", RayKind::Primary}, {"shadow", RayKind::Shadow}, {"bounce", RayKind::Bounce}};
  if (!kinds.contains(options.command)) throw std::invalid_argument(kUsage);
  const RayKind kind = kinds.at(options.command);

  const std::string threads = setting("SCORIA_THREADS");
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                  threads.empty() ? tbb::info::default_concurrency() : std::max(std::stoi(threads), 1));
  const auto landscape = std::make_shared<const Landscape>(options.ray_scene.triangles);
  const EmbreeScene scene(*landscape, setting("SCORIA_ISA") == "avx2" ? "max_isa=avx2" : "frequency_level=simd512");

  const Mode* mode = kModes.data();
  Prepared prepared = prepare_tracing(landscape, kind, options.ray_scene.width, [&](const RayImage& image) {
    const auto hits = std::make_shared<std::vector<Hit>>(image.rays.size());
    if (image.kind == kind) mode = &fastest_mode(scene, image, hits->data());
    return Tracing{[&scene, &image, mode, hits] { trace_image(scene, *mode, image, hits->data()); },
                   [hits] { return *hits; }};
  });
  prepared.facts["mode"] = mode->name;
  measure_and_print(prepared, options);
}

}  // namespace
}  // namespace scoria::benchmark

int main(int argc, char** argv) {
  using namespace scoria::benchmark;
  try {
    run(parse_options(argc, argv, kUsage));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  return 0;
}
