#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "platform/os/file.h"

namespace scoria::observe {

// Replaces each %p with the process id.
std::string expand_process_id(std::string_view pattern);

// A file of trace events that is whole JSON after every call, so that it needs no closing: each write ends with the
// events still open and the closing brackets, and the next one overwrites those. A failure is logged once and ends the
// trace. Not thread-safe.
class TraceFile {
 public:
  // If another process is writing to that file, this one adds its id to the name.
  explicit TraceFile(std::string path);
  TraceFile(const TraceFile&) = delete;
  TraceFile& operator=(const TraceFile&) = delete;

  // Events are JSON objects.
  void add(std::string_view event);
  // Shows the event until it is replaced.
  void add_provisional(const void* key, std::string event);
  void replace_provisional(const void* key, std::string_view event);

 private:
  bool open_exclusively();
  void write(std::string final_text);
  void give_up(const char* reason);

  std::string path_;
  os::File file_;
  uint64_t final_bytes_ = 0;  // the start of the file, which no later write changes
  uint64_t size_bytes_ = 0;
  std::vector<std::pair<const void*, std::string>> provisional_;
};

}  // namespace scoria::observe
