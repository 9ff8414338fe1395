#pragma once

#include <array>
#include <initializer_list>
#include <memory>
#include <span>
#include <vector>

#include "base/function_ref.h"
#include "compiler/ir/value.h"

namespace scoria::ir {

class Emitter;

// An open construct, to break out of.
struct Label {
  Id id = kNoId;
};

// A function that has been defined, to call.
struct Callee {
  uint32_t number = 0;
  std::vector<Type> parameters;
  std::vector<Type> returns;
};

// Bytes that generated code reads or writes at 32-bit offsets. Keep the base uniform and put what varies in the offset:
// that is what becomes vector loads and stores.
struct Memory {
  Address base;
  uint8_t flags = 0;  // AccessFlag
  U32 limit_bytes;    // with kChecked

  static Memory constant(const Address& base) { return {base, kConstant | kAlwaysReadable, {}}; }
  static Memory checked(const Address& base, const U32& limit_bytes, uint8_t flags = 0) {
    return {base, static_cast<uint8_t>(flags | kChecked), limit_bytes};
  }
};

// Writes the code of one lane; all lanes start active. A value may be used wherever its definition has always run
// before, even after its construct has ended. Code after a break is dropped. Not thread-safe.
class Builder {
 public:
  explicit Builder(uint32_t lanes);
  ~Builder();
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;

  uint32_t lanes() const;
  uint32_t instruction_count() const;
  Function finish();

  Address arguments();
  Address context();
  U32 lane_index();
  // Bytes for the subgroup, aligned to 64, undefined at first, and kept across a suspension.
  Address scratch(uint32_t size_bytes);
  // A read-only copy of the bytes, stored with the code, aligned to 8.
  Address constant_data(std::span<const std::byte> bytes);

  // Variables. An array that is only ever indexed by constants costs no more than its elements.
  uint32_t add_variable(Type type);
  uint32_t add_array(Type type, uint32_t length);
  Value get(uint32_t variable);
  Value get(uint32_t array, const U32& element);
  void set(uint32_t variable, const Value& value);
  void set(uint32_t array, const U32& element, const Value& value);

  // Memory. One access of several components is much faster than one for each. A component_bytes of 0 means the size
  // of the type.
  std::array<Value, 4> load(const Memory& memory, const U32& offset, Type type, uint32_t count,
                            uint32_t component_bytes = 0);
  void store(const Memory& memory, const U32& offset, std::span<const Value> components, uint32_t component_bytes = 0);
  Value atomic(AtomicOp op, const Memory& memory, const U32& offset, const Value& value, const Value& comparand = {});
  void fence();

  template <typename T>
  T load(const Memory& memory, const U32& offset, uint32_t component_bytes = 0) {
    return T(load(memory, offset, T::kType, 1, component_bytes)[0]);
  }
  void store(const Memory& memory, const U32& offset, const Value& value, uint32_t component_bytes = 0) {
    store(memory, offset, std::span(&value, 1), component_bytes);
  }

  // Across lanes.
  U32 ballot(const Bool& condition);
  // Adds the active lanes where the condition holds to the counters of Op::Count.
  void count(const Address& counters, uint32_t offset_bytes, const Bool& condition);
  // The values are 32- or 64-bit integers. A word that is not uniform is taken from the first active lane.
  void log(const LogEntry& entry, const U32& word, std::span<const Value> values);
  Bool any(const Bool& condition);
  Bool all(const Bool& condition) { return !any(!condition); }
  // A lane that is not uniform is taken from the first active lane.
  Value read_lane(const Value& value, const U32& lane);
  Value read_first_lane(const Value& value) { return read_lane(value, trailing_zeros(ballot(true))); }
  // Takes only one or two machine instructions when `lane` is computed from lane_index() and constants.
  Value shuffle(const Value& value, const U32& lane);
  Value fill_inactive(const Value& value, const Value& fill);

  // Control flow. Lanes that diverge reconverge at the end of the construct that they leave.
  Label begin_block();
  Label begin_loop();
  Label begin_if(const Bool& condition);
  void begin_else();
  void end();
  void break_to(Label label);
  void break_if(const Bool& condition, Label label);

  void block(FunctionRef<void(Label)> body);
  // Repeats until the body breaks to the label.
  void loop(FunctionRef<void(Label)> body);
  void for_range(const U32& first, const U32& limit, FunctionRef<void(U32)> body);
  // With a constant condition, only the arm taken is called.
  void when(const Bool& condition, FunctionRef<void()> then);
  void when(const Bool& condition, FunctionRef<void()> then, FunctionRef<void()> otherwise);

  // Functions. One may be defined anywhere, even inside another, and called anywhere after that. Its body may use any
  // variable, and any value whose definition has run before each call. A variable that nothing else uses is its own,
  // and zero at each call. It must not suspend, or break out of itself.
  std::vector<Value> begin_function(std::span<const Type> parameters);
  Callee end_function(std::span<const Value> returns);
  std::vector<Value> invoke(const Callee& callee, std::span<const Value> arguments);

  // Stops the routine if the watchdog has asked for it. A note other than 0 then names the loop in the report.
  void poll(uint64_t note = 0);
  void suspend();
  void stop();
  // Calls a HostFunction once for the subgroup. Up to four arguments, of any integer type; those that vary are taken
  // from the first active lane. The function's address must be loaded from memory, so that the code can be cached.
  U64 call(const Address& function, std::initializer_list<Value> arguments);

 private:
  friend Value emit_arithmetic(Op op, Type type, std::span<const Value> operands);
  Id id_of(const Value& value);
  Value value_of(Id id);
  Value emit(Op op, Type type, std::initializer_list<Value> operands, uint64_t imm = 0);
  Id emit_access(Op op, Access access, const Memory& memory, const U32& offset, std::span<const Value> values);
  void set_slots(Op op, std::span<const Value> values, uint32_t callee);
  std::vector<Value> get_slots(Op op, std::span<const Type> types);

  std::unique_ptr<Emitter> emitter_;
  std::vector<Callee> open_functions_;
  uint32_t function_count_ = 0;
};

// A typed variable, for a value that depends on the branch taken or changes from one iteration to the next.
template <typename T>
class Var {
 public:
  explicit Var(Builder& builder) : builder_(&builder), index_(builder.add_variable(T::kType)) {}
  Var(Builder& builder, const T& initial) : Var(builder) { set(initial); }

  T get() const { return T(builder_->get(index_)); }
  void set(const T& value) const { builder_->set(index_, value); }

 private:
  Builder* builder_;
  uint32_t index_;
};

}  // namespace scoria::ir
