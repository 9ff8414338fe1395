#pragma once

namespace scoria::launcher {

// Prints which loader and devices a program would get, whether the JIT and the cache work, and what to do if not.
// Returns whether all is well.
bool run_doctor();

}  // namespace scoria::launcher
