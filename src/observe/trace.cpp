#include "observe/trace.h"

#include <atomic>
#include <mutex>
#include <new>
#include <utility>

#include "base/escape.h"
#include "base/function_ref.h"
#include "base/settings.h"
#include "base/text.h"
#include "observe/trace_file.h"
#include "platform/os/process.h"
#include "platform/os/thread.h"
#include "runtime/device_clock.h"

namespace scoria::observe {
namespace {

// Above every thread id.
constexpr Track kFirstThreadlessTrack = 1 << 23;

constinit std::mutex file_mutex;
constinit TraceFile* process_file = nullptr;  // never destroyed: device threads may trace while the process exits
constinit int file_owner = 0;                 // the id of the process that opened it

// An event that there is no memory for is left out.
void with_file(FunctionRef<void(TraceFile&)> write) noexcept {
  if (!tracing()) return;
  try {
    const std::lock_guard lock(file_mutex);
    if (file_owner != os::process_id()) {
      delete std::exchange(process_file, nullptr);  // the parent's, after a fork
      process_file = new TraceFile(expand_process_id(settings().trace_file));
      file_owner = os::process_id();
    }
    write(*process_file);
  } catch (const std::bad_alloc&) {
    return;
  }
}

// Not printf's %f, whose decimal mark follows the host's locale.
std::string microseconds(uint64_t time_ns) { return format_text("%lu.%03lu", time_ns / 1000, time_ns % 1000); }

std::string event(char phase, Track track, const char* category, std::string_view name, uint64_t start_ns,
                  const std::string& more_members, const TraceArguments& arguments) {
  return format_text(R"({"ph":"%c","cat":"%s","name":%s,"pid":%d,"tid":%u,"ts":%s%s,"args":{%s}})", phase, category,
                     quoted_text(name).c_str(), file_owner, track, microseconds(start_ns).c_str(), more_members.c_str(),
                     arguments.json_members().c_str());
}

std::string finished_event(Track track, const char* category, std::string_view name, uint64_t start_ns, uint64_t end_ns,
                           const TraceArguments& arguments) {
  return event('X', track, category, name, start_ns, ",\"dur\":" + microseconds(end_ns - start_ns), arguments);
}

void name_track(Track track, std::string_view name) {
  with_file([&](TraceFile& file) {
    file.add(format_text(R"({"ph":"M","name":"thread_name","pid":%d,"tid":%u,"args":{"name":%s}})", file_owner, track,
                         quoted_text(name).c_str()));
  });
}

void add_member(std::string& members, const char* key, FunctionRef<std::string()> value) noexcept {
  if (!tracing()) return;
  try {
    members += format_text("%s\"%s\":%s", members.empty() ? "" : ",", key, value().c_str());
  } catch (const std::bad_alloc&) {
    return;
  }
}

}  // namespace

bool tracing() noexcept { return !settings().trace_file.empty(); }

Track thread_track() noexcept {
  if (!tracing()) return 0;
  static const os::ThreadWord named_track;
  const Track track = os::thread_id();
  if (named_track.get() != track) {
    named_track.set(track);
    name_track(track, os::thread_name().data());
  }
  return track;
}

Track new_track(std::string_view name) noexcept {
  static constinit std::atomic<Track> next_track = kFirstThreadlessTrack;
  const Track track = next_track++;
  name_track(track, name);
  return track;
}

TraceArguments& TraceArguments::add(const char* key, std::string_view text) noexcept {
  add_member(members_, key, [&] { return quoted_text(text); });
  return *this;
}

TraceArguments& TraceArguments::add(const char* key, uint64_t number) noexcept {
  add_member(members_, key, [&] { return std::to_string(number); });
  return *this;
}

void trace_finished(Track track, const char* category, std::string_view name, uint64_t start_ns, uint64_t end_ns,
                    const TraceArguments& arguments) noexcept {
  with_file([&](TraceFile& file) { file.add(finished_event(track, category, name, start_ns, end_ns, arguments)); });
}

void trace_instant(Track track, const char* category, std::string_view name, const TraceArguments& arguments) noexcept {
  with_file([&](TraceFile& file) {
    file.add(event('i', track, category, name, runtime::device_time_ns(), R"(,"s":"t")", arguments));
  });
}

TraceSpan::TraceSpan(Track track, const char* category, const char* name, TraceArguments arguments) noexcept
    : track_(track), category_(category), name_(name), arguments_(std::move(arguments)) {
  if (!tracing()) return;
  with_file([&](TraceFile& file) {
    file.add_provisional(this, event('B', track_, category_, name_, runtime::device_time_ns(), {}, arguments_));
  });
  start_ns_ = runtime::device_time_ns();
}

TraceSpan::~TraceSpan() {
  if (start_ns_ == 0) return;
  const uint64_t end_ns = runtime::device_time_ns();
  with_file([&](TraceFile& file) {
    file.replace_provisional(this, finished_event(track_, category_, name_, start_ns_, end_ns, arguments_));
  });
}

}  // namespace scoria::observe
