// Where in a pixel its samples lie, and which of them a draw may touch.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>

#include "core/pipeline/state.hpp"

namespace stencillab {

constexpr int kMostSamples = 8;

inline void check_sample_count(std::int64_t count) {
  if (count != 1 && count != 2 && count != 4 && count != kMostSamples) {
    throw std::invalid_argument("a pixel has 1, 2, 4 or 8 samples");
  }
}

// From a pixel's centre, in subpixels, with y down.
struct SampleOffset {
  std::int32_t x, y;
};

// The standard positions of Direct3D, Vulkan and WebGPU, in sixteenths of a pixel from its centre.
// Those for n samples begin at place n - 1.
constexpr std::array<std::array<std::int8_t, 2>, (2 * kMostSamples) - 1> kStandardPositions{
    {{0, 0},
     {4, 4},
     {-4, -4},
     {-2, -6},
     {6, -2},
     {-6, 2},
     {2, 6},
     {1, -3},
     {-1, 3},
     {5, 1},
     {-3, -5},
     {-5, 5},
     {-7, -1},
     {3, 7},
     {7, -7}}};

// The samples of a framebuffer, as one draw takes them.
class SamplePattern {
 public:
  SamplePattern(int samples, const State& state)
      : count(samples),
        mask(state.sample_mask & ((1U << samples) - 1)),
        step_x_(state.multisample ? 1 << (kSubpixelBits - 4) : 0),
        reach_(step_x_ * (8 - (8 >> std::countr_zero(static_cast<unsigned>(samples))))),
        // Both rules come of one cause: a driver whose rows count upwards.
        step_y_(state.bottom_edge_wins ? -step_x_ : step_x_) {}

  [[nodiscard]] SampleOffset operator[](int sample) const {
    const auto [x, y] = kStandardPositions[count - 1 + sample];
    return {.x = x * step_x_, .y = y * step_y_};
  }

  [[nodiscard]] bool has(int sample) const { return ((mask >> sample) & 1U) != 0; }

  // The furthest that a sample lies from the centre, along either axis.
  [[nodiscard]] std::int32_t reach() const { return reach_; }

  int count;
  std::uint32_t mask;

 private:
  std::int32_t step_x_, reach_, step_y_;
};

// Alpha-to-coverage keeps a sample if alpha is over this. The APIs leave the rule open; this is
// llvmpipe's.
constexpr float coverage_threshold(int sample, int samples) {
  return static_cast<float>(sample) / static_cast<float>(samples);
}

}  // namespace stencillab
