// The kernels for draws of one colour, or none.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "core/depth_stencil/window_test_simd.hpp"
#include "core/merge/blend_simd.hpp"
#include "core/platform/compiler.hpp"
#include "core/raster/band.hpp"
#include "core/raster/scan_simd.hpp"

namespace stencillab::STENCILLAB_ISA {

STENCILLAB_NOINLINE inline void paint_lane_by_lane(std::uint32_t* pixels, Mask chosen,
                                                   std::uint32_t color, std::uint32_t color_mask) {
  for (int lane = 0; lane < kWindow; lane += kLanes) {
    write_colors(pixels + lane, chosen >> lane, Ints(static_cast<std::int32_t>(color)), color_mask);
  }
}

// A mask with one op, no stencil test and no other write. It needs no bit masks. If it has a depth
// test, as a shadow volume has, the op runs on just one result of that.
template <DepthUse Use>
void mark_triangle(const Band& band, const State& state, const StencilProgram& program,
                   const Triangle& triangle) {
  static constexpr auto kOnesThenZeros = [] {
    std::array<std::uint8_t, std::size_t{2} * kWindow> bytes{};
    std::fill_n(bytes.begin(), kWindow, 0xFF);
    return bytes;
  }();
  const Planes planes = band.planes;
  const std::ptrdiff_t last_window = planes.offset(0, band.bottom) - kWindow;
  const VectorOp op(program.only_op);
  const Bytes write_mask(program.write_mask);
  const Bytes on_failure(program.can_change(Outcome::passed) ? 0 : 0xFF);
  const Gradient<float> depth = triangle.depth;
  const int origin_x = triangle.origin_x;
  const int origin_y = triangle.origin_y;
  const auto mark_span = [&](int first, int end, int y) STENCILLAB_INLINE_LAMBDA {
    const Floats on_row(depth.on_row(static_cast<float>(y - origin_y)));
    Floats dx = to_floats(lane_numbers<Ints>() + (first - origin_x));
    std::ptrdiff_t pixel = planes.offset(first, y);
    const auto mark = [&](Bytes written) STENCILLAB_INLINE_LAMBDA {
      if constexpr (Use != DepthUse::none) {
        const auto part = [&](int lane) STENCILLAB_INLINE_LAMBDA {
          const Floats across = lane == 0 ? dx : dx + static_cast<float>(lane);
          return depth_passes(depth_compare_for<Use>({}), on_row + (depth.per_x * across),
                              Floats::load_unaligned(planes.depth + pixel + lane));
        };
        written &=
            as_bytes({part(0), part(kLanes), part(2 * kLanes), part(3 * kLanes)}) ^ on_failure;
      }
      const Bytes stored = Bytes::load_unaligned(planes.stencil + pixel);
      (stored ^ ((stored ^ op(stored)) & written)).store_unaligned(planes.stencil + pixel);
    };
    std::ptrdiff_t count = end - first;
    for (; count > kWindow; count -= kWindow, pixel += kWindow, dx += Floats(kWindow)) {
      mark(write_mask);
    }
    if (pixel <= last_window) [[likely]] {
      mark(write_mask & Bytes::load_unaligned(&kOnesThenZeros[kWindow - count]));
    } else if constexpr (Use != DepthUse::none) {
      const auto left = static_cast<int>(count);
      test_at_band_end(band, state, program, triangle, end - left, y, first_bits(left));
    } else {
      for (std::uint8_t* at = planes.stencil + pixel; count > 0; --count, ++at) {
        *at = program.after[1][*at];
      }
    }
  };
  for_each_span(triangle, band.top, band.bottom, mark_span);
}

template <KernelKey Key>
void draw_flat_triangle(const Band& band, const State& state, const StencilProgram& program,
                        const Triangle& triangle, std::uint32_t color, std::uint32_t color_mask) {
  if constexpr (Key.depth != DepthUse::other && !Key.stencil_can_fail &&
                Key.writes == StencilWrites::one_op) {
    const bool on_pass = program.can_change(Outcome::passed);
    const bool on_one_result =
        Key.depth == DepthUse::none
            ? on_pass
            : !state.depth_write && on_pass != program.can_change(Outcome::depth_failed);
    if (color_mask == 0 && on_one_result) {
      return mark_triangle<Key.depth>(band, state, program, triangle);
    }
  }
  const WindowTest<Key> test(band, state, program, triangle);
  // Aligned windows keep each vector of depths or colours within one cache line.
  // The kernels for rare depth tests have no second loop: it would only cost compile time there.
  constexpr bool kHasTestOnlyLoop = Key.depth != DepthUse::other;
  if (kHasTestOnlyLoop && color_mask == 0) {
    constexpr int kAlignment = Key.depth == DepthUse::none ? 1 : kLanes;
    for_each_window<kAlignment>(
        triangle, band.top, band.bottom,
        [&](int x, int y, Mask covered) STENCILLAB_INLINE_LAMBDA { test(x, y, covered); },
        test.skipper());
    return;
  }
  const Planes planes = band.planes;
  const std::ptrdiff_t last_window = planes.offset(0, band.bottom) - kWindow;
  const Ints colors(static_cast<std::int32_t>(color));
  const auto paint = [&](int x, int y, Mask covered) STENCILLAB_INLINE_LAMBDA {
    const Mask passed = test(x, y, covered);
    if (passed == 0 || (!kHasTestOnlyLoop && color_mask == 0)) return;
    const std::ptrdiff_t pixel = planes.offset(x, y);
    if (color_mask == 0xFFFFFFFF && pixel <= last_window) [[likely]] {
      store_window(planes.color + pixel, passed, {colors, colors, colors, colors});
    } else {
      paint_lane_by_lane(planes.color + pixel, passed, color, color_mask);
    }
  };
  for_each_window<kLanes>(triangle, band.top, band.bottom, paint, test.skipper());
}

}  // namespace stencillab::STENCILLAB_ISA
