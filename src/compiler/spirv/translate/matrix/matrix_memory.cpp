#include "compiler/spirv/translate/matrix/matrix_memory.h"

#include <bit>

#include "base/error.h"
#include "base/settings.h"
#include "compiler/spirv/translate/checks/access_probes.h"
#include "compiler/spirv/translate/checks/index_probes.h"
#include "compiler/spirv/translate/faults.h"
#include "compiler/spirv/translate/matrix/operations.h"
#include "compiler/spirv/translate/memory/byte_memory.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/sparse_writes.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using ir::U64;
using runtime::ElementFormat;
using runtime::MatrixKernels;
using runtime::MatrixWindow;

ElementFormat format_of(const Type& number) {
  if (number.bits != 16) return number.bits == 8 ? ElementFormat::Byte : ElementFormat::Word;
  return number.kind == TypeKind::Int ? ElementFormat::Short
         : number.is_bfloat           ? ElementFormat::Bfloat
                                      : ElementFormat::Half;
}

// OpCooperativeMatrixLoadKHR or OpCooperativeMatrixStoreKHR, whose entry in the grammar is `Operands`.
template <typename Operands>
void move_matrix(Translator& translator, Instruction instruction, const Matrix& matrix, bool stores) {
  const uint64_t layout = translator.constant(instruction[Operands::kLayout]);
  if (layout > 1) fail_unsupported("a matrix layout other than row-major or column-major");
  const bool is_column_major = layout == 1;

  const Id pointer = instruction[Operands::kPointer];
  const MatrixMemory memory(translator, pointer, *matrix.type, stores);
  const bool is_untyped = translator.get(pointer).type->is_untyped;
  const U32 stride_bytes =
      translator.index(instruction[Operands::kStride]) * (is_untyped ? 1 : memory.pointer().type->packed_bytes);

  Matrices& matrices = *translator.matrices();
  if (!memory.is_by_element()) {
    return matrices.as_whole(*matrix.type, [&] { memory.move_lines(matrix, is_column_major, 0, stride_bytes); });
  }
  matrices.for_each_element(*matrix.type, [&](const U32& index) {
    U32 line = index / matrix.columns();
    U32 element = index % matrix.columns();
    if (is_column_major) std::swap(line, element);
    const U32 offset = line * stride_bytes + element * memory.element_bytes();
    stores ? memory.store_element(offset, matrices.read(matrix, index))
           : matrices.write(matrix, index, memory.load_element(offset));
  });
}

}  // namespace

MatrixMemory::MatrixMemory(Translator& translator, Id pointer, const Type& matrix, bool stores)
    : translator_(translator), matrix_(matrix), pointer_(pointer_of(translator, pointer)), stores_(stores) {
  const Space space = pointer_.space;
  require(space == Space::StorageBuffer || space == Space::Physical || space == Space::Workgroup ||
              (space == Space::UniformBuffer && !stores),
          "a cooperative matrix is in neither a storage buffer nor workgroup memory");
  if (stores && pointer_.is_device_memory()) translator.reflect(&Reflection::has_side_effects);

  const BoundsReports& reports = translator.shader().bounds_reports;
  const bool may_lack_memory = stores && may_be_unbound(translator, pointer_);
  is_by_element_ = may_lack_memory || settings().has_findings() ||
                   (space == Space::StorageBuffer && reports.storage_buffers) ||
                   (space == Space::UniformBuffer && reports.uniform_buffers);
  if (translator.probes() == nullptr || !settings().check_undefined) return;
  probe_indices(translator, pointer);
  probe_descriptors(translator, pointer);
}

Pointer MatrixMemory::element_at(const U32& offset) const {
  Pointer element = pointer_;
  element.type = matrix_.element;
  element.offset += offset;
  return element;
}

ir::Value MatrixMemory::load_element(const U32& offset) const {
  const Pointer element = element_at(offset);
  ir::Value value;
  load_bytes(translator_, element, {&value, 1});
  if (translator_.probes() != nullptr) probe_access(translator_, element, {.reads = true});
  return value;
}

void MatrixMemory::store_element(const U32& offset, const ir::Value& value) const {
  const Pointer element = element_at(offset);
  store_bytes(translator_, element, {&value, 1});
  if (translator_.probes() != nullptr) probe_access(translator_, element, {.writes = true});
}

void MatrixMemory::move_lines(const Matrix& matrix, bool is_transposed, const U32& offset, const U32& stride_bytes,
                              const Window* window) const {
  ir::Builder& builder = translator_.builder();
  Matrices& matrices = *translator_.matrices();
  const runtime::MatrixLines lines{static_cast<uint16_t>(is_transposed ? matrix.columns() : matrix.rows()),
                                   static_cast<uint16_t>(is_transposed ? matrix.rows() : matrix.columns()),
                                   format_of(matrix.component()), is_transposed};
  const U32 start = pointer_.offset + offset;
  U64 origin = pointer_.memory.base + start.to<U64>();
  U32 room_bytes;
  if (pointer_.space == Space::Physical) {
    const U32 count = window != nullptr ? window->end_line - window->first_line : U32(lines.count);
    const U32 length = window != nullptr ? window->end_element - window->first_element : U32(lines.length);
    const U64 extent = (count - 1).to<U64>() * stride_bytes.to<U64>() + (length * element_bytes()).to<U64>();
    origin = U64(builder.read_first_lane(origin));
    const U64 size_bytes(builder.read_first_lane(select((count == 0) | (length == 0), U64(0), extent)));
    check_range(translator_, origin, size_bytes, stores_);
    room_bytes = size_bytes.to<U32>();
  } else {
    // The kernel takes each argument from the first active lane, so they agree even if the lanes do not.
    room_bytes = max(pointer_.memory.limit_bytes, start) - start;
  }

  const ir::Address elements = matrices.address_of(matrices.in_memory(matrix));
  const U64 spacing = join_words(stride_bytes, room_bytes);
  if (window == nullptr) return matrices.call_move(stores_, lines, elements, origin, spacing);
  const ir::Memory block{matrices.window(), ir::kExclusive, {}};
  const ir::Value bounds[] = {window->first_line, window->end_line, window->first_element, window->end_element};
  builder.store(block, offsetof(MatrixWindow, lines), U64(std::bit_cast<uint64_t>(lines)));
  builder.store(block, offsetof(MatrixWindow, first_line), bounds);
  builder.store(block, offsetof(MatrixWindow, fill), window->fill);
  matrices.call(stores_ ? offsetof(MatrixKernels, store_window) : offsetof(MatrixKernels, load_window),
                {elements, origin, spacing, matrices.window()});
}

void load_matrix(Translator& translator, Instruction instruction, const Matrix& result) {
  move_matrix<OpMatrixLoad>(translator, instruction, result, false);
}

void store_matrix(Translator& translator, Instruction instruction) {
  move_matrix<OpMatrixStore>(translator, instruction, translator.matrices()->of(instruction[OpMatrixStore::kObject]),
                             true);
}

}  // namespace scoria::spirv
