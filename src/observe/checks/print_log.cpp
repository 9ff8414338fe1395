#include "observe/checks/print_log.h"

#include <algorithm>
#include <string>

#include "base/log.h"
#include "base/text.h"
#include "observe/checks/print_format.h"
#include "platform/os/file.h"

namespace scoria::observe {

void PrintLog::add(const Position& position, const runtime::Probe& print, std::span<const uint64_t> values) {
  if (lines_.size() == kMaxLines) {
    ++dropped_;
    if (position > lines_.front().position) return;
    std::ranges::pop_heap(lines_, {}, &Line::position);
    lines_.pop_back();
  }
  lines_.push_back({position, &print, {values.begin(), values.end()}});
  std::ranges::push_heap(lines_, {}, &Line::position);
}

void PrintLog::merge(const PrintLog& other) {
  for (const Line& line : other.lines_) add(line.position, *line.print, line.values);
  dropped_ += other.dropped_;
}

void PrintLog::print(const char* command_name) {
  if (lines_.empty()) return;
  std::ranges::sort_heap(lines_, {}, &Line::position);
  std::string all;
  for (const Line& line : lines_) {
    const std::string text = format_print(*line.print, line.values);
    tell_log_listener(LogLevel::Info, text.c_str());
    all += text + '\n';
  }
  lines_.clear();
  os::write_to_standard_error(all);
  if (dropped_ == 0) return;
  const std::string note =
      format_text("%lu more lines of this %s were dropped: the limit is %zu", dropped_, command_name, kMaxLines);
  write_log_line(LogLevel::Warn, note.c_str());
}

}  // namespace scoria::observe
