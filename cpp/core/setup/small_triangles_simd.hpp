// Triangles of a few pixels skip scanning: one in each lane, they turn straight into fragments.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "core/platform/compiler.hpp"
#include "core/setup/set_up.hpp"
#include "core/setup/triangle.hpp"
#include "core/simd/lanes.hpp"
#include "core/simd/masked.hpp"

namespace stencillab::STENCILLAB_ISA {

// The most pixels across and down. It keeps every edge value under 2^19, so exact as a float.
constexpr int kSmallSide = 24;

struct TriangleLanes {
  std::array<Floats, 3> unsnapped_x, unsnapped_y;
  std::array<Ints, 3> x, y;
  Ints area;  // twice it, signed; right for sides under 128 pixels
  Ints least_x, least_y, most_x, most_y;  // in subpixels
  Ints left, top, right, bottom;          // in pixels
};

// The largest box among the lanes, and the rows that all of them take in.
struct Footprint {
  int columns, rows, top, bottom, triangles;
};

// Positive at the pixels that an edge keeps, counted from the top left of the triangle's box.
STENCILLAB_INLINE Gradient<Floats> edge_function(const TriangleLanes& lanes, std::size_t from, SampleOffset offset) {
  const std::size_t to = (from + 1) % 3;
  const Ints flip = lanes.area >> 31;
  const Ints per_x = ((lanes.y[from] - lanes.y[to]) ^ flip) - flip;
  const Ints per_y = ((lanes.x[to] - lanes.x[from]) ^ flip) - flip;
  const Ints at_corner = wrapping_product(per_x, (lanes.left << kSubpixelBits) + offset.x - lanes.x[from]) +
                         wrapping_product(per_y, (lanes.top << kSubpixelBits) + offset.y - lanes.y[from]);
  // A centre right on the edge is inside only if that is a left edge, or a level one on top.
  const Ints loses_ties = ((per_x << 15) + per_y) >> 31;
  const Ints in_pixels = (at_corner + loses_ties) >> kSubpixelBits;
  return {to_floats(in_pixels) + 0.5F, to_floats(per_x), to_floats(per_y)};
}

inline Gradient<Floats> depth_gradient(const TriangleLanes& lanes, const std::array<Floats, 3>& z) {
  const auto slips = [](const std::array<Floats, 3>& from, const std::array<Ints, 3>& to) {
    const auto one = [&](std::size_t i) { return from[i] - to_floats(to[i] + (kSubpixels / 2)); };
    return std::array{one(0), one(1), one(2)};
  };
  const auto& x = lanes.x;
  const auto& y = lanes.y;
  const GradientFitter<Floats> fitter(
      {.x1 = to_floats(x[1] - x[0]),
       .y1 = to_floats(y[1] - y[0]),
       .x2 = to_floats(x[2] - x[0]),
       .y2 = to_floats(y[2] - y[0])},
      to_floats(lanes.area),
      {to_floats(x[0] & (kSubpixels - 1)), to_floats(y[0] & (kSubpixels - 1))},
      slips(lanes.unsnapped_x, x), slips(lanes.unsnapped_y, y));
  return fitter.fit(z[0], z[1], z[2]);
}

// Counts through the `period` pixels from `start`, beginning at the one that is a multiple of it.
// All lanes then reach any given pixel in the same turn, so its fragments stay in lane order,
// which is submission order.
class PixelCycle {
 public:
  PixelCycle(Ints start, int period) : period_(static_cast<float>(period)) {
    const Floats from = to_floats(start);
    const Floats cycles = (from + period_ - 0.5F) * (1.0F / static_cast<float>(period));
    step_ = (to_floats(truncated(cycles)) * period_) - from;
  }

  Floats next() {
    const Floats current = step_;
    step_ += 1.0F;
    step_ = xsimd::select(step_ == period_, Floats(0.0F), step_);
    return current;
  }

 private:
  Floats period_, step_;
};

// A lane whose box is empty gives nothing.
template <bool UsesDepth>
void add_small_triangles(const TriangleLanes& lanes, const Gradient<Floats>& centre_depth,
                         const Footprint& size, int sample, SetUp& target) {
  const int columns = size.columns;
  const int rows = size.rows;
  const SampleOffset offset = target.samples[sample];
  const std::array edges{edge_function(lanes, 0, offset), edge_function(lanes, 1, offset),
                         edge_function(lanes, 2, offset)};
  Gradient<Floats> depth{};
  if constexpr (UsesDepth) {
    depth = target.samples.count == 1 ? centre_depth : centre_depth.at_sample(offset);
  }
  const Floats outside(-1e30F);

  // What each column adds to the edge values, the depth and the offset.
  struct Column {
    std::array<Floats, 3> edges;
    Floats depth;
    Ints offset;
  };
  std::array<Column, kSmallSide> by_column;
  const Floats width = to_floats(lanes.right - lanes.left);
  const Floats left_of_origin = to_floats(lanes.left - (lanes.x[0] >> kSubpixelBits));
  PixelCycle across(lanes.left, columns);
  for (int i = 0; i < columns; ++i) {
    const Floats dx = across.next();
    by_column[i].edges = {xsimd::select(dx < width, edges[0].per_x * dx, outside),
                          edges[1].per_x * dx, edges[2].per_x * dx};
    if constexpr (UsesDepth) by_column[i].depth = depth.per_x * (left_of_origin + dx);
    by_column[i].offset = truncated(dx);
  }

  LooseFragments& loose = target.bin.loose[sample];
  const auto most = static_cast<std::size_t>(columns * rows + 1) * kLanes;
  std::uint32_t* fragments = loose.pixels.room_for(most);
  float* depths = UsesDepth ? loose.depths.room_for(most) : nullptr;
  std::size_t count = 0;

  const Ints is_back = (target.draw.state().front_is_clockwise ? lanes.area : ~lanes.area) >> 31;
  const Ints corner = (wrapping_product(lanes.top, Ints(target.width)) + lanes.left) |
                      (is_back & Ints(kBackFaceBit));
  const Floats height = to_floats(lanes.bottom - lanes.top);
  const Floats above_origin = to_floats(lanes.top - (lanes.y[0] >> kSubpixelBits));
  PixelCycle down(lanes.top, rows);
  for (int row = 0; row < rows; ++row) {
    const Floats dy = down.next();
    const std::array on_row{xsimd::select(dy < height, edges[0].on_row(dy), outside),
                            edges[1].on_row(dy), edges[2].on_row(dy)};
    const Floats row_depth = UsesDepth ? depth.on_row(above_origin + dy) : Floats(0.0F);
    const Ints row_offset = corner + truncated(dy * static_cast<float>(target.width));
    for (int i = 0; i < columns; ++i) {
      const Column& column = by_column[i];
      const Ints signs = bits_of(on_row[0] + column.edges[0]) |
                         bits_of(on_row[1] + column.edges[1]) |
                         bits_of(on_row[2] + column.edges[2]);
      const Mask covered = mask_of(signs > Ints(-1));
      store_packed(fragments + count, covered, row_offset + column.offset);
      if constexpr (UsesDepth) {
        store_packed(depths + count, covered, bits_of(row_depth + column.depth));
      }
      count += std::popcount(covered);
    }
  }
  if (count == 0) return;
  const Box box{.top = size.top, .right = columns * size.triangles, .bottom = size.bottom};
  target.bin.add_fragments(target.step, sample, box, count);
  loose.pixels.commit(count);
  if constexpr (UsesDepth) loose.depths.commit(count);
}

}  // namespace stencillab::STENCILLAB_ISA
