#include "compiler/ir/builder.h"

#include <algorithm>
#include <utility>

#include "base/bits.h"
#include "base/error.h"
#include "compiler/ir/emitter.h"
#include "compiler/ir/program.h"

namespace scoria::ir {
namespace {

Access describe_access(Type type, size_t count, uint32_t component_bytes) {
  if (component_bytes == 0) component_bytes = size_bytes(type);
  const bool fits = component_bytes == size_bytes(type) || (type == Type::I32 && component_bytes <= 2);
  if (type == Type::Void || type == Type::Bool || !fits || count < 1 || count > 4) {
    fail_invalid("no memory access takes %zu of %s in %u bytes each", count, name(type), component_bytes);
  }
  return {.type = type, .component_bytes = static_cast<uint8_t>(component_bytes), .count = static_cast<uint8_t>(count)};
}

Type variable_type(const Function& function, uint32_t index, bool is_array) {
  if (index >= function.variables.size() || function.variables[index].is_array != is_array) {
    fail_invalid("variable %u is no %s", index, is_array ? "array" : "scalar");
  }
  return function.variables[index].type;
}

}  // namespace

Builder::Builder(uint32_t lanes) : emitter_(std::make_unique<Emitter>(Function{.lanes = lanes})) {
  if (lanes != 8 && lanes != 16 && lanes != kMaxLanes) fail_unsupported("%u lanes", lanes);
}

Builder::~Builder() = default;

uint32_t Builder::lanes() const { return emitter_->function().lanes; }
uint32_t Builder::instruction_count() const { return emitter_->function().size(); }

Function Builder::finish() {
  if (emitter_->depth() != 0) fail_invalid("a construct is left open");
  return emitter_->finish();
}

Id Builder::id_of(const Value& value) {
  if (const auto bits = value.constant_bits()) return emitter_->constant(value.type(), *bits);
  if (value.builder() != this) fail_invalid("a value is used that was never defined");
  return value.id();
}

Value Builder::value_of(Id id) {
  const Type type = emitter_->type_of(id);
  const auto bits = emitter_->constant_bits(id);
  return bits ? Value::constant(type, *bits) : Value(this, id, type);
}

Value Builder::emit(Op op, Type type, std::initializer_list<Value> operands, uint64_t imm) {
  Operands ids;
  for (const Value& operand : operands) ids.push_back(id_of(operand));
  return value_of(emitter_->emit(op, type, ids, imm));
}

Address Builder::arguments() { return Address(emit(Op::Arguments, Type::I64, {})); }
Address Builder::context() { return Address(emit(Op::Context, Type::I64, {})); }
U32 Builder::lane_index() { return U32(emit(Op::LaneIndex, Type::I32, {})); }

Address Builder::scratch(uint32_t size_bytes) {
  constexpr uint64_t kMaxScratchBytes = 1U << 30;
  uint32_t& used_bytes = emitter_->function().scratch_bytes;
  const uint32_t offset = used_bytes;
  const uint64_t end = offset + align_up<uint64_t>(size_bytes, kStateAlignment);
  if (end > kMaxScratchBytes) fail_unsupported("more than %lu bytes of scratch memory", kMaxScratchBytes);
  used_bytes = static_cast<uint32_t>(end);
  return Address(emit(Op::Scratch, Type::I64, {}, offset));
}

Address Builder::constant_data(std::span<const std::byte> bytes) {
  std::vector<uint8_t>& data = emitter_->function().data;
  const size_t offset = align_up(data.size(), sizeof(uint64_t));
  data.resize(offset + bytes.size());
  std::ranges::transform(bytes, data.data() + offset, std::to_integer<uint8_t>);
  return Address(emit(Op::Data, Type::I64, {}, offset));
}

uint32_t Builder::add_variable(Type type) { return emitter_->add_variable({.type = type}); }

uint32_t Builder::add_array(Type type, uint32_t length) {
  if (length == 0) fail_invalid("an array has no elements");
  return emitter_->add_variable({.type = type, .is_array = true, .length = length});
}

Value Builder::get(uint32_t variable) {
  return emit(Op::Get, variable_type(emitter_->function(), variable, false), {}, variable);
}

Value Builder::get(uint32_t array, const U32& element) {
  return emit(Op::Get, variable_type(emitter_->function(), array, true), {element}, array);
}

void Builder::set(uint32_t variable, const Value& value) {
  emit(Op::Set, Type::Void, {expect_type(value, variable_type(emitter_->function(), variable, false))}, variable);
}

void Builder::set(uint32_t array, const U32& element, const Value& value) {
  emit(Op::Set, Type::Void, {expect_type(value, variable_type(emitter_->function(), array, true)), element}, array);
}

Id Builder::emit_access(Op op, Access access, const Memory& memory, const U32& offset, std::span<const Value> values) {
  access.flags = memory.flags;
  Operands ids = {id_of(memory.base), id_of(offset), id_of(access.has(kChecked) ? memory.limit_bytes : U32(0)),
                  id_of(Bool(true))};
  for (const Value& value : values) ids.push_back(id_of(expect_type(value, access.type)));
  return emitter_->emit(op, op == Op::Atomic ? access.type : Type::Void, ids, std::bit_cast<uint64_t>(access));
}

std::array<Value, 4> Builder::load(const Memory& memory, const U32& offset, Type type, uint32_t count,
                                   uint32_t component_bytes) {
  const Id load = emit_access(Op::Load, describe_access(type, count, component_bytes), memory, offset, {});
  std::array<Value, 4> components;
  for (uint32_t index = 0; index < count; ++index) {
    components[index] = value_of(emitter_->emit(Op::Result, type, {load}, index));
  }
  return components;
}

void Builder::store(const Memory& memory, const U32& offset, std::span<const Value> components,
                    uint32_t component_bytes) {
  const Type type = components.empty() ? Type::Void : components[0].type();
  emit_access(Op::Store, describe_access(type, components.size(), component_bytes), memory, offset, components);
}

Value Builder::atomic(AtomicOp op, const Memory& memory, const U32& offset, const Value& value,
                      const Value& comparand) {
  Access access = describe_access(value.type(), 1, 0);
  access.atomic = op;
  if (op != AtomicOp::Exchange && takes_floats(op) != is_float(access.type)) {
    fail_invalid("the atomic operation does not take %s", name(access.type));
  }
  const Value values[] = {value, comparand};
  return value_of(emit_access(Op::Atomic, access, memory, offset, {values, op == AtomicOp::CompareExchange ? 2U : 1U}));
}

void Builder::fence() { emit(Op::Fence, Type::Void, {}); }

U32 Builder::ballot(const Bool& condition) {
  return condition.constant_bits() == 0 ? U32(0) : U32(emit(Op::Ballot, Type::I32, {condition}));
}

void Builder::count(const Address& counters, uint32_t offset_bytes, const Bool& condition) {
  emit(Op::Count, Type::Void, {counters, ballot(condition)}, offset_bytes);
}

void Builder::log(const LogEntry& entry, const U32& word, std::span<const Value> values) {
  Operands ids = {id_of(word)};
  for (const Value& value : values) ids.push_back(id_of(value));
  emitter_->emit(Op::Log, Type::Void, ids, std::bit_cast<uint64_t>(entry));
}

Bool Builder::any(const Bool& condition) {
  return condition.is_constant() ? condition : Bool(emit(Op::Any, Type::Bool, {condition}));
}

Value Builder::read_lane(const Value& value, const U32& lane) {
  return value.is_constant() ? value : emit(Op::ReadLane, value.type(), {value, lane});
}

Value Builder::shuffle(const Value& value, const U32& lane) {
  return value.is_constant() ? value : emit(Op::Shuffle, value.type(), {value, lane});
}

Value Builder::fill_inactive(const Value& value, const Value& fill) {
  return emit(Op::FillInactive, value.type(), {value, expect_type(fill, value.type())});
}

Label Builder::begin_block() { return {emitter_->begin(Op::Block)}; }
Label Builder::begin_loop() { return {emitter_->begin(Op::Loop)}; }
Label Builder::begin_if(const Bool& condition) { return {emitter_->begin(Op::If, {id_of(condition)})}; }

void Builder::begin_else() {
  if (emitter_->depth() == 0) fail_invalid("an else stands outside any construct");
  emitter_->begin_else();
}

void Builder::end() {
  if (emitter_->depth() == 0) fail_invalid("a construct ends that never began");
  emitter_->end();
}

void Builder::break_to(Label label) { emitter_->break_to(label.id); }

void Builder::break_if(const Bool& condition, Label label) {
  when(condition, [&] { break_to(label); });
}

void Builder::block(FunctionRef<void(Label)> body) {
  body(begin_block());
  end();
}

void Builder::loop(FunctionRef<void(Label)> body) {
  body(begin_loop());
  end();
}

void Builder::for_range(const U32& first, const U32& limit, FunctionRef<void(U32)> body) {
  const Var<U32> counter(*this, first);
  loop([&](Label exit) {
    const U32 index = counter.get();
    break_if(index >= limit, exit);
    body(index);
    counter.set(index + 1);
  });
}

void Builder::when(const Bool& condition, FunctionRef<void()> then) {
  if (const auto bits = condition.constant_bits()) {
    if (*bits != 0) then();
    return;
  }
  begin_if(condition);
  then();
  end();
}

void Builder::when(const Bool& condition, FunctionRef<void()> then, FunctionRef<void()> otherwise) {
  if (const auto bits = condition.constant_bits()) {
    (*bits != 0 ? then : otherwise)();
    return;
  }
  begin_if(condition);
  then();
  begin_else();
  otherwise();
  end();
}

void Builder::set_slots(Op op, std::span<const Value> values, uint32_t callee) {
  for (uint32_t position = 0; position < values.size(); ++position) {
    emit(op, Type::Void, {values[position]}, std::bit_cast<uint64_t>(CallSlot{position, callee}));
  }
}

std::vector<Value> Builder::get_slots(Op op, std::span<const Type> types) {
  std::vector<Value> values(types.size());
  for (uint32_t position = 0; position < types.size(); ++position) {
    values[position] = emit(op, types[position], {}, std::bit_cast<uint64_t>(CallSlot{position}));
  }
  return values;
}

std::vector<Value> Builder::begin_function(std::span<const Type> parameters) {
  emitter_->begin(Op::Define);
  open_functions_.push_back({.parameters = {parameters.begin(), parameters.end()}});
  return get_slots(Op::GetParameter, parameters);
}

Callee Builder::end_function(std::span<const Value> returns) {
  if (open_functions_.empty()) fail_invalid("a function ends that never began");
  Callee callee = std::move(open_functions_.back());
  open_functions_.pop_back();
  callee.number = function_count_++;
  for (const Value& value : returns) callee.returns.push_back(value.type());
  set_slots(Op::SetReturn, returns, 0);
  end();
  return callee;
}

std::vector<Value> Builder::invoke(const Callee& callee, std::span<const Value> arguments) {
  if (!std::ranges::equal(arguments, callee.parameters, {}, &Value::type)) {
    fail_invalid("the arguments of a call do not have the types of its parameters");
  }
  set_slots(Op::SetParameter, arguments, callee.number);
  emit(Op::Invoke, Type::Void, {}, callee.number);
  return get_slots(Op::GetReturn, callee.returns);
}

void Builder::poll(uint64_t note) { emit(Op::Poll, Type::Void, {}, note); }
void Builder::suspend() { emit(Op::Suspend, Type::Void, {}); }
void Builder::stop() { emit(Op::Stop, Type::Void, {}); }

U64 Builder::call(const Address& function, std::initializer_list<Value> arguments) {
  constexpr size_t kArgumentCount = 4;
  if (arguments.size() > kArgumentCount) fail_invalid("a host function takes at most %zu arguments", kArgumentCount);
  Operands ids = {id_of(function)};
  for (const Value& argument : arguments) {
    ids.push_back(id_of(argument.type() == Type::I64 ? argument : convert(Op::ZeroExtend, Type::I64, argument)));
  }
  while (ids.size() <= kArgumentCount) ids.push_back(id_of(U64(0)));
  return U64(value_of(emitter_->emit(Op::Call, Type::I64, ids)));
}

}  // namespace scoria::ir
