#include "bench/program/machine.h"

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <thread>
#include <vector>

#include "bench/program/pixel_loops.h"

namespace scoria::benchmark {
namespace {

using Floats8 = float __attribute__((vector_size(32)));
using Floats16 = float __attribute__((vector_size(64)));

size_t usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof(cores), &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

double best_seconds_on_all_cores(const std::function<void(size_t core)>& work) {
  constexpr int kTries = 12;
  std::chrono::duration<double> best = std::chrono::hours(1);
  for (int attempt = 0; attempt < kTries; ++attempt) {
    const auto start = std::chrono::steady_clock::now();
    {
      std::vector<std::jthread> threads(usable_cores());
      for (size_t core = 0; core < threads.size(); ++core) threads[core] = std::jthread(work, core);
    }
    best = std::min<std::chrono::duration<double>>(best, std::chrono::steady_clock::now() - start);
  }
  return best.count();
}

constexpr int kChains = 12;  // enough independent ones to hide the latency of two FMA units
constexpr int kRounds = 4'000'000;

template <class Vector>
[[gnu::always_inline]] inline float run_fma_chains() {
  Vector chains[kChains];
  for (int i = 0; i < kChains; ++i) chains[i] = Vector{} + static_cast<float>(i);
  for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
    for (Vector& chain : chains) chain = chain * 0.999f + 0.37f;
  }
  float sum = 0;
  for (const Vector& chain : chains) {
    for (size_t lane = 0; lane < sizeof(Vector) / sizeof(float); ++lane) sum += chain[lane];
  }
  return sum;
}

[[gnu::target("avx512f")]] float run_fma_avx512() { return run_fma_chains<Floats16>(); }
[[gnu::target("avx2,fma")]] float run_fma_avx2() { return run_fma_chains<Floats8>(); }

[[gnu::target("avx2,fma")]] void saxpy(const float* __restrict x, float* __restrict y, size_t count) {
  constexpr size_t kLanes = 8;
  for (size_t i = 0; i + kLanes <= count; i += kLanes) {
    for (size_t lane = 0; lane < kLanes; ++lane) y[i + lane] += 0.5f * x[i + lane];
  }
}

double texels_per_second(void (*visit_each_texel)(uint32_t* image)) {
  constexpr int kPasses = 100;
  const double seconds = best_seconds_on_all_cores([&](size_t) {
    std::vector<uint32_t> image(kLoopImageSize * (kLoopImageSize + 1) + 1, 0x80402010);
    for (int pass = 0; pass < kPasses; ++pass) visit_each_texel(image.data());
  });
  return 1.0 * kLoopImageSize * kLoopImageSize * kPasses * usable_cores() / seconds;
}

}  // namespace

double measure_bilinear_samples_per_second() {
  return texels_per_second(
      [](uint32_t* image) { [[maybe_unused]] const volatile float kept = sample_bilinearly(image, 37); });
}

double measure_blended_pixels_per_second() {
  return texels_per_second([](uint32_t* image) { blend_over(image, 0.3f); });
}

double measure_saxpy_bytes_per_second() {
  constexpr size_t kCount = 16 << 20;
  const std::vector<float> x(kCount, 1);
  std::vector<float> y(kCount, 1);
  const size_t share = kCount / usable_cores();
  const double seconds =
      best_seconds_on_all_cores([&](size_t core) { saxpy(&x[core * share], &y[core * share], share); });
  return 3 * sizeof(float) * kCount / seconds;
}

double measure_peak_flops(bool only_avx2) {
  const bool wide = !only_avx2 && __builtin_cpu_supports("avx512f");
  const double seconds = best_seconds_on_all_cores(
      [&](size_t) { [[maybe_unused]] const volatile float kept = wide ? run_fma_avx512() : run_fma_avx2(); });
  return 2.0 * (wide ? 16 : 8) * kChains * kRounds * usable_cores() / seconds;
}

}  // namespace scoria::benchmark
