// Turns the control flow of one lane into that of a subgroup. A branch on a varying condition becomes a mask, with a
// uniform branch around each arm that is worth skipping. widener.cpp does the instructions in between.
//
//   Before                    After
//   %1 = lt_u %0, 100         %1 = lt_u <bool> %0, <100>
//                             %2 = any %1
//   %2 = if %1                %3 = if %2
//     store ..., true, %0       store ..., %1, %0
//   end                       end

#include <algorithm>
#include <unordered_map>

#include "base/recursion.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/passes/widener.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

// Code runs under a mask that is never empty. Lanes that break out of a
// divergent construct are taken from the mask and wait at its end; when none are left, control skips to the nearest
// place where some may be waiting. Where lanes cannot diverge, a Break stays a jump.
class Vectorizer {
 public:
  Vectorizer(const Function& function, const Signature& signature, const Linkage& linkage)
      : in_(function),
        structure_(function),
        shapes_(function, structure_, signature.parameters),
        out_(function.empty_copy()),
        widener_(function, shapes_, linkage, out_),
        frame_of_(function.size()),
        was_set_(function.variables.size()) {
    for (uint32_t variable = 0; variable < in_.variables.size(); ++variable) {
      const Id join = shapes_.joins_after(variable);
      if (join != kNoId && shapes_.is_divergent(join)) blended_variables_[join].push_back(variable);
    }
    find_mask_changes();
    if (signature.is_masked) mask_ = widener_.read_callers_mask();
  }

  Function run() {
    copy_region(0, in_.size()).run();
    return out_.finish();
  }

 private:
  struct Frame {
    Id construct;
    Id entry_mask;
    Id label = kNoId;          // the new construct; for a divergent If, the one around the current arm
    uint32_t arrived = kNoId;  // if it can lose lanes: the variable with the mask of those that reach its end
  };

  // Marks the constructs at whose end fewer lanes may be active than at their start: those that a Break jumps out of,
  // once it has passed one that has diverged.
  void find_mask_changes() {
    loses_lanes_.resize(in_.size());
    for (Id id = 0; id < in_.size(); ++id) {
      if (in_[id].op != Op::Break) continue;
      bool has_diverged = false;
      for (Id at = structure_.parent(id); at != in_[id].imm; at = structure_.parent(at)) {
        has_diverged |= shapes_.has_diverged(at, id);
        if (has_diverged) loses_lanes_[at] = true;
      }
    }
  }

  Id mask_vector(Id mask) { return mask == kAllLanes ? widener_.vector_constant(Type::Bool, kTrue) : mask; }
  uint32_t add_mask_variable(Id initial) {
    const uint32_t variable = out_.add_variable({.type = Type::Bool, .varying = true});
    out_.set(variable, initial);
    return variable;
  }

  // Returns whether control can reach the end of the region.
  Recursive<bool> copy_region(Id first, Id last) {
    for (Id id = first; id < last; ++id) {
      const Op op = in_[id].op;
      if (op == Op::Break) {
        arrive(frames_[frame_of_[in_[id].imm]]);
        out_.break_to(landing_label(static_cast<Id>(in_[id].imm), id));
        co_return false;
      }
      if (opens_construct(op)) {
        co_await copy_construct(id);
        id = structure_.end(id);
      } else {
        widener_.widen(id, mask_, op == Op::Set && needs_blend(id));
      }
    }
    co_return true;
  }

  bool needs_blend(Id set) {
    const auto variable = static_cast<uint32_t>(in_[set].imm);
    const Id join = shapes_.joins_after(variable);
    if (join == kNoId || !shapes_.is_divergent(join)) return false;
    if (was_set_[variable]) return true;
    // Before the first Set no lane has a value to preserve, unless a loop repeats that Set.
    was_set_[variable] = true;
    return std::any_of(frames_.begin() + frame_of_[join], frames_.end(),
                       [&](const Frame& frame) { return in_[frame.construct].op == Op::Loop; });
  }

  // Where control goes once the lanes running at `from` have left for the end of `target`.
  Id landing_label(Id target, Id from) const {
    const auto frame = std::find_if(frames_.rbegin(), frames_.rend(), [&](const Frame& open) {
      return open.construct == target || shapes_.has_diverged(open.construct, from);
    });
    return frame->label;
  }

  void arrive(const Frame& frame) {
    if (frame.arrived == kNoId) return;
    const Id mask = mask_vector(mask_);
    const bool accumulates = shapes_.is_divergent(frame.construct);
    out_.set(frame.arrived,
             accumulates ? widener_.vector_op(Op::Or, Type::Bool, {out_.get(frame.arrived), mask}) : mask);
  }

  Recursive<> copy_construct(Id construct) {
    const bool is_divergent = shapes_.is_divergent(construct);
    if (is_divergent) {
      for (const uint32_t variable : blended_variables_[construct]) {
        out_.set(widener_.variable(variable), widener_.vector_constant(in_.variables[variable].type, 0));
      }
    }
    frame_of_[construct] = static_cast<uint32_t>(frames_.size());
    frames_.push_back({construct, mask_});
    if (loses_lanes_[construct]) frames_.back().arrived = add_mask_variable(widener_.vector_constant(Type::Bool, 0));

    if (in_[construct].op == Op::Loop) {
      co_await copy_loop(construct);
    } else if (in_[construct].op == Op::If && !shapes_.is_uniform(in_.operand(construct, 0))) {
      co_await copy_varying_if(construct);
    } else {
      co_await copy_uniform(construct);
    }

    const Frame frame = frames_.back();
    frames_.pop_back();
    mask_ = frame.arrived == kNoId ? frame.entry_mask : out_.get(frame.arrived);
    if (is_divergent && frame.arrived != kNoId) {
      out_.begin(Op::If, {out_.emit(Op::Not, Type::Bool, {out_.emit(Op::Any, Type::Bool, {mask_})})});
      out_.break_to(landing_label(kNoId, structure_.end(construct)));
      out_.end();
    }
  }

  Recursive<> copy_arm(Id first, Id last, Id mask) {
    mask_ = mask;
    const bool goes_on = co_await copy_region(first, last);
    if (goes_on) arrive(frames_.back());
  }

  Recursive<> copy_uniform(Id construct) {
    const Id mask = mask_;
    const Id middle = structure_.middle(construct);
    const bool is_if = in_[construct].op == Op::If;
    frames_.back().label =
        is_if ? out_.begin(Op::If, {widener_.scalar(in_.operand(construct, 0))}) : out_.begin(Op::Block);
    co_await copy_arm(construct + 1, middle, mask);
    if (is_if) {
      out_.begin_else();
      co_await copy_arm(middle + 1, structure_.end(construct), mask);
    }
    out_.end();
  }

  Recursive<> copy_loop(Id loop) {
    const bool mask_shrinks = shapes_.is_divergent(loop) || loses_lanes_[loop];
    const uint32_t running = mask_shrinks ? add_mask_variable(mask_vector(mask_)) : kNoId;
    frames_.back().label = out_.begin(Op::Loop);
    if (mask_shrinks) mask_ = out_.get(running);
    const bool repeats = co_await copy_region(loop + 1, structure_.end(loop));
    if (repeats && mask_shrinks) out_.set(running, mask_vector(mask_));
    out_.end();
  }

  Id negate(Id condition) {
    const Function& out = out_.function();
    if (out[condition].op == Op::Not) return out.operand(condition, 0);
    return out_.emit({.op = Op::Not, .type = Type::Bool, .varying = out[condition].varying}, {condition});
  }

  // A condition as `uniform op varying`. Either may be kNoId.
  struct Terms {
    Id uniform = kNoId;
    Id varying = kNoId;
  };

  void gather_terms(Id condition, Op op, uint32_t depth, Terms& terms) {
    const bool varies = !shapes_.is_uniform(condition);
    if (varies && depth != 0 && in_[condition].op == op) {
      for (const Id operand : in_.operands(condition)) gather_terms(operand, op, depth - 1, terms);
      return;
    }
    const Id term = varies ? widener_.vector(condition) : widener_.scalar(condition);
    Id& all = varies ? terms.varying : terms.uniform;
    all = all == kNoId ? term : out_.emit({.op = op, .type = Type::Bool, .varying = varies}, {all, term});
  }

  // For the test of a loop such as `while (i < n && error > limit)`: leaves by a plain branch if the uniform part of
  // the condition says so, which costs less than making a mask of it. Gives the rest of the condition.
  Recursive<Id> copy_uniform_exit(Id construct) {
    constexpr uint32_t kMaxDepth = 3;
    const Id condition = in_.operand(construct, 0);
    const Id jump = structure_.middle(construct) - 1;
    const bool only_leaves =
        in_[jump].op == Op::Break && in_[jump].imm != construct && is_cheap_to_speculate(in_, construct + 1, jump);
    const bool is_negated = in_[condition].op == Op::Not;
    Terms terms;
    if (only_leaves) {
      gather_terms(is_negated ? in_.operand(condition, 0) : condition, is_negated ? Op::And : Op::Or, kMaxDepth, terms);
    }
    if (terms.uniform == kNoId || terms.varying == kNoId) co_return widener_.vector(condition);

    const auto target = static_cast<Id>(in_[jump].imm);
    out_.begin(Op::If, {is_negated ? negate(terms.uniform) : terms.uniform});
    co_await copy_region(construct + 1, jump);
    arrive(frames_[frame_of_[target]]);
    out_.break_to(landing_label(target, construct - 1));
    out_.end();
    co_return is_negated ? negate(terms.varying) : terms.varying;
  }

  Recursive<> copy_varying_if(Id construct) {
    const Id condition = co_await copy_uniform_exit(construct);
    const Id if_true = widener_.restrict(mask_, condition);
    const Id if_false = widener_.restrict(mask_, negate(condition));
    const Id middle = structure_.middle(construct);
    co_await copy_masked_arm(construct + 1, middle, if_true, mask_);
    co_await copy_masked_arm(middle + 1, structure_.end(construct), if_false, if_false);
  }

  // `writable` has the lanes of `mask`, and others that have not reached any join yet. They set its variables again
  // when they do, so a Set may overwrite theirs, and then need not wait for the condition.
  Recursive<> copy_masked_arm(Id first, Id last, Id mask, Id writable) {
    const bool breaks = first < last && in_[last - 1].op == Op::Break;
    const Id straight_end = breaks ? last - 1 : last;
    if (!is_cheap_to_speculate(in_, first, straight_end)) {
      frames_.back().label = out_.begin(Op::If, {out_.emit(Op::Any, Type::Bool, {mask})});
      co_await copy_arm(first, last, mask);
      out_.end();
      co_return;
    }
    // Harmless under an empty mask, and cheaper than a branch that is hard to predict.
    mask_ = mask;
    for (Id id = first; id < straight_end; ++id) {
      const bool is_set = in_[id].op == Op::Set;
      widener_.widen(id, is_set ? writable : mask, is_set && needs_blend(id));
    }
    arrive(breaks ? frames_[frame_of_[in_[last - 1].imm]] : frames_.back());
  }

  const Function& in_;
  const Structure structure_;
  const ShapeAnalysis shapes_;
  Emitter out_;
  Widener widener_;
  std::vector<Frame> frames_;
  std::vector<uint32_t> frame_of_;
  std::vector<bool> loses_lanes_;
  std::vector<bool> was_set_;
  std::unordered_map<Id, std::vector<uint32_t>> blended_variables_;
  Id mask_ = kAllLanes;
};

}  // namespace

Function vectorize(const Function& function, const Signature& signature, const Linkage& linkage) {
  return Vectorizer(function, signature, linkage).run();
}

}  // namespace scoria::ir
