#pragma once

#include <string>
#include <vector>

namespace scoria::launcher {

// Sums the coverage records in the contents of these files, and gives an LCOV tracefile. It is empty if no shader had
// line information, and does not depend on the order of the files or records.
std::string lcov_text(const std::vector<std::string>& files);

}  // namespace scoria::launcher
