// The kernels for draws of one colour, or none.
#pragma once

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

template <KernelKey Key>
void draw_flat_triangle(const Band& band, const State& state, const StencilProgram& program,
                        const Triangle& triangle, std::uint32_t color, std::uint32_t color_mask) {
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
