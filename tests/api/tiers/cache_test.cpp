#include <sys/resource.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <thread>

#include "api/harness.h"
#include "api/tiers/work.h"

namespace scoria::test {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_in(const std::string& folder) {
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) files.push_back(entry.path());
  }
  return files;
}

void write_file(const fs::path& path, const std::string& bytes) { std::ofstream(path, std::ios::binary) << bytes; }

VkPipelineCache make_cache(Gpu& gpu, const std::string& data = {}) {
  return gpu.create(vkCreatePipelineCache, vkDestroyPipelineCache,
                    {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, nullptr, 0, data.size(), data.data()});
}

std::string data_of(Gpu& gpu, VkPipelineCache cache) {
  size_t size_bytes = 0;
  VK_CHECK(vkGetPipelineCacheData(gpu, cache, &size_bytes, nullptr));
  std::string data(size_bytes, 0);
  VK_CHECK(vkGetPipelineCacheData(gpu, cache, &size_bytes, data.data()));
  return data;
}

std::string run_with_saved_cache() {
  Gpu gpu({.validate = false});
  const VkPipelineCache cache = make_cache(gpu, read_file(std::getenv("CACHE_FILE")));
  for (const uint32_t factor : {3, 7}) Recurrence(gpu, factor, cache).run_and_check(10);
  return compiler_is_loaded() ? "compiled" : "no compiler";
}

}  // namespace

TEST_CASE("the disk cache serves a later process, and is private") {
  const TemporaryFolder home;
  const Environment environment = {"SCORIA_TIER=jit", "SCORIA_CACHE=", "XDG_CACHE_HOME=" + home.path()};
  CHECK(in_child_process(environment, run_briefly).output == "compiled");
  CHECK(in_child_process(environment, run_briefly).output == "no compiler");
  CHECK(fs::status(home / "scoria").permissions() == fs::perms::owner_all);
  REQUIRE(files_in(home / "scoria").size() == 1);

  CHECK(in_child_process(environment, [] {
          Gpu gpu({.validate = false});
          Recurrence(gpu, 6).run_and_check(10);
          return std::string(compiler_is_loaded() ? "compiled" : "no compiler");
        }).output == "compiled");
}

TEST_CASE("a disk entry that is cut short, changed, or open to others is replaced and never run") {
  const TemporaryFolder folder;
  const Environment environment = {"SCORIA_TIER=jit", "SCORIA_CACHE=" + folder.path()};
  in_child_process(environment, run_briefly);
  const fs::path entry = files_in(folder.path()).at(0);
  const std::string whole = read_file(entry);
  std::string changed = whole;
  changed[changed.size() / 2] ^= 1;
  for (const std::string& damaged : {std::string(), whole.substr(0, whole.size() - 1), changed}) {
    write_file(entry, damaged);
    const ProcessResult child = in_child_process(environment, run_briefly);
    CHECK(child.output + child.errors == "compiled");
    CHECK(read_file(entry) == whole);
  }
  fs::permissions(entry, fs::perms::all);
  CHECK(in_child_process(environment, run_briefly).output == "compiled");
}

TEST_CASE("a missing or unwritable home, or a full disk, costs only the cache") {
  for (const char* home : {"HOME", "HOME=/proc", "HOME=/dev/null"}) {
    const ProcessResult child =
        in_child_process({"SCORIA_TIER=jit", "SCORIA_CACHE=", "XDG_CACHE_HOME", home}, run_briefly);
    CHECK(child.output + child.errors == "compiled");
  }
  const TemporaryFolder folder;
  in_child_process({"SCORIA_TIER=jit", "SCORIA_CACHE=" + folder.path()}, [] {
    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit tiny{64, usual.rlim_max};
    setrlimit(RLIMIT_FSIZE, &tiny);
    const std::string outcome = run_briefly();
    setrlimit(RLIMIT_FSIZE, &usual);
    CHECK(outcome == "compiled");
  });
  CHECK(files_in(folder.path()).empty());
}

TEST_CASE("many processes fill one disk cache at once") {
  const TemporaryFolder folder;
  const Environment environment = {"SCORIA_TIER=jit", "SCORIA_CACHE=" + folder.path()};
  std::vector<int> statuses(6, -1);
  {
    std::vector<std::jthread> threads;
    threads.reserve(statuses.size());
    for (int& status : statuses) {
      threads.emplace_back(
          [&] { status = run_program({fs::read_symlink("/proc/self/exe"), "[fills the cache]"}, environment).status; });
    }
  }
  CHECK(statuses == std::vector(6, 0));
  CHECK(files_in(folder.path()).size() == 1);
  CHECK(in_child_process(environment, run_briefly).output == "no compiler");
}

TEST_CASE("one of many processes", "[.][fills the cache]") { run_briefly(); }

TEST_CASE("merged pipeline caches carry machine code to another process, and damaged data is ignored") {
  const std::string data = in_child_process({"SCORIA_TIER=jit"}, [] {
                             Gpu gpu({.validate = false});
                             const VkPipelineCache first = make_cache(gpu);
                             const VkPipelineCache second = make_cache(gpu);
                             Recurrence(gpu, 3, first).run_and_check(10);
                             Recurrence(gpu, 7, second).run_and_check(10);
                             VK_CHECK(vkMergePipelineCaches(gpu, first, 1, &second));
                             return data_of(gpu, first);
                           }).output;
  const TemporaryFolder folder;
  const auto outcome = [&](const std::string& bytes) {
    write_file(folder / "cache", bytes);
    return in_child_process({"SCORIA_TIER=jit", "CACHE_FILE=" + folder / "cache"}, run_with_saved_cache).output;
  };
  CHECK(outcome(data) == "no compiler");
  CHECK(outcome(data.substr(0, data.size() / 2)) == "compiled");
  for (const size_t position : {offsetof(VkPipelineCacheHeaderVersionOne, pipelineCacheUUID), data.size() / 3}) {
    std::string changed = data;
    changed[position] ^= 1;
    CHECK(outcome(changed) == "compiled");
  }
}

TEST_CASE("creation feedback and cache control know whether the cache has seen a pipeline") {
  Gpu gpu;
  const VkPipelineCache cache = make_cache(gpu);
  VkPipelineCreationFeedback feedback{};
  const VkPipelineCreationFeedbackCreateInfo request{VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO, nullptr,
                                                     &feedback};
  constexpr VkFlags kValid = VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT;
  Recurrence(gpu, 3, cache, &request).run_and_check(1);
  CHECK(feedback.flags == kValid);
  Recurrence(gpu, 3, make_cache(gpu, data_of(gpu, cache)), &request).run_and_check(1);
  CHECK(feedback.flags == (kValid | VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT));
  Recurrence(gpu, 4, cache, &request).run_and_check(1);
  CHECK(feedback.flags == kValid);
}

}  // namespace scoria::test
