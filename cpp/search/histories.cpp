#include "search/histories.hpp"

#include <stdexcept>

#include "core/resources/color.hpp"

namespace stencillab::search {
namespace {

constexpr std::size_t kFragmentsPerInterruptCheck = 4096;

constexpr std::size_t kMaxFragments = 100'000'000;
constexpr std::uint32_t kMaxSteps = 1U << 24U;  // what a Link can number

}  // namespace

Recording::Recording(const Planes& start)
    : width_(start.width), height_(start.height), samples_(start.samples) {
  pixels_.reserve(static_cast<std::size_t>(width_) * height_ * samples_);
  links_.push_back({});
  for (int y = 0; y < height_ * samples_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const std::ptrdiff_t at = start.offset(x, y);
      pixels_.push_back({.start = {.color = start.color[at], .depth = start.depth[at]},
                         .last = 0,
                         .stencil = start.stencil[at]});
    }
  }
}

void Recording::begin_step(const State& state, bool is_clear) {
  if (steps_.size() == kMaxSteps) {
    throw std::length_error("there are over 16,777,216 steps to search; use a smaller scene");
  }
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
  const bool writes_color = step.state.color_mask != 0;
  // Neighbours mostly share a colour, so the last one is kept.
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
    const std::uint32_t face_or_value =
        step.is_clear ? fragment.primitive : static_cast<std::uint32_t>(fragment.is_front);
    if (writes_color && fragment.color != color) {
      color = fragment.color;
      packed = pack_color(color);
    }
    if (step.state.blend) step.blend_sources.push_back(fragment.color);
    links_.push_back({.sample = {.color = packed, .depth = fragment.depth},
                      .previous = pixel.last,
                      .step = step_number & (kMaxSteps - 1),
                      .face_or_value = face_or_value & 0xFFU});
    pixel.last = static_cast<std::uint32_t>(links_.size() - 1);
  }
}

}  // namespace stencillab::search
