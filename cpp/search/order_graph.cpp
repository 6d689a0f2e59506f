#include "search/order_graph.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

#include "search/interner.hpp"

namespace stencillab::search {
namespace {

constexpr std::size_t kMaxEvents = 1000;  // which bounds the recursion
constexpr std::size_t kMaxNodes = 250'000;
constexpr std::size_t kMaxRememberedWords = 16'000'000;

enum class Verdict : std::uint8_t { open, passes, fails };

// A fragment yet to come. Once its depth test is settled, its depth is forgotten.
struct Pending {
  std::uint32_t step : 24;
  std::uint32_t clear_value : 8;
  std::uint16_t depth;  // a rank
  std::uint8_t face;
  Verdict verdict;
};

using Word = std::uint64_t;  // the bits of a Pending
using Future = std::vector<Word>;

Pending unpack(Word word) { return std::bit_cast<Pending>(word); }

// Under these, a fragment that fails now fails after any other has written its depth.
bool only_tightens(Compare compare) {
  return compare != Compare::always && compare != Compare::not_equal;
}

class Builder {
 public:
  Builder(const GraphSource& source, Interrupt& interrupt)
      : source_(source), interrupt_(interrupt) {
    for (const Word end : {OrderGraph::kHidden, OrderGraph::kShown}) {
      shapes_.add({&end, 1});
      graph_.nodes.push_back(
          {.step = static_cast<std::uint32_t>(source.steps.size()), .edges = {}});
    }
  }

  OrderGraph build() && {
    for (const History& history : source_.histories) graph_.roots.push_back(root_of(history));
    return std::move(graph_);
  }

 private:
  std::uint32_t root_of(const History& history) {
    if (history.events.size() > kMaxEvents) {
      throw std::length_error("a pixel has over 1,000 fragments; solve on a simpler scene");
    }
    const auto rank = [&](float depth) {
      const auto nearer = std::ranges::count_if(history.events, [&](const Event& event) {
        return state_of(event.step).uses_depth() && event.depth < depth;
      });
      return static_cast<std::uint16_t>(nearer + (history.depth < depth ? 1 : 0));
    };
    Future future;
    for (const Event& event : history.events) {
      if (event.step == source_.omitted_step) continue;
      future.push_back(std::bit_cast<Word>(
          Pending{.step = event.step,
                  .clear_value = event.clear_value,
                  .depth = state_of(event.step).uses_depth() ? rank(event.depth) : std::uint16_t{0},
                  .face = static_cast<std::uint8_t>(event.is_front ? 0 : 1),
                  .verdict = Verdict::open}));
    }
    return node_for(std::move(future), rank(history.depth));
  }

  [[nodiscard]] const State& state_of(std::size_t step) const { return source_.steps[step].state; }

  [[nodiscard]] bool is_inert(std::size_t step) const {
    return source_.spaces[step].never_fails() && source_.spaces[step].never_writes();
  }

  [[nodiscard]] bool order_matters(std::size_t step) const {
    const State& state = state_of(step);
    return source_.any_order &&
           !(is_inert(step) && (!state.depth_write || only_tightens(state.depth_compare)));
  }

  // Settles the depth tests that no fragment to come can change, so that more futures look alike.
  void settle(Future& future, std::uint16_t depth) const {
    std::optional<std::uint32_t> writer;  // the first step that may change the depth
    for (Word& word : future) {
      Pending pending = unpack(word);
      if (writer && pending.step != *writer) return;
      const State& state = state_of(pending.step);
      if (state.depth_write) writer = static_cast<std::uint32_t>(pending.step);
      const bool passes = holds(state.depth_compare, pending.depth, depth);
      const bool settled = !state.depth_write || (!passes && only_tightens(state.depth_compare));
      if (pending.verdict == Verdict::open && settled) {
        pending.verdict = passes ? Verdict::passes : Verdict::fails;
        pending.depth = 0;
        word = std::bit_cast<Word>(pending);
      }
    }
  }

  std::uint32_t node_for(Future future, std::uint16_t depth) {
    if (future.empty()) return OrderGraph::kHidden;
    settle(future, depth);
    const std::uint32_t step = unpack(future[0]).step;
    const auto candidates =
        order_matters(step)
            ? std::ranges::count_if(future, [&](Word word) { return unpack(word).step == step; })
            : 1;
    std::sort(future.begin(), future.begin() + candidates);

    future.push_back(depth);
    const auto [memory, is_new] = remembered_.add(future);
    future.pop_back();
    if (!is_new) return node_of_memory_[memory];
    node_of_memory_.push_back(0);
    check_limits();

    OrderGraph::Node node{.step = step, .edges = {}};
    for (std::ptrdiff_t i = 0; i < candidates; ++i) {
      if (i > 0 && future[i] == future[i - 1]) continue;
      Future rest = future;
      rest.erase(rest.begin() + i);
      node.edges.push_back(edge_for(unpack(future[i]), rest, depth));
    }
    const std::uint32_t number = intern(std::move(node));
    node_of_memory_[memory] = number;
    return number;
  }

  OrderGraph::Edge edge_for(const Pending& next, const Future& rest, std::uint16_t depth) {
    const State& state = state_of(next.step);
    OrderGraph::Edge edge{};
    edge.face = next.face;
    edge.depth_pass = next.verdict == Verdict::open ? holds(state.depth_compare, next.depth, depth)
                                                    : next.verdict == Verdict::passes;
    if (source_.steps[next.step].is_clear) {
      edge.clear_value = static_cast<std::uint8_t>(next.clear_value);
    }
    if (edge.depth_pass && next.step + 1U == source_.steps.size()) {
      edge.if_passed = OrderGraph::kShown;
    } else {
      edge.if_passed = node_for(rest, edge.depth_pass && state.depth_write ? next.depth : depth);
    }
    edge.if_failed =
        source_.spaces[next.step].never_fails() ? edge.if_passed : node_for(rest, depth);
    return edge;
  }

  std::uint32_t intern(OrderGraph::Node node) {
    const std::uint32_t target = node.edges[0].if_passed;
    const bool converges = std::ranges::all_of(node.edges, [&](const OrderGraph::Edge& edge) {
      return edge.if_passed == target && edge.if_failed == target;
    });
    if (converges && (target <= OrderGraph::kShown || source_.spaces[node.step].never_writes())) {
      return target;
    }
    const auto bits = [](const OrderGraph::Edge& edge) {
      return (Word{edge.if_failed} << 40) | (Word{edge.if_passed} << 16) |
             (Word{edge.clear_value.value_or(0)} << 8) | (Word{edge.face} << 1) |
             static_cast<Word>(edge.depth_pass);
    };
    std::ranges::sort(node.edges, {}, bits);
    node.edges.erase(std::ranges::unique(node.edges, {}, bits).begin(), node.edges.end());
    std::vector<Word> shape{node.step};
    for (const OrderGraph::Edge& edge : node.edges) shape.push_back(bits(edge));
    const auto [number, is_new] = shapes_.add(shape);
    if (is_new) graph_.nodes.push_back(std::move(node));
    return number;
  }

  void check_limits() {
    if (graph_.nodes.size() > kMaxNodes || remembered_.word_count() > kMaxRememberedWords) {
      throw std::length_error(
          "the fragments can arrive in too many orders to search; use fewer layers on a pixel, "
          "or any_order=False");
    }
    if (remembered_.size() % 256 == 0 && interrupt_.requested()) throw Interrupted();
  }

  const GraphSource& source_;
  Interrupt& interrupt_;
  OrderGraph graph_;
  Interner<Word> remembered_, shapes_;
  std::vector<std::uint32_t> node_of_memory_;
};

}  // namespace

OrderGraph build_order_graph(const GraphSource& source, Interrupt& interrupt) {
  return Builder(source, interrupt).build();
}

}  // namespace stencillab::search
