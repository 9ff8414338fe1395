#pragma once

#include <optional>
#include <string>
#include <vector>

namespace scoria::os {

// Makes a folder that only the user can enter. True if something of that name is there already.
bool make_folder(const std::string& path);
// The same, with any folders above it that are missing.
bool make_folders(const std::string& path);
// Makes a new private folder, whose name is `path` with a random ending, and leaves that name in `path`.
bool make_unique_folder(std::string& path);

// The names in it, in no order, without "." and "..".
std::optional<std::vector<std::string>> list_folder(const std::string& path);

}  // namespace scoria::os
