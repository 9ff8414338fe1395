#include "observe/checks/hazard_tracker.h"

#include <algorithm>
#include <iterator>

#include "observe/checks/hazard_report.h"

namespace scoria::observe {
namespace {

constexpr size_t kMaxSignals = 64;
// A command that reads what one of the last few records has read, in the same way, takes that record's place.
constexpr size_t kRecentReads = 32;

void merge_into(QueueClock& clock, const QueueClock& other) {
  for (size_t queue = 0; queue < clock.size(); ++queue) clock[queue] = std::max(clock[queue], other[queue]);
}

QueueClock clock_of_all(uint64_t time) {
  QueueClock clock;
  clock.fill(time);
  return clock;
}

// A signal that has been forgotten is stood in for by a later one, which can only hide hazards.
QueueClock clock_at(const SignalHistory& history, uint64_t value) {
  const auto found = std::ranges::lower_bound(history, value, {}, &SignalHistory::value_type::first);
  if (history.empty() || value == 0) return {};
  return found != history.end() ? found->second : history.back().second;
}

void add_signal(SignalHistory& history, uint64_t value, QueueClock clock) {
  // A fence that has been reset starts again.
  while (!history.empty() && history.back().first >= value) history.pop_back();
  if (history.size() == kMaxSignals) history.erase(history.begin());
  if (!history.empty()) merge_into(clock, history.back().second);
  history.emplace_back(value, clock);
}

// Attachment accesses are in rasterisation order, and what a subpass reads of its own attachments is not tracked.
bool need_no_dependency(const Footprint& earlier, const Footprint& later, bool is_same_queue) {
  if (earlier.type.is_atomic && later.type.is_atomic) return true;
  if (!is_same_queue || earlier.pass == 0 || earlier.pass != later.pass) return false;
  return earlier.subpass == later.subpass ? earlier.type.is_attachment || later.type.is_attachment
                                          : earlier.type.is_attachment && later.type.is_attachment;
}

}  // namespace

struct HazardTracker::Scopes {
  Scopes(const Dependency& given, uint64_t latest_time)
      : dependency(given),
        latest(latest_time),
        first(first_scope(given.source_stages)),
        second(given.orders_only_transition ? 0 : second_scope(given.destination_stages)),
        source_stages(named_stages(given.source_stages)),
        destination_stages(named_stages(given.destination_stages)),
        source_accesses(named_accesses(given.source_accesses)),
        destination_accesses(named_accesses(given.destination_accesses)),
        bytes(given.bytes) {}

  // Whether the first synchronisation scope holds the record, itself or through a chain of dependencies.
  bool follows(const Record& record, uint32_t queue) const {
    const Order* order = record.order_on(queue);
    if (order == nullptr || order->since > latest) return false;
    return (order->before_stages & first) != 0 ||
           (record.queue == queue && (record.footprint.type.stages & first) != 0);
  }

  // For a write that it follows.
  void apply_to_memory(Record& record, uint32_t queue) const {
    const AccessType& type = record.footprint.type;
    record.is_available |=
        record.queue == queue && (type.stages & source_stages) != 0 && (type.accesses & source_accesses) != 0;
    if (record.is_available) record.add_order(queue, 0).make_visible(destination_stages, destination_accesses);
  }

  const Dependency& dependency;
  uint64_t latest;
  Stages first;
  Stages second;
  Stages source_stages;
  Stages destination_stages;
  Accesses source_accesses;
  Accesses destination_accesses;
  ByteSet bytes;
};

void HazardTracker::Order::make_visible(Stages stages, Accesses accesses) {
  const auto found = std::ranges::find(visible_to, stages, &std::pair<Stages, Accesses>::first);
  if (found != visible_to.end()) {
    found->second |= accesses;
  } else if (accesses != 0) {
    visible_to.emplace_back(stages, accesses);
  }
}

const HazardTracker::Order* HazardTracker::Record::order_on(uint32_t other_queue) const {
  const auto found = std::ranges::find(orders, other_queue, &Order::queue);
  return found != orders.end() ? &*found : nullptr;
}

HazardTracker::Order& HazardTracker::Record::add_order(uint32_t other_queue, uint64_t now) {
  const auto found = std::ranges::find(orders, other_queue, &Order::queue);
  return found != orders.end() ? *found : orders.emplace_back(Order{other_queue, now});
}

bool HazardTracker::Record::is_covered_by(const QueueClock& clock) const {
  return std::ranges::any_of(orders, [&](const Order& order) { return order.since <= clock[order.queue]; });
}

uint32_t HazardTracker::add_queue() {
  const std::lock_guard lock(mutex_);
  submitted_.emplace_back();
  return static_cast<uint32_t>(submitted_.size() - 1);
}

void HazardTracker::note_submits(uint32_t queue, size_t count) {
  const std::lock_guard lock(mutex_);
  submitted_[queue].insert(submitted_[queue].end(), count, host_clock_);
}

// It may be the signal of vkAcquireNextImageKHR, which follows the presents before it.
void HazardTracker::signal_from_host(SignalHistory& history, uint64_t value) {
  const std::lock_guard lock(mutex_);
  QueueClock clock = host_clock_;
  merge_into(clock, presented_clock_);
  add_signal(history, value, clock);
}

void HazardTracker::host_has_seen(const SignalHistory& history, uint64_t value) {
  const std::lock_guard lock(mutex_);
  merge_into(host_clock_, clock_at(history, value));
}

void HazardTracker::host_has_seen_all() {
  const std::lock_guard lock(mutex_);
  host_clock_ = clock_of_all(time_++);
}

void HazardTracker::complete(uint32_t queue, const QueueClock& clock) {
  for_each_record([&](Record& record) {
    if (record.is_covered_by(clock)) record.add_order(queue, time_).is_complete = true;
  });
}

// What counts is what the host had waited for when it submitted, and not what it has by now.
void HazardTracker::begin_submission(uint32_t queue) {
  const std::lock_guard lock(mutex_);
  QueueClock oldest = submitted_[queue].front();
  for (const std::deque<QueueClock>& clocks : submitted_) {
    for (size_t index = 0; !clocks.empty() && index < oldest.size(); ++index) {
      oldest[index] = std::min(oldest[index], clocks.front()[index]);
    }
  }
  const auto is_past = [&](const Record& record) { return record.is_covered_by(oldest); };
  std::erase_if(reads_, is_past);
  std::erase_if(writes_, is_past);
  if (oldest != submitted_[queue].front()) complete(queue, submitted_[queue].front());
}

void HazardTracker::end_submission(uint32_t queue) {
  const std::lock_guard lock(mutex_);
  submitted_[queue].pop_front();
}

void HazardTracker::wait(uint32_t queue, const SignalHistory* history, uint64_t value, Stages stages) {
  const std::lock_guard lock(mutex_);
  const QueueClock clock = history != nullptr ? clock_at(*history, value) : clock_of_all(time_);
  const Stages second = second_scope(stages);
  for_each_record([&](Record& record) {
    if (!record.is_covered_by(clock)) return;
    record.is_available = true;
    Order& order = record.add_order(queue, time_);
    order.before_stages |= second;
    order.make_visible(second, ~Accesses{0});
  });
}

void HazardTracker::signal(uint32_t queue, SignalHistory& history, uint64_t value, bool is_internal) {
  const std::lock_guard lock(mutex_);
  QueueClock clock = submitted_[queue].front();
  clock[queue] = time_++;
  add_signal(history, value, clock);
  if (is_internal) return;
  for (Record& record : writes_) record.is_available |= record.queue == queue;
}

uint64_t HazardTracker::event_time() {
  const std::lock_guard lock(mutex_);
  return time_++;
}

void HazardTracker::present(uint32_t queue) {
  const std::lock_guard lock(mutex_);
  presented_clock_[queue] = time_++;
}

// The execution dependency is for all memory. The memory dependency may be for part of a record, which is then split.
void HazardTracker::apply(uint32_t queue, const Scopes& scopes) {
  for (Record& record : reads_) {
    if (scopes.follows(record, queue)) record.add_order(queue, 0).before_stages |= scopes.second;
  }
  std::vector<Record> parts;
  for (Record& record : writes_) {
    if (!scopes.follows(record, queue)) continue;
    record.add_order(queue, 0).before_stages |= scopes.second;
    ByteSet& bytes = record.footprint.bytes;
    ByteSet inside = scopes.dependency.is_global ? ByteSet() : bytes.intersection(scopes.bytes);
    if (scopes.dependency.is_global || inside == bytes) {
      scopes.apply_to_memory(record, queue);
    } else if (!inside.empty()) {
      bytes.subtract(inside);
      parts.push_back(record);
      parts.back().footprint.bytes = std::move(inside);
      scopes.apply_to_memory(parts.back(), queue);
    }
  }
  std::ranges::move(parts, std::back_inserter(writes_));
}

void HazardTracker::change_layout(uint32_t queue, const Scopes& scopes, std::shared_ptr<const CheckedCommand> command) {
  Record transition{.footprint = {{.name = "layout transition", .writes = true}, scopes.bytes, std::move(command)},
                    .queue = queue,
                    .is_available = true,
                    .is_transition = true};
  for_each_record([&](const Record& record) {
    // A queue's transitions happen in submission order.
    if (!record.footprint.bytes.may_overlap(scopes.bytes) || (record.is_transition && record.queue == queue)) return;
    const Order* order = record.order_on(queue);
    if (order == nullptr) return report_hazard(record.footprint, transition.footprint, Lack::Semaphore);
    if (order->is_complete) return;
    if (!scopes.follows(record, queue) || (record.footprint.type.writes && !record.is_available)) {
      report_hazard(record.footprint, transition.footprint,
                    record.queue != queue ? Lack::ChainFromSemaphore : Lack::ExecutionDependency);
    }
  });
  forget(scopes.bytes);
  Order& order = transition.add_order(queue, time_);
  order.before_stages = second_scope(scopes.dependency.destination_stages);
  order.make_visible(scopes.destination_stages, scopes.destination_accesses);
  insert(std::move(transition));
}

void HazardTracker::barrier(uint32_t queue, std::span<const Dependency> dependencies,
                            const std::shared_ptr<const CheckedCommand>& command, std::optional<uint64_t> event_time) {
  const std::lock_guard lock(mutex_);
  if (event_time == 0) complete(queue, host_clock_);
  std::vector<Scopes> all;
  all.reserve(dependencies.size());
  for (const Dependency& dependency : dependencies) {
    apply(queue, all.emplace_back(dependency, event_time.value_or(UINT64_MAX)));
  }
  bool has_transitions = false;
  for (const Scopes& scopes : all) {
    if (scopes.dependency.changes_layout) change_layout(queue, scopes, command);
    has_transitions |= scopes.dependency.changes_layout;
  }
  if (!has_transitions) return;
  // The command's other barriers may be what makes a transition visible.
  for (Record& record : writes_) {
    if (record.footprint.command != command) continue;
    for (const Scopes& scopes : all) {
      if (!scopes.dependency.is_global && !scopes.bytes.may_overlap(record.footprint.bytes)) continue;
      record.orders.front().before_stages |= scopes.second;
      scopes.apply_to_memory(record, queue);
    }
  }
}

void HazardTracker::check(uint32_t queue, const Footprint& footprint) const {
  const AccessType& type = footprint.type;
  const auto is_visible = [&](const std::pair<Stages, Accesses>& scope) {
    return (scope.first & type.stages) != 0 && (scope.second & type.accesses) != 0;
  };
  const auto check_record = [&](const Record& record) {
    const Footprint& earlier = record.footprint;
    if (!earlier.bytes.may_overlap(footprint.bytes) || need_no_dependency(earlier, footprint, record.queue == queue)) {
      return;
    }
    const Order* order = record.order_on(queue);
    if (order == nullptr) return report_hazard(earlier, footprint, Lack::Semaphore);
    if (order->is_complete) return;
    if ((order->before_stages & type.stages) == 0) return report_hazard(earlier, footprint, Lack::ExecutionDependency);
    if (!earlier.type.writes) return;
    if (!record.is_available) return report_hazard(earlier, footprint, Lack::Availability);
    // A write needs the earlier one to be available, but not to be visible (Vulkan, "Location-Ordered").
    if (!type.writes && std::ranges::none_of(order->visible_to, is_visible)) {
      report_hazard(earlier, footprint, Lack::Visibility);
    }
  };
  std::ranges::for_each(writes_, check_record);
  if (type.writes) std::ranges::for_each(reads_, check_record);
}

void HazardTracker::forget(const ByteSet& bytes) {
  for (std::vector<Record>* records : {&reads_, &writes_}) {
    for (Record& record : *records) record.footprint.bytes.subtract(bytes);
    std::erase_if(*records, [](const Record& record) { return record.footprint.bytes.empty(); });
  }
}

void HazardTracker::insert(Record record) {
  std::vector<Record>& records = record.footprint.type.writes ? writes_ : reads_;
  if (!record.footprint.type.writes) {
    const Footprint& added = record.footprint;
    for (Record& recent : std::span(reads_).last(std::min(reads_.size(), kRecentReads))) {
      const Footprint& old = recent.footprint;
      if (recent.queue != record.queue || old.probe != added.probe || old.type.stages != added.type.stages ||
          old.bytes != added.bytes) {
        continue;
      }
      recent = std::move(record);
      return;
    }
  }
  if (records.size() >= kMaxRecords) records.erase(records.begin(), records.begin() + kMaxRecords / 2);
  records.push_back(std::move(record));
}

void HazardTracker::add_command(uint32_t queue, std::vector<Footprint> footprints) {
  std::erase_if(footprints, [](const Footprint& footprint) { return footprint.bytes.empty(); });
  const std::lock_guard lock(mutex_);
  for (const Footprint& footprint : footprints) check(queue, footprint);
  for (const Footprint& footprint : footprints) {
    if (footprint.type.writes) forget(footprint.bytes);
  }
  for (Footprint& footprint : footprints) {
    Record record{.footprint = std::move(footprint), .queue = queue};
    record.add_order(queue, time_);
    insert(std::move(record));
  }
}

}  // namespace scoria::observe
