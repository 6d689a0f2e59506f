#include "search/histories.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "core/resources/color.hpp"

namespace stencillab::search {
namespace {

constexpr std::size_t kFragmentsPerInterruptCheck = 4096;

constexpr std::uint32_t kStoredValues = 256;
constexpr std::size_t kMaxFragments = 100'000'000;

// The words of a node in the tree of histories. The last two place the fragment's depth among all
// those that the depth buffer could hold by then.
enum NodeWord : std::uint8_t { kParent, kStep, kFaceOrValue, kNearer, kLevel, kWords };
using Prefix = std::array<std::uint32_t, kWords>;

}  // namespace

Recording::Recording(const Planes& start)
    : width_(start.width), height_(start.height), samples_(start.samples) {
  for (std::uint32_t value = 0; value < kStoredValues; ++value) prefixes_.add({&value, 1});
  pixels_.reserve(static_cast<std::size_t>(width_) * height_ * samples_);
  links_.reserve(first_capacity(pixels_.capacity()));
  for (int y = 0; y < height_ * samples_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const std::ptrdiff_t at = start.offset(x, y);
      pixels_.push_back({.start = {.color = start.color[at], .depth = start.depth[at]},
                         .last = 0,
                         .prefix = start.stencil[at]});
    }
  }
}

void Recording::begin_step(const State& state, bool is_clear) {
  steps_.push_back(
      {.state = state, .is_clear = is_clear, .first_fragment = links_.size(), .blend_sources = {}});
}

void Recording::add(std::span<const Fragment> fragments, Interrupt& interrupt) {
  if (steps_.empty()) throw std::invalid_argument("fragments need a step");
  if (links_.size() + fragments.size() > kMaxFragments) {
    throw std::length_error(
        "the steps to search make over 100,000,000 fragments; use a smaller scene");
  }
  RecordedStep& step = steps_.back();
  const auto step_number = static_cast<std::uint32_t>(steps_.size() - 1);
  const bool uses_depth = step.state.uses_depth();
  const bool writes_color = step.state.color_mask != 0;
  // Neighbours mostly share a history and a colour, so the last look-up of each is kept.
  Prefix known{~0U};
  std::uint32_t known_id = 0;
  glm::vec4 color{0};
  std::uint32_t packed = 0;
  for (const Fragment& fragment : fragments) {
    if (fragment.discarded) continue;
    if (fragment.x < 0 || fragment.y < 0 || fragment.x >= width_ || fragment.y >= height_ ||
        fragment.sample >= samples_) {
      throw std::invalid_argument("a fragment lies outside the framebuffer");
    }
    if (links_.size() % kFragmentsPerInterruptCheck == 0 && interrupt.requested())
      throw Interrupted();
    const std::size_t row = fragment.y + (fragment.sample * height_);
    Pixel& pixel = pixels_[(row * width_) + fragment.x];
    std::uint32_t nearer = 0;
    std::uint32_t level = 0;
    const auto place_against = [&](float depth) {
      nearer += depth < fragment.depth ? 1 : 0;
      level += depth == fragment.depth ? 1 : 0;
    };
    if (uses_depth) {
      place_against(pixel.start.depth);
      for (std::uint32_t at = pixel.last; at != 0; at = links_[at].previous) {
        if (links_[at].writes_depth != 0) place_against(links_[at].sample.depth);
      }
    }
    const std::uint32_t face =
        step.is_clear ? fragment.primitive : static_cast<std::uint32_t>(fragment.is_front);
    if (pixel.prefix != known[kParent] || face != known[kFaceOrValue] || nearer != known[kNearer] ||
        level != known[kLevel]) {
      known = {pixel.prefix, step_number, face, nearer, level};
      known_id = prefixes_.add(known).id;
    }
    if (writes_color && fragment.color != color) {
      color = fragment.color;
      packed = pack_color(color);
    }
    if (step.state.blend) step.blend_sources.push_back(fragment.color);
    links_.push_back({.sample = {.color = packed, .depth = fragment.depth},
                      .previous = pixel.last,
                      .writes_depth = step.state.depth_write ? 1U : 0U});
    pixel.last = static_cast<std::uint32_t>(links_.size() - 1);
    pixel.prefix = known_id;
  }
}

History Recording::history_of(const Pixel& pixel) const {
  History history{.stencil = 0, .depth = pixel.start.depth, .opening = pixel.prefix, .events = {}};
  std::uint32_t prefix = pixel.prefix;
  for (std::uint32_t at = pixel.last; at != 0; at = links_[at].previous) {
    const std::span words = prefixes_[prefix];
    const bool is_clear = steps_[words[kStep]].is_clear;
    history.events.push_back(
        {.step = words[kStep],
         .depth = links_[at].sample.depth,
         .is_front = is_clear || words[kFaceOrValue] != 0,
         .clear_value = static_cast<std::uint8_t>(is_clear ? words[kFaceOrValue] : 0)});
    prefix = words[kParent];
    if (words[kStep] != 0) history.opening = prefix;
  }
  history.stencil = static_cast<std::uint8_t>(prefix);
  std::ranges::reverse(history.events);
  return history;
}

Classes Recording::classes() const {
  constexpr std::uint32_t kUnseen = ~0U;
  Classes classes;
  classes.of_pixel.reserve(pixels_.size());
  std::vector<std::uint32_t> class_of_prefix(prefixes_.size(), kUnseen);
  for (const Pixel& pixel : pixels_) {
    std::uint32_t& number = class_of_prefix[pixel.prefix];
    if (number == kUnseen) {
      number = static_cast<std::uint32_t>(classes.histories.size());
      classes.histories.push_back(history_of(pixel));
    }
    classes.of_pixel.push_back(number);
  }
  return classes;
}

}  // namespace stencillab::search
