#include "observe/label_stack.h"

#include <utility>

#include "base/escape.h"

namespace scoria::observe {
namespace {

// A program that never ends its labels must not get a trace or a report that grows with the square of its length.
constexpr size_t kMaxShownDepth = 32;

}  // namespace

Track LabelStack::track() {
  if (track_ == 0) track_ = new_track(track_name_);
  return track_;
}

Label& LabelStack::push(std::string_view text, bool is_region) {
  pop_inserted();
  auto label = std::make_unique<Label>();
  label->text = text;
  label->parent = top();
  label->is_region = is_region;
  return *open_.emplace_back(std::move(label));
}

void LabelStack::pop() {
  open_.back()->span.reset();
  ended_.push_back(std::move(open_.back()));
  open_.pop_back();
}

void LabelStack::pop_inserted() {
  if (!open_.empty() && !open_.back()->is_region) pop();
}

void LabelStack::begin(std::string_view text) {
  Label& label = push(text, true);
  if (tracing() && open_.size() <= kMaxShownDepth) label.span.emplace(track(), "label", label.text.c_str());
}

void LabelStack::end() {
  pop_inserted();
  if (!open_.empty()) pop();
}

void LabelStack::insert(std::string_view text) {
  push(text, false);
  if (tracing()) trace_instant(track(), "label", text);
}

void LabelStack::end_spans() noexcept {
  for (auto label = open_.rbegin(); label != open_.rend(); ++label) (*label)->span.reset();
}

std::string label_path(const Label* label) {
  std::string path;
  for (size_t depth = 0; label != nullptr; label = label->parent, ++depth) {
    if (depth != 0) path.insert(0, " > ");
    if (depth == kMaxShownDepth) return "..." + path;
    path.insert(0, quoted_text(label->text));
    if (!label->is_region) path.insert(0, "after ");
  }
  return path;
}

}  // namespace scoria::observe
