// Numbers, strings and lists as bytes, for the files in which the driver hands records to scoria-run. A function that
// passes each field of a record to a visitor serves for both directions.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace scoria::observe {

struct RecordEncoder {
  std::string bytes;

  void operator()(uint64_t number) { bytes.append(reinterpret_cast<const char*>(&number), sizeof number); }
  void operator()(const std::string& text) {
    (*this)(text.size());
    bytes += text;
  }
  // Only the length: the caller visits the elements.
  template <typename T>
  void operator()(const std::vector<T>& list) {
    (*this)(list.size());
  }
};

struct RecordDecoder {
  std::string_view bytes;
  bool cut_short = false;

  std::string_view take(uint64_t size_bytes) {
    cut_short = cut_short || size_bytes > bytes.size();
    if (cut_short) return {};
    const std::string_view taken = bytes.substr(0, size_bytes);
    bytes.remove_prefix(size_bytes);
    return taken;
  }
  uint64_t take_number() {
    uint64_t number = 0;
    take(sizeof number).copy(reinterpret_cast<char*>(&number), sizeof number);
    return number;
  }

  void operator()(uint64_t& number) { number = take_number(); }
  void operator()(std::string& text) { text = take(take_number()); }
  template <typename T>
  void operator()(std::vector<T>& list) {
    const uint64_t count = take_number();
    cut_short = cut_short || count > bytes.size() / sizeof(uint64_t);
    if (!cut_short) list.resize(count);
  }
};

}  // namespace scoria::observe
