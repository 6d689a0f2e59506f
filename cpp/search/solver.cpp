// All that the first passes leave to the later ones is a set of demands. So the search goes pass by
// pass, and of the many ways to reach each set it follows only the simplest.
#include "search/solver.hpp"

#include <algorithm>
#include <compare>
#include <cstdint>
#include <exception>
#include <utility>

#include "search/interner.hpp"
#include "search/pass_walk.hpp"

namespace stencillab::search {
namespace {

// A layer this full is searched to the end and emptied, which bounds the memory.
constexpr std::size_t kFullLayerSets = 500'000;
constexpr std::size_t kFullLayerWords = 8'000'000;
constexpr std::size_t kWorkBetweenQuestions = 100'000;

struct Score {
  int cost = 0;
  int oddness = 0;
  friend auto operator<=>(const Score&, const Score&) = default;
};

// The simplest way found to a set of demands.
struct Route {
  Score score;
  std::uint32_t parent = 0;  // in the layer before
  Faces faces;               // of the pass before
};

// The sets of demands that a pass may be left with.
struct Layer {
  Interner<Demand> sets;
  std::vector<Route> routes;
};

struct Found {
  Score score;
  std::vector<Demand> last_demands;  // solutions that agree in these count as one
  std::vector<Faces> states;
};

struct Stopped : std::exception {};

class Search {
 public:
  Search(const Problem& problem, const Query& query, Interrupt& interrupt)
      : problem_(problem),
        query_(query),
        interrupt_(interrupt),
        walk_(problem.graph(), *this),
        layers_(problem.passes().size()),
        reserved_(layers_.size()),
        most_cost_(query.most_cost) {
    for (std::size_t step = layers_.size() - 1; step > 0; --step) {
      reserved_[step - 1] = reserved_[step] + problem.least_cost(step, query.goals);
    }
  }

  Answer run() && {
    for (const Goal goal : query_.goals) {
      demands_.push_back(make_demand(problem_.graph().roots[goal / 2],
                                     problem_.classes().histories[goal / 2].stencil,
                                     goal % 2 != 0));
    }
    try {
      if (!goals_collide()) {
        offer(layers_[0], {});
        search_from(0);
      }
    } catch (const Stopped&) {
      answer_.finished = query_.most_solutions == 0 && !found_.empty();
    }
    for (Found& found : found_) answer_.solutions.push_back(std::move(found.states));
    return std::move(answer_);
  }

  // The three functions that the walk calls.
  bool affords(int cost) {
    const int total = spent_ + cost + reserved_[step_];
    if (total <= most_cost_) return true;
    answer_.next_cost = std::min(total, answer_.next_cost.value_or(total));
    return false;
  }

  void count_work(std::size_t amount) {
    answer_.work += amount;
    if (answer_.work < next_question_) return;
    next_question_ = answer_.work + kWorkBetweenQuestions;
    if (interrupt_.requested()) throw Interrupted();
    if (!query_.goes_on()) throw Stopped();
  }

  void reached(const Choices& choices, std::span<const Demand> met) {
    const Faces faces = choices.simplest(numbers_->faces);
    const Route route{
        .score = {.cost = spent_ + choices.cost(),
                  .oddness = layers_[step_].routes[set_].score.oddness + oddness(faces)},
        .parent = set_,
        .faces = faces};
    count_work(met.size());
    if (step_ + 1 == layers_.size()) {
      keep_solution(route);
      return;
    }
    demands_.clear();
    for (const Demand demand : met) {
      if (step_of(demand) != step_) demands_.push_back(demand);
    }
    offer(layers_[step_ + 1], route);
  }

 private:
  [[nodiscard]] std::uint32_t step_of(Demand demand) const {
    return problem_.graph().nodes[node_of(demand)].step;
  }

  // Whether the goals fail whatever the states are: one is at the wrong end, or two are opposites.
  bool goals_collide() {
    std::ranges::sort(demands_);
    const auto opposed = [](Demand a, Demand b) { return (a ^ b) == 1; };
    return std::ranges::any_of(demands_, is_at_wrong_end) ||
           std::ranges::adjacent_find(demands_, opposed) != demands_.end();
  }

  void offer(Layer& layer, const Route& route) {
    std::ranges::sort(demands_);
    const auto [set, is_new] = layer.sets.add(demands_);
    if (is_new) {
      layer.routes.push_back(route);
    } else if (route.score < layer.routes[set].score) {
      layer.routes[set] = route;
    }
  }

  void search_from(std::uint32_t step) {
    for (; step < layers_.size(); ++step) {
      for (std::uint32_t set = 0; set < layers_[step].routes.size(); ++set) expand(step, set);
    }
  }

  void expand(std::uint32_t step, std::uint32_t set) {
    const Problem::Pass& pass = problem_.passes()[step];
    const std::span demands = layers_[step].sets[set];
    const bool is_idle =
        std::ranges::none_of(demands, [&](Demand demand) { return step_of(demand) == step; });
    for (const Problem::Numbers& numbers : pass.numbers) {
      step_ = step;
      set_ = set;
      numbers_ = &numbers;
      spent_ = layers_[step].routes[set].score.cost + numbers.cost;
      if (!affords(pass.space.choices.cost())) return;
      walk_.run({.step = step,
                 .tied = pass.space.tied,
                 .tables = numbers.tables,
                 .clear_mask = numbers.faces[0].write_mask},
                pass.space.choices, demands);
      if (step + 1 < layers_.size() && is_full(layers_[step + 1])) {
        search_from(step + 1);
        std::fill(layers_.begin() + step + 1, layers_.end(), Layer{});
      }
      if (is_idle) return;
    }
  }

  static bool is_full(const Layer& layer) {
    return layer.sets.size() > kFullLayerSets || layer.sets.word_count() > kFullLayerWords;
  }

  void keep_solution(const Route& last) {
    const std::span demands = layers_.back().sets[last.parent];
    const auto twin = std::ranges::find_if(found_, [&](const Found& other) {
      return std::ranges::equal(other.last_demands, demands);
    });
    if (twin != found_.end()) {
      if (twin->score <= last.score) return;
      found_.erase(twin);
    }
    Found found{.score = last.score,
                .last_demands = {demands.begin(), demands.end()},
                .states = std::vector<Faces>(layers_.size())};
    const Route* route = &last;
    for (std::size_t step = layers_.size(); step-- > 0;) {
      found.states[step] = route->faces;
      route = &layers_[step].routes[route->parent];
    }
    found_.insert(std::ranges::upper_bound(found_, last.score, {}, &Found::score),
                  std::move(found));
    if (query_.most_solutions == 0) throw Stopped();

    if (query_.ties_only) most_cost_ = found_.front().score.cost;
    while (found_.size() > query_.most_solutions || found_.back().score.cost > most_cost_) {
      found_.pop_back();
    }
    if (found_.size() == query_.most_solutions) most_cost_ = found_.back().score.cost;
  }

  const Problem& problem_;
  const Query& query_;
  Interrupt& interrupt_;
  PassWalk<Search> walk_;
  std::vector<Layer> layers_;  // before each step
  std::vector<int> reserved_;  // the least that the steps after each will cost
  int most_cost_;
  std::vector<Found> found_;  // simplest first
  std::vector<Demand> demands_;
  Answer answer_;
  std::size_t next_question_ = kWorkBetweenQuestions;

  // What is being walked.
  std::uint32_t step_ = 0, set_ = 0;
  const Problem::Numbers* numbers_ = nullptr;
  int spent_ = 0;
};

}  // namespace

Answer solve(const Problem& problem, const Query& query, Interrupt& interrupt) {
  return Search(problem, query, interrupt).run();
}

}  // namespace stencillab::search
