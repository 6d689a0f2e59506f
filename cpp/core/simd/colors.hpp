// A colour in each lane: as four vectors of floats, or packed as pixels are.
#pragma once

#include <array>
#include <cstddef>
#include <glm/vec4.hpp>

#include "core/platform/compiler.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

using Colors = std::array<Floats, 4>;

inline Colors broadcast(const glm::vec4& color) {
  return {Floats(color.r), Floats(color.g), Floats(color.b), Floats(color.a)};
}

STENCILLAB_INLINE Colors operator*(const Colors& a, const Colors& b) {
  return {a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]};
}

STENCILLAB_INLINE Colors saturated(const Colors& colors) {
  return {saturated(colors[0]), saturated(colors[1]), saturated(colors[2]), saturated(colors[3])};
}

STENCILLAB_INLINE Colors unpack(Ints pixels) {
  const auto channel = [&](Ints byte) { return to_floats(byte) * (1.0F / 255.0F); };
  return {channel(pixels & 0xFF), channel((pixels >> 8) & 0xFF), channel((pixels >> 16) & 0xFF),
          channel(top_byte(pixels))};
}

// Clamps and rounds as pack_color does, colours that lie between -100 and 100.
STENCILLAB_INLINE Ints pack(const Colors& colors) {
  const auto level = [&](std::size_t i) { return xsimd::nearbyint_as_int(colors[i] * 255.0F); };
#if defined(__AVX2__) && !defined(__AVX512BW__)
  const __m256i by_channel = _mm256_packus_epi16(_mm256_packs_epi32(level(0), level(1)),
                                                 _mm256_packs_epi32(level(2), level(3)));
  const __m128i order = _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
  return _mm256_shuffle_epi8(by_channel, _mm256_broadcastsi128_si256(order));
#else
  const auto byte = [&](std::size_t i) { return min(max(level(i), Ints(0)), Ints(255)); };
  return byte(0) | (byte(1) << 8) | (byte(2) << 16) | (byte(3) << 24);
#endif
}

}  // namespace stencillab::STENCILLAB_ISA
