#include "unit/ir/random_program.h"

#include <algorithm>
#include <random>
#include <utility>

#include "compiler/ir/builder.h"
#include "compiler/ir/typing.h"
#include "unit/ir/one_lane.h"

namespace scoria::ir::test {
namespace {

constexpr uint32_t kInputBytes = 2048;
constexpr uint32_t kSubgroupIndexOffset = kInputBytes - 4;  // out of reach of the random loads
constexpr uint32_t kOutputBytes = 32768;
constexpr uint32_t kArrayLength = 5;
constexpr uint32_t kMaxDepth = 5;
constexpr Type kTypes[] = {Type::Bool, Type::I32, Type::I64, Type::F32, Type::F64};

class Generator {
 public:
  Generator(uint32_t seed, uint32_t subgroups)
      : random_(seed), builder_(8U << (seed % 3)), subgroups_(subgroups), has_calls_(seed % 4 < 2 && subgroups == 1) {}

  RandomProgram make() {
    // Uniform and unknown, aligned to the lanes or not.
    const U32 loaded = builder_.load<U32>(Memory::constant(builder_.arguments()), 0);
    const U32 lane = builder_.lane_index();
    values_ = {lane, loaded, (loaded & 3) * builder_.lanes() + lane, loaded * 32 + lane, (loaded & 7) + lane};
    if (subgroups_ > 1) {
      subgroup_ = builder_.load<U32>(Memory::constant(builder_.arguments()), kSubgroupIndexOffset);
      values_[2] = subgroup_ * builder_.lanes() + lane;
      values_[4] = subgroup_;
    }
    for (const Type type : kTypes) {
      for (int count = 0; count < 2; ++count) variables_.emplace_back(builder_.add_variable(type), type);
    }
    array_ = builder_.add_array(Type::I32, kArrayLength);
    builder_.block([&](Label exit) { region(exit); });
    for (const auto& variable : variables_) store(builder_.get(variable.first));
    for (uint32_t element = 0; element < kArrayLength; ++element) store(builder_.get(array_, element));

    std::vector<uint32_t> memory((kInputBytes + subgroups_ * kOutputBytes) / 4);
    for (uint32_t& word : memory) word = static_cast<uint32_t>(interesting_bits(below(2) ? Type::I32 : Type::F32));
    return {builder_.finish(), memory, {subgroups_, kSubgroupIndexOffset}};
  }

 private:
  uint32_t below(size_t limit) { return static_cast<uint32_t>(random_() % limit); }

  uint64_t interesting_bits(Type type) {
    static constexpr double kFloats[] = {0.0, -0.0, 1.0, -1.0, 0.5, 2.5, 4.0, 65520.0, 3e9, -3e9, 1e19, 1e-40, 1e300};
    static constexpr int64_t kIntegers[] = {0, 1, -1, 2, 3, 4, 7, 8, 12, 15, 16, 31, 48, 64, INT32_MIN, INT64_MIN};
    if (type == Type::Bool) return below(2);
    if (below(6) == 0) return random_();
    if (is_integer(type)) return kIntegers[below(std::size(kIntegers))];
    const double number = below(2) != 0 ? kFloats[below(std::size(kFloats))] : below(2000) / 16.0 - 60;
    return type == Type::F64 ? std::bit_cast<uint64_t>(number) : std::bit_cast<uint32_t>(static_cast<float>(number));
  }

  Value pick(Type type) {
    for (int attempt = below(5) == 0 ? 0 : 12; attempt > 0; --attempt) {
      const size_t among = below(2) != 0 ? values_.size() : std::min<size_t>(values_.size(), 6);
      const Value& value = values_[values_.size() - 1 - below(among)];
      if (value.type() == type) return value;
    }
    if (type == Type::I32 && below(3) == 0) return values_[below(5)];
    return Value::constant(type, interesting_bits(type));
  }

  // The bits of a NaN are not promised, so none may reach an integer or the output.
  static Value without_nan(const Value& value) {
    if (!is_float(value.type())) return value;
    return apply(Op::Select, apply(Op::FNe, value, value), Value::constant(value.type(), 0), value);
  }

  Value arithmetic() {
    static constexpr Op kIndexOps[] = {Op::Add,  Op::Sub,  Op::Mul,  Op::And,  Op::Or,   Op::Xor, Op::Shl,
                                       Op::ShrU, Op::ShrS, Op::DivU, Op::RemU, Op::DivS, Op::RemS};
    if (below(3) == 0) return apply(kIndexOps[below(std::size(kIndexOps))], pick(Type::I32), pick(Type::I32));
    Op op = Op::Const;
    while (!is_arithmetic(op)) op = static_cast<Op>(below(kOpCount));
    for (;;) {
      const Type result = kTypes[below(5)];
      const Type in = kTypes[below(5)];
      const Type types[] = {op == Op::Select ? Type::Bool : in, in, in};
      if (!is_well_typed(op, result, {types, arity(op)})) continue;
      const Value a = op == Op::Bitcast || op == Op::PackHalf ? without_nan(pick(in)) : pick(types[0]);
      if (is_conversion(op)) return convert(op, result, a);
      const Value b = arity(op) > 1 ? pick(in) : Value();
      return apply(op, a, b, arity(op) > 2 ? pick(in) : Value());
    }
  }

  // For most of the control flow of a workgroup, so that its barriers can be resolved.
  bool picks_common_value() { return subgroups_ > 1 && below(4) != 0; }
  U32 common_value() { return U32(values_[1]) >> below(32); }

  Bool condition() {
    if (picks_common_value()) return (common_value() & 3) == 1;
    if (below(4) == 0) return Bool(pick(Type::Bool));
    const U32 a(pick(Type::I32));
    return below(2) != 0 ? (a & (1U << below(4))) == 0 : a < U32(pick(Type::I32));
  }

  void load() {
    const Type type = kTypes[1 + below(4)];
    const uint32_t bytes = type == Type::I32 ? 1U << below(3) : size_bytes(type);
    const uint32_t count = 1 + below(4);
    const U32 offset = U32(pick(Type::I32)) * (below(2) != 0 ? bytes * count : below(40));
    const bool is_checked = below(3) != 0;
    const Address base = builder_.arguments() + (below(6) == 0 ? (U32(pick(Type::I32)) & 60).to<U64>() : U64(0));
    const Memory memory = is_checked ? Memory::checked(base, kInputBytes / 2, below(2) * kConstant) : Memory{base};
    const auto loaded = builder_.load(memory, is_checked ? offset : offset & 1023, type, count, bytes);
    // Unused components at the end would shorten the load, and with it what the bounds check covers.
    store(loaded[count - 1]);
    values_.insert(values_.end(), loaded.begin(), loaded.begin() + count);
  }

  // Each store has bytes of its own for each lane.
  void store(const Value& value) {
    const Value stored = value.type() == Type::Bool ? select(Bool(value), U32(1), U32(2)) : without_nan(value);
    const uint32_t bytes = stored.type() == Type::I32 && below(3) == 0 ? 1 + below(2) : size_bytes(stored.type());
    std::vector<Value> components = {stored};
    while (components.size() < 4 && below(3) == 0) components.push_back(without_nan(pick(stored.type())));
    const auto stride = static_cast<uint32_t>(bytes * (components.size() + below(2)));
    const uint32_t size = stride * builder_.lanes();
    if (output_bytes_ + size > kOutputBytes) output_bytes_ = kOutputBytes;
    const U32 slot = builder_.lane_index() ^ (below(2) != 0 ? U32(0) : U32(values_[1]) & (below(2) != 0 ? 4 : 7));
    const uint32_t limit = output_bytes_ == kOutputBytes ? 0 : size - (below(4) == 0 ? below(size) : 0);
    const Address base = builder_.arguments() + (subgroup_ * kOutputBytes + (kInputBytes + output_bytes_)).to<U64>();
    builder_.store(Memory::checked(base, limit, below(2) * kExclusive), slot * stride, components, bytes);
    output_bytes_ = std::min(output_bytes_ + size, kOutputBytes);
  }

  void loop() {
    const Var<U32> counter(builder_, 0);
    const U32 rounds = picks_common_value() ? common_value() & 3
                       : below(2) != 0      ? U32(below(5))
                                            : U32(pick(Type::I32)) & 3;
    Value last_round;
    builder_.loop([&](Label exit) {
      const U32 round = counter.get();
      last_round = round + U32(pick(Type::I32));
      builder_.break_if(round >= rounds, exit);
      counter.set(round + 1);
      values_.push_back(round);
      labels_.push_back(exit);
      builder_.block([&](Label next) { region(next); });
      labels_.pop_back();
      values_.pop_back();
      builder_.poll();
    });
    values_.push_back(last_round);
  }

  void branch() {
    const Label label = builder_.begin_if(condition());
    region(label);
    if (below(2) != 0) {
      builder_.begin_else();
      region(label);
    }
    builder_.end();
  }

  // Its body may use the first values and all variables, and call the functions before it.
  void define_function() {
    std::vector<Type> types(below(4));
    for (Type& type : types) type = below(2) != 0 ? Type::I32 : kTypes[below(5)];
    const std::vector<Value> outer_values = values_;
    const std::vector<Label> outer_labels = std::exchange(labels_, std::vector<Label>(labels_.size()));
    values_.resize(5);
    for (const Value& parameter : builder_.begin_function(types)) values_.push_back(parameter);
    ++function_depth_;
    builder_.block([&](Label exit) {
      std::ranges::fill(labels_, exit);
      region(exit);
    });
    --function_depth_;
    values_.push_back(arithmetic());
    const Value returns[] = {values_.back(), builder_.get(variables_[below(variables_.size())].first)};
    callees_.push_back(builder_.end_function(returns));
    values_ = outer_values;
    labels_ = outer_labels;
  }

  void suspend_or_call() {
    if (subgroups_ > 1 || (below(4) == 0 && function_depth_ == 0)) return builder_.suspend();
    if (!has_calls_) return;
    if (callees_.empty() || below(3) == 0) define_function();
    const Callee callee = callees_[below(callees_.size())];
    std::vector<Value> arguments;
    arguments.reserve(callee.parameters.size());
    for (const Type type : callee.parameters) arguments.push_back(pick(type));
    for (const Value& value : builder_.invoke(callee, arguments)) values_.push_back(value);
  }

  void statement() {
    const auto [variable, type] = variables_[below(variables_.size())];
    const uint32_t kind = below(labels_.size() < kMaxDepth ? 24 : 19);
    const U32 element = below(2) != 0 ? U32(below(kArrayLength + 1)) : U32(pick(Type::I32)) & 7;
    if (kind < 7) return values_.push_back(arithmetic());
    if (kind < 9) return values_.push_back(builder_.get(variable));
    if (kind < 12) return builder_.set(variable, pick(type));
    switch (kind) {
      case 12: return values_.push_back(builder_.get(array_, element));
      case 13: return builder_.set(array_, element, pick(Type::I32));
      case 14: return load();
      case 15:
      case 16: return store(values_.back());
      case 17: return builder_.break_if(condition(), labels_[below(labels_.size())]);
      case 18: return suspend_or_call();
      case 19: return loop();
      case 20: return builder_.block([&](Label exit) { region(exit); });
      default: return branch();
    }
  }

  void region(Label label) {
    const size_t known = values_.size();
    labels_.push_back(label);
    for (uint32_t count = labels_.size() == 1 ? 30 : below(8); count > 0; --count) statement();
    if (labels_.size() > 1 && below(5) == 0) builder_.break_to(labels_[1 + below(labels_.size() - 1)]);
    labels_.pop_back();
    values_.resize(known);
  }

  std::mt19937_64 random_;
  Builder builder_;
  uint32_t subgroups_;
  U32 subgroup_ = 0;
  bool has_calls_;
  std::vector<Callee> callees_;
  uint32_t function_depth_ = 0;
  std::vector<Value> values_;
  std::vector<std::pair<uint32_t, Type>> variables_;
  std::vector<Label> labels_;
  uint32_t array_ = 0;
  uint32_t output_bytes_ = 0;
};

}  // namespace

RandomProgram make_random_program(uint32_t seed, uint32_t subgroups) { return Generator(seed, subgroups).make(); }

std::vector<uint32_t> expected_memory(const RandomProgram& program) {
  std::vector<uint32_t> memory = program.memory;
  for (uint32_t subgroup = 0; subgroup < program.subgroups.count; ++subgroup) {
    if (program.subgroups.count > 1) memory[kSubgroupIndexOffset / 4] = subgroup;
    for (uint32_t lane = 0; lane < program.function.lanes; ++lane) run_one_lane(program.function, lane, memory.data());
  }
  memory[kSubgroupIndexOffset / 4] = program.memory[kSubgroupIndexOffset / 4];
  return memory;
}

}  // namespace scoria::ir::test
