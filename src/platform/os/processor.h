// The processor's features and modes. Each processor family has a folder with a header of the same names.

#pragma once

#include <cstdint>

#if defined(__x86_64__)
#include "platform/os/x86/processor.h"
#else
#error "Scoria does not support this processor family"
#endif

namespace scoria::os {

// While it exists, the thread rounds to nearest, keeps denormals and never traps, whatever mode the host has chosen.
class FloatMode {
 public:
  FloatMode() : host_mode_(read_float_control()) {
    if ((host_mode_ & ~kFloatStatusBits) != kDefaultFloatControl) write_float_control(kDefaultFloatControl);
  }
  ~FloatMode() {
    if (read_float_control() != host_mode_) write_float_control(host_mode_);
  }
  FloatMode(const FloatMode&) = delete;
  FloatMode& operator=(const FloatMode&) = delete;

 private:
  uint32_t host_mode_;
};

}  // namespace scoria::os
