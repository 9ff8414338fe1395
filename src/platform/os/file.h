#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace scoria::os {

// Nothing, with errno set, if it cannot be read.
std::optional<std::string> read_file(const std::string& path);

// The absolute path of a file in the folder of the library or program that holds this code.
std::string path_beside_driver(const char* name);

// Writes all of the bytes, or returns false with errno set. Going past the limit on file size raises no signal.
bool write_at(int file, std::string_view bytes, uint64_t offset_bytes) noexcept;

}  // namespace scoria::os
