#include "observe/query_tracker.h"

namespace scoria::observe {

void QueryTracker::begin(const QueryRef& query) {
  active_.push_back(query);
  wanted_ |= query.set->counters(query.stream);
  entries_.push_back({query, 0, nullptr});
}

void QueryTracker::end(const QueryRef& query, uint32_t view_count) {
  std::erase_if(active_, [&](const QueryRef& other) { return other.set == query.set && other.query == query.query; });
  wanted_ = 0;
  for (const QueryRef& other : active_) wanted_ |= other.set->counters(other.stream);
  entries_.push_back({query, view_count, nullptr});
}

void QueryTracker::assign(runtime::Job& job) {
  if (wanted_ == 0 || entries_.empty()) {
    assign_to_totals(job);
    return;
  }
  runtime::Counters*& following = entries_.back().following;
  if (following == nullptr) following = arena_.make<runtime::Counters>();
  job.wanted = wanted_;
  job.totals = following;
}

void QueryTracker::assign_to_totals(runtime::Job& job) {
  job.wanted = wanted_;
  job.totals = wanted_ != 0 ? &totals_ : nullptr;
}

bool QueryTracker::retire() {
  bool any_ended = false;
  for (const auto& [query, ended_views, following] : entries_) {
    if (ended_views == 0) {
      query.set->begin(query.query, query.stream, totals_);
    } else {
      query.set->set_zero(query.query + 1, ended_views - 1);
      query.set->end(query.query, query.stream, totals_);
      any_ended = true;
    }
    for (uint32_t i = 0; following != nullptr && i < runtime::kCounterCount; ++i)
      totals_.values[i] += following->values[i];
  }
  entries_.clear();
  arena_.reset();
  return any_ended;
}

}  // namespace scoria::observe
