// Triangles of a few pixels skip scanning: one in each lane, they turn straight into fragments.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "core/pipeline/samples.hpp"
#include "core/platform/compiler.hpp"
#include "core/platform/quotient.hpp"
#include "core/setup/bin.hpp"
#include "core/setup/triangle.hpp"
#include "core/simd/lanes.hpp"
#include "core/simd/masked.hpp"
#include "core/simd/reduce.hpp"

namespace stencillab::STENCILLAB_ISA {

// The most pixels across and down. It keeps every edge value under 2^19, so exact as a float.
constexpr int kSmallSide = 24;

// A box in each lane, in pixels or in subpixels.
struct Boxes {
  Ints left, top, right, bottom;

  [[nodiscard]] auto have_pixels() const { return (left < right) & (top < bottom); }
};

struct SmallTriangles {
  std::array<Ints, 3> x, y;  // snapped
  Ints area;                 // twice it, signed; 0 in a lane with no triangle
  Gradient<Floats> depth;

  [[nodiscard]] STENCILLAB_INLINE Boxes extents() const {
    const auto least = [](const std::array<Ints, 3>& of) { return min(min(of[0], of[1]), of[2]); };
    const auto most = [](const std::array<Ints, 3>& of) { return max(max(of[0], of[1]), of[2]); };
    return {.left = least(x), .top = least(y), .right = most(x), .bottom = most(y)};
  }
};

// The pixels of `bounds` whose sample at `offset`, or any within `reach` of that, lies in an
// extent.
STENCILLAB_INLINE Boxes pixels_within(const Boxes& extents, const Box& bounds, SampleOffset offset,
                                      int reach = 0) {
  const auto from = [](Ints subpixels, int shift) {
    return (subpixels + (kSubpixels - 1 - shift)) >> kSubpixelBits;
  };
  return {.left = max(from(extents.left, offset.x + reach), Ints(bounds.left)),
          .top = max(from(extents.top, offset.y + reach), Ints(bounds.top)),
          .right = min(from(extents.right, offset.x - reach), Ints(bounds.right)),
          .bottom = min(from(extents.bottom, offset.y - reach), Ints(bounds.bottom))};
}

// The most columns and rows that any lane's box has, and the rows that hold all of them.
struct Footprint {
  int columns, rows, top, bottom;
};

// Empties the boxes of lanes that have no triangle or no pixel.
STENCILLAB_INLINE Footprint footprint(Boxes& boxes, Ints area) {
  const auto is_live = boxes.have_pixels() & (area != Ints(0));
  const auto if_live = [&](Ints values) { return xsimd::select(is_live, values, Ints(0)); };
  boxes.left = if_live(boxes.left);
  boxes.right = if_live(boxes.right);
  const auto [columns, rows, above_end, bottom] =
      largest_of_each(boxes.right - boxes.left, if_live(boxes.bottom - boxes.top),
                      if_live(kMaxSide - boxes.top), if_live(boxes.bottom));
  return {.columns = columns, .rows = rows, .top = kMaxSide - above_end, .bottom = bottom};
}

// At or over 0 at the points that an edge keeps, counted from the top left of the triangle's box.
struct EdgeFunction {
  STENCILLAB_INLINE EdgeFunction(const SmallTriangles& lanes, const Boxes& boxes,
                                 std::size_t from) {
    const std::size_t to = (from + 1) % 3;
    const Ints flip = lanes.area >> 31;
    per_x = ((lanes.y[from] - lanes.y[to]) ^ flip) - flip;
    per_y = ((lanes.x[to] - lanes.x[from]) ^ flip) - flip;
    // A point right on the edge is inside only if that is a left edge, or a level one on top.
    const Ints loses_ties = ((per_x << 15) + per_y) >> 31;
    origin = wrapping_product(per_x, (boxes.left << kSubpixelBits) - lanes.x[from]) +
             wrapping_product(per_y, (boxes.top << kSubpixelBits) - lanes.y[from]) + loses_ties;
  }

  // In steps of whole pixels, and never 0.
  [[nodiscard]] STENCILLAB_INLINE Gradient<Floats> at_sample(SampleOffset offset,
                                                             bool is_only_sample) const {
    Ints moved = origin;
    if (!is_only_sample) {
      moved += wrapping_product(per_x, Ints(offset.x)) + wrapping_product(per_y, Ints(offset.y));
    }
    return {to_floats(moved >> kSubpixelBits) + 0.5F, to_floats(per_x), to_floats(per_y)};
  }

  Ints origin, per_x, per_y;  // in subpixels
};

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

constexpr std::size_t most_fragments(const Footprint& size) {
  return static_cast<std::size_t>((size.columns * size.rows) + 1) * kLanes;
}

// Lists the fragments within some boxes, for one sample at a time.
template <bool UsesDepth, bool IsShaded = false>
class SmallRasterizer {
 public:
  STENCILLAB_INLINE SmallRasterizer(const SmallTriangles& lanes, const Boxes& boxes,
                                    const Footprint& size, int width, bool front_is_clockwise)
      : edges_{EdgeFunction(lanes, boxes, 0), EdgeFunction(lanes, boxes, 1),
               EdgeFunction(lanes, boxes, 2)},
        depth_(lanes.depth),
        corner_(wrapping_product(boxes.top, Ints(width)) + boxes.left),
        height_(to_floats(boxes.bottom - boxes.top)),
        above_origin_(to_floats(boxes.top - (lanes.y[0] >> kSubpixelBits))),
        down_(boxes.top, size.rows),
        columns_(size.columns),
        rows_(size.rows),
        pitch_(static_cast<float>(width)) {
    corner_ |= ((front_is_clockwise ? lanes.area : ~lanes.area) >> 31) & Ints(kBackFaceBit);
    const Floats box_width = to_floats(boxes.right - boxes.left);
    const Floats left_of_origin = to_floats(boxes.left - (lanes.x[0] >> kSubpixelBits));
    PixelCycle across(boxes.left, columns_);
    for (int i = 0; i < columns_; ++i) {
      const Floats dx = across.next();
      const auto step = [&](std::size_t edge) { return to_floats(edges_[edge].per_x) * dx; };
      by_column_[i].edges = {xsimd::select(dx < box_width, step(0), Floats(kOutside)), step(1),
                             step(2)};
      if constexpr (UsesDepth) by_column_[i].depth = depth_.per_x * (left_of_origin + dx);
      if constexpr (IsShaded) by_column_[i].from_origin = left_of_origin + dx;
      by_column_[i].offset = truncated(dx);
    }
  }

  // Needs room for most_fragments, and returns how many it wrote.
  STENCILLAB_INLINE std::size_t list(const SamplePattern& samples, int sample,
                                     std::uint32_t* fragments, float* depths) const {
    return each_turn(samples, sample, [&](const Turn& turn) STENCILLAB_INLINE_LAMBDA {
      store_packed(fragments + turn.listed, turn.covered, turn.pixels);
      if constexpr (UsesDepth)
        store_packed(depths + turn.listed, turn.covered, bits_of(turn.depths));
    });
  }

  // The same for shaded triangles, of which the first is `first_triangle`.
  STENCILLAB_INLINE std::size_t list(const SamplePattern& samples, int sample,
                                     const std::array<Gradient<Floats>, 3>& weights,
                                     std::uint32_t first_triangle,
                                     const ShadedFragments::Room& room) const {
    const Ints triangles = lane_numbers<Ints>() + static_cast<std::int32_t>(first_triangle);
    return each_turn(samples, sample, [&](const Turn& turn) STENCILLAB_INLINE_LAMBDA {
      const auto store = [&](auto* column, Ints values) STENCILLAB_INLINE_LAMBDA {
        store_packed(column + turn.listed, turn.covered, values);
      };
      const Floats w = quotient(Floats(1.0F), weights[0].at(turn.dx, turn.dy));
      store(room.pixels, turn.pixels);
      store(room.triangles, triangles);
      store(room.depths, bits_of(saturated(turn.depths)));
      store(room.seconds, bits_of(weights[1].at(turn.dx, turn.dy) * w));
      store(room.thirds, bits_of(weights[2].at(turn.dx, turn.dy) * w));
    });
  }

 private:
  static constexpr float kOutside = -1e30F;

  // One pixel of each lane's box.
  struct Turn {
    std::size_t listed;  // before it
    Mask covered;
    Ints pixels;
    Floats depths, dx, dy;  // the last two count from the triangle's origin
  };

  template <class Visit>
  STENCILLAB_INLINE std::size_t each_turn(const SamplePattern& samples, int sample,
                                          Visit visit) const {
    const SampleOffset offset = samples[sample];
    const bool is_only = samples.count == 1;
    const std::array edges{edges_[0].at_sample(offset, is_only),
                           edges_[1].at_sample(offset, is_only),
                           edges_[2].at_sample(offset, is_only)};
    Gradient<Floats> depth{};
    if constexpr (UsesDepth) depth = is_only ? depth_ : depth_.at_sample(offset);
    PixelCycle down = down_;
    const int columns = columns_;
    std::size_t count = 0;
    for (int row = rows_; row > 0; --row) {
      const Floats dy = down.next();
      const std::array on_row{xsimd::select(dy < height_, edges[0].on_row(dy), Floats(kOutside)),
                              edges[1].on_row(dy), edges[2].on_row(dy)};
      const Floats row_depth = UsesDepth ? depth.on_row(above_origin_ + dy) : Floats(0.0F);
      const Ints row_offset = corner_ + truncated(dy * pitch_);
      for (int i = 0; i < columns; ++i) {
        const Column& column = by_column_[i];
        const Ints signs = bits_of(on_row[0] + column.edges[0]) |
                           bits_of(on_row[1] + column.edges[1]) |
                           bits_of(on_row[2] + column.edges[2]);
        const Mask covered = mask_of(signs > Ints(-1));
        visit(Turn{.listed = count,
                   .covered = covered,
                   .pixels = row_offset + column.offset,
                   .depths = UsesDepth ? row_depth + column.depth : row_depth,
                   .dx = IsShaded ? column.from_origin : dy,
                   .dy = above_origin_ + dy});
        count += std::popcount(covered);
      }
    }
    return count;
  }

  // What a column adds to the edge values, the depth and the offset.
  struct Column {
    std::array<Floats, 3> edges;
    Floats depth, from_origin;
    Ints offset;
  };

  std::array<Column, kSmallSide> by_column_;
  std::array<EdgeFunction, 3> edges_;
  const Gradient<Floats>& depth_;
  Ints corner_;
  Floats height_, above_origin_;
  PixelCycle down_;
  int columns_, rows_;
  float pitch_;
};

// Small triangles may be held in a bin, to be rasterized later. They take less room than their
// fragments would, and the stencil buffer may by then rule them all out.
// In words: the box round their pixels, the corners, the area, and the depth if the draw uses it.
constexpr std::size_t kBoxWords = 4;
constexpr std::size_t held_words(bool uses_depth) {
  return kBoxWords + (std::size_t{uses_depth ? 10U : 7U} * kLanes);
}

STENCILLAB_INLINE void store_held(const SmallTriangles& lanes, const Box& box, bool uses_depth,
                                  std::int32_t* words) {
  for (const int edge : {box.left, box.top, box.right, box.bottom}) *words++ = edge;
  const auto store = [&](std::size_t i, Ints values) {
    values.store_unaligned(words + (i * kLanes));
  };
  for (std::size_t i = 0; i < 3; ++i) {
    store(i, lanes.x[i]);
    store(3 + i, lanes.y[i]);
  }
  store(6, lanes.area);
  if (!uses_depth) return;
  store(7, bits_of(lanes.depth.origin));
  store(8, bits_of(lanes.depth.per_x));
  store(9, bits_of(lanes.depth.per_y));
}

inline Box held_box(const std::int32_t* words) {
  return {.left = words[0], .top = words[1], .right = words[2], .bottom = words[3]};
}

STENCILLAB_INLINE void load_held(const std::int32_t* words, bool uses_depth,
                                 SmallTriangles& lanes) {
  const auto load = [&](std::size_t i) {
    return Ints::load_unaligned(words + kBoxWords + (i * kLanes));
  };
  for (std::size_t i = 0; i < 3; ++i) {
    lanes.x[i] = load(i);
    lanes.y[i] = load(3 + i);
  }
  lanes.area = load(6);
  if (!uses_depth) return;
  lanes.depth.origin = from_bits(load(7));
  lanes.depth.per_x = from_bits(load(8));
  lanes.depth.per_y = from_bits(load(9));
}

// Scanning a triangle costs about as much as this many turns, each for one pixel of every lane.
constexpr int kScanCost = 24;
constexpr int kMostTurns = kScanCost * (kLanes - 1);

}  // namespace stencillab::STENCILLAB_ISA
