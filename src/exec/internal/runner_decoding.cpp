// Running the commands whose work is decoded from device memory.

#include "base/assert.h"
#include "exec/internal/runner.h"

namespace scoria::exec {
namespace {

// Past this much of decoded records, their work is finished so that the memory can be used again.
constexpr size_t kMaxDecodedBytes = size_t{32} << 20;

}  // namespace

void Runner::run_decoder(const Command& command) {
  SCORIA_ASSERT(decoder_.command == nullptr);
  decoder_.command = &command;
  decoder_.list = list_;
  decoder_.label = labels_.top();
  decoder_.checkpoint = checkpoint_;
  command.run(command, *this);
  decoder_ = {};
}

Arena& Runner::decoding_arena() {
  decoder_.sequence = nullptr;
  if (decoded_.used_bytes() > kMaxDecodedBytes) {
    barrier();
    if (!cancelled()) decoded_.reset();
  }
  return decoded_;
}

bool Runner::run_decoded(const Sequence* sequence, FunctionRef<const Command*()> decode) {
  SCORIA_ASSERT(decoder_.command != nullptr);
  decoder_.sequence = sequence;
  for (const Command* command = decode(); command != nullptr && !cancelled(); command = command->next) {
    command->kind == CommandKind::Control ? command->run(*command, *this) : run_job(*command);
  }
  return !cancelled();
}

}  // namespace scoria::exec
