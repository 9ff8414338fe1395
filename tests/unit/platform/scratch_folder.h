#pragma once

#include <filesystem>
#include <fstream>
#include <map>
#include <string>

#include "catch.h"
#include "platform/os/folder.h"

namespace scoria {

// A temporary folder with these files, whose names start with a slash.
struct ScratchFolder {
  explicit ScratchFolder(const std::map<std::string, std::string>& files = {}) {
    REQUIRE(os::make_unique_folder(path));
    for (const auto& [name, content] : files) {
      std::filesystem::create_directories(std::filesystem::path(path + name).parent_path());
      std::ofstream(path + name) << content;
    }
  }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::string path = std::filesystem::temp_directory_path() / "scoria-test-";
};

}  // namespace scoria
