#pragma once

#include <cstdint>
#include <span>
#include <vector>

// Each hands any bytes to the driver, as an application would. Neither throws.
namespace scoria::fuzz {

// Builds a pipeline around the module, and runs it. Gives whether the driver accepted the module.
bool try_module(std::span<const uint8_t> bytes);

// Loads the bytes as the data of a pipeline cache, with and without this driver's header, and uses that cache. Gives
// whether a shader then computed the right result.
bool try_cache_data(std::span<const uint8_t> bytes);

// Good inputs: the shaders of the demo and the benchmark, and the records of a cache that has seen some.
using Inputs = std::vector<std::vector<uint8_t>>;
Inputs module_seeds();
Inputs cache_seeds();

}  // namespace scoria::fuzz
