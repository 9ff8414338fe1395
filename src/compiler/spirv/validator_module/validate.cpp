// SPIRV-Tools is in a module of its own, so that only those who ask for it load it.

#include <algorithm>
#include <cstdio>
#include <spirv-tools/libspirv.hpp>
#include <string>
#include <type_traits>

#include "compiler/spirv/read/validator.h"

extern "C" [[gnu::visibility("default")]] void scoria_validate(const uint32_t* words, size_t count, char* finding,
                                                               size_t finding_bytes) noexcept {
  try {
    spvtools::SpirvTools tools(SPV_ENV_VULKAN_1_3);
    tools.SetMessageConsumer([&](spv_message_level_t level, const char*, const spv_position_t&, const char* message) {
      if (level > SPV_MSG_ERROR || finding[0] != 0) return;
      std::string line = message;
      std::ranges::replace(line, '\n', ' ');
      std::snprintf(finding, finding_bytes, "%s", line.c_str());
    });
    // The rules of a device with all of Scoria's features on.
    spvtools::ValidatorOptions options;
    options.SetScalarBlockLayout(true);
    options.SetWorkgroupScalarBlockLayout(true);
    options.SetUniformBufferStandardLayout(true);
    options.SetAllowLocalSizeId(true);
    tools.Validate(words, count, options);
  } catch (const std::exception& error) {
    std::snprintf(finding, finding_bytes, "it could not finish: %s", error.what());
  }
}

static_assert(std::is_same_v<decltype(&scoria_validate), scoria::spirv::ValidateFunction>);
