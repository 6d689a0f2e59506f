// The kernels for draws of one colour, or none.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "core/depth_stencil/window_test_simd.hpp"
#include "core/merge/blend_simd.hpp"
#include "core/platform/compiler.hpp"
#include "core/raster/band.hpp"
#include "core/raster/scan_simd.hpp"
#include "core/setup/bin.hpp"

namespace stencillab::STENCILLAB_ISA {

template <KernelKey Key>
void draw_flat_triangle(const Band& band, const State& state, const StencilProgram& program,
                        const Triangle& triangle, std::uint32_t color, std::uint32_t color_mask) {
  const WindowTest<Key> test(band, state, program, triangle);
  // Aligned windows keep each vector of depths or colours within one cache line.
  // The kernels for rare depth tests have no second loop: it would only cost compile time there.
  constexpr bool kHasTestOnlyLoop = Key.depth != DepthUse::other;
  if (kHasTestOnlyLoop && color_mask == 0) {
    constexpr int kAlignment = Key.depth == DepthUse::none ? 1 : kLanes;
    for_each_window<kAlignment>(triangle, band.top, band.bottom,
                                [&](int x, int y, Mask covered)
                                    STENCILLAB_INLINE_LAMBDA { test(x, y, covered); });
    return;
  }
  const Planes planes = band.planes;
  const Ints colors(static_cast<std::int32_t>(color));
  const auto paint = [&](int x, int y, Mask covered) STENCILLAB_INLINE_LAMBDA {
    const Mask passed = test(x, y, covered);
    if (passed == 0 || (!kHasTestOnlyLoop && color_mask == 0)) return;
    std::uint32_t* pixels = planes.color + planes.offset(x, y);
    STENCILLAB_UNROLL(4)
    for (int lane = 0; lane < kWindow; lane += kLanes) {
      write_colors(pixels + lane, passed >> lane, colors, color_mask);
    }
  };
  for_each_window<kLanes>(triangle, band.top, band.bottom, paint);
}

// How far ahead loose fragments are asked for. Another core may have written them.
constexpr std::uint32_t kFragmentsAhead = 384;

// Draws those of an item's loose fragments that lie in the band.
template <KernelKey Key>
void draw_flat_fragments(const Band& band, const Pipeline& pipeline, const Bin& bin,
                         const Item& item, std::uint32_t color) {
  constexpr bool kUsesDepth = Key.depth != DepthUse::none;
  constexpr std::uint32_t kChunk = 256;
  const Planes planes = band.planes;
  const std::array programs{&pipeline.program(true, planes.has_stencil),
                            &pipeline.program(false, planes.has_stencil)};
  const Compare depth_compare = pipeline.state().depth_compare;
  const bool depth_write = pipeline.state().depth_write;
  const std::uint32_t color_mask = pipeline.state().color_mask;
  const Ints band_start(static_cast<std::int32_t>(planes.offset(0, band.top)));
  const Ints band_end(static_cast<std::int32_t>(planes.offset(0, band.bottom)));
  const LooseFragments& loose = bin.loose[item.sample];
  const auto* all_fragments = reinterpret_cast<const std::int32_t*>(&loose.pixels[item.first]);
  const float* all_depths = kUsesDepth ? &loose.depths[item.detail] : nullptr;

  std::array<std::uint32_t, kChunk + kLanes> fragments;
  std::array<float, kChunk + kLanes> depths;
  for (std::uint32_t start = 0; start < item.count; start += kChunk) {
    // Pick out this band's fragments. The bin keeps a vector of room after the last.
    const std::uint32_t end = std::min(start + kChunk, item.count);
    std::size_t count = 0;
    for (std::uint32_t i = start; i < end; i += kLanes) {
      if (i + kFragmentsAhead < item.count) {
        prefetch(all_fragments + i + kFragmentsAhead);
        if constexpr (kUsesDepth) prefetch(all_depths + i + kFragmentsAhead);
      }
      const Ints some = Ints::load_unaligned(all_fragments + i);
      const Ints pixels = some & Ints(kBackFaceBit - 1);
      const Mask here = mask_of((pixels >= band_start) & (pixels < band_end)) &
                        first_bits(std::min<int>(static_cast<int>(end - i), kLanes));
      store_packed(&fragments[count], here, some);
      if constexpr (kUsesDepth) {
        store_packed(&depths[count], here,
                     bits_of(saturated(Floats::load_unaligned(all_depths + i))));
      }
      count += std::popcount(here);
    }

    Ints(0).store_unaligned(reinterpret_cast<std::int32_t*>(&fragments[count]));  // to prefetch

    const auto draw_each = [&](auto paint) STENCILLAB_INLINE_LAMBDA {
      for (std::size_t i = 0; i < count; ++i) {
        if constexpr (kUsesDepth) {
          const std::uint32_t bytes_ahead = fragments[i + kLanes] << 2U;  // drops the face's bit
          prefetch(planes.depth, bytes_ahead);
          prefetch(planes.color, bytes_ahead);
        }
        const std::uint32_t pixel = fragments[i] & (kBackFaceBit - 1);
        if (test_pixel<Key>(planes, *programs[fragments[i] / kBackFaceBit], depth_compare,
                            depth_write, pixel, kUsesDepth ? depths[i] : 0)) {
          paint(planes.color[pixel]);
        }
      }
    };
    if (color_mask == 0xFFFFFFFF) {
      draw_each([&](std::uint32_t& pixel) { pixel = color; });
    } else {
      draw_each([&](std::uint32_t& pixel) {
        if (color_mask != 0) pixel ^= (pixel ^ color) & color_mask;
      });
    }
  }
}

}  // namespace stencillab::STENCILLAB_ISA
