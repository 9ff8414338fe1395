// Merges accesses to adjacent words of a buffer, where the lanes lie far apart: the members of a structure, or the
// elements of an unrolled loop. Such an access takes an instruction for each lane, however many words it moves.
//
//   Before                               After
//   %1 = load 3 x f32 stride 48: %0      %1 = load 4 x f32 stride 48: %0
//   %2 = load 1 x f32 stride 48: %0+12   if (a lane straddles the limit)
//                                          load the words one by one, each checked as part of its old access
//                                        end
//
// Loads of single numbers, which may also have 8 or 16 bits, need no such branch: the merged one is kCheckedApart.

#include <algorithm>

#include "compiler/ir/emitter.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

constexpr uint32_t kWordBytes = 4;
constexpr uint32_t kMaxWords = 4;
// How many of the latest groups an access is compared with.
constexpr size_t kMaxOpenGroups = 8;

// An offset as `root + constant`.
struct Offset {
  Id root;
  uint32_t constant;

  bool operator==(const Offset&) const = default;
};

Offset offset_of(const Function& function, Id access) {
  const Id offset = function.operand(access, kOffset);
  if (function[offset].op == Op::Const) return {kNoId, static_cast<uint32_t>(function[offset].imm)};
  if (function[offset].op != Op::Add) return {offset, 0};
  const Instruction& added = function[function.operand(offset, 1)];
  if (added.op == Op::Const) return {function.operand(offset, 0), static_cast<uint32_t>(added.imm)};
  if (added.op != Op::LaneConst) return {offset, 0};
  const auto [least, most] = std::ranges::minmax(std::span(function.lane_constants).subspan(added.imm, function.lanes));
  return least == most ? Offset{function.operand(offset, 0), static_cast<uint32_t>(least)} : Offset{offset, 0};
}

// Accesses in program order, each to the words after those of the one before.
struct Group {
  std::vector<Id> members;
  uint32_t words = 0;  // or narrower components, if it is checked apart

  bool is_of_single_numbers() const { return words == members.size(); }
};

bool can_be_checked_apart(const Function& function, Id id) {
  return function[id].op == Op::Load && function[id].access().count == 1 &&
         !function[function.operand(id, kBase)].varying && !function[function.operand(id, kLimit)].varying;
}

bool is_candidate(const Function& function, Id id) {
  const Instruction& instruction = function[id];
  if ((instruction.op != Op::Load && instruction.op != Op::Store) || !instruction.varying) return false;
  const Access access = instruction.access();
  return access.has(kChecked) && !access.has(kVolatile) &&
         (access.component_bytes == kWordBytes ||
          (access.component_bytes < kWordBytes && can_be_checked_apart(function, id)));
}

bool can_extend(const Function& function, const Group& group, Id next) {
  const Id first = group.members.front();
  const Access a = function[first].access();
  const Access b = function[next].access();
  const auto is_same = [&](AccessOperand operand) {
    return function.operand(first, operand) == function.operand(next, operand);
  };
  if (function[first].op != function[next].op || a.flags != b.flags || a.run != b.run ||
      a.component_bytes != b.component_bytes || a.stride_bytes != b.stride_bytes || !is_same(kBase) ||
      !is_same(kLimit) || !is_same(kMask) || group.words + b.count > kMaxWords) {
    return false;
  }
  // Lanes that are closer make good vector accesses as they are. Stores that could overlap must keep their order.
  const bool lies_apart = a.stride_bytes >= static_cast<int>((group.words + b.count) * a.component_bytes);
  if (function[first].op == Op::Store ? a.run != function.lanes || !lies_apart : a.run != 1 && !lies_apart)
    return false;
  Offset expected = offset_of(function, first);
  expected.constant += group.words * a.component_bytes;
  return offset_of(function, next) == expected;
}

// A merged load happens at its first member, and a merged store at its last.
bool ends_group(const Instruction& member, const Instruction& other) {
  const OpClass op_class = class_of(other.op);
  if (op_class == OpClass::Control || (op_class == OpClass::Runtime && !only_observes(other.op))) return true;
  if (op_class != OpClass::Memory || is_pure(other) || is_pure(member)) return false;
  return member.op == Op::Store || has_side_effect(other);
}

std::vector<Group> find_groups(const Function& function) {
  std::vector<Group> found;
  std::vector<Group> open;
  const auto close_if = [&](const auto& ends) {
    for (size_t index = open.size(); index-- > 0;) {
      if (!ends(index)) continue;
      Group& group = open[index];
      // Narrow components are fetched together only if they fill 2, 4 or 8 bytes.
      if (group.words == 3 && function[group.members.front()].access().component_bytes < kWordBytes) {
        group.members.resize(group.words = 2);
      }
      if (group.members.size() > 1) found.push_back(std::move(group));
      open.erase(open.begin() + static_cast<ptrdiff_t>(index));
    }
  };
  for (Id id = 0; id < function.size(); ++id) {
    const Instruction& instruction = function[id];
    if (is_candidate(function, id)) {
      auto group = std::ranges::find_if(open, [&](const Group& other) { return can_extend(function, other, id); });
      if (group == open.end()) group = open.emplace(open.end());
      group->members.push_back(id);
      group->words += instruction.access().count;
    }
    close_if([&](size_t index) {
      const Id last = open[index].members.back();
      return last != id && (ends_group(function[last], instruction) || index + kMaxOpenGroups < open.size());
    });
  }
  close_if([](size_t) { return true; });
  return found;
}

class AccessMerger {
 public:
  AccessMerger(const Function& function, const std::vector<Group>& groups)
      : in_(function), out_(function.empty_copy()), moved_(function.size(), kNoId), group_of_(function.size()) {
    out_.function().variables = function.variables;
    out_.function().lane_constants = function.lane_constants;
    for (const Group& group : groups) {
      for (const Id member : group.members) group_of_[member] = &group;
    }
  }

  Function run() {
    for (Id id = 0; id < in_.size(); ++id) {
      if (const Group* group = group_of_[id]) {
        if (in_[id].op == Op::Load && id == group->members.front()) {
          is_checked_apart(*group) ? emit_load_apart(*group) : emit_load(*group);
        }
        if (in_[id].op == Op::Store && id == group->members.back()) emit_store(*group);
      } else if (in_[id].op == Op::Result && group_of_[in_.operand(id, 0)] != nullptr) {
        const Id member = in_.operand(id, 0);
        const auto component = static_cast<uint32_t>(in_[id].imm);
        moved_[id] = as(in_[id].type,
                        is_checked_apart(*group_of_[member]) ? moved_[member] : out_.get(moved_[member] + component));
      } else {
        moved_[id] = out_.copy(in_, id, moved_);
      }
    }
    return out_.finish();
  }

 private:
  Id number(uint32_t value) { return out_.constant(Type::I32, value); }
  Id vector(Op op, Type type, const Operands& operands, uint64_t imm = 0) {
    return out_.emit({.op = op, .type = type, .varying = true, .imm = imm}, operands);
  }
  Id splat(Id value) {
    return out_.function()[value].varying ? value : vector(Op::Splat, out_.type_of(value), {value});
  }
  Id as(Type type, Id value) { return out_.type_of(value) == type ? value : vector(Op::Bitcast, type, {value}); }
  Id operand_of(const Group& group, AccessOperand operand) const {
    return moved_[in_.operand(group.members.front(), operand)];
  }
  Operands address_of(const Group& group) const {
    return {operand_of(group, kBase), operand_of(group, kOffset), operand_of(group, kLimit), operand_of(group, kMask)};
  }
  Access access_of(const Group& group) const {
    Access access = in_[group.members.front()].access();
    access.count = static_cast<uint8_t>(group.words);
    return access;
  }

  // Whether the one check of the merged access may give another result than those of its members.
  Id may_straddle(const Group& group) {
    const Access access = access_of(group);
    const Id offset = operand_of(group, kOffset);
    const Id limit = operand_of(group, kLimit);
    if (access.run == in_.lanes) {
      const Id spare = number(access.stride_bytes * (in_.lanes - 1) + access.size_bytes() - 1);
      const Id end = out_.emit(Op::Sub, Type::I32, {out_.emit(Op::MaxU, Type::I32, {limit, spare}), spare});
      return out_.emit(Op::LeU, Type::Bool, {end, offset});
    }
    // Inactive lanes often lie wholly outside, which must stay cheap. The last byte wraps round, or has just passed the
    // limit.
    const Id spare = splat(number(access.size_bytes() - 1));
    const Id last_byte = vector(Op::Add, Type::I32, {offset, spare});
    const Id past = vector(Op::MinU, Type::I32, {last_byte, vector(Op::Sub, Type::I32, {last_byte, splat(limit)})});
    return out_.emit(Op::Any, Type::Bool, {vector(Op::LtU, Type::Bool, {past, spare})});
  }

  Id lane_offsets(const Group& group) {
    const Id offset = operand_of(group, kOffset);
    if (out_.function()[offset].varying) return offset;
    std::vector<uint64_t>& pool = out_.function().lane_constants;
    const size_t steps = pool.size();
    for (uint32_t lane = 0; lane < in_.lanes; ++lane) pool.push_back(uint64_t{lane} * access_of(group).stride_bytes);
    return vector(Op::Add, Type::I32, {splat(offset), vector(Op::LaneConst, Type::I32, {}, steps)});
  }

  // A loop, as it seldom runs. Calls emit(word, address, access) to write its body, which moves one word.
  template <typename Emit>
  void for_each_word(const Group& group, const Emit& emit) {
    const uint32_t counter = out_.add_variable({.type = Type::I32});
    out_.set(counter, number(0));
    const Id loop = out_.begin(Op::Loop);
    const Id word = out_.get(counter);
    Id member_start = number(0);
    Id member_size = number(0);
    uint32_t words_before = 0;
    for (const Id member : group.members) {
      const Id is_reached = out_.emit(Op::LeU, Type::Bool, {number(words_before), word});
      member_start = out_.emit(Op::Select, Type::I32, {is_reached, number(words_before * kWordBytes), member_start});
      member_size =
          out_.emit(Op::Select, Type::I32, {is_reached, number(in_[member].access().size_bytes()), member_size});
      words_before += in_[member].access().count;
    }
    const auto offsets_plus = [&](Id bytes) { return vector(Op::Add, Type::I32, {lane_offsets(group), splat(bytes)}); };
    const Id limit = splat(operand_of(group, kLimit));
    const Id room =
        vector(Op::Sub, Type::I32, {limit, vector(Op::MinU, Type::I32, {offsets_plus(member_start), limit})});
    Operands address = address_of(group);
    address[kOffset] = vector(Op::Select, Type::I32,
                              {vector(Op::LeU, Type::Bool, {splat(member_size), room}),
                               offsets_plus(out_.emit(Op::Mul, Type::I32, {word, number(kWordBytes)})), limit});
    emit(word, address, Access{.type = access_of(group).type, .flags = access_of(group).flags});
    out_.begin(Op::If, {is(word, group.words - 1)});
    out_.break_to(loop);
    out_.end();
    out_.set(counter, out_.emit(Op::Add, Type::I32, {word, number(1)}));
    out_.end();
  }

  Id is(Id word, uint32_t index) { return out_.emit(Op::Eq, Type::Bool, {word, number(index)}); }

  bool is_checked_apart(const Group& group) const {
    return group.is_of_single_numbers() && can_be_checked_apart(in_, group.members.front());
  }

  // For each member, moved_ gets its value.
  void emit_load_apart(const Group& group) {
    Access access = access_of(group);
    access.flags |= kCheckedApart;
    const Id load = vector(Op::Load, Type::Void, address_of(group), std::bit_cast<uint64_t>(access));
    for (uint32_t index = 0; index < group.words; ++index) {
      moved_[group.members[index]] = vector(Op::Result, access.type, {load}, index);
    }
  }

  // Leaves the words in consecutive variables. For each member, moved_ gets the first of its own.
  void emit_load(const Group& group) {
    const Access access = access_of(group);
    const auto first = static_cast<uint32_t>(out_.function().variables.size());
    const Id load = vector(Op::Load, Type::Void, address_of(group), std::bit_cast<uint64_t>(access));
    for (uint32_t index = 0; index < group.words; ++index) {
      out_.set(out_.add_variable({.type = access.type, .varying = true}),
               vector(Op::Result, access.type, {load}, index));
    }
    out_.begin(Op::If, {may_straddle(group)}, kRarely);
    for_each_word(group, [&](Id word, const Operands& address, Access single) {
      const Id value =
          vector(Op::Result, access.type, {vector(Op::Load, Type::Void, address, std::bit_cast<uint64_t>(single))});
      for (uint32_t index = 0; index < group.words; ++index) {
        out_.set(first + index,
                 vector(Op::Select, access.type, {splat(is(word, index)), value, out_.get(first + index)}));
      }
    });
    out_.end();
    uint32_t variable = first;
    for (const Id member : group.members) {
      moved_[member] = variable;
      variable += in_[member].access().count;
    }
  }

  void emit_store(const Group& group) {
    const Access access = access_of(group);
    Operands operands = address_of(group);
    for (const Id member : group.members) {
      for (const Id value : in_.operands(member).subspan(kFirstValue))
        operands.push_back(as(access.type, moved_[value]));
    }
    out_.begin(Op::If, {may_straddle(group)}, kRarely);
    for_each_word(group, [&](Id word, Operands address, Access single) {
      Id value = operands[kFirstValue];
      for (uint32_t index = 1; index < group.words; ++index) {
        value = vector(Op::Select, access.type, {splat(is(word, index)), operands[kFirstValue + index], value});
      }
      address.push_back(value);
      vector(Op::Store, Type::Void, address, std::bit_cast<uint64_t>(single));
    });
    out_.begin_else();
    vector(Op::Store, Type::Void, operands, std::bit_cast<uint64_t>(access));
    out_.end();
  }

  const Function& in_;
  Emitter out_;
  std::vector<Id> moved_;
  std::vector<const Group*> group_of_;
};

}  // namespace

Function merge_accesses(Function function) {
  const std::vector<Group> groups = find_groups(function);
  if (groups.empty()) return function;
  return AccessMerger(function, groups).run();
}

}  // namespace scoria::ir
