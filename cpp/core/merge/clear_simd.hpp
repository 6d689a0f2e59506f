#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "core/merge/blend_simd.hpp"
#include "core/pipeline/step.hpp"
#include "core/platform/compiler.hpp"
#include "core/raster/band.hpp"
#include "core/simd/uncached.hpp"

namespace stencillab::STENCILLAB_ISA {

// The stretch of each plane that is cleared in one turn: a cache line of stencil values.
constexpr std::ptrdiff_t kClearStride = kCacheLine;
// How far ahead each plane is prefetched.
constexpr std::size_t kWordBytesAhead = 1024, kStencilBytesAhead = 512;

STENCILLAB_INLINE void fill_words(std::uint32_t* words, int count, std::uint32_t value,
                                  std::uint32_t mask) {
  const Ints values(static_cast<std::int32_t>(value));
  STENCILLAB_UNROLL(16)
  for (int i = 0; i < count; i += kLanes) {
    if (i % kWordsPerLine == 0) prefetch(words + i, kWordBytesAhead);
    if (count - i >= kLanes && mask == 0xFFFFFFFF) {
      values.store_unaligned(reinterpret_cast<std::int32_t*>(words + i));
    } else {
      write_colors(words + i, first_bits(std::min(count - i, kLanes)), values, mask);
    }
  }
}

// A clear waits on memory. Working on all planes in turn, and asking ahead, keeps more than twice
// as many cache lines on their way as memset does.
inline void clear_run(const Band& band, const Clear& step, std::ptrdiff_t first,
                      std::ptrdiff_t count) {
  const Planes planes = band.planes;
  const bool streams = band.depth_is_idle &&
                       reinterpret_cast<std::uintptr_t>(planes.depth + first) % kCacheLine == 0;
  const Clear clear = step;
  const auto turn = [&](std::ptrdiff_t pixel, int pixels) STENCILLAB_INLINE_LAMBDA {
    if (clear.color) fill_words(planes.color + pixel, pixels, *clear.color, clear.color_mask);
    if (clear.depth && streams && pixels == kClearStride) {
      for (int i = 0; i < pixels; i += kLanes)
        store_uncached(planes.depth + pixel + i, Floats(*clear.depth));
    } else if (clear.depth) {
      fill_words(reinterpret_cast<std::uint32_t*>(planes.depth + pixel), pixels,
                 std::bit_cast<std::uint32_t>(*clear.depth), 0xFFFFFFFF);
    }
    if (!clear.stencil || !planes.has_stencil) return;
    std::uint8_t* stencil = planes.stencil + pixel;
    prefetch(stencil, kStencilBytesAhead);
    for (int i = 0; i < pixels; ++i) {
      stencil[i] = masked_write(stencil[i], *clear.stencil, clear.stencil_write_mask);
    }
  };
  const std::ptrdiff_t end = first + count;
  for (; end - first >= kClearStride; first += kClearStride) turn(first, kClearStride);
  if (first < end) turn(first, static_cast<int>(end - first));
  if (streams) finish_uncached_stores();
}

inline void clear_band(const Band& band, const Clear& clear) {
  const Planes& planes = band.planes;
  const Box box =
      clear.scissor & Box{.left = 0, .top = band.top, .right = planes.width, .bottom = band.bottom};
  if (box.width() == planes.width) {
    clear_run(band, clear, planes.offset(0, box.top), box.area());
    return;
  }
  for (int y = box.top; y < box.bottom; ++y) {
    clear_run(band, clear, planes.offset(box.left, y), box.width());
  }
}

}  // namespace stencillab::STENCILLAB_ISA
