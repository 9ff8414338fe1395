#pragma once

#include <string>

#include "base/hash.h"

namespace scoria::jit {

// Identifies an ELF file by its GNU build id, or else by its size and modification time. Zero if it cannot be read.
Hash128 file_build_id(const std::string& path);

// The same for the loaded file that holds the address, even if it has since been replaced on disk.
Hash128 loaded_build_id(const void* address);

}  // namespace scoria::jit
