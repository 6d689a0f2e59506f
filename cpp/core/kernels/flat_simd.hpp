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

// The plainest mask: one op at every pixel, with no test and no colour. It needs no bit masks.
inline void mark_triangle(const Band& band, const StencilProgram& program,
                          const Triangle& triangle) {
  static constexpr auto kOnesThenZeros = [] {
    std::array<std::uint8_t, std::size_t{2} * kWindow> bytes{};
    std::fill_n(bytes.begin(), kWindow, 0xFF);
    return bytes;
  }();
  const Planes planes = band.planes;
  const std::uint8_t* band_end = planes.stencil + planes.offset(0, band.bottom);
  const VectorOp op(program.only_op);
  const Bytes write_mask(program.write_mask);
  const auto mark = [&](std::uint8_t* at, Bytes written) STENCILLAB_INLINE_LAMBDA {
    const Bytes stored = Bytes::load_unaligned(at);
    (stored ^ ((stored ^ op(stored)) & written)).store_unaligned(at);
  };
  const auto mark_span = [&](int first, int end, int y) STENCILLAB_INLINE_LAMBDA {
    std::uint8_t* at = planes.stencil + planes.offset(first, y);
    std::ptrdiff_t count = end - first;
    for (; count > kWindow; count -= kWindow, at += kWindow) mark(at, write_mask);
    if (band_end - at >= kWindow) [[likely]] {
      mark(at, write_mask & Bytes::load_unaligned(&kOnesThenZeros[kWindow - count]));
      return;
    }
    for (; count > 0; --count, ++at) *at = program.after[1][*at];
  };
  for_each_span(triangle, band.top, band.bottom, mark_span);
}

template <KernelKey Key>
void draw_flat_triangle(const Band& band, const State& state, const StencilProgram& program,
                        const Triangle& triangle, std::uint32_t color, std::uint32_t color_mask) {
  if (Key.depth == DepthUse::none && !Key.stencil_can_fail && Key.writes == StencilWrites::one_op &&
      color_mask == 0) {
    if (program.can_change(Outcome::passed)) mark_triangle(band, program, triangle);
    return;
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
