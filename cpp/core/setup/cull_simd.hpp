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
#include "core/setup/set_up.hpp"
#include "core/setup/small_triangles_simd.hpp"
#include "core/simd/gather.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

class Culler {
 public:
  Culler(SetUp& target, const ScreenVertices& vertices)
      : target_(target), state_(target.draw.state()), vertices_(vertices) {
    const bool clockwise_is_front = state_.front_is_clockwise;
    keep_clockwise_ = state_.culls(clockwise_is_front) ? 0 : kAllLanes;
    keep_counter_clockwise_ = state_.culls(!clockwise_is_front) ? 0 : kAllLanes;
    may_be_small_ = !target.interpolates && !state_.biases_depth();
  }

  // `base` is where the group's vertices begin in `vertices`.
  void add_group(const Group& group, std::size_t base, std::uint32_t first_primitive) {
    for (int lane = 0; lane < group.primitive_count; lane += kLanes) {
      add_lanes({.group = group, .base = base, .first_lane = lane}, first_primitive + lane);
    }
  }

 private:
  static constexpr int kMostSideForArea = 127;  // pixels; a larger triangle's area needs 64 bits
  // The path for small triangles takes one turn for each pixel of the largest box. Setting up and
  // scanning one more triangle costs about kScanCost such turns.
  static constexpr int kScanCost = 24;
  static constexpr int kAlwaysWorthIt = 8;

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

  static Ints least(const std::array<Ints, 3>& of) { return min(min(of[0], of[1]), of[2]); }
  static Ints most(const std::array<Ints, 3>& of) { return max(max(of[0], of[1]), of[2]); }
  static Ints pixel_from(Ints subpixels) { return (subpixels + (kSubpixels - 1)) >> kSubpixelBits; }

  // Boxes the pixels whose sample at `offset`, or any within `reach` of that, a triangle may hold.
  // Returns the lanes that have some.
  STENCILLAB_INLINE Mask bound(TriangleLanes& lanes, SampleOffset offset, int reach) const {
    const Box& bounds = target_.projection.bounds;
    lanes.left = max(pixel_from(lanes.least_x - (offset.x + reach)), Ints(bounds.left));
    lanes.top = max(pixel_from(lanes.least_y - (offset.y + reach)), Ints(bounds.top));
    lanes.right = min(pixel_from(lanes.most_x - (offset.x - reach)), Ints(bounds.right));
    lanes.bottom = min(pixel_from(lanes.most_y - (offset.y - reach)), Ints(bounds.bottom));
    return mask_of((lanes.left < lanes.right) & (lanes.top < lanes.bottom));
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

    TriangleLanes lanes;
    lanes.unsnapped_x = source.floats(vertices_.x);
    lanes.unsnapped_y = source.floats(vertices_.y);
    const auto& x = lanes.x = snapped(lanes.unsnapped_x);
    const auto& y = lanes.y = snapped(lanes.unsnapped_y);

    // Drop those whose box holds no sample.
    lanes.least_x = least(x);
    lanes.least_y = least(y);
    lanes.most_x = most(x);
    lanes.most_y = most(y);
    whole &= bound(lanes, {}, target_.samples.reach());

    // Drop those that face the wrong way, where 32 bits are enough to tell.
    const Ints extent = max(lanes.most_x - lanes.least_x, lanes.most_y - lanes.least_y);
    lanes.area =
        wrapping_product(x[1] - x[0], y[2] - y[0]) - wrapping_product(x[2] - x[0], y[1] - y[0]);
    whole &= (mask_of(lanes.area > Ints(0)) & keep_clockwise_) |
             (mask_of(lanes.area < Ints(0)) & keep_counter_clockwise_) |
             mask_of(extent >= Ints(kMostSideForArea * kSubpixels));
    if ((whole | to_clip) == 0) return;

    const Mask small = mask_of(extent < Ints((kSmallSide - 1) * kSubpixels));
    if (may_be_small_ && to_clip == 0 && (whole & ~small) == 0 && add_small(source, lanes, whole)) {
      return;
    }
    add_one_by_one(source, first_primitive, whole, to_clip);
  }

  // Empties the boxes of the other lanes.
  static Footprint footprint(TriangleLanes& lanes, Mask live) {
    const Ints is_live = ((Ints(static_cast<int>(live)) >> lane_numbers<Ints>()) << 31) >> 31;
    lanes.left &= is_live;
    lanes.right &= is_live;
    return {.columns = xsimd::reduce_max(lanes.right - lanes.left),
            .rows = xsimd::reduce_max((lanes.bottom - lanes.top) & is_live),
            .top = kMaxSide - xsimd::reduce_max((kMaxSide - lanes.top) & is_live),
            .bottom = xsimd::reduce_max(lanes.bottom & is_live),
            .triangles = std::popcount(live)};
  }

  // Returns false if scanning each triangle would be quicker.
  bool add_small(const Source& source, TriangleLanes& lanes, Mask live) {
    Footprint size = footprint(lanes, live);
    if (size.columns * size.rows > std::max(kScanCost * (size.triangles - 1), kAlwaysWorthIt)) {
      return false;
    }
    const SamplePattern& samples = target_.samples;
    const bool uses_depth = state_.uses_depth();
    Gradient<Floats> depth;
    if (uses_depth) depth = depth_gradient(lanes, source.floats(vertices_.z));
    for (int sample = 0; sample < samples.count; ++sample) {
      if (samples.count > 1) {
        const Mask here = live & bound(lanes, samples[sample], 0);
        if (here == 0 || !samples.has(sample)) continue;
        size = footprint(lanes, here);
      }
      if (uses_depth) {
        add_small_triangles<true>(lanes, depth, size, sample, target_);
      } else {
        add_small_triangles<false>(lanes, depth, size, sample, target_);
      }
    }
    return true;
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
