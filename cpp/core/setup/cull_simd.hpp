// Cull: drops, a vector at a time, the triangles that can draw nothing, and sends the others to
// the clipper, to scalar set-up or to the path for small triangles.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "core/geometry/transform_simd.hpp"
#include "core/platform/compiler.hpp"
#include "core/raster/small_triangles_simd.hpp"
#include "core/setup/set_up.hpp"
#include "core/simd/gather.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

struct Unsnapped {
  std::array<Floats, 3> x, y;
};

STENCILLAB_INLINE GradientFitter<Floats> fitter_for(const SmallTriangles& lanes, Ints area,
                                                    const Unsnapped& unsnapped) {
  const auto slips = [](const std::array<Floats, 3>& from, const std::array<Ints, 3>& to) {
    const auto one = [&](std::size_t i) { return from[i] - to_floats(to[i] + (kSubpixels / 2)); };
    return std::array{one(0), one(1), one(2)};
  };
  const auto& x = lanes.x;
  const auto& y = lanes.y;
  return GradientFitter<Floats>(
      {.x1 = to_floats(x[1] - x[0]),
       .y1 = to_floats(y[1] - y[0]),
       .x2 = to_floats(x[2] - x[0]),
       .y2 = to_floats(y[2] - y[0])},
      to_floats(area), {to_floats(x[0] & (kSubpixels - 1)), to_floats(y[0] & (kSubpixels - 1))},
      slips(unsnapped.x, x), slips(unsnapped.y, y));
}

class Culler {
 public:
  Culler(SetUp& target, const ScreenVertices& vertices)
      : target_(target), state_(target.draw.state()), vertices_(vertices) {
    const bool clockwise_is_front = state_.front_is_clockwise;
    keep_clockwise_ = state_.culls(clockwise_is_front) ? 0 : kAllLanes;
    keep_counter_clockwise_ = state_.culls(!clockwise_is_front) ? 0 : kAllLanes;
    may_be_small_ = !target.keeps_triangles && !state_.biases_depth();
  }

  // `base` is where the group's vertices begin in `vertices`.
  void add_group(const Group& group, std::size_t base, std::uint32_t first_primitive) {
    for (int lane = 0; lane < group.primitive_count; lane += kLanes) {
      add_lanes({.group = group, .base = base, .first_lane = lane}, first_primitive + lane);
    }
  }

 private:
  static constexpr int kMostSideForArea = 127;  // pixels; a larger triangle's area needs 64 bits
  // The path for small triangles takes one turn for each pixel of the largest box.
  static constexpr int kAlwaysWorthIt = 8;
  // For shaded triangles it pays only up to this many turns for each, since it looks up a
  // triangle's attributes again for every fragment.
  static constexpr int kShadedScanCost = 6;
  // With fewer turns than this, fragments take less room than held triangles.
  static constexpr int kFewestTurnsToHold = 24;

  // A vector's worth of one group's triangles.
  struct Source {
    const Group& group;
    std::size_t base;
    int first_lane;

    [[nodiscard]] std::array<Ints, 3> corners(const ScreenVertices::Column& column) const {
      const auto corner = [&](std::size_t which) {
        return look_up(&column[base], group.vertex_count,
                       load_widened(&group.corners[which][first_lane]));
      };
      return {corner(0), corner(1), corner(2)};
    }

    [[nodiscard]] std::array<Floats, 3> floats(const ScreenVertices::Column& column) const {
      const auto [a, b, c] = corners(column);
      return {from_bits(a), from_bits(b), from_bits(c)};
    }
  };

  static std::array<Ints, 3> snapped(const std::array<Floats, 3>& of) {
    const auto one = [&](std::size_t i) { return nearbyint_as_int(of[i]) - (kSubpixels / 2); };
    return {one(0), one(1), one(2)};
  }

  void add_lanes(const Source& source, std::uint32_t first_primitive) {
    Mask whole = first_bits(std::min(source.group.primitive_count - source.first_lane, kLanes));
    Mask to_clip = 0;
    if (vertices_.any_outcode) {
      const auto [a, b, c] = source.corners(vertices_.outcode);
      const Ints hiding(~(state_.depth_clamp ? kFarOut | kTooNear | kTooFar : kFarOut));
      whole &= mask_of((a & b & c & hiding) == Ints(0));
      to_clip = whole & mask_of((a | b | c) != Ints(0));
      whole &= ~to_clip;
    }

    SmallTriangles lanes;
    const Unsnapped unsnapped{.x = source.floats(vertices_.x), .y = source.floats(vertices_.y)};
    const auto& x = lanes.x = snapped(unsnapped.x);
    const auto& y = lanes.y = snapped(unsnapped.y);

    // Drop those whose box holds no sample.
    const Boxes extents = lanes.extents();
    Boxes boxes = pixels_within(extents, target_.projection.bounds, {}, target_.samples.reach());
    whole &= mask_of(boxes.have_pixels());

    // Drop those that face the wrong way, where 32 bits are enough to tell.
    const Ints extent = max(extents.right - extents.left, extents.bottom - extents.top);
    lanes.area =
        wrapping_product(x[1] - x[0], y[2] - y[0]) - wrapping_product(x[2] - x[0], y[1] - y[0]);
    whole &= (mask_of(lanes.area > Ints(0)) & keep_clockwise_) |
             (mask_of(lanes.area < Ints(0)) & keep_counter_clockwise_) |
             mask_of(extent >= Ints(kMostSideForArea * kSubpixels));
    if ((whole | to_clip) == 0) return;

    const Mask small = mask_of(extent < Ints((kSmallSide - 1) * kSubpixels));
    if (may_be_small_ && to_clip == 0 && (whole & ~small) == 0) {
      const Ints area = lanes.area;
      lanes.area &= ((Ints(static_cast<int>(whole)) >> lane_numbers<Ints>()) << 31) >> 31;
      const Footprint size = footprint(boxes, lanes.area);
      const int scanning = target_.interpolates ? kShadedScanCost * std::popcount(whole)
                                                : kScanCost * (std::popcount(whole) - 1);
      if (size.columns * size.rows <= std::max(scanning, kAlwaysWorthIt)) {
        if (target_.interpolates) {
          add_shaded(source, first_primitive, lanes, fitter_for(lanes, area, unsnapped), boxes,
                     size);
          return;
        }
        if (state_.uses_depth()) {
          const auto [a, b, c] = source.floats(vertices_.z);
          lanes.depth = fitter_for(lanes, area, unsnapped).fit(a, b, c);
        }
        if (size.columns * size.rows >= kFewestTurnsToHold) {
          hold(lanes, boxes, size);
        } else if (state_.uses_depth()) {
          add_fragments<true>(lanes, boxes, size);
        } else {
          add_fragments<false>(lanes, boxes, size);
        }
        return;
      }
    }
    add_one_by_one(source, first_primitive, whole, to_clip);
  }

  void hold(const SmallTriangles& lanes, const Boxes& boxes, const Footprint& size) {
    const Ints before_end = xsimd::select(boxes.right > Ints(0), kMaxSide - boxes.left, Ints(0));
    const auto ends = largest_of_each(before_end, boxes.right, Ints(0), Ints(0));
    const Box box{
        .left = kMaxSide - ends[0], .top = size.top, .right = ends[1], .bottom = size.bottom};
    Bin& bin = target_.bin;
    const std::size_t words = held_words(state_.uses_depth());
    store_held(lanes, box, state_.uses_depth(), bin.held.room_for(words));
    for (int sample = 0; sample < target_.samples.count; ++sample) {
      if (!target_.samples.has(sample)) continue;
      bin.add_small(target_.step, Item::Kind::held_triangles, sample, box, words);
    }
    bin.held.commit(words);
  }

  template <bool UsesDepth>
  STENCILLAB_NOINLINE void add_fragments(const SmallTriangles& lanes, const Boxes& boxes,
                                         const Footprint& size) {
    const SmallRasterizer<UsesDepth> rasterizer(lanes, boxes, size, target_.width,
                                                state_.front_is_clockwise);
    const Box box{.top = size.top, .right = size.columns * kLanes, .bottom = size.bottom};
    const std::size_t room = most_fragments(size);
    for (int sample = 0; sample < target_.samples.count; ++sample) {
      if (!target_.samples.has(sample)) continue;
      LooseFragments& loose = target_.bin.loose[sample];
      const std::size_t count =
          rasterizer.list(target_.samples, sample, loose.pixels.room_for(room),
                          UsesDepth ? loose.depths.room_for(room) : nullptr);
      if (count == 0) continue;
      target_.bin.add_small(target_.step, Item::Kind::fragments, sample, box, count);
      loose.pixels.commit(count);
      if constexpr (UsesDepth) loose.depths.commit(count);
    }
  }

  STENCILLAB_NOINLINE void add_shaded(const Source& source, std::uint32_t first_primitive,
                                      SmallTriangles& lanes, const GradientFitter<Floats>& fitter,
                                      const Boxes& boxes, const Footprint& size) {
    const auto z = source.floats(vertices_.z);
    const auto [a, b, c] = source.floats(vertices_.inverse_w);
    const Floats zero(0.0F);
    const std::array weights{fitter.fit(a, b, c), fitter.fit(zero, b, zero),
                             fitter.fit(zero, zero, c)};
    lanes.depth = fitter.fit(z[0], z[1], z[2]);
    const SmallRasterizer<true, true> rasterizer(lanes, boxes, size, target_.width,
                                                 state_.front_is_clockwise);
    const Box box{.top = size.top, .right = size.columns * kLanes, .bottom = size.bottom};
    for (int sample = 0; sample < target_.samples.count; ++sample) {
      if (!target_.samples.has(sample)) continue;
      ShadedFragments& shaded = target_.bin.shaded[sample];
      const std::size_t count = rasterizer.list(target_.samples, sample, weights, first_primitive,
                                                shaded.room_for(most_fragments(size)));
      if (count == 0) continue;
      target_.bin.add_small(target_.step, Item::Kind::shaded_fragments, sample, box, count,
                            target_.instance);
      ShadedFragments::for_each_buffer(shaded, [&](auto& buffer) { buffer.commit(count); });
    }
  }

  void add_one_by_one(const Source& source, std::uint32_t first_primitive, Mask whole,
                      Mask to_clip) {
    for (Mask rest = whole | to_clip; rest != 0; rest &= rest - 1) {
      const int lane = std::countr_zero(rest);
      const auto corner = [&](std::size_t which) -> Corner {
        const std::size_t at = source.base + source.group.corners[which][source.first_lane + lane];
        const auto read = [&](const auto& column) { return std::bit_cast<float>(column[at]); };
        const float inverse_w = read(vertices_.inverse_w);
        return {.at = snap(read(vertices_.x), read(vertices_.y), read(vertices_.z)),
                .weights = {inverse_w, which == 1 ? inverse_w : 0, which == 2 ? inverse_w : 0}};
      };
      if (((to_clip >> lane) & 1U) != 0) {
        target_.clip_and_add(first_primitive + lane);
      } else {
        target_.add_triangle(first_primitive + lane, corner(0), corner(1), corner(2));
      }
    }
  }

  SetUp& target_;
  const State& state_;
  const ScreenVertices& vertices_;
  Mask keep_clockwise_, keep_counter_clockwise_;
  bool may_be_small_;
};

inline void set_up_groups(SetUp& target, std::size_t first, std::size_t last) {
  const Mesh& mesh = *target.draw.mesh;
  if (mesh.corners != 3 || target.draw.state().needs_scalar_set_up()) {
    const std::size_t end = ((last - 1) * kGroupSize) + mesh.groups[last - 1].primitive_count;
    for (std::size_t i = first * kGroupSize; i < end; ++i) {
      target.clip_and_add(static_cast<std::uint32_t>(i));
    }
    return;
  }
  ScreenVertices vertices;
  Culler culler(target, vertices);
  for (std::size_t run = first; run < last; run += kGroupsPerRun) {
    const std::size_t end = std::min(run + kGroupsPerRun, last);
    const std::size_t start = mesh.groups[run].first_vertex;
    const Group& final_group = mesh.groups[end - 1];
    const auto count =
        static_cast<int>(final_group.first_vertex + final_group.vertex_count - start);
    if (mesh.w.empty()) {
      transform_vertices<false>(mesh, target.projection, start, count, vertices);
    } else {
      transform_vertices<true>(mesh, target.projection, start, count, vertices);
    }
    for (std::size_t i = run; i < end; ++i) {
      prefetch(&mesh.groups[i], kGroupsPerRun * sizeof(Group));
      culler.add_group(mesh.groups[i], mesh.groups[i].first_vertex - start,
                       static_cast<std::uint32_t>(i * kGroupSize));
    }
  }
}

}  // namespace stencillab::STENCILLAB_ISA
