#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "observe/profile_record.h"

namespace scoria::launcher {

using Shaders = std::vector<observe::ProfileRecord>;

// Sums the records of each shader in the contents of these files. The costliest comes first, and the order does not
// depend on that of the files or records.
Shaders merge_profiles(const std::vector<std::string>& files);

std::string profile_text(const Shaders& shaders, size_t shown_shaders);
std::string profile_json(const Shaders& shaders);

}  // namespace scoria::launcher
