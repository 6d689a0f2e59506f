// What a thread draws into.
#pragma once

#include <array>
#include <bitset>

#include "core/resources/framebuffer.hpp"
#include "core/support/box.hpp"

namespace stencillab {

// The nearest and farthest depth in each block of a band. Blocks are measured when first needed,
// and forgotten when depth may change or the band is done.
struct DepthBounds {
  static constexpr int kBlockWidth = 32;
  static constexpr int kBlocks = kMaxSide / kBlockWidth;

  struct Range {
    float nearest, farthest;
  };

  std::bitset<kBlocks> is_known;
  std::array<Range, kBlocks> blocks;
};

// Rows of a framebuffer that one thread has to itself.
struct Band {
  Planes planes;
  int top, bottom;
  DepthBounds* depth_bounds;  // null, or one for each sample
  bool depth_is_idle;         // the planes are far larger than any cache, and no draw uses depth

  [[nodiscard]] Band of_sample(int sample) const {
    return {.planes = planes.of_sample(sample),
            .top = top,
            .bottom = bottom,
            .depth_bounds = depth_bounds == nullptr ? nullptr : depth_bounds + sample,
            .depth_is_idle = depth_is_idle};
  }
};

}  // namespace stencillab
