// Turns Logs into stores to the thread's runtime::ProbeLogs. A stretch of straight-line code reads a log's position
// once, and at its end has the driver drain the logs if one is full. Its rare entries share one branch.
//
//   Before                    After
//   log heading %0            %9 = log.next
//   log %1, %2                [%9] = heading %0; [%9 + 16] = %1, %2
//   log heading %0
//   log rare %3, %4
//   log %1, %5                [%9 + 32] = %1, %5
//                             log.next = %9 + 48
//                             if (%3 != 0) { add heading %0, and %3, %4 }
//                             if (log.next >= log.full) drain

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

#include "compiler/ir/emitter.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/traits.h"
#include "runtime/routine_context.h"

namespace scoria::ir {
namespace {

using runtime::EntryHeader;
using runtime::ProbeLog;
using runtime::RoutineContext;

constexpr uint32_t kMaxEntryBytes = sizeof(EntryHeader) + EntryHeader::kMaxValues * kMaxLanes * sizeof(uint64_t);

struct Entry {
  LogEntry kind;
  Operands operands;

  bool operator==(const Entry& other) const {
    return kind.tag == other.kind.tag && std::ranges::equal(operands, other.operands);
  }
};

class LogLowerer {
 public:
  LogLowerer(const Function& function, bool has_one_writer)
      : in_(function), has_one_writer_(has_one_writer), out_(function.empty_copy()), moved_(function.size()) {
    out_.function().variables = function.variables;
    out_.function().lane_constants = function.lane_constants;
  }

  Function run() {
    for (Id id = 0; id < in_.size(); ++id) {
      if (in_[id].op == Op::Log) {
        add(id);
        continue;
      }
      const OpClass op_class = class_of(in_[id].op);
      if (op_class == OpClass::Control || op_class == OpClass::Runtime) end_stretch();
      moved_[id] = out_.copy(in_, id, moved_);
    }
    end_stretch();
    return out_.finish();
  }

 private:
  // One log, in the current stretch.
  struct Writer {
    Id start = kNoId;
    uint32_t size_bytes = 0;
    std::optional<Entry> written_heading;
  };

  void add(Id id) {
    Entry entry{std::bit_cast<LogEntry>(in_[id].imm)};
    for (const Id operand : in_.operands(id)) entry.operands.push_back(moved_[operand]);
    const bool is_zero = out_.constant_bits(entry.operands[0]) == 0;
    if (entry.kind.use == LogUse::Heading) {
      heading_ = has_one_writer_ && is_zero ? std::nullopt : std::optional(entry);
      return;
    }
    if (stretch_bytes_ + 2 * kMaxEntryBytes > ProbeLog::kSpareBytes) end_stretch();
    const std::optional<Entry> heading = std::exchange(heading_, std::nullopt);
    stretch_bytes_ += size_of(entry) + (heading ? size_of(*heading) : 0);
    if (entry.kind.use == LogUse::Usual) return write(entry, heading);
    if (!is_zero && std::ranges::find(rare_, std::pair(entry, heading)) == rare_.end()) {
      rare_.emplace_back(entry, heading);
    }
  }

  uint32_t size_of(Id value) const {
    return out_.function()[value].varying ? in_.lanes * size_bytes(out_.type_of(value)) : sizeof(uint64_t);
  }
  uint32_t size_of(const Entry& entry) const {
    uint32_t total = 0;
    for (const Id operand : entry.operands) total += size_of(operand);
    return total;
  }

  void write(const Entry& entry, const std::optional<Entry>& heading) {
    Writer& writer = writers_[entry.kind.log];
    if (writer.start == kNoId) writer.start = load_from_context(log_offset(entry.kind.log, offsetof(ProbeLog, next)));
    if (heading && std::exchange(writer.written_heading, heading) != heading) append(writer, *heading);
    append(writer, entry);
    touched_logs_ |= 1U << entry.kind.log;
  }

  void append(Writer& writer, const Entry& entry) {
    const std::span<const Id> values = entry.operands.span().subspan(1);
    EntryHeader header{.tag = entry.kind.tag, .width_log2 = static_cast<uint32_t>(std::countr_zero(in_.lanes))};
    for (uint32_t index = 0; index < values.size(); ++index) {
      if (out_.function()[values[index]].varying) header.rows |= 1U << index;
    }
    const Id word = out_.emit(Op::ZeroExtend, Type::I64, {entry.operands[0]});
    const auto put = [&](Id value) {
      store(writer.start, writer.size_bytes, value);
      writer.size_bytes += size_of(value);
    };
    put(compute(Op::Or, compute(Op::Shl, word, 32), std::bit_cast<uint64_t>(header)));
    std::ranges::for_each(values, put);
  }

  void end_stretch() {
    advance_logs();
    write_rare_entries();
    stretch_bytes_ = 0;
    for (uint32_t log = 0; log < runtime::kLogCount; ++log) {
      if ((touched_logs_ >> log & 1) != 0) drain_if_full(log);
    }
    touched_logs_ = 0;
  }

  void advance_logs() {
    for (uint32_t log = 0; log < runtime::kLogCount; ++log) {
      const Writer writer = std::exchange(writers_[log], {});
      if (writer.start == kNoId) continue;
      store(context(), log_offset(log, offsetof(ProbeLog, next)), compute(Op::Add, writer.start, writer.size_bytes));
    }
  }

  void write_rare_entries() {
    if (rare_.empty()) return;
    Id words = out_.constant(Type::I32, 0);
    for (const auto& [entry, heading] : rare_) words = out_.emit(Op::Or, Type::I32, {words, entry.operands[0]});
    out_.begin(Op::If, {out_.emit(Op::Ne, Type::Bool, {words, out_.constant(Type::I32, 0)})}, kRarely);
    const uint32_t usual_logs = touched_logs_;
    for (const auto& [entry, heading] : std::exchange(rare_, {})) write(entry, heading);
    advance_logs();
    for (uint32_t log = 0; log < runtime::kLogCount; ++log) {
      if (((touched_logs_ & ~usual_logs) >> log & 1) != 0) drain_if_full(log);
    }
    touched_logs_ = usual_logs;
    out_.end();
  }

  void drain_if_full(uint32_t log) {
    const Id next = load_from_context(log_offset(log, offsetof(ProbeLog, next)));
    const Id full = load_from_context(log_offset(log, offsetof(ProbeLog, full)));
    out_.begin(Op::If, {out_.emit(Op::LeU, Type::Bool, {full, next})}, kRarely);
    const Id drain = load_from_context(offsetof(RoutineContext, drain_logs));
    const Id zero = out_.constant(Type::I64, 0);
    out_.emit(Op::Call, Type::I64, {drain, context(), out_.constant(Type::I64, 1U << log), zero, zero});
    out_.end();
  }

  static uint32_t log_offset(uint32_t log, size_t member_offset) {
    return offsetof(RoutineContext, logs) + log * sizeof(ProbeLog) + member_offset;
  }
  Id context() { return out_.emit(Op::Context, Type::I64); }
  Id compute(Op op, Id value, uint64_t constant) {
    return out_.emit(op, Type::I64, {value, out_.constant(Type::I64, constant)});
  }
  Operands place(Id base, uint32_t offset_bytes) {
    return {base, out_.constant(Type::I32, offset_bytes), out_.constant(Type::I32, 0),
            out_.constant(Type::Bool, kTrue)};
  }

  Id load_from_context(uint32_t offset_bytes) {
    const auto access = std::bit_cast<uint64_t>(private_access(Type::I64));
    return out_.emit(Op::Result, Type::I64, {out_.emit(Op::Load, Type::Void, place(context(), offset_bytes), access)});
  }

  void store(Id base, uint32_t offset_bytes, Id value) {
    const bool varying = out_.function()[value].varying;
    Access access = private_access(out_.type_of(value));
    if (varying) {
      access.run = static_cast<uint8_t>(in_.lanes);
      access.stride_bytes = access.component_bytes;
    }
    Operands operands = place(base, offset_bytes);
    operands.push_back(value);
    out_.emit({.op = Op::Store, .varying = varying, .imm = std::bit_cast<uint64_t>(access)}, operands);
  }

  const Function& in_;
  const bool has_one_writer_;
  Emitter out_;
  std::vector<Id> moved_;
  std::optional<Entry> heading_;  // for the next entry

  // Of the current stretch.
  std::array<Writer, runtime::kLogCount> writers_;
  std::vector<std::pair<Entry, std::optional<Entry>>> rare_;  // each with its heading
  uint32_t stretch_bytes_ = 0;
  uint32_t touched_logs_ = 0;
};

}  // namespace

Function lower_logs(Function function, bool has_one_writer) {
  return function.contains(Op::Log) ? LogLowerer(function, has_one_writer).run() : std::move(function);
}

}  // namespace scoria::ir
