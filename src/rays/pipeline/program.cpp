#include "rays/pipeline/program.h"

#include <bit>
#include <utility>

namespace scoria::rays {

Program::Program(Parts parts)
    : parts_(std::move(parts)),
      shader_set_{.ray_shaders = parts_.uses},
      by_key_(std::bit_ceil(2 * parts_.groups.size() + 1)) {
  const size_t last = by_key_.size() - 1;
  for (const ShaderGroup& group : parts_.groups) {
    size_t place = group.key & last;
    while (by_key_[place].key != 0 && by_key_[place].key != group.key) place = (place + 1) & last;
    if (by_key_[place].key == 0) by_key_[place] = group;
  }
}

}  // namespace scoria::rays
