// From all the lanes of a vector to one number.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "core/platform/compiler.hpp"
#include "core/simd/gather.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

// The largest lane of each of four vectors, whose values are from 0 to 32767. They go through one
// reduction, side by side as halves of words.
STENCILLAB_INLINE std::array<int, 4> largest_of_each(Ints a, Ints b, Ints c, Ints d) {
  const auto [low, high] = zip_blocks(a | (b << 16), c | (d << 16));
  // a, b, c, d, and again.
  const auto all =
      spill(max(xsimd::bitwise_cast<std::int16_t>(low), xsimd::bitwise_cast<std::int16_t>(high)));
#if XSIMD_WITH_SSE2
  __m128i most = _mm_loadu_si128(reinterpret_cast<const __m128i*>(all.data()));
  for (std::size_t i = 8; i < all.size(); i += 8) {
    most = _mm_max_epi16(most, _mm_loadu_si128(reinterpret_cast<const __m128i*>(&all[i])));
  }
  const auto four = _mm_cvtsi128_si64(_mm_max_epi16(most, _mm_unpackhi_epi64(most, most)));
  const auto half = [&](int i) { return static_cast<int>((four >> (16 * i)) & 0xFFFF); };
#else
  const auto half = [&](int i) -> int { return std::max(all[i], all[i + 4]); };
#endif
  return {half(0), half(1), half(2), half(3)};
}

}  // namespace stencillab::STENCILLAB_ISA
