#pragma once

#include <cstddef>
#include <string_view>

#include "base/escape.h"

namespace scoria::api {

// Fills a character array of an output structure with as much of the text as fits.
template <size_t kSize>
void write_text(char (&output)[kSize], std::string_view text) {
  output[cut_to_bytes(text, kSize - 1).copy(output, kSize - 1)] = '\0';
}

}  // namespace scoria::api
