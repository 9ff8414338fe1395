// Precompiled only to shorten the build. Every file still includes what it uses.

#include "api/harness.h"
