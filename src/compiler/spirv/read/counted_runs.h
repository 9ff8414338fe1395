#pragma once

#include <cstdint>
#include <vector>

#include "compiler/spirv/read/binary.h"
#include "runtime/shader_info.h"

namespace scoria::spirv {

// The blocks of a module, cut into the runs of instructions that an instrumented shader counts.
class CountedRuns {
 public:
  explicit CountedRuns(const Binary& binary);

  const std::vector<runtime::CountedRun>& runs() const { return runs_; }
  uint32_t first_of(BlockIndex block) const { return first_runs_[block]; }
  // Whether the next instruction starts the next run.
  bool ends_run(Instruction instruction) const;

 private:
  void add_block(const Binary& binary, BlockIndex index);

  std::vector<runtime::CountedRun> runs_;
  std::vector<uint32_t> first_runs_;
  bool can_discard_ = false;
};

}  // namespace scoria::spirv
