#include "compiler/spirv/translate/matrix/matrices.h"

#include <bit>

#include "base/bits.h"
#include "base/error.h"
#include "compiler/ir/program.h"
#include "compiler/spirv/translate/faults.h"
#include "compiler/spirv/translate/ir_types.h"
#include "compiler/spirv/translate/matrix/sizes.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using ir::U64;
using ir::Value;

constexpr uint32_t kElementBytes = sizeof(uint32_t);
// Inactive lanes may read this far past the last matrix.
constexpr uint32_t kPaddingBytes = ir::kMaxLanes * kElementBytes;

uint32_t size_bytes(const Type& matrix) { return element_count(matrix) * kElementBytes; }

uint32_t count_subgroups(const Specialised& shader) {
  const std::array<uint32_t, 3>& size = shader.modes.workgroup_size;
  return divide_up(size[0] * size[1] * size[2], shader.subgroup_size);
}

}  // namespace

Value constant_matrix(const Value& element) {
  require(element.is_constant(), "a constant cooperative matrix has no constant in it");
  return U64(*element.constant_bits());
}

Value element_of_constant(const Type& matrix, const Value& scalar) {
  require(scalar.is_constant() && scalar.type() == ir::Type::I64, "a value is used as a cooperative matrix");
  return Value::constant(ir_type(*matrix.element), *scalar.constant_bits());
}

Matrices::Matrices(Translator& translator)
    : translator_(translator),
      builder_(translator.builder()),
      subgroups_(count_subgroups(translator.shader())),
      scratch_(builder_.scratch(translator.usage().subgroup_matrix_bytes)),
      window_(builder_.scratch(sizeof(runtime::MatrixWindow))),
      zero_(builder_.constant_data(std::array<std::byte, sizeof(uint32_t)>{})) {
  translator.set_matrices(this);
}

uint32_t Matrices::area_bytes(const Type& type) const {
  const Usage& usage = translator_.usage();
  if (translator_.trial() != nullptr) return kMaxMatrixBytes;
  return type.shape.spans_workgroup ? usage.reflection.workgroup_matrix_bytes : usage.subgroup_matrix_bytes;
}

ir::Address Matrices::base(const Type& type) const {
  if (!type.shape.spans_workgroup) return scratch_;
  return translator_.environment().workgroup_memory() +
         align_up(translator_.usage().reflection.workgroup_memory_bytes, ir::kStateAlignment);
}

Matrix Matrices::from_scalar(const Type& type, const Value& scalar) const {
  const uint32_t needed_bytes = size_bytes(type) + kPaddingBytes;
  if (scalar.type() != ir::Type::I32) return {&type, {}, element_of_constant(type, scalar)};
  // A trial's offsets only need to be somewhere, but it must leave room for this.
  const bool is_trial = translator_.trial() != nullptr;
  require(needed_bytes <= (is_trial ? areas_[type.shape.spans_workgroup].used_bytes + kPaddingBytes : area_bytes(type)),
          "a value is used as a cooperative matrix");
  return {&type, min(U32(scalar), U32(area_bytes(type) - needed_bytes))};
}

Matrix Matrices::of(Id id) const {
  const Operand operand = translator_.get(id);
  element_count(*operand.type);
  return from_scalar(*operand.type, translator_.scalar(id));
}

Matrix Matrices::in_variable(const Leaf& leaf, const U32& element) const {
  return {leaf.matrix, min(element, U32(leaf.length - 1)) * size_bytes(*leaf.matrix) + leaf.variable};
}

uint32_t Matrices::allocate(const Type& type, uint32_t count) {
  if (translator_.shader().stage != ShaderStage::Compute) fail_unsupported("cooperative matrices in this stage");
  matrix_length(translator_.shader(), type);
  const bool is_shared = type.shape.spans_workgroup;
  const uint64_t added_bytes = uint64_t{size_bytes(type)} * count;
  const uint64_t total_bytes = uint64_t{areas_[0].used_bytes} * subgroups_ + areas_[1].used_bytes;
  if (total_bytes + added_bytes * (is_shared ? 1 : subgroups_) + kPaddingBytes > kMaxMatrixBytes) {
    fail_unsupported("the cooperative matrices of a workgroup take more than %u MiB", kMaxMatrixBytes >> 20);
  }
  uint32_t& used_bytes = areas_[is_shared].used_bytes;
  const uint32_t offset = std::exchange(used_bytes, used_bytes + static_cast<uint32_t>(added_bytes));
  if (const Trial* trial = translator_.trial()) {
    Usage& usage = trial->usage;
    (is_shared ? usage.reflection.workgroup_matrix_bytes : usage.subgroup_matrix_bytes) = used_bytes + kPaddingBytes;
    usage.reflection.uses_subgroup_operations = usage.reflection.has_loops = true;
  }
  require(used_bytes + kPaddingBytes <= area_bytes(type), "a cooperative matrix was not seen in the trial");
  return offset;
}

Matrix Matrices::allocate_until(const Type& type, Site last_use) {
  matrix_length(translator_.shader(), type);
  auto& free_offsets = areas_[type.shape.spans_workgroup].free_offsets;
  const auto found = free_offsets.find(size_bytes(type));
  const uint32_t offset = found != free_offsets.end() ? free_offsets.extract(found).mapped() : allocate(type);
  held_.emplace(last_use, Held{&type, offset});
  return {&type, offset};
}

std::optional<uint32_t> Matrices::donated_offset(Instruction instruction) const {
  const MatrixLifetime* lifetime = lifetimes().find(instruction.result());
  if (lifetime == nullptr || lifetime->donor == 0) return std::nullopt;
  const Matrix donor = of(lifetime->donor);
  if (!donor.offset.is_constant() || donor.type->shape != translator_.result_type(instruction).shape)
    return std::nullopt;
  return static_cast<uint32_t>(*donor.offset.constant_bits());
}

Matrix Matrices::allocate_result(Instruction instruction) {
  const Type& type = translator_.result_type(instruction);
  const MatrixLifetime* lifetime = lifetimes().find(instruction.result());
  if (const std::optional<uint32_t> offset = donated_offset(instruction)) return {&type, *offset};
  if (lifetime != nullptr && lifetime->is_local) return allocate_until(type, lifetime->last_use);
  return {&type, allocate(type)};
}

void Matrices::release_after(Site site) {
  while (const auto node = held_.extract(site)) {
    const Held& held = node.mapped();
    areas_[held.type->shape.spans_workgroup].free_offsets.emplace(size_bytes(*held.type), held.offset);
  }
}

Value Matrices::read(const Matrix& matrix, const U32& index) const {
  if (matrix.fill.is_set()) return matrix.fill;
  return builder_.load(memory(*matrix.type), matrix.offset + index * kElementBytes, ir_type(matrix.component()), 1)[0];
}

void Matrices::write(const Matrix& matrix, const U32& index, const Value& value) const {
  builder_.store(memory(*matrix.type), matrix.offset + index * kElementBytes,
                 ir::expect_type(value, ir_type(matrix.component())));
}

void Matrices::write_checked(const Matrix& matrix, const U32& index, const Value& value) const {
  builder_.store(ir::Memory::checked(base(*matrix.type), area_bytes(*matrix.type), ir::kExclusive),
                 matrix.offset + index * kElementBytes, ir::expect_type(value, ir_type(matrix.component())));
}

U32 Matrices::first_of_subgroup(const Type& type) {
  if (!type.shape.spans_workgroup || subgroups_ == 1) return 0;
  ordered_in_.reset();
  return U32(translator_.implied_input(BuiltIn::SubgroupId)) *
         (matrix_length(translator_.shader(), type) * builder_.lanes());
}

U32 Matrices::index_of_component(const Type& type, const U32& component) {
  const U32 turn = min(component, U32(matrix_length(translator_.shader(), type) - 1));
  return first_of_subgroup(type) + turn * builder_.lanes() + builder_.lane_index();
}

// The optimiser cannot see the zero, so it does not know how often the loop runs.
void Matrices::repeat(const U32& first, const U32& limit, FunctionRef<void(const U32&)> body) const {
  builder_.for_range(first, builder_.load<U32>(ir::Memory::constant(zero_), 0) + limit, body);
}

void Matrices::poll_if_large(const Type& type) const {
  constexpr uint32_t kManyElements = 4096;
  if (element_count(type) >= kManyElements) poll_at(translator_, translator_.site());
}

void Matrices::for_each_element(const Type& type, FunctionRef<void(const U32&)> body) {
  poll_if_large(type);
  const uint32_t lanes = builder_.lanes();
  const U32 first = is_whole_ ? builder_.lane_index() : index_of_component(type, 0);
  repeat(0, is_whole_ ? element_count(type) / lanes : matrix_length(translator_.shader(), type),
         [&](const U32& turn) { body(first + turn * lanes); });
}

void Matrices::copy(const Matrix& to, const Matrix& from) {
  require(to.type->shape == from.type->shape, "two cooperative matrices differ in size or scope");
  if (from.fill.is_set()) ir::expect_type(from.fill, ir_type(to.component()));
  if (!from.fill.is_set() && to.offset.same_as(from.offset)) return;
  const Value& source = from.fill.is_set() ? from.fill : from.offset;
  // These may differ from lane to lane.
  if (!to.offset.is_constant() || !source.is_constant()) {
    return for_each_element(*to.type, [&](const U32& index) { write(to, index, read(from, index)); });
  }
  poll_if_large(*to.type);
  const uint32_t lanes = builder_.lanes();
  const runtime::LaneWords words{
      is_whole_ ? element_count(*to.type) : matrix_length(translator_.shader(), *to.type) * lanes,
      static_cast<uint16_t>(lanes), from.fill.is_set()};
  const U32 first = is_whole_ ? U32(0) : first_of_subgroup(*to.type) * kElementBytes;
  const auto start_of = [&](const Matrix& matrix) { return address_of({matrix.type, matrix.offset + first}); };
  call(offsetof(runtime::MatrixKernels, copy),
       {start_of(to), from.fill.is_set() ? U64(*source.constant_bits()) : start_of(from),
        U64(std::bit_cast<uint64_t>(words)), builder_.ballot(true)});
}

void Matrices::as_whole(const Type& type, FunctionRef<void()> body) {
  require(!is_whole_ && !translator_.is_in_callback(), "a function that a matrix instruction calls has one itself");
  poll_if_large(type);
  const bool is_shared = type.shape.spans_workgroup && subgroups_ > 1;
  if (is_shared && ordered_in_ != translator_.blocks_entered()) {
    translator_.reflect(&Reflection::has_barriers);
    translator_.environment().barrier();
  }
  is_whole_ = true;
  builder_.when(is_shared ? U32(translator_.implied_input(BuiltIn::SubgroupId)) == 0 : ir::Bool(true), body);
  is_whole_ = false;
  if (is_shared) ordered_in_ = translator_.blocks_entered();
}

Matrix Matrices::in_memory(const Matrix& matrix) {
  if (!matrix.fill.is_set()) return matrix;
  const Matrix stored = temporary(*matrix.type);
  copy(stored, matrix);
  return stored;
}

void Matrices::call(size_t kernel, std::initializer_list<Value> arguments) const {
  const auto kernels = builder_.load<ir::Address>(ir::Memory::constant(builder_.context()),
                                                  offsetof(runtime::RoutineContext, matrix_kernels));
  builder_.call(builder_.load<ir::Address>(ir::Memory::constant(kernels), kernel), arguments);
}

void Matrices::call_move(bool stores, const runtime::MatrixLines& lines, const ir::Address& matrix,
                         const ir::Address& origin, const U64& spacing) const {
  const uint32_t index = move_index(stores, lines.is_transposed, lines.format);
  call(offsetof(runtime::MatrixKernels, moves) + index * sizeof(runtime::HostFunction),
       {matrix, origin, spacing, U64(std::bit_cast<uint64_t>(lines))});
}

void Matrices::transpose(const Matrix& to, const Matrix& from, uint32_t from_rows, uint32_t from_columns) const {
  const runtime::LineSpacing spacing{from_columns * kElementBytes, UINT32_MAX};
  const runtime::MatrixLines lines{static_cast<uint16_t>(from_rows), static_cast<uint16_t>(from_columns),
                                   runtime::ElementFormat::Word, true};
  call_move(false, lines, address_of(to), address_of(from), std::bit_cast<uint64_t>(spacing));
}

}  // namespace scoria::spirv
