#include "platform/os/file.h"

#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>

#include "catch.h"
#include "platform/os/folder.h"
#include "platform/os/shared_memory.h"
#include "unit/platform/scratch_folder.h"

namespace scoria::os {
namespace {

// A signal would end the test program.
TEST_CASE("writes that would raise SIGXFSZ or SIGPIPE fail instead") {
  const ScratchFolder folder;
  const File file = File::open_to_write(folder.path + "/file", {.append = true});
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{4, usual.rlim_max};
  setrlimit(RLIMIT_FSIZE, &small);
  const std::vector results{file.write("abc"), file.write("def"), file.write_at("g", 4), file.resize(5),
                            replace_file(folder.path + "/file", "hijkl")};
  setrlimit(RLIMIT_FSIZE, &usual);
  CHECK(results == std::vector{true, false, false, false, false});
  CHECK(read_file(folder.path + "/file") == "abcd");
  CHECK(list_folder(folder.path) == std::vector<std::string>{"file"});

  int ends[2] = {};
  REQUIRE(pipe(ends) == 0);
  close(ends[0]);
  const bool written = File(ends[1]).write("x");
  const int error = errno;
  CHECK_FALSE(written);
  CHECK(error == EPIPE);
}

TEST_CASE("a private file is not reached through a symbolic link") {
  const ScratchFolder folder;
  const std::string target = folder.path + "/a/b/target";
  const std::string link = folder.path + "/link";
  REQUIRE(make_folders(folder.path + "/a/b"));
  REQUIRE(replace_file(target, std::string(10000, 'x')));
  std::filesystem::create_symlink(target, link);
  CHECK(read_file(link) == std::string(10000, 'x'));
  CHECK(file_status(link)->is_private);
  CHECK_FALSE(file_status(link, Links::DoNotFollow)->is_regular);
  CHECK_FALSE(File::open_to_read(link, Links::DoNotFollow));
  CHECK_FALSE(File::open_to_write(link, {.is_private = true}));
}

TEST_CASE("imported shared memory is the same memory, and a refused descriptor stays with its owner") {
  const SharedMemory original = SharedMemory::create("test", 4096);
  REQUIRE(original);
  CHECK_FALSE(original.file().resize(1));
  File copy = original.file().duplicate();
  CHECK_FALSE(SharedMemory::import(copy.descriptor(), 4097));
  const SharedMemory imported = SharedMemory::import(copy.release(), 4096, 64);
  REQUIRE(imported);
  original.data()[4095] = std::byte{7};
  CHECK(imported.data()[4095] == std::byte{7});
  CHECK(imported.data()[4096 + 63] == std::byte{0});
}

TEST_CASE("a mapping for huge pages is aligned to one, and whole") {
  const size_t size_bytes = kHugePageBytes + 100;
  const Mapping mapping = Mapping::huge_zeros(size_bytes);
  REQUIRE(mapping);
  CHECK(reinterpret_cast<uintptr_t>(mapping.data()) % kHugePageBytes == 0);
  CHECK(mapping.data()[size_bytes - 1] == std::byte{0});
  CHECK_FALSE(Mapping::huge_zeros(size_t{1} << 60));
}

}  // namespace
}  // namespace scoria::os
