#include "observe/trace_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/escape.h"
#include "base/log.h"
#include "base/text.h"
#include "platform/os/file.h"

namespace scoria::observe {
namespace {

constexpr std::string_view kSeparator = ",\n";
constexpr std::string_view kClosing = "]}\n";

}  // namespace

std::string expand_process_id(std::string_view pattern) {
  std::string path;
  for (size_t found = pattern.find("%p"); found != std::string_view::npos; found = pattern.find("%p")) {
    path.append(pattern.substr(0, found)).append(std::to_string(getpid()));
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
    give_up(std::strerror(errno));
    return;
  }
  write(
      format_text("{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n"
                  R"({"ph":"M","name":"process_name","pid":%d,"tid":0,"args":{"name":%s}})",
                  getpid(), quoted_text(program_invocation_short_name).c_str()));
}

TraceFile::~TraceFile() {
  if (file_ >= 0) close(file_);
}

bool TraceFile::open_exclusively() {
  if (file_ >= 0) close(file_);
  // Without O_NONBLOCK, a named pipe would hang the program.
  file_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666);
  if (file_ < 0) return false;
  if (flock(file_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) return false;
  // A device cannot be cut short, and need not be.
  return ftruncate(file_, 0) == 0 || errno == EINVAL;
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

void TraceFile::write(std::string lasting_text) {
  if (file_ < 0) return;
  const size_t added_bytes = lasting_text.size();
  std::string text = std::move(lasting_text);
  for (const auto& [key, event] : provisional_) text.append(kSeparator).append(event);
  text += kClosing;
  if (lasting_bytes_ + text.size() < size_bytes_) text.resize(size_bytes_ - lasting_bytes_, ' ');

  if (os::write_at(file_, text, lasting_bytes_)) {
    size_bytes_ = lasting_bytes_ + text.size();
    lasting_bytes_ += added_bytes;
    return;
  }
  const int error = errno;
  // What was written before stays readable: the closing brackets have fitted there already.
  if (lasting_bytes_ != 0 && ftruncate(file_, static_cast<off_t>(lasting_bytes_ + kClosing.size())) == 0) {
    os::write_at(file_, kClosing, lasting_bytes_);
  }
  give_up(error == ESPIPE ? "it must be a regular file" : std::strerror(error));
}

void TraceFile::give_up(const char* reason) {
  if (file_ >= 0) close(file_);
  file_ = -1;
  log(LogLevel::Warn, "cannot write the trace to %s: %s", quoted_text(path_).c_str(), reason);
}

}  // namespace scoria::observe
