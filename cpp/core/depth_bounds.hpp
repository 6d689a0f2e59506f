#pragma once

#include <array>
#include <bitset>

#include "core/box.hpp"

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

}  // namespace stencillab
