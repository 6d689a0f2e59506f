#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/platform/system.hpp"
#include "core/support/box.hpp"
#include "core/threading/draw_lock.hpp"

namespace stencillab {

// Keeps an offset within the planes, and the bits that go beside it, in 32 bits.
constexpr std::int64_t kMostSamplesInAll = std::int64_t{kMaxSide} * kMaxSide;

// Three row-major planes without padding. Each holds all of sample 0, then all of sample 1, and so
// on. Does not own them.
struct Planes {
  std::uint8_t* stencil;
  std::uint32_t* color;
  float* depth;
  int width, height;
  bool has_stencil;
  int samples;

  [[nodiscard]] Box box() const { return {.left = 0, .top = 0, .right = width, .bottom = height}; }
  [[nodiscard]] std::ptrdiff_t offset(int x, int y) const {
    return (std::ptrdiff_t{y} * width) + x;
  }
  [[nodiscard]] std::ptrdiff_t offset(int x, int y, int sample) const {
    return offset(x, y + (sample * height));
  }

  // The same, beginning at one sample's planes.
  [[nodiscard]] Planes of_sample(int sample) const {
    Planes moved = *this;
    const std::ptrdiff_t first = offset(0, 0, sample);
    moved.stencil += first;
    moved.color += first;
    moved.depth += first;
    return moved;
  }
};

class Framebuffer {
 public:
  Framebuffer(int width, int height, bool has_stencil = true, int samples = 1);

  [[nodiscard]] const Planes& planes() const { return planes_; }
  DrawLock& lock() { return lock_; }

 private:
  AlignedMemory memory_;
  Planes planes_{};
  DrawLock lock_;
};

// The mean of each pixel's colours, with halves rounded up. `colors` holds one sample's plane
// after another.
void resolve_colors(std::span<const std::uint32_t> colors, std::span<std::uint32_t> means);

}  // namespace stencillab
