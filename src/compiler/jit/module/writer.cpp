#include "compiler/jit/module/writer.h"

#include <array>
#include <stdexcept>
#include <string>
#include <vector>

namespace scoria::jit {
namespace {

constexpr uint32_t kLikelyWeight = 2000;

bool is_true(Value value) { return LLVMIsAConstantInt(value) != nullptr && LLVMConstIntGetSExtValue(value) == -1; }

}  // namespace

uint32_t element_bits(Type type) {
  const Type element = element_of(type);
  switch (LLVMGetTypeKind(element)) {
    case LLVMIntegerTypeKind: return LLVMGetIntTypeWidth(element);
    case LLVMHalfTypeKind: return 16;
    case LLVMFloatTypeKind: return 32;
    default: return 64;
  }
}

Writer::Writer(LLVMModuleRef module)
    : module_(module),
      context_(LLVMGetModuleContext(module)),
      builder_(LLVMCreateBuilderInContext(context_)),
      prologue_builder_(LLVMCreateBuilderInContext(context_)) {
  std::array parameters{pointer(), pointer(), pointer()};
  function_ = LLVMAddFunction(module, "routine", LLVMFunctionType(i32(), parameters.data(), parameters.size(), 0));
  const Block prologue = new_block();
  const Block start = new_block();
  enter(prologue);
  jump(start);
  LLVMPositionBuilderBefore(prologue_builder_, LLVMGetLastInstruction(prologue));
  enter(start);
}

Writer::~Writer() {
  LLVMDisposeBuilder(builder_);
  LLVMDisposeBuilder(prologue_builder_);
}

void Writer::set_attribute(std::string_view name, std::string_view value) {
  const unsigned kind = LLVMGetEnumAttributeKindForName(name.data(), name.size());
  LLVMAddAttributeAtIndex(
      function_, LLVMAttributeFunctionIndex,
      kind != 0 ? LLVMCreateEnumAttribute(context_, kind, 0)
                : LLVMCreateStringAttribute(context_, name.data(), name.size(), value.data(), value.size()));
}

Value Writer::constant(Type type, uint64_t bits) {
  if (is_vector(type)) return splat(constant(element_of(type), bits), LLVMGetVectorSize(type));
  const uint32_t width = element_bits(type);
  const uint64_t kept = width == 64 ? bits : bits & ((uint64_t{1} << width) - 1);
  return LLVMConstBitCast(LLVMConstInt(integer(width), kept, 0), type);
}

Value Writer::real(Type type, double number) {
  const Value scalar = LLVMConstReal(element_of(type), number);
  return is_vector(type) ? splat(scalar, LLVMGetVectorSize(type)) : scalar;
}

Value Writer::constants(Type element, uint32_t length, FunctionRef<uint64_t(uint32_t)> bits) {
  std::vector<Value> elements(length);
  for (uint32_t i = 0; i < length; ++i) elements[i] = constant(element, bits(i));
  return LLVMConstVector(elements.data(), length);
}

Value Writer::bit_and(Value a, Value b) {
  if (is_true(a)) return b;
  return is_true(b) ? a : binary(LLVMAnd, a, b);
}

Value Writer::cast(LLVMOpcode op, Value value, Type element) {
  return LLVMBuildCast(builder_, op, value, shaped_like(value, element), "");
}

Value Writer::make_vector(uint32_t length, FunctionRef<Value(uint32_t)> element) {
  Value vector = nullptr;
  for (uint32_t i = 0; i < length; ++i) {
    const Value next = element(i);
    if (i == 0) vector = LLVMGetPoison(vector_of(type_of(next), length));
    vector = LLVMBuildInsertElement(builder_, vector, next, u32(i), "");
  }
  return vector;
}

Value Writer::splat(Value scalar, uint32_t length) {
  if (LLVMIsConstant(scalar) != 0) {
    std::vector<Value> elements(length, scalar);
    return LLVMConstVector(elements.data(), length);
  }
  const Value empty = LLVMGetPoison(vector_of(type_of(scalar), length));
  const Value first = LLVMBuildInsertElement(builder_, empty, scalar, u32(0), "");
  return LLVMBuildShuffleVector(builder_, first, empty, LLVMConstNull(vector_of(i32(), length)), "");
}

Value Writer::shuffle(Value a, Value b, uint32_t length, FunctionRef<uint32_t(uint32_t)> source) {
  const Value sources = constants(i32(), length, source);
  return LLVMBuildShuffleVector(builder_, a, b != nullptr ? b : LLVMGetPoison(type_of(a)), sources, "");
}

Value Writer::slice(Value vector, uint32_t first, uint32_t length) {
  if (length == length_of(vector)) return vector;
  return shuffle(vector, nullptr, length, [&](uint32_t i) { return first + i; });
}

Value Writer::concatenate(uint32_t count, FunctionRef<Value(uint32_t)> piece) {
  if (count == 1) return piece(0);
  const Value low = concatenate(count / 2, piece);
  const Value high = concatenate(count / 2, [&](uint32_t i) { return piece(count / 2 + i); });
  return shuffle(low, high, 2 * length_of(low), [](uint32_t i) { return i; });
}

Value Writer::declare(std::string_view name, std::initializer_list<Type> overloads) {
  const unsigned id = LLVMLookupIntrinsicID(name.data(), name.size());
  if (id == 0) throw std::runtime_error("this LLVM has no " + std::string(name));
  return LLVMGetIntrinsicDeclaration(module_, id, const_cast<Type*>(overloads.begin()), overloads.size());
}

Value Writer::call_declared(Value callee, std::initializer_list<Value> arguments) {
  return LLVMBuildCall2(builder_, LLVMGlobalGetValueType(callee), callee, const_cast<Value*>(arguments.begin()),
                        arguments.size(), "");
}

Value Writer::intrinsic(std::string_view name, std::initializer_list<Type> overloads,
                        std::initializer_list<Value> arguments) {
  return call_declared(declare(name, overloads), arguments);
}

Value Writer::keep_apart(Value vector) {
  const Type floats = vector_of(f32(), length_of(vector) * element_bits(vector) / 32);
  return reinterpret(generic("llvm.arithmetic.fence", {reinterpret(vector, floats)}), type_of(vector));
}

Value Writer::call(Value address, Type result, std::span<Value> arguments) {
  std::vector<Type> types;
  for (const Value argument : arguments) types.push_back(type_of(argument));
  const Type signature = LLVMFunctionType(result, types.data(), types.size(), 0);
  return LLVMBuildCall2(builder_, signature, to_pointer(address), arguments.data(), arguments.size(), "");
}

Value Writer::element_pointer(Value base, Type element, Value index) {
  return LLVMBuildGEP2(builder_, element, base, &index, 1, "");
}

Value Writer::load(Type type, Value from, uint32_t alignment) {
  const Value loaded = LLVMBuildLoad2(builder_, type, from, "");
  LLVMSetAlignment(loaded, alignment);
  return loaded;
}

Value Writer::store(Value value, Value to, uint32_t alignment) {
  const Value stored = LLVMBuildStore(builder_, value, to);
  LLVMSetAlignment(stored, alignment);
  return stored;
}

// Before LLVM 22, the masked intrinsics took their alignment as a fourth operand.
Value Writer::masked_load(Type type, Value from, Value enabled) {
  const Value callee = declare(is_vector(from) ? "llvm.masked.gather" : "llvm.masked.load", {type, type_of(from)});
  if (LLVMCountParams(callee) == 4) return call_declared(callee, {from, u32(1), enabled, LLVMConstNull(type)});
  return call_declared(callee, {from, enabled, LLVMConstNull(type)});
}

Value Writer::hide_from_optimiser(Value mask) {
  Type word = i64();
  const Type bits = integer(length_of(mask));
  const Type type = LLVMFunctionType(word, &word, 1, 0);
  const Value nothing = LLVMGetInlineAsm(type, "", 0, "=r,0", 4, 0, 0, LLVMInlineAsmDialectATT, 0);
  Value given = zero_extend(reinterpret(mask, bits), word);
  return reinterpret(truncate(LLVMBuildCall2(builder_, type, nothing, &given, 1, ""), bits), type_of(mask));
}

void Writer::masked_store(Value value, Value to, Value enabled) {
  // LLVM 19 to 22 store all 32 bits of a truncated element if they can tell that it is the only one enabled.
  if (element_bits(value) < 32) enabled = hide_from_optimiser(enabled);
  const Value callee = declare("llvm.masked.store", {type_of(value), pointer()});
  if (LLVMCountParams(callee) == 4) {
    call_declared(callee, {value, to, u32(1), enabled});
  } else {
    call_declared(callee, {value, to, enabled});
  }
}

Value Writer::atomic(LLVMAtomicRMWBinOp op, Value at, Value value) {
  const Value old = LLVMBuildAtomicRMW(builder_, op, at, value, LLVMAtomicOrderingSequentiallyConsistent, 0);
  LLVMSetAlignment(old, element_bits(value) / 8);
  return old;
}

Value Writer::compare_exchange(Value at, Value expected, Value desired) {
  constexpr LLVMAtomicOrdering kOrder = LLVMAtomicOrderingSequentiallyConsistent;
  const Value outcome = LLVMBuildAtomicCmpXchg(builder_, at, expected, desired, kOrder, kOrder, 0);
  LLVMSetAlignment(outcome, element_bits(desired) / 8);
  return LLVMBuildExtractValue(builder_, outcome, 0, "");
}

void Writer::fence() { LLVMBuildFence(builder_, LLVMAtomicOrderingSequentiallyConsistent, 0, ""); }

void Writer::set_metadata(Value instruction, std::string_view kind, std::span<LLVMMetadataRef> operands) {
  const LLVMMetadataRef node = LLVMMDNodeInContext2(context_, operands.data(), operands.size());
  LLVMSetMetadata(instruction, LLVMGetMDKindIDInContext(context_, kind.data(), kind.size()),
                  LLVMMetadataAsValue(context_, node));
}

void Writer::mark(Value instruction, std::string_view kind) { set_metadata(instruction, kind, {}); }

Value Writer::allocate(Type type, uint32_t alignment) {
  const Value place = LLVMBuildAlloca(prologue_builder_, type, "");
  LLVMSetAlignment(place, alignment);
  return place;
}

Value Writer::constant_bytes(std::span<const uint8_t> bytes) {
  const Value content =
      LLVMConstStringInContext(context_, reinterpret_cast<const char*>(bytes.data()), bytes.size(), 1);
  const Value global = LLVMAddGlobal(module_, type_of(content), "data");
  LLVMSetInitializer(global, content);
  LLVMSetGlobalConstant(global, 1);
  LLVMSetLinkage(global, LLVMPrivateLinkage);
  return global;
}

void Writer::enter(Block block) {
  LLVMAppendExistingBasicBlock(function_, block);
  LLVMPositionBuilderAtEnd(builder_, block);
}

void Writer::branch(Value condition, Block if_true, Block if_false, Odds odds) {
  const Value instruction = LLVMBuildCondBr(builder_, condition, if_true, if_false);
  if (odds == Odds::Unknown) return;
  constexpr std::string_view kName = "branch_weights";
  std::array operands{LLVMMDStringInContext2(context_, kName.data(), kName.size()),
                      LLVMValueAsMetadata(u32(odds == Odds::Likely ? kLikelyWeight : 1)),
                      LLVMValueAsMetadata(u32(odds == Odds::Likely ? 1 : kLikelyWeight))};
  set_metadata(instruction, "prof", operands);
}

Value Writer::phi(Value first, Block from) {
  const Value merged = LLVMBuildPhi(builder_, type_of(first), "");
  add_incoming(merged, first, from);
  return merged;
}

}  // namespace scoria::jit
