#pragma once

// All that an API test needs. tools/lib/gpu/device.h lists what a Gpu can make and do.
//
// Tests run on the driver in the build tree. To check a test's expectations on another driver, put the path of its
// manifest in SCORIA_TEST_DRIVER.

#include "api/harness/gpu.h"
#include "api/harness/pixels.h"
#include "api/harness/process.h"
#include "api/harness/shaders.h"
#include "catch.h"
