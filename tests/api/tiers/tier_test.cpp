#include <filesystem>
#include <fstream>

#include "api/harness.h"
#include "api/tiers/work.h"

namespace scoria::test {
namespace {

constexpr uint32_t kManyRounds = 5'000'000;

std::string run_at_length() {
  Gpu gpu({.validate = false});
  Recurrence(gpu).run_and_check(kManyRounds);
  return compiler_is_loaded() ? "compiled" : "no compiler";
}

}  // namespace

TEST_CASE("small work never loads the compiler, unless the tier says so") {
  CHECK(in_child_process({"SCORIA_TIER=auto"}, run_briefly).output == "no compiler");
  CHECK(in_child_process({"SCORIA_TIER=jit"}, run_briefly).output == "compiled");
}

TEST_CASE("middling work moves to quick code in the middle of its loop, and never loads the compiler") {
  const auto run = [] {
    Gpu gpu({.validate = false});
    Recurrence(gpu).run_and_check(20'000);
    return std::string(compiler_is_loaded() ? "compiled" : "no compiler");
  };
  const ProcessResult child = in_child_process({"SCORIA_TIER=auto", "SCORIA_LOG=debug", "SCORIA_CACHE=off"}, run);
  CHECK(child.output == "no compiler");
  CHECK(contains(child.errors, "bytes of quick code"));
}

TEST_CASE("one long workgroup moves to machine code in the middle of its loop") {
  const ProcessResult child = in_child_process({"SCORIA_TIER=auto", "SCORIA_LOG=debug"}, run_at_length);
  CHECK(child.output == "compiled");
  CHECK(contains(child.errors, "to take over in a loop"));
  CHECK(in_child_process({"SCORIA_TIER=interp"}, run_at_length).output == "no compiler");
  CHECK(in_child_process({"SCORIA_TIER=quick"}, run_at_length).output == "no compiler");
}

TEST_CASE("without a working compiler the lower tiers do the work, after one warning") {
  const TemporaryFolder folder;
  std::filesystem::copy_file(build_path("icd/libvulkan_scoria.so"), folder / "libvulkan_scoria.so");
  std::ofstream(folder / "libscoria_jit.so") << "not a library";
  std::ofstream(folder / "icd.json")
      << R"({"file_format_version": "1.0.0", "ICD": {"library_path": "./libvulkan_scoria.so", "api_version": "1.4.0"}})";
  const ProcessResult child =
      in_child_process({"SCORIA_TIER=jit", "SCORIA_TEST_DRIVER=" + folder / "icd.json"}, run_briefly);
  CHECK(contains(child.errors, "stays in the interpreter"));
  CHECK(std::ranges::count(child.errors, '\n') == 1);
}

TEST_CASE("a device can be destroyed, and the process can exit, while compiles are under way") {
  const ProcessResult child = in_child_process({"SCORIA_TIER=jit"}, [] {
    Gpu gpu({.validate = false});
    for (uint32_t factor = 0; factor < 50; ++factor) static_cast<void>(Recurrence(gpu, factor));
    Recurrence(gpu, 99).run_and_check(3);
  });
  CHECK(child.errors.empty());
}

}  // namespace scoria::test
