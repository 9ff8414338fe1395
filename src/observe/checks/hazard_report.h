#pragma once

#include "observe/checks/hazard_tracker.h"

namespace scoria::observe {

// What is missing between two accesses.
enum class Lack : uint8_t { Semaphore, ChainFromSemaphore, ExecutionDependency, Availability, Visibility };

// Does nothing if they share no byte.
void report_hazard(const Footprint& earlier, const Footprint& later, Lack lack);

}  // namespace scoria::observe
