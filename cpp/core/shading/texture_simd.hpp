// Texture look-ups. They give packed colours.
#pragma once

#include <array>
#include <cstdint>

#include "core/pipeline/step.hpp"
#include "core/platform/compiler.hpp"
#include "core/simd/gather.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

// Texels with two of their channels in each 16-bit half of a lane.
struct SplitTexels {
  STENCILLAB_INLINE static SplitTexels of(Ints texels) {
    const auto halves = xsimd::bitwise_cast<std::uint16_t>(texels);
    return {.red_blue = halves & Shorts(0xFF), .green_alpha = halves >> 8};
  }

  Shorts red_blue, green_alpha;
};

// From one byte towards another by `share` / 256, rounded.
STENCILLAB_INLINE Shorts mix(Shorts from, Shorts to, Shorts share) {
#if defined(__AVX512BW__)
  return from + Shorts(_mm512_mulhrs_epi16(to - from, share << 7));
#elif defined(__AVX2__)
  return from + Shorts(_mm256_mulhrs_epi16(to - from, share << 7));
#else
  return ((from * (Shorts(256) - share)) + (to * share) + Shorts(128)) >> 8;
#endif
}

STENCILLAB_INLINE SplitTexels mix(const SplitTexels& a, const SplitTexels& b, Ints weight) {
  const auto share = xsimd::bitwise_cast<std::uint16_t>(weight | (weight << 16));
  return {.red_blue = mix(a.red_blue, b.red_blue, share),
          .green_alpha = mix(a.green_alpha, b.green_alpha, share)};
}

// It copies what it needs, so that the compiler can keep that in registers.
class Sampler {
 public:
  explicit Sampler(const Texture& texture)
      : texels_(reinterpret_cast<const std::int32_t*>(texture.texels.data())),
        width_(texture.width),
        height_(texture.height),
        pitch_(texture.pairs_pitch()),
        repeats_(texture.repeats) {}

  [[nodiscard]] STENCILLAB_INLINE Ints nearest(Floats u, Floats v) const {
    const auto texel = [&](Floats coordinate, int size) {
      return min(truncated(wrapped(coordinate) * static_cast<float>(size)), Ints(size - 1));
    };
    return Ints::gather(texels_, (texel(v, height_) * width_) + texel(u, width_));
  }

  // What `filter` takes: where the four texels lie, and the fractions of x and y in two bytes.
  [[nodiscard]] STENCILLAB_INLINE std::array<Ints, 2> locate(Floats u, Floats v) const {
    // In 1/256 texel, from the centre of texel -1.
    const auto fixed = [&](Floats coordinate, int size) {
      return nearbyint_as_int(wrapped(coordinate) * static_cast<float>(size * 256)) + 128;
    };
    const Ints x = fixed(u, width_);
    const Ints y = fixed(v, height_);
    return {((y >> 8) * pitch_) + ((x >> 8) << 1), (x & 0xFF) | (y << 24)};
  }

  [[nodiscard]] STENCILLAB_INLINE Ints filter(const std::uint32_t* places, Ints fractions) const {
    const auto [top_left, bottom_left, top_right, bottom_right] = gather_fours<1>(texels_, places);
    const auto across = [&](Ints left, Ints right) STENCILLAB_INLINE_LAMBDA {
      return mix(SplitTexels::of(left), SplitTexels::of(right), fractions & 0xFF);
    };
    const SplitTexels mixed =
        mix(across(top_left, top_right), across(bottom_left, bottom_right), top_byte(fractions));
    return xsimd::bitwise_cast<std::int32_t>(mixed.red_blue | (mixed.green_alpha << 8));
  }

 private:
  // Any coordinate, NaN too, gives a number from 0 to 1.
  [[nodiscard]] STENCILLAB_INLINE Floats wrapped(Floats coordinate) const {
    return saturated(repeats_ ? coordinate - floor(coordinate) : coordinate);
  }

  const std::int32_t* texels_;
  int width_, height_, pitch_;
  bool repeats_;
};

}  // namespace stencillab::STENCILLAB_ISA
