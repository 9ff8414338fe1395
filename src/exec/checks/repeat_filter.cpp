#include "exec/checks/repeat_filter.h"

#include <cstring>

namespace scoria::exec {

void RepeatFilter::add(std::span<const std::byte> entries, Check check) {
  if (is_matching_) {
    if (entries.size() <= known_.size() - matched_bytes_ &&
        std::memcmp(entries.data(), known_.data() + matched_bytes_, entries.size()) == 0) {
      matched_bytes_ += entries.size();
      return;
    }
    stop_matching(check);
  }
  check(entries);
  is_recording_ &= known_.size() + entries.size() <= kMaxKnownBytes;
  if (is_recording_) known_.insert(known_.end(), entries.begin(), entries.end());
}

void RepeatFilter::stop_matching(Check check) {
  is_matching_ = false;
  known_.resize(matched_bytes_);
  check(known_);
}

void RepeatFilter::end_workgroup(Check check) {
  if (is_matching_ && matched_bytes_ != 0 && matched_bytes_ != known_.size()) stop_matching(check);
  if (!is_recording_) known_.clear();
  matched_bytes_ = 0;
  is_matching_ = is_recording_ = true;
}

void RepeatFilter::forget() { known_.clear(); }

}  // namespace scoria::exec
