// The lines that loss reports and findings have in common.

#pragma once

#include <string>

#include "observe/checkpoint.h"
#include "runtime/shader_info.h"

namespace scoria::observe {

// Where in a queue's work something happened, in words. What is empty is left out of the report.
struct FaultPlace {
  std::string queue;
  std::string command;
  std::string queue_labels;
  std::string labels;
  Checkpoint checkpoint;
};

// Appends indented lines to a report, each with a heading.
class ReportLines {
 public:
  explicit ReportLines(std::string& report, int depth = 1) : report_(report), depth_(depth) {}

  // Nothing if the text is empty.
  void add(const char* heading, const std::string& text);
  void add_place(const FaultPlace& place);
  // The site may be 0.
  void add_shader(const runtime::ShaderUse& shader, runtime::Site site);

 private:
  std::string& report_;
  int depth_;
};

}  // namespace scoria::observe
