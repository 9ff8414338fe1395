#include "bench/program/measure.h"

#include <getopt.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <fstream>

#include "bench/program/compare.h"
#include "scene/files.h"
#include "scene/picture.h"

namespace scoria::benchmark {
namespace {

constexpr const char* kOptionsHelp =
    "  -t SECONDS  time frames for this long (default 0.5); 0 runs a single frame, with no warm-up\n"
    "  -f N        and at least this many frames (default 3)\n"
    "  -x N        N times the work, for workloads that scale\n"
    "  -n N        triangles in the scene of ray workloads (default 1000000, at least 2000)\n"
    "  -w N        the width of their image (default 960, at least 16)\n"
    "  -o FILE     save the output\n"
    "  -c FILE     compare the output with a saved one\n"
    "  -p FILE     save the output as a PNG, if it is a picture\n";

double now_seconds(clockid_t clock) {
  timespec time;
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

// Not getrusage, whose figure starts at that of the parent process.
size_t peak_memory_bytes() {
  std::ifstream status("/proc/self/status");
  size_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kibibytes;
  }
  return kibibytes * 1024;
}

struct Timing {
  double median_seconds;
  double least_seconds;
  double mean_cpu_seconds;
};

Timing time_frames(const Prepared& prepared, double seconds, size_t least_frames) {
  std::vector<double> times;
  const double cpu_start = now_seconds(CLOCK_PROCESS_CPUTIME_ID);
  double last = now_seconds(CLOCK_MONOTONIC);
  for (const double end = last + seconds; times.size() < least_frames || last < end;) {
    prepared.frame();
    const double now = now_seconds(CLOCK_MONOTONIC);
    times.push_back(now - last);
    last = now;
  }
  const double cpu_seconds = now_seconds(CLOCK_PROCESS_CPUTIME_ID) - cpu_start;
  std::sort(times.begin(), times.end());
  return {times[times.size() / 2], times.front(), cpu_seconds / static_cast<double>(times.size())};
}

Timing measure(const Prepared& prepared, double seconds, size_t least_frames) {
  if (seconds <= 0) return time_frames(prepared, 0, 1);
  time_frames(prepared, seconds / 2, 1);
  const Timing timing = time_frames(prepared, seconds, least_frames);
  if (prepared.reset) {
    prepared.reset();
    prepared.frame();
  }
  return timing;
}

std::string save_and_compare(const Prepared& prepared, const Options& options) {
  if (options.save_path.empty() && options.png_path.empty() && options.reference_path.empty()) return "";
  const Output output = prepared.output();
  if (!options.save_path.empty()) scene::write_words(options.save_path, output.words);
  if (!options.png_path.empty() && output.width) {
    scene::write_png(options.png_path, output.width, output.picture ? output.picture() : output.words);
  }
  return options.reference_path.empty() ? "" : find_difference(output, scene::read_words(options.reference_path));
}

std::string as_json(const std::map<std::string, std::string>& facts) {
  std::string text;
  for (const auto& [name, value] : facts) {
    text.append(text.empty() ? "\"" : ", \"").append(name).append("\": \"").append(value).append("\"");
  }
  return "{" + text + "}";
}

}  // namespace

Options parse_options(int argc, char** argv, const std::string& usage) {
  Options options;
  for (int letter = 0; (letter = getopt(argc, argv, "t:f:x:n:w:o:c:p:")) != -1;) {
    switch (letter) {
      case 't': options.seconds = std::stod(optarg); break;
      case 'f': options.least_frames = std::max(std::stoi(optarg), 1); break;
      case 'x': options.scale = std::max(std::stoi(optarg), 1); break;
      case 'n': options.ray_scene.triangles = std::max(std::stoi(optarg), 2000); break;
      case 'w': options.ray_scene.width = std::max(std::stoi(optarg), 16); break;
      case 'o': options.save_path = optarg; break;
      case 'c': options.reference_path = optarg; break;
      case 'p': options.png_path = optarg; break;
      default: throw std::invalid_argument(usage + kOptionsHelp);
    }
  }
  if (optind != argc - 1) throw std::invalid_argument(usage + kOptionsHelp);
  options.command = argv[optind];
  return options;
}

void measure_and_print(const Prepared& prepared, const Options& options) {
  const Timing timing = measure(prepared, options.seconds, options.least_frames);
  const size_t memory_bytes = peak_memory_bytes();
  std::printf(
      "{\"seconds\": %.4g, \"least_seconds\": %.4g, \"cpu_seconds\": %.4g, "
      "\"memory_bytes\": %zu, \"difference\": \"%s\", \"facts\": %s}\n",
      timing.median_seconds, timing.least_seconds, timing.mean_cpu_seconds, memory_bytes,
      save_and_compare(prepared, options).c_str(), as_json(prepared.facts).c_str());
}

}  // namespace scoria::benchmark
