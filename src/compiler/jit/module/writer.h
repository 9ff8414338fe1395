#pragma once

#include <llvm-c/Core.h>

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string_view>

#include "base/function_ref.h"

namespace scoria::jit {

using Value = LLVMValueRef;
using Type = LLVMTypeRef;
using Block = LLVMBasicBlockRef;

enum class Odds : uint8_t { Unknown, Likely, Unlikely };

inline Type type_of(Value value) { return LLVMTypeOf(value); }
inline bool is_vector(Type type) { return LLVMGetTypeKind(type) == LLVMVectorTypeKind; }
inline bool is_vector(Value value) { return is_vector(type_of(value)); }
inline uint32_t length_of(Value vector) { return LLVMGetVectorSize(type_of(vector)); }
inline Type vector_of(Type element, uint32_t length) { return LLVMVectorType(element, length); }
inline Type element_of(Type type) { return is_vector(type) ? LLVMGetElementType(type) : type; }
inline Type element_of(Value value) { return element_of(type_of(value)); }
// `element`, or a vector of it as long as `model`.
inline Type shaped_like(Value model, Type element) {
  return is_vector(model) ? vector_of(element, length_of(model)) : element;
}
inline bool is_zero(Value value) { return LLVMIsConstant(value) != 0 && LLVMIsNull(value) != 0; }
uint32_t element_bits(Type type);
inline uint32_t element_bits(Value value) { return element_bits(type_of(value)); }

// Writes one LLVM function. It uses LLVM's C interface, which is stable from release to release and quick to include.
class Writer {
 public:
  // The function has the signature of ir::EntryPoint.
  explicit Writer(LLVMModuleRef module);
  ~Writer();
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  Value function() const { return function_; }
  Value parameter(uint32_t index) const { return LLVMGetParam(function_, index); }
  void set_attribute(std::string_view name, std::string_view value = {});

  Type integer(uint32_t bits) const { return LLVMIntTypeInContext(context_, bits); }
  Type i1() const { return integer(1); }
  Type i16() const { return integer(16); }
  Type i32() const { return integer(32); }
  Type i64() const { return integer(64); }
  Type f16() const { return LLVMHalfTypeInContext(context_); }
  Type f32() const { return LLVMFloatTypeInContext(context_); }
  Type f64() const { return LLVMDoubleTypeInContext(context_); }
  Type pointer() const { return LLVMPointerTypeInContext(context_, 0); }

  // Constants. A vector type gets the number in every element.
  Value constant(Type type, uint64_t bits);
  Value real(Type type, double number);
  Value u32(uint32_t number) { return LLVMConstInt(i32(), number, 0); }
  Value u64(uint64_t number) { return LLVMConstInt(i64(), number, 0); }
  // A constant with the type of `model`.
  Value like(Value model, uint64_t bits) { return constant(type_of(model), bits); }
  Value constants(Type element, uint32_t length, FunctionRef<uint64_t(uint32_t)> bits);

  Value binary(LLVMOpcode op, Value a, Value b) { return LLVMBuildBinOp(builder_, op, a, b, ""); }
  Value add(Value a, Value b) { return is_zero(b) ? a : binary(LLVMAdd, a, b); }
  Value sub(Value a, Value b) { return binary(LLVMSub, a, b); }
  Value mul(Value a, Value b) { return binary(LLVMMul, a, b); }
  Value bit_and(Value a, Value b);
  Value bit_or(Value a, Value b) { return binary(LLVMOr, a, b); }
  Value invert(Value a) { return LLVMBuildNot(builder_, a, ""); }
  Value shift_left(Value a, uint32_t count) { return count == 0 ? a : binary(LLVMShl, a, like(a, count)); }
  Value shift_right(Value a, uint32_t count) { return count == 0 ? a : binary(LLVMLShr, a, like(a, count)); }
  Value negate_real(Value a) { return LLVMBuildFNeg(builder_, a, ""); }
  Value compare(LLVMIntPredicate how, Value a, Value b) { return LLVMBuildICmp(builder_, how, a, b, ""); }
  Value compare(LLVMRealPredicate how, Value a, Value b) { return LLVMBuildFCmp(builder_, how, a, b, ""); }
  Value nonzero(Value a) { return compare(LLVMIntNE, a, like(a, 0)); }
  Value select(Value condition, Value a, Value b) { return LLVMBuildSelect(builder_, condition, a, b, ""); }

  // These keep the number of elements and change their type.
  Value cast(LLVMOpcode op, Value value, Type element);
  Value zero_extend(Value value, Type element) { return cast(LLVMZExt, value, element); }
  Value sign_extend(Value value, Type element) { return cast(LLVMSExt, value, element); }
  Value truncate(Value value, Type element) { return cast(LLVMTrunc, value, element); }
  Value as(Value value, Type element) { return cast(LLVMBitCast, value, element); }
  Value as_bits(Value value) { return as(value, integer(element_bits(value))); }
  // Keeps the bits of the whole.
  Value reinterpret(Value value, Type type) { return LLVMBuildBitCast(builder_, value, type, ""); }

  Value extract(Value vector, Value index) { return LLVMBuildExtractElement(builder_, vector, index, ""); }
  Value extract(Value vector, uint32_t index) { return extract(vector, u32(index)); }
  Value make_vector(uint32_t length, FunctionRef<Value(uint32_t)> element);
  Value splat(Value scalar, uint32_t length);
  // Element i of the result is element source(i) of a followed by b. `b` may be null.
  Value shuffle(Value a, Value b, uint32_t length, FunctionRef<uint32_t(uint32_t)> source);
  Value slice(Value vector, uint32_t first, uint32_t length);
  // Of a power-of-two number of vectors of one type.
  Value concatenate(uint32_t count, FunctionRef<Value(uint32_t)> piece);

  // `overloads` are the types that the intrinsic's full name would spell out.
  Value intrinsic(std::string_view name, std::initializer_list<Type> overloads, std::initializer_list<Value> arguments);
  // One that is overloaded on the type of its first argument.
  Value generic(std::string_view name, std::initializer_list<Value> arguments) {
    return intrinsic(name, {type_of(*arguments.begin())}, arguments);
  }
  // The same vector. LLVM will not merge the shuffles before it with those after, which often comes out longer.
  Value keep_apart(Value vector);
  Value count_trailing_zeros(Value a) { return generic("llvm.cttz", {a, constant(i1(), 0)}); }
  Value call(Value address, Type result, std::span<Value> arguments);

  // Memory. Nothing is taken to be aligned unless said.
  Value to_pointer(Value address) { return cast(LLVMIntToPtr, address, pointer()); }
  Value to_address(Value pointer) { return cast(LLVMPtrToInt, pointer, i64()); }
  Value element_pointer(Value base, Type element, Value index);
  Value offset_by(Value base, Value bytes) { return element_pointer(base, integer(8), bytes); }
  Value offset_by(Value base, int64_t bytes) { return bytes == 0 ? base : offset_by(base, u64(bytes)); }
  Value load(Type type, Value from, uint32_t alignment = 1);
  Value store(Value value, Value to, uint32_t alignment = 1);
  // With a vector of pointers, a gather. Elements not enabled are zero.
  Value masked_load(Type type, Value from, Value enabled);
  void masked_store(Value value, Value to, Value enabled);
  // Sequentially consistent. Both give the old value.
  Value atomic(LLVMAtomicRMWBinOp op, Value at, Value value);
  Value compare_exchange(Value at, Value expected, Value desired);
  void fence();
  // Adds metadata that has no operands, such as invariant.load.
  void mark(Value instruction, std::string_view kind);
  Value allocate(Type type, uint32_t alignment);
  Value constant_bytes(std::span<const uint8_t> bytes);

  // Control. A block takes its place in the function when it is entered.
  Block new_block() { return LLVMCreateBasicBlockInContext(context_, ""); }
  Block current_block() const { return LLVMGetInsertBlock(builder_); }
  void enter(Block block);
  void jump(Block to) { LLVMBuildBr(builder_, to); }
  void branch(Value condition, Block if_true, Block if_false, Odds odds = Odds::Unknown);
  // Add the cases with LLVMAddCase.
  Value switch_on(Value value, Block otherwise) { return LLVMBuildSwitch(builder_, value, otherwise, 0); }
  void leave_function(Value result) { LLVMBuildRet(builder_, result); }
  Value phi(Value first, Block from);
  static void add_incoming(Value phi, Value value, Block from) { LLVMAddIncoming(phi, &value, &from, 1); }

 private:
  // The same mask of at most 64 bits, about which the optimiser knows nothing.
  Value hide_from_optimiser(Value mask);
  Value declare(std::string_view name, std::initializer_list<Type> overloads);
  Value call_declared(Value callee, std::initializer_list<Value> arguments);
  void set_metadata(Value instruction, std::string_view kind, std::span<LLVMMetadataRef> operands);

  LLVMModuleRef module_;
  LLVMContextRef context_;
  LLVMBuilderRef builder_;
  LLVMBuilderRef prologue_builder_;
  Value function_;
};

}  // namespace scoria::jit
