#include "compiler/spirv/read/flow_graph.h"

#include "base/assert.h"

#include <algorithm>

namespace scoria::spirv {
namespace {

// The blocks of one function, numbered from 0.
class FlowGraph {
 public:
  FlowGraph(const Binary& binary, BlockIndex first_block, std::span<Block> blocks)
      : binary_(binary), first_block_(first_block), blocks_(blocks), nodes_(blocks.size()) {}

  void analyse() {
    for (uint32_t node = 0; node < nodes_.size(); ++node) read_edges(node);
    count_predecessors();
    order_nodes();
    find_dominators(Merges::AsAnyBlock);
    number_dominator_tree();
    if (!has_joins()) return;
    find_dominators(Merges::UnderTheirHeaders);
    for (const uint32_t node : order_) {
      if (is_join(node) && nodes_[node].dominator != kNoBlock) {
        blocks_[nodes_[node].dominator].joins.push_back(first_block_ + node);
      }
    }
  }

 private:
  // A merge block or continue target is emitted after its whole construct, whichever block dominates it. So for placing
  // joins, its header counts as its dominator.
  enum class Merges { AsAnyBlock, UnderTheirHeaders };

  struct Node {
    std::vector<uint32_t> branches;
    uint32_t header = kNoBlock;  // of which this is the merge block or continue target
    uint32_t back_edges = 0;
    uint32_t position = 0;  // in order_
    uint32_t dominator = kNoBlock;
    uint32_t depth = 0;     // in the dominator tree
    uint32_t ancestor = 0;  // a dominator further up, to skip to
  };

  uint32_t node_of(BlockIndex block) const {
    require(block - first_block_ < nodes_.size(), "a branch leaves its function");
    return block - first_block_;
  }

  void read_edges(uint32_t node) {
    Block& block = blocks_[node];
    std::vector<uint32_t>& branches = nodes_[node].branches;
    const auto add = [&](Id label) { branches.push_back(node_of(binary_.block_index(label))); };
    const Instruction terminator = binary_.at(block.terminator);
    if (terminator.opcode() == spv::OpBranch) {
      add(terminator[OpBranch::kTarget]);
    } else if (terminator.opcode() == spv::OpBranchConditional) {
      add(terminator[OpBranchConditional::kTrueLabel]);
      add(terminator[OpBranchConditional::kFalseLabel]);
    } else if (terminator.opcode() == spv::OpSwitch) {
      add(terminator[OpSwitch::kDefault]);
      for (const SwitchCase& entry : switch_cases(binary_, terminator)) branches.push_back(node_of(entry.target));
    }
    std::ranges::sort(branches);
    branches.erase(std::ranges::unique(branches).begin(), branches.end());

    if (block.merge_instruction == 0) return;
    const Instruction merge = binary_.at(block.merge_instruction);
    block.merge = binary_.block_index(merge[OpLoopMerge::kMergeBlock]);
    set_header(node_of(block.merge), node);
    if (merge.opcode() != spv::OpLoopMerge) return;
    block.continue_target = binary_.block_index(merge[OpLoopMerge::kContinueTarget]);
    set_header(node_of(block.continue_target), node);
  }

  // Dominators come first in a function, so the outermost construct wins a block that two of them name.
  void set_header(uint32_t node, uint32_t header) {
    if (node != header && nodes_[node].header == kNoBlock) nodes_[node].header = header;
  }

  void count_predecessors() {
    for (std::vector<uint32_t> pending{0}; !pending.empty();) {
      const uint32_t node = pending.back();
      pending.pop_back();
      for (const uint32_t target : nodes_[node].branches) {
        require(target != 0, "a branch goes to the first block of its function");
        if (blocks_[target].is_loop_header() && target <= node) ++nodes_[target].back_edges;
        if (blocks_[target].predecessors++ == 0) pending.push_back(target);
      }
    }
  }

  bool is_join(uint32_t node) const {
    return nodes_[node].header == kNoBlock && blocks_[node].predecessors > nodes_[node].back_edges + 1;
  }

  bool has_joins() const {
    for (uint32_t node = 0; node < nodes_.size(); ++node) {
      if (is_join(node)) return true;
    }
    return false;
  }

  // Reverse post-order, without recursion.
  void order_nodes() {
    struct Visit {
      uint32_t node;
      uint32_t next_branch;
    };
    std::vector<bool> seen(nodes_.size());
    for (std::vector<Visit> path{{0, 0}}; !path.empty();) {
      Visit& visit = path.back();
      const std::vector<uint32_t>& branches = nodes_[visit.node].branches;
      if (visit.next_branch == branches.size()) {
        order_.push_back(visit.node);
        path.pop_back();
      } else if (const uint32_t target = branches[visit.next_branch++]; !seen[target]) {
        seen[target] = true;
        path.push_back({target, 0});
      }
    }
    std::ranges::reverse(order_);
    for (uint32_t position = 0; position < order_.size(); ++position) nodes_[order_[position]].position = position;
  }

  // One pass suffices, as structured control flow is reducible.
  void find_dominators(Merges merges) {
    for (Node& node : nodes_) node.dominator = kNoBlock;
    for (const uint32_t node : order_) {
      if (node != 0) link_ancestor(nodes_[node]);
      for (const uint32_t target : nodes_[node].branches) {
        Node& next = nodes_[target];
        if (next.position <= nodes_[node].position) continue;
        if (merges == Merges::UnderTheirHeaders && next.header != kNoBlock &&
            has_dominator_before(next.header, next.position)) {
          next.dominator = next.header;
        } else {
          next.dominator = next.dominator == kNoBlock ? node : common_dominator(next.dominator, node);
        }
      }
    }
  }

  // Skew-binary jump pointers: any ancestor can be reached in a logarithmic number of steps. A long run of conditional
  // breaks makes the tree as deep as the function is long.
  void link_ancestor(Node& node) {
    SCORIA_ASSERT(node.dominator != kNoBlock);
    const Node& parent = nodes_[node.dominator];
    const Node& above = nodes_[parent.ancestor];
    const bool jumps_are_equal = parent.depth - above.depth == above.depth - nodes_[above.ancestor].depth;
    node.depth = parent.depth + 1;
    node.ancestor = jumps_are_equal ? above.ancestor : node.dominator;
  }

  void number_dominator_tree() {
    for (size_t position = order_.size(); position-- > 0;) {
      const uint32_t node = order_[position];
      ++blocks_[node].tree_size;
      if (node != 0) blocks_[nodes_[node].dominator].tree_size += blocks_[node].tree_size;
    }
    std::vector<uint32_t> next_child(nodes_.size());
    for (const uint32_t node : order_) {
      Block& block = blocks_[node];
      block.tree_position = node == 0 ? first_block_ : next_child[nodes_[node].dominator];
      if (node != 0) next_child[nodes_[node].dominator] += block.tree_size;
      next_child[node] = block.tree_position + 1;
    }
  }

  bool has_dominator_before(uint32_t node, uint32_t position) const {
    return (node == 0 || nodes_[node].dominator != kNoBlock) && nodes_[node].position < position;
  }

  uint32_t common_dominator(uint32_t a, uint32_t b) const {
    while (a != b) {
      if (nodes_[a].position < nodes_[b].position) std::swap(a, b);
      const uint32_t ancestor = nodes_[a].ancestor;
      a = nodes_[ancestor].position >= nodes_[b].position ? ancestor : nodes_[a].dominator;
    }
    return a;
  }

  const Binary& binary_;
  BlockIndex first_block_;
  std::span<Block> blocks_;
  std::vector<Node> nodes_;
  std::vector<uint32_t> order_;
};

}  // namespace

std::vector<SwitchCase> switch_cases(const Binary& binary, Instruction instruction) {
  const Instruction type = binary.type_of(instruction[OpSwitch::kSelector]);
  require(type.opcode() == spv::OpTypeInt, "the selector of a switch is not an integer");
  const uint32_t literal_words = type[OpTypeInt::kWidth] == 64 ? 2 : 1;
  std::vector<SwitchCase> cases;
  for (Word word = OpSwitch::kLiteralsAndLabels; instruction.has(word); word = word + (literal_words + 1)) {
    const uint64_t high = literal_words == 2 ? instruction[word + 1] : 0;
    cases.push_back({high << 32 | instruction[word], binary.block_index(instruction[word + literal_words])});
  }
  return cases;
}

void analyse_flow(const Binary& binary, BlockIndex first_block, std::span<Block> blocks) {
  if (!blocks.empty()) FlowGraph(binary, first_block, blocks).analyse();
}

}  // namespace scoria::spirv
