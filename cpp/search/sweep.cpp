#include "search/sweep.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <stdexcept>
#include <unordered_set>
#include <utility>

#include "core/kernels/dispatch.hpp"
#include "search/interner.hpp"

namespace stencillab::search {
namespace {

constexpr std::size_t kMaxWords = std::size_t{1} << 27;  // of 8 bytes
// The results start with room for a few to each pixel, so that they are seldom moved.
constexpr std::size_t kFirstWordsPerPixel = 4, kMostFirstWords = std::size_t{1} << 22U;

Configuration configuration_of(const State& state) {
  return {.front = state.front,
          .back = state.back,
          .depth_compare = state.depth_compare,
          .depth_write = static_cast<std::uint8_t>(state.depth_write),
          .cull = state.cull};
}

class Sweeper {
 public:
  Sweeper(const Recording& recording, Interrupt& interrupt)
      : recording_(recording), interrupt_(interrupt), classes_(recording.classes(interrupt)) {
    for (const RecordedStep& step : recording.steps()) {
      settings_.push_back(configuration_of(step.state));
    }
    gather_members();
    find_openings();
    samples_.reserve(std::min(kFirstWordsPerPixel * classes_.of_pixel.size(), kMostFirstWords));
  }

  // Most configurations do in the swept step just what an earlier one did, and need no more work.
  void add(const Configuration& configuration) {
    settings_[0] = configuration;
    key_.assign(1, configuration.depth_write);
    for (const History& opening : openings_) {
      const std::uint8_t stencil = replay(opening);
      key_.push_back(stencil);
    }
    const auto [behaviour, is_new] = behaviours_.add(key_);
    if (is_new) group_of_behaviour_.push_back(find_group());
    tables_.group_of_configuration.push_back(group_of_behaviour_[behaviour]);
  }

  SweepTables finish() && {
    for (const std::uint64_t entry : std::move(groups_).words()) {
      tables_.stencils.push_back(static_cast<std::uint8_t>(entry));
      tables_.offsets.push_back(static_cast<std::uint32_t>(entry >> 8));
    }
    tables_.class_of_pixel = std::move(classes_.of_pixel);
    tables_.samples = std::move(samples_).words();
    return std::move(tables_);
  }

 private:
  struct Members {
    std::vector<std::uint32_t> pixels;
    std::vector<std::uint32_t> fragments;  // a row for each event, a column for each pixel
  };

  void gather_members() {
    members_.resize(classes_.histories.size());
    tables_.slot_of_pixel.reserve(classes_.of_pixel.size());
    for (std::uint32_t pixel = 0; pixel < classes_.of_pixel.size(); ++pixel) {
      std::vector<std::uint32_t>& pixels = members_[classes_.of_pixel[pixel]].pixels;
      tables_.slot_of_pixel.push_back(static_cast<std::uint32_t>(pixels.size()));
      pixels.push_back(pixel);
    }
    for (std::size_t number = 0; number < members_.size(); ++number) {
      auto& [pixels, fragments] = members_[number];
      const std::size_t events = classes_.histories[number].events.size();
      fragments.resize(events * pixels.size());
      for (std::size_t slot = 0; slot < pixels.size(); ++slot) {
        std::uint32_t fragment = recording_.last(pixels[slot]);
        for (std::size_t event = events; event-- > 0;) {
          fragments[(event * pixels.size()) + slot] = fragment;
          fragment = recording_.link(fragment).previous;
        }
      }
      count_work(fragments.size());
    }
  }

  void find_openings() {
    std::unordered_set<std::uint32_t> seen;
    for (const History& history : classes_.histories) {
      if (history.events.empty() || history.events[0].step != 0) continue;
      if (!seen.insert(history.opening).second) continue;
      const auto end =
          std::ranges::find_if(history.events, [](const Event& event) { return event.step != 0; });
      openings_.push_back({.stencil = history.stencil,
                           .depth = history.depth,
                           .opening = history.opening,
                           .events = {history.events.begin(), end}});
    }
  }

  // Returns the stencil value left, and appends to `key_` a bit for each event: whether it wrote
  // colour or depth.
  std::uint8_t replay(const History& history) {
    const std::size_t first_word = key_.size();
    for (std::size_t i = 0; i < history.events.size(); i += 64) key_.push_back(0);
    std::uint8_t stored = history.stencil;
    float depth = history.depth;
    for (std::size_t i = 0; i < history.events.size(); ++i) {
      const Event& event = history.events[i];
      const RecordedStep& step = recording_.steps()[event.step];
      const Configuration& setting = settings_[event.step];
      const Cull own_side = event.is_front ? Cull::front : Cull::back;
      if (setting.cull == own_side || setting.cull == Cull::both) continue;
      Stencil face = event.is_front ? setting.front : setting.back;
      if (step.is_clear) face.ref = event.clear_value;
      const bool depth_pass = holds(setting.depth_compare, event.depth, depth);
      const bool passed = face.outcome(stored, depth_pass) == Outcome::passed;
      stored = face.apply(stored, depth_pass);
      if (passed && setting.depth_write != 0) depth = event.depth;
      if (passed && (setting.depth_write != 0 || step.state.color_mask != 0)) {
        key_[first_word + (i / 64)] |= std::uint64_t{1} << (i % 64);
      }
    }
    count_work(history.events.size());
    return stored;
  }

  std::uint32_t find_group() {
    row_.clear();
    for (std::size_t number = 0; number < members_.size(); ++number) {
      key_.assign(1, (2 * number) + settings_[0].depth_write);
      const std::uint8_t stencil = replay(classes_.histories[number]);
      const auto [pattern, is_new] = patterns_.add(key_);
      if (is_new) offset_of_pattern_.push_back(paint(number, std::span(key_).subspan(1)));
      row_.push_back((offset_of_pattern_[pattern] << 8) | stencil);
    }
    if (samples_.word_count() + groups_.word_count() + behaviours_.word_count() > kMaxWords) {
      throw std::length_error(
          "the distinct results take over 1 GB; sweep fewer values or a smaller scene");
    }
    return groups_.add(row_).id;
  }

  // Works out a class's colours and depths when the `written` events reach them.
  std::size_t paint(std::size_t number, std::span<const std::uint64_t> written) {
    const auto& [pixels, fragments] = members_[number];
    canvas_.resize(pixels.size());
    std::ranges::transform(pixels, canvas_.begin(), [&](std::uint32_t pixel) {
      return std::bit_cast<std::uint64_t>(recording_.start(pixel));
    });
    const std::vector<Event>& events = classes_.histories[number].events;
    for (std::size_t i = 0; i < events.size(); ++i) {
      if (((written[i / 64] >> (i % 64)) & 1) == 0) continue;
      merge(events[i].step, std::span(fragments).subspan(i * pixels.size(), pixels.size()));
    }
    return samples_.start(samples_.add(canvas_).id);
  }

  void merge(std::size_t step_number, std::span<const std::uint32_t> fragments) {
    const RecordedStep& step = recording_.steps()[step_number];
    const Sample mask{.color = step.state.color_mask,
                      .depth = std::bit_cast<float>(settings_[step_number].depth_write * ~0U)};
    const auto bits = std::bit_cast<std::uint64_t>(mask);
    for (std::size_t slot = 0; slot < fragments.size(); ++slot) {
      Sample sample = recording_.link(fragments[slot]).sample;
      if (step.state.blend) {
        sample.color = active_kernels().blend(
            *step.state.blend, step.blend_sources[fragments[slot] - step.first_fragment],
            std::bit_cast<Sample>(canvas_[slot]).color);
      }
      canvas_[slot] = (canvas_[slot] & ~bits) | (std::bit_cast<std::uint64_t>(sample) & bits);
    }
    count_work(fragments.size());
  }

  void count_work(std::size_t amount) {
    work_ += amount + 1;
    constexpr std::size_t kWorkPerInterruptCheck = 100'000;
    if (work_ < kWorkPerInterruptCheck) return;
    work_ = 0;
    if (interrupt_.requested()) throw Interrupted();
  }

  const Recording& recording_;
  Interrupt& interrupt_;
  Classes classes_;
  std::vector<Configuration> settings_;  // of each step
  std::vector<Members> members_;         // of each class
  std::vector<History> openings_;        // the distinct histories of the swept step alone
  Interner<std::uint64_t> behaviours_, patterns_, samples_, groups_;
  std::vector<std::uint32_t> group_of_behaviour_;
  std::vector<std::uint64_t> offset_of_pattern_;
  std::vector<std::uint64_t> key_, row_, canvas_;
  std::size_t work_ = 0;
  SweepTables tables_;
};

}  // namespace

SweepTables sweep(const Recording& recording, std::span<const Configuration> configurations,
                  Interrupt& interrupt) {
  if (recording.steps().empty()) throw std::invalid_argument("there is no step to sweep");
  Sweeper sweeper(recording, interrupt);
  for (const Configuration& configuration : configurations) sweeper.add(configuration);
  return std::move(sweeper).finish();
}

}  // namespace stencillab::search
