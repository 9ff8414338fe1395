#include "base/assert.h"

#include "base/log.h"

namespace scoria {

void fail_assertion(const char* condition, const char* file, int line) noexcept {
  log(LogLevel::Error, "%s:%d: assertion failed: %s", file, line, condition);
  __builtin_trap();
}

}  // namespace scoria
