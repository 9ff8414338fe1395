#include "api/harness.h"

#include <cstdio>
#include <cstdlib>

namespace scoria::test {

TEST_CASE("the validation layer is listening") {
  Gpu gpu;
  gpu.run([&](Commands commands) { vkCmdSetLineWidth(commands, 1); });
  CHECK(gpu.instance().take_errors().empty());

  gpu.create(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
  CHECK(gpu.instance().take_errors().size() == 1);
}

TEST_CASE("a child process has its own environment and output") {
  const ProcessResult child = in_child_process({"GREETING=hello"}, [] {
    std::fputs("to standard error", stderr);
    return std::string(std::getenv("GREETING"));
  });
  CHECK(child.output == "hello");
  CHECK(child.errors == "to standard error");
}

}  // namespace scoria::test
