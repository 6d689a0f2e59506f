// Texture look-ups.
#pragma once

#include <cstdint>

#include "core/simd/lanes.hpp"
#include "core/step.hpp"

namespace stencillab::STENCILLAB_ISA {

// The texels on either side of a coordinate, and the second one's weight out of 256.
struct TexelPair {
  Ints first, second, weight;
};

// Any coordinate, NaN too, gives texels within the texture.
[[gnu::always_inline]] inline TexelPair texels_at(Floats coordinate, int size,
                                                  const Texture& texture) {
  const Floats within = saturated(texture.repeats ? coordinate - floor(coordinate) : coordinate);
  const Ints last(size - 1);
  if (!texture.bilinear) {
    const Ints nearest = min(truncated(within * static_cast<float>(size)), last);
    return {.first = nearest, .second = nearest, .weight = Ints(0)};
  }
  const Ints fixed = xsimd::nearbyint_as_int(within * static_cast<float>(size * 256)) - 128;
  const Ints first = fixed >> 8;
  const Ints second = first + 1;
  return {.first = select(first < Ints(0), texture.repeats ? last : Ints(0), first),
          .second = select(second > last, texture.repeats ? Ints(0) : last, second),
          .weight = fixed & 0xFF};
}

// Texels with two of their channels in each 16-bit half of a lane.
struct SplitTexels {
  Shorts red_blue, green_alpha;
};

[[gnu::always_inline]] inline SplitTexels mix(const SplitTexels& a, const SplitTexels& b,
                                              Ints weight) {
  const auto of_b = xsimd::bitwise_cast<std::uint16_t>(weight | (weight << 16));
  const Shorts of_a = Shorts(256) - of_b;
  const auto halves = [&](Shorts from, Shorts to) {
    return ((from * of_a) + (to * of_b) + Shorts(128)) >> 8;
  };
  return {.red_blue = halves(a.red_blue, b.red_blue),
          .green_alpha = halves(a.green_alpha, b.green_alpha)};
}

// Returns packed colours.
[[gnu::always_inline]] inline Ints sample(const Texture& texture, Floats u, Floats v) {
  const auto* texels = reinterpret_cast<const std::int32_t*>(texture.texels.data());
  const TexelPair across = texels_at(u, texture.width, texture);
  const TexelPair down = texels_at(v, texture.height, texture);
  if (!texture.bilinear) return Ints::gather(texels, (down.first * texture.width) + across.first);

  const auto fetch = [&](Ints index) -> SplitTexels {
    const auto both = xsimd::bitwise_cast<std::uint16_t>(Ints::gather(texels, index));
    return {.red_blue = both & Shorts(0xFF), .green_alpha = both >> 8};
  };
  const auto along_row = [&](Ints row) {
    const Ints start = row * texture.width;
    return mix(fetch(start + across.first), fetch(start + across.second), across.weight);
  };
  const SplitTexels mixed = mix(along_row(down.first), along_row(down.second), down.weight);
  return xsimd::bitwise_cast<std::int32_t>(mixed.red_blue | (mixed.green_alpha << 8));
}

}  // namespace stencillab::STENCILLAB_ISA
