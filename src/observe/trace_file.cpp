#include "observe/trace_file.h"

#include <cerrno>

#include "base/escape.h"
#include "base/log.h"
#include "base/text.h"
#include "platform/os/process.h"

namespace scoria::observe {
namespace {

constexpr std::string_view kSeparator = ",\n";
constexpr std::string_view kClosing = "]}\n";

}  // namespace

std::string expand_process_id(std::string_view pattern) {
  std::string path;
  for (size_t found = pattern.find("%p"); found != std::string_view::npos; found = pattern.find("%p")) {
    path.append(pattern.substr(0, found)).append(std::to_string(os::process_id()));
    pattern.remove_prefix(found + 2);
  }
  return path.append(pattern);
}

TraceFile::TraceFile(std::string path) : path_(std::move(path)) {
  bool opened = open_exclusively();
  if (!opened && errno == EWOULDBLOCK) {
    path_ += expand_process_id(".%p");
    log(LogLevel::Warn, "another process is writing the trace, so this one writes %s", quoted_text(path_).c_str());
    opened = open_exclusively();
  }
  if (!opened) {
    give_up(os::last_error());
    return;
  }
  write(
      format_text("{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n"
                  R"({"ph":"M","name":"process_name","pid":%d,"tid":0,"args":{"name":%s}})",
                  os::process_id(), quoted_text(os::program_name()).c_str()));
}

bool TraceFile::open_exclusively() {
  file_ = os::File::open_to_write(path_);
  // EINVAL: a device such as /dev/null cannot be emptied, and need not be.
  return file_ && file_.try_lock() && (file_.resize(0) || errno == EINVAL);
}

void TraceFile::add(std::string_view event) { write(std::string(kSeparator).append(event)); }

void TraceFile::add_provisional(const void* key, std::string event) {
  provisional_.emplace_back(key, std::move(event));
  write({});
}

void TraceFile::replace_provisional(const void* key, std::string_view event) {
  std::erase_if(provisional_, [&](const auto& entry) { return entry.first == key; });
  add(event);
}

void TraceFile::write(std::string final_text) {
  if (!file_) return;
  const size_t added_bytes = final_text.size();
  std::string text = std::move(final_text);
  for (const auto& [key, event] : provisional_) text.append(kSeparator).append(event);
  text += kClosing;
  if (final_bytes_ + text.size() < size_bytes_) text.resize(size_bytes_ - final_bytes_, ' ');

  if (file_.write_at(text, final_bytes_)) {
    size_bytes_ = final_bytes_ + text.size();
    final_bytes_ += added_bytes;
    return;
  }
  const char* reason = errno == ESPIPE ? "it must be a regular file" : os::last_error();
  // Close the JSON after the last whole event. The brackets have fitted there before, so even a full disk takes them.
  if (final_bytes_ != 0 && file_.resize(final_bytes_ + kClosing.size())) file_.write_at(kClosing, final_bytes_);
  give_up(reason);
}

void TraceFile::give_up(const char* reason) {
  file_ = os::File();
  log(LogLevel::Warn, "cannot write the trace to %s: %s", quoted_text(path_).c_str(), reason);
}

}  // namespace scoria::observe
