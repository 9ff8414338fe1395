#pragma once

#include <cstdint>

#include "runtime/counters.h"
#include "runtime/shader_info.h"

namespace scoria::runtime {

class ProbeHandler;

// One execution of one command. Each piece of its work carries a pointer to it, which stays valid until the queue's
// next barrier.
struct Job {
  uint64_t index = 0;                  // grows from command to command on a queue
  const ShaderSet* shaders = nullptr;  // of a draw or a dispatch
  Counters* totals = nullptr;          // where its counters end up; null unless a query is active
  CounterMask wanted = 0;              // the others may be left uncounted
  // Where the counts of each shader's runs end up, by slot; null unless a shader counts.
  RunCount* const* run_totals = nullptr;
  ProbeHandler* probes = nullptr;  // null unless a shader has probes

  bool wants(Counter counter) const { return (wanted & bit_of(counter)) != 0; }
};

}  // namespace scoria::runtime
