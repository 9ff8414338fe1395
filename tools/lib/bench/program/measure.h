#pragma once

#include <cstdint>
#include <string>

#include "bench/program/workload.h"

// The command line and the timing that the benchmark's programs share.
namespace scoria::benchmark {

struct Options {
  std::string command;
  double seconds = 0.5;
  uint32_t least_frames = 3;
  uint32_t scale = 1;
  RaySceneSize ray_scene;
  std::string save_path;
  std::string reference_path;
  std::string png_path;
};

// Throws `usage`, and a description of the options, if the arguments are wrong.
Options parse_options(int argc, char** argv, const std::string& usage);

// Times frames, saves and compares the output as the options ask, and prints a line of JSON.
void measure_and_print(const Prepared& prepared, const Options& options);

}  // namespace scoria::benchmark
