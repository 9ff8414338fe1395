#pragma once

namespace scoria::benchmark {

// What plain C++ reaches on all cores, as a yardstick.
double measure_saxpy_bytes_per_second();
double measure_peak_flops(bool only_avx2);
double measure_bilinear_samples_per_second();
double measure_blended_pixels_per_second();

}  // namespace scoria::benchmark
