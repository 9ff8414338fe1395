#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "observe/trace.h"

namespace scoria::observe {

struct Label {
  std::string text;
  const Label* parent = nullptr;
  bool is_region = true;  // otherwise an inserted label, which lasts until the next change to the stack
  std::optional<TraceSpan> span;
};

// The debug labels that are open on a queue, or in its command buffers. Regions show in the trace.
class LabelStack {
 public:
  explicit LabelStack(std::string track_name) : track_name_(std::move(track_name)) {}
  ~LabelStack() { end_spans(); }

  void begin(std::string_view text);
  void end();
  void insert(std::string_view text);
  // For when the device is lost: the trace then shows all regions as ended.
  void end_spans() noexcept;

  // The innermost label, or null. The pointer stays valid after the label has ended, until forget_ended().
  const Label* top() const { return open_.empty() ? nullptr : open_.back().get(); }
  void forget_ended() { ended_.clear(); }

 private:
  Label& push(std::string_view text, bool is_region);
  void pop();
  void pop_inserted();
  Track track();

  std::string track_name_;
  Track track_ = 0;
  std::vector<std::unique_ptr<Label>> open_;
  std::vector<std::unique_ptr<Label>> ended_;
};

// From the outermost label to this one, as in `"frame" > "shadows"`.
std::string label_path(const Label* label);

}  // namespace scoria::observe
