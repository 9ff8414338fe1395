#pragma once

#include <string>

#include "base/hash.h"

namespace scoria::jit {

// Stands for the content of an ELF file: its GNU build id, or else its size and time. Zero if it cannot be read.
Hash128 file_build_id(const std::string& path);

// The same for the loaded file that holds the address, even if it has since been replaced on disk.
Hash128 loaded_build_id(const void* address);

}  // namespace scoria::jit
