#pragma once

#include "api/harness.h"

namespace scoria::test {

// A dispatch and a draw, each large enough to wake the workers, whose results depend on a number.
class MixedWork {
 public:
  MixedWork();

  // Gives whether all results were right. Each thread needs a device of its own.
  bool run(Device& device, uint32_t number) const;

 private:
  Spirv compute_;
  Spirv vertex_;
  Spirv fragment_;
};

}  // namespace scoria::test
