// Inlined code is faster, as constants fold and nothing passes through memory. So a function stays one only where its
// copies would cost much time to compile, and its body takes much longer to run than a call.

#include "compiler/spirv/translate/flow/inlining.h"

#include <algorithm>
#include <cstdint>
#include <ranges>

#include "compiler/spirv/read/operands.h"
#include "compiler/spirv/read/sparse_opcodes.h"
#include "compiler/spirv/translate/matrix/lifetimes.h"

namespace scoria::spirv {
namespace {

// Sizes are in SPIR-V instructions, with those that expand to much code counted several times.
constexpr uint64_t kCallSize = 10;
constexpr uint64_t kExtendedInstructionSize = 4;
constexpr uint64_t kImageAccessSize = 60;
// Inlining everything may add half the shader's size, and this much.
constexpr uint64_t kFreeGrowth = 4000;
// Past that, a function of this size stays one if its further copies would add this much.
constexpr uint64_t kLargeFunction = 200;
constexpr uint64_t kLargeGrowth = 600;
// Keeps sums and products of sizes and counts from overflowing.
constexpr uint64_t kHuge = 1U << 30;

struct Node {
  bool is_visited = false;
  // Itself, or in what it calls. Cooperative matrices count: they may need a barrier, and their memory is not shared
  // out by function.
  bool suspends = false;
  bool must_inline = false;
  std::vector<size_t> calls;  // one for each call in it
  uint64_t own_size = 0;
  uint64_t size = 0;    // with what is inlined into it
  uint64_t copies = 0;  // that inlining it would make
};

uint64_t size_of(uint32_t opcode) {
  opcode = without_residency(opcode);
  if (opcode >= spv::OpImageSampleImplicitLod && opcode <= spv::OpImageWrite) return kImageAccessSize;
  return opcode == spv::OpExtInst ? kExtendedInstructionSize : 1;
}

class CallGraph {
 public:
  CallGraph(const Values& module, Id entry_function)
      : module_(module), binary_(module.binary()), nodes_(binary_.functions().size()) {
    visit_from(index_of(entry_function));
    count_copies();
  }

  std::vector<bool> choose() {
    uint64_t shader_size = 0;
    const std::vector<bool> none(nodes_.size());
    for (const size_t index : callees_first_) {
      shader_size += nodes_[index].own_size;
      measure(nodes_[index], none);
    }
    const bool grows_much = nodes_[callees_first_.back()].size > shader_size + shader_size / 2 + kFreeGrowth;

    std::vector<bool> is_real(nodes_.size());
    for (const size_t index : callees_first_) {
      Node& node = nodes_[index];
      measure(node, is_real);
      const bool is_large = node.size >= kLargeFunction && (node.copies - 1) * node.size >= kLargeGrowth;
      const uint32_t control = binary_.at(binary_.functions()[index].site)[OpFunction::kControl];
      is_real[index] =
          !node.must_inline && ((grows_much && is_large) || (control & spv::FunctionControlDontInlineMask) != 0);
    }
    return is_real;
  }

 private:
  size_t index_of(Id function) const { return &binary_.function(function) - binary_.functions().data(); }

  void read_function(size_t index) {
    const Function& function = binary_.functions()[index];
    Node& node = nodes_[index];
    node.is_visited = true;
    if (module_.types().has_matrices() && function.block_count != 0) {
      const Site end = binary_.blocks()[function.first_block + function.block_count - 1].terminator;
      for (const Instruction instruction : binary_.between(function.site, end)) {
        node.suspends |= involves_matrices(module_.types(), instruction);
      }
    }
    for (const Block& block : binary_.blocks().subspan(function.first_block, function.block_count)) {
      ++node.own_size;
      for (const Instruction instruction : binary_.body(block)) {
        if (binary_.is_debug(instruction)) continue;
        const uint32_t opcode = instruction.opcode();
        node.own_size += size_of(opcode);
        node.suspends |= opcode == spv::OpControlBarrier || calls_shaders(opcode);
        if (opcode == spv::OpFunctionCall) node.calls.push_back(index_of(instruction[OpFunctionCall::kFunction]));
      }
    }
    // Only the translator knows where a logical pointer, an image or a sampler points.
    const Type& result = module_.result_type(binary_.at(function.site)).innermost();
    node.must_inline = result.is_handle() || (result.kind == TypeKind::Pointer && !result.is_physical_pointer());
  }

  // Recursion is passed over here, and refused when it is translated.
  void visit_from(size_t entry) {
    std::vector<std::pair<size_t, size_t>> path = {{entry, 0}};  // with the number of calls followed
    read_function(entry);
    while (!path.empty()) {
      const auto [index, followed] = path.back();
      Node& node = nodes_[index];
      if (followed == node.calls.size()) {
        for (const size_t callee : node.calls) node.suspends |= nodes_[callee].suspends;
        node.must_inline |= node.suspends || index == entry;
        callees_first_.push_back(index);
        path.pop_back();
        continue;
      }
      ++path.back().second;
      if (nodes_[node.calls[followed]].is_visited) continue;
      read_function(node.calls[followed]);
      path.emplace_back(node.calls[followed], 0);
    }
  }

  // A caller that may stay a function counts once: if what it inlines makes it large, it does stay one.
  void count_copies() {
    nodes_[callees_first_.back()].copies = 1;
    for (const size_t index : std::views::reverse(callees_first_)) {
      const uint64_t each = nodes_[index].must_inline ? nodes_[index].copies : 1;
      for (const size_t callee : nodes_[index].calls) {
        nodes_[callee].copies = std::min(nodes_[callee].copies + each, kHuge);
      }
    }
  }

  void measure(Node& node, const std::vector<bool>& is_real) {
    uint64_t size = node.own_size;
    for (const size_t callee : node.calls) size += is_real[callee] ? kCallSize : nodes_[callee].size;
    node.size = std::min(size, kHuge);
  }

  const Values& module_;
  const Binary& binary_;
  std::vector<Node> nodes_;
  std::vector<size_t> callees_first_;
};

}  // namespace

std::vector<bool> choose_real_functions(const Values& module, Id entry_function) {
  if (module.binary().functions().size() == 1) return {false};
  return CallGraph(module, entry_function).choose();
}

}  // namespace scoria::spirv
