#include "search/probe.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "core/kernels/dispatch.hpp"
#include "core/pipeline/samples.hpp"
#include "core/resources/color.hpp"
#include "core/resources/framebuffer.hpp"

namespace stencillab::search {
namespace {

constexpr std::size_t kTrialsPerInterruptCheck = 64;
constexpr std::uint64_t kHashFactor = 0x9E3779B97F4A7C15;

StepSettings patched(const StepSettings& settings, const Patch& patch) {
  auto bytes = std::bit_cast<std::array<std::uint8_t, sizeof(StepSettings)>>(settings);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] = masked_write(bytes[i], patch.bytes[i], patch.mask[i]);
  }
  return std::bit_cast<StepSettings>(bytes);
}

}  // namespace

struct ProbedPixel {
  std::uint8_t stencil = 0;
  float depth = 1;
  std::uint32_t color = 0;
};

// What a step did, at any pixel.
struct Deeds {
  bool shows = false, tests = false, hides = false;  // what its settings are for
  bool passed = false, kept_out = false, wrote = false;

  [[nodiscard]] bool is_idle() const {
    return (shows && !passed) || (tests && !kept_out && !wrote) || (hides && !wrote);
  }
};

// Runs the pixels of a probe under one trial.
class Probe::Replay {
 public:
  Replay(const Probe& probe, const EditList& list, const Trial& trial)
      : probe_(probe), has_stencil_(probe.has_stencil_) {
    for (const std::uint32_t number : trial) {
      if (number == kNothing) continue;
      const Edit& edit = list.edits.at(number);
      const auto action = static_cast<Action>(edit.action);
      has_stencil_ |= action == Action::add_buffer;
      edits_.at(count_++) = {.action = action,
                             .steps = list.groups.at(edit.group),
                             .before = edit.before,
                             .patch = &list.patches.at(edit.patch)};
    }
  }

  // `deeds` is empty, or has an entry for each step.
  std::uint32_t run(std::uint32_t pixel, std::span<Deeds> deeds = {}) {
    deeds_ = deeds;
    watched_passed_ = false;
    const std::uint32_t samples = probe_.samples_;
    if (samples == 1) return run_sample(pixel);
    std::array<std::uint32_t, kMostSamples> colors{};
    for (std::uint32_t i = 0; i < samples; ++i) colors[i] = run_sample((pixel * samples) + i);
    std::uint32_t mean = 0;
    resolve_colors(std::span(colors).first(samples), {&mean, 1});
    return mean;
  }

  bool grants(const Wish& wish) {
    watched_ = wish.step;
    const std::uint32_t color = run(wish.pixel);
    if (wish.step != kNothing) return watched_passed_ == (wish.must_pass != 0);
    return ((color ^ wish.color) & wish.color_mask) == 0;
  }

 private:
  struct Active {
    Action action = Action::change;
    std::span<const std::uint32_t> steps;
    std::uint32_t before = kNothing;
    const Patch* patch = nullptr;

    [[nodiscard]] bool names(std::uint32_t step) const {
      return !steps.empty() && steps.front() <= step && step <= steps.back() &&
             std::ranges::binary_search(steps, step);
    }

    // The first place from `from` on at which it puts steps in.
    [[nodiscard]] std::uint32_t next_place(std::uint32_t from) const {
      if (action != Action::add_clear) return before >= from ? before : kNothing;
      const auto found = std::ranges::lower_bound(steps, from);
      return found == steps.end() ? kNothing : *found;
    }
  };

  std::uint32_t run_sample(std::uint32_t place) {
    runs_ = probe_.runs_[place];
    pixel_ = {};
    std::uint32_t reached = 0;
    for (const Run& each : runs_) {
      insert(reached, each.step);
      reached = each.step + 1;
      if (!applies(Action::move, each.step)) merge(each, settings_of(each.step), false);
    }
    insert(reached, kNothing - 1);
    return pixel_.color;
  }

  [[nodiscard]] std::span<const Active> edits() const { return std::span(edits_).first(count_); }

  [[nodiscard]] bool applies(Action action, std::uint32_t step) const {
    return std::ranges::any_of(
        edits(), [&](const Active& edit) { return edit.action == action && edit.names(step); });
  }

  [[nodiscard]] StepSettings settings_of(std::uint32_t step) const {
    const ProbedStep& source = probe_.steps_[step];
    StepSettings settings = source.settings;
    if (applies(Action::enable_test, step)) {
      settings.front = source.if_enabled[0];
      settings.back = source.if_enabled[1];
    }
    for (const Active& edit : edits()) {
      if (edit.action == Action::change && edit.names(step)) {
        settings = patched(settings, *edit.patch);
      }
    }
    return settings;
  }

  // Runs what the edits put before the steps `from` to `to`.
  void insert(std::uint32_t from, std::uint32_t to) {
    for (;;) {
      const std::uint32_t place = std::min(edits_[0].next_place(from), edits_[1].next_place(from));
      if (place > to) return;
      for (const Active& edit : edits()) {
        if (edit.next_place(place) == place) insert_steps(edit);
      }
      from = place + 1;
    }
  }

  void insert_steps(const Active& edit) {
    if (edit.action == Action::add_clear) {
      const StepSettings clear = patched({}, *edit.patch);
      if (has_stencil_) pixel_.stencil = clear.front.apply(pixel_.stencil, true);
      if (clear.depth_write) pixel_.depth = clear.forced_depth;
      return;
    }
    for (const Run& each : runs_) {
      if (!edit.names(each.step)) continue;
      merge(each, patched(settings_of(each.step), *edit.patch), edit.action != Action::move);
    }
  }

  void merge(const Run& run, const StepSettings& settings, bool is_copy) {
    const ProbedStep& step = probe_.steps_[run.step];
    const bool is_flipped =
        step.has_faces && settings.front_is_clockwise != step.settings.front_is_clockwise;
    Deeds unwanted;
    Deeds& deeds = deeds_.empty() || is_copy || step.is_clear ? unwanted : deeds_[run.step];
    deeds.shows |= settings.writes_color;
    deeds.hides |= !settings.writes_color;
    for (std::uint32_t i = run.first; i < run.last; ++i) {
      const ProbedFragment& fragment = probe_.fragments_[i];
      const bool is_front = fragment.is_front != is_flipped;
      const bool exists =
          settings.is_unclipped ? fragment.exists_unclipped : fragment.exists_clipped;
      if (!exists || (step.has_faces && is_culled(settings.cull, is_front)) ||
          fragment.color.a < settings.discard_below) {
        continue;
      }
      const bool passed = merge(fragment, is_front, settings, deeds);
      watched_passed_ |= passed && !is_copy && run.step == watched_;
    }
  }

  bool merge(const ProbedFragment& fragment, bool is_front, const StepSettings& settings,
             Deeds& deeds) {
    Stencil face = is_front ? settings.front : settings.back;
    if (settings.has_own_refs) face.ref = fragment.ref;
    if (!has_stencil_) face = {};
    const float depth = settings.has_forced_depth ? settings.forced_depth : fragment.depth;
    const bool depth_pass = holds(settings.depth_compare, depth, pixel_.depth);
    const Outcome outcome = face.outcome(pixel_.stencil, depth_pass);
    const std::uint8_t stored = face.apply(pixel_.stencil, depth_pass);
    deeds.tests |= face.compare != Compare::always && face.compare != Compare::never;
    deeds.kept_out |= outcome == Outcome::stencil_failed;
    deeds.wrote |= stored != pixel_.stencil;
    pixel_.stencil = stored;
    if (outcome != Outcome::passed) return false;

    deeds.passed = true;
    deeds.wrote |= settings.depth_write;
    if (settings.depth_write) pixel_.depth = depth;
    if (settings.writes_color) {
      const Output& output = probe_.outputs_[fragment.step];
      const std::uint32_t color =
          output.blend ? active_kernels().blend(*output.blend, fragment.color, pixel_.color)
                       : pack_color(fragment.color);
      pixel_.color = (pixel_.color & ~output.color_mask) | (color & output.color_mask);
    }
    return true;
  }

  const Probe& probe_;
  std::array<Active, 2> edits_{};
  std::size_t count_ = 0;
  bool has_stencil_;

  // Of the pixel that is being run.
  std::span<const Run> runs_;
  std::span<Deeds> deeds_;
  ProbedPixel pixel_;
  std::uint32_t watched_ = kNothing;
  bool watched_passed_ = false;
};

Probe::Probe(std::span<const ProbedStep> steps, std::span<const State* const> states,
             bool has_stencil, std::size_t pixels, std::uint32_t samples,
             std::span<const ProbedFragment> fragments)
    : steps_(steps.begin(), steps.end()),
      has_stencil_(has_stencil),
      pixels_(pixels),
      samples_(samples),
      fragments_(fragments.begin(), fragments.end()) {
  check_sample_count(samples);
  runs_.resize(pixels * samples);
  if (states.size() != steps.size()) throw std::invalid_argument("each step needs a state");
  for (const State* state : states) {
    outputs_.push_back({.blend = state->blend, .color_mask = state->color_mask});
  }
  for (std::uint32_t i = 0; i < fragments_.size(); ++i) {
    const ProbedFragment& fragment = fragments_[i];
    if (fragment.place >= runs_.size() || fragment.step >= steps.size()) {
      throw std::invalid_argument("a fragment names no pixel or no step");
    }
    std::vector<Run>& runs = runs_[fragment.place];
    if (runs.empty() || runs.back().step != fragment.step) {
      runs.push_back({.step = fragment.step, .first = i, .last = i});
    }
    ++runs.back().last;
  }
}

void Probe::check(std::span<const Wish> wishes) const {
  if (std::ranges::any_of(wishes, [&](const Wish& wish) { return wish.pixel >= pixels_; })) {
    throw std::invalid_argument("a wish names no pixel");
  }
}

std::vector<std::uint32_t> Probe::missed(std::span<const Wish> wishes) const {
  check(wishes);
  Replay replay(*this, {}, {kNothing, kNothing});
  std::vector<std::uint32_t> found;
  for (std::uint32_t i = 0; i < wishes.size(); ++i) {
    if (!replay.grants(wishes[i])) found.push_back(i);
  }
  return found;
}

std::vector<Trial> Probe::granting(const EditList& list, std::span<const Trial> trials,
                                   std::span<const Wish> wishes, Interrupt& interrupt) const {
  check(wishes);
  std::vector<Wish> order(wishes.begin(), wishes.end());
  std::vector<Trial> found;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    if (i % kTrialsPerInterruptCheck == 0 && interrupt.requested()) throw Interrupted();
    Replay replay(*this, list, trials[i]);
    const auto missed =
        std::ranges::find_if(order, [&](const Wish& wish) { return !replay.grants(wish); });
    if (missed == order.end()) {
      found.push_back(trials[i]);
    } else {
      std::rotate(order.begin(), missed, missed + 1);  // the next trial is likely to miss it too
    }
  }
  return found;
}

std::vector<Measure> Probe::measure(const EditList& list, std::span<const Trial> trials,
                                    Interrupt& interrupt) const {
  std::vector<std::uint32_t> before(pixels_);
  Replay unedited(*this, list, {kNothing, kNothing});
  for (std::uint32_t pixel = 0; pixel < before.size(); ++pixel) before[pixel] = unedited.run(pixel);

  std::vector<Measure> measures;
  std::vector<Deeds> deeds;
  for (const Trial& trial : trials) {
    if (interrupt.requested()) throw Interrupted();
    deeds.assign(steps_.size(), {});
    Replay replay(*this, list, trial);
    Measure measure{};
    for (std::uint32_t pixel = 0; pixel < before.size(); ++pixel) {
      const std::uint32_t color = replay.run(pixel, deeds);
      measure.signature = std::rotl((measure.signature + color + 1) * kHashFactor, 32);
      measure.changed += static_cast<std::uint32_t>(color != before[pixel]);
    }
    measure.idle_steps = static_cast<std::uint32_t>(std::ranges::count_if(deeds, &Deeds::is_idle));
    measures.push_back(measure);
  }
  return measures;
}

}  // namespace stencillab::search
