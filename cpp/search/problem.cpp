#include "search/problem.hpp"

#include <algorithm>
#include <stdexcept>
#include <tuple>
#include <unordered_set>
#include <utility>

namespace stencillab::search {

Problem::Problem(const Recording& recording, std::span<const PassSpace> spaces, bool any_order,
                 Interrupt& interrupt)
    : classes_(recording.classes(interrupt)) {
  if (spaces.empty() || spaces.size() != recording.steps().size()) {
    throw std::invalid_argument("each step needs a space");
  }
  GraphSource source{.histories = classes_.histories,
                     .steps = recording.steps(),
                     .spaces = spaces,
                     .any_order = any_order,
                     .omitted_step = {}};
  graph_ = build_order_graph(source, interrupt);
  for (std::size_t step = 0; step < spaces.size(); ++step) {
    const PassSpace& space = spaces[step];
    Pass pass{.space = space, .numbers = {}, .roots_without = {}};
    for (const Faces& faces : space.numbers) {
      pass.numbers.push_back({.faces = faces,
                              .cost = cost_of_numbers(faces),
                              .tables = {table_for(faces[0]), table_for(faces[1])}});
    }
    std::ranges::sort(pass.numbers, {}, [](const Numbers& each) {
      const Stencil& face = each.faces[0];
      return std::tuple(each.cost, face.ref, face.read_mask, face.write_mask);
    });
    if (step + 1 < spaces.size() && space.may_always_keep() && !space.never_writes() &&
        !recording.steps()[step].state.depth_write) {
      source.omitted_step = step;
      pass.roots_without = build_order_graph(source, interrupt).roots;
    }
    passes_.push_back(std::move(pass));
  }
}

RuleTable Problem::table_for(const Stencil& numbers) {
  const auto shared = [&](auto& tables, int mask, auto make) {
    const auto [place, is_new] = tables.try_emplace({numbers.ref & mask, mask});
    if (is_new) place->second = make(numbers);
    return &place->second;
  };
  return {.test = shared(test_tables_, numbers.read_mask, make_test_table),
          .ops = shared(op_tables_, numbers.write_mask, make_op_table)};
}

int Problem::least_cost(std::size_t step, std::span<const Goal> goals) const {
  const Pass& pass = passes_[step];
  const bool must_act =
      step + 1 == passes_.size() ? last_pass_must_test(goals) : must_write(pass, goals);
  return pass.space.choices.cost() + pass.numbers.at(0).cost + (must_act ? 1 : 0);
}

// Whether two pixels that must end differently differ in nothing but this pass.
bool Problem::must_write(const Pass& pass, std::span<const Goal> goals) const {
  if (pass.roots_without.empty()) return false;
  std::unordered_set<Demand> demands;
  return std::ranges::any_of(goals, [&](Goal goal) {
    const Demand demand = make_demand(pass.roots_without[goal / 2],
                                      classes_.histories[goal / 2].stencil, goal % 2 != 0);
    demands.insert(demand);
    return demands.contains(demand ^ 1U);
  });
}

// Whether some pixel that must be hidden would show under "always", whatever came before.
bool Problem::last_pass_must_test(std::span<const Goal> goals) const {
  if (!passes_.back().space.may_always_pass()) return false;
  std::vector<bool> may_hide{true, false};
  for (const OrderGraph::Node& node : std::span(graph_.nodes).subspan(may_hide.size())) {
    const bool may_fail = node.step + 1 < passes_.size();
    may_hide.push_back(std::ranges::all_of(node.edges, [&](const OrderGraph::Edge& edge) {
      return may_hide[edge.if_passed] || (may_fail && may_hide[edge.if_failed]);
    }));
  }
  return std::ranges::any_of(
      goals, [&](Goal goal) { return goal % 2 == 0 && !may_hide[graph_.roots[goal / 2]]; });
}

std::optional<Goal> Problem::first_missed(std::span<const Faces> states,
                                          std::span<const Goal> goals) const {
  std::unordered_set<Demand> seen;
  std::vector<Demand> open;
  for (const Goal goal : goals) {
    const bool shows = goal % 2 != 0;
    open.push_back(
        make_demand(graph_.roots[goal / 2], classes_.histories[goal / 2].stencil, shows));
    while (!open.empty()) {
      const Demand demand = open.back();
      open.pop_back();
      if (is_at_wrong_end(demand)) return goal;
      if (!seen.insert(demand).second) continue;
      const OrderGraph::Node& node = graph_.nodes[node_of(demand)];
      for (const OrderGraph::Edge& edge : node.edges) {
        Stencil face = states[node.step][edge.face];
        face.ref = edge.clear_value.value_or(face.ref);
        const std::uint8_t stored = stored_of(demand);
        open.push_back(make_demand(face.test(stored) ? edge.if_passed : edge.if_failed,
                                   face.apply(stored, edge.depth_pass), shows));
      }
    }
  }
  return std::nullopt;
}

}  // namespace stencillab::search
