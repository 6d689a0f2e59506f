#include "core/tally.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <limits>
#include <map>
#include <stdexcept>
#include <utility>
#include <variant>

#include "core/kernels/dispatch.hpp"
#include "core/render.hpp"

namespace stencillab {
namespace {

constexpr std::size_t kTalliesPerInterruptCheck = 32;

// Steps without colour, so that only a draw which discards is shaded.
class ColorlessSteps {
 public:
  ColorlessSteps(std::span<const Step* const> steps, int samples) {
    const unsigned all_samples = (1U << samples) - 1;
    for (std::size_t origin = 0; origin < steps.size(); ++origin) {
      if (const Draw* draw = std::get_if<Draw>(steps[origin])) {
        add(*draw, origin, false);
        if ((~draw->state().sample_mask & all_samples) != 0) add(*draw, origin, true);
      } else {
        Clear clear = std::get<Clear>(*steps[origin]);
        clear.color.reset();
        steps_.emplace_back(clear);
        origins_.push_back(origin);
      }
    }
  }

  [[nodiscard]] std::vector<const Step*> pointers() const {
    std::vector<const Step*> all(steps_.size());
    std::ranges::transform(steps_, all.begin(), [](const Step& step) { return &step; });
    return all;
  }

  // The position of the step that one of these was made from.
  [[nodiscard]] std::size_t origin(const Step* step) const {
    return origins_[step - steps_.data()];
  }

 private:
  // Set-up drops the samples that a mask leaves out. A second draw of just those discards them.
  void add(Draw draw, std::size_t origin, bool of_masked_samples) {
    const std::pair key(draw.pipeline, of_masked_samples);
    if (!pipelines_.contains(key)) {
      State state = draw.state();
      state.color_mask = 0;
      if (of_masked_samples) {
        state.sample_mask = static_cast<std::uint8_t>(~state.sample_mask);
        state.discard_below = std::numeric_limits<float>::infinity();
      }
      pipelines_.try_emplace(key, std::move(state));
    }
    draw.pipeline = &pipelines_.at(key);
    steps_.emplace_back(draw);
    origins_.push_back(origin);
  }

  std::map<std::pair<const Pipeline*, bool>, Pipeline> pipelines_;
  std::vector<Step> steps_;
  std::vector<std::size_t> origins_;
};

class Counter final : public ItemHandler {
 public:
  Counter(const ColorlessSteps& steps, std::size_t count, std::span<std::uint8_t> furthest)
      : steps_(steps), totals_(count), furthest_(furthest.empty() ? nullptr : furthest.data()) {}

  void handle(const Kernels& kernels, const Band& band, const Bin& bin,
              std::span<const std::uint32_t> chosen, Interrupt& interrupt) override {
    Tally tally{.counts = {}, .furthest = furthest_};
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      if ((i + 1) % kTalliesPerInterruptCheck == 0 && interrupt.requested()) return;
      const Item& item = bin.items[chosen[i]];
      if (item.kind == Item::Kind::clear || kernels.tally(band, bin, item, tally)) {
        kernels.draw(band, bin, chosen.subspan(i, 1), interrupt);
      }
      if (i + 1 == chosen.size() || bin.items[chosen[i + 1]].step != item.step) {
        add(steps_.origin(item.step), std::exchange(tally.counts, {}));
      }
    }
  }

  [[nodiscard]] std::vector<StageCounts> totals() const {
    std::vector<StageCounts> all(totals_.size());
    for (std::size_t step = 0; step < all.size(); ++step) {
      std::ranges::copy(totals_[step], all[step].by_stage.begin());
    }
    return all;
  }

 private:
  void add(std::size_t step, const StageCounts& counts) {
    for (std::size_t stage = 0; stage < StageCounts::kStages; ++stage) {
      if (counts.by_stage[stage] != 0) totals_[step][stage] += counts.by_stage[stage];
    }
  }

  const ColorlessSteps& steps_;
  std::vector<std::array<std::atomic<std::uint64_t>, StageCounts::kStages>> totals_;
  std::uint8_t* furthest_;
};

}  // namespace

std::vector<StageCounts> tally(Framebuffer& target, std::span<const Step* const> steps,
                               std::span<std::uint8_t> furthest, Interrupt& interrupt) {
  const Planes& planes = target.planes();
  if (!furthest.empty() &&
      std::cmp_not_equal(furthest.size(), planes.box().area() * planes.samples)) {
    throw std::invalid_argument("a plane of stages needs a byte for each sample");
  }
  const ColorlessSteps colorless(steps, planes.samples);
  Counter counter(colorless, steps.size(), furthest);
  render(target, colorless.pointers(), interrupt, &counter);
  return counter.totals();
}

}  // namespace stencillab
