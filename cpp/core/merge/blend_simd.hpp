// Merge: blending, and writing colours through the colour mask.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/pipeline/state.hpp"
#include "core/platform/compiler.hpp"
#include "core/simd/colors.hpp"
#include "core/simd/lanes.hpp"
#include "core/simd/masked.hpp"

namespace stencillab::STENCILLAB_ISA {

STENCILLAB_INLINE Floats blend_factor(BlendFactor factor, const Blend& blend, const Colors& src,
                                      const Colors& dst, int channel) {
  const Floats one(1.0F);
  switch (factor) {
    case BlendFactor::zero: return {0.0F};
    case BlendFactor::one: break;
    case BlendFactor::src: return src[channel];
    case BlendFactor::one_minus_src: return one - src[channel];
    case BlendFactor::src_alpha: return src[3];
    case BlendFactor::one_minus_src_alpha: return one - src[3];
    case BlendFactor::dst: return dst[channel];
    case BlendFactor::one_minus_dst: return one - dst[channel];
    case BlendFactor::dst_alpha: return dst[3];
    case BlendFactor::one_minus_dst_alpha: return one - dst[3];
    case BlendFactor::src_alpha_saturated: return channel == 3 ? one : min(src[3], one - dst[3]);
    case BlendFactor::constant: return {blend.constant[channel]};
    case BlendFactor::one_minus_constant: return one - blend.constant[channel];
  }
  return one;
}

// `src` lies in 0..1.
STENCILLAB_INLINE Ints blended(const Blend& blend, const Colors& src, Ints pixels) {
  const Colors dst = unpack(pixels);
  Colors result;
  STENCILLAB_UNROLL(4)
  for (int channel = 0; channel < 4; ++channel) {
    const BlendEquation& equation = channel == 3 ? blend.alpha : blend.color;
    const Floats from_src = src[channel] * blend_factor(equation.src, blend, src, dst, channel);
    const Floats from_dst = dst[channel] * blend_factor(equation.dst, blend, src, dst, channel);
    switch (equation.operation) {
      case BlendOperation::add: result[channel] = from_src + from_dst; break;
      case BlendOperation::subtract: result[channel] = from_src - from_dst; break;
      case BlendOperation::reverse_subtract: result[channel] = from_dst - from_src; break;
      case BlendOperation::min: result[channel] = min(src[channel], dst[channel]); break;
      case BlendOperation::max: result[channel] = max(src[channel], dst[channel]); break;
    }
  }
  return pack(saturated(result));
}

// Whether the fragment is laid over the pixel, as by far the most blends do.
inline bool is_over(const Blend& blend) {
  const auto over = [](const BlendEquation& equation) {
    return (equation.src == BlendFactor::one || equation.src == BlendFactor::src_alpha) &&
           equation.dst == BlendFactor::one_minus_src_alpha &&
           equation.operation == BlendOperation::add;
  };
  return over(blend.color) && over(blend.alpha);
}

// The same arithmetic as `blended`, without its branches.
STENCILLAB_INLINE Ints blended_over(const Blend& blend, Colors src, Ints pixels) {
  const Floats alpha = src[3];
  if (blend.color.src != BlendFactor::one)
    src = {src[0] * alpha, src[1] * alpha, src[2] * alpha, alpha};
  if (blend.alpha.src != BlendFactor::one) src[3] *= alpha;
  const Colors dst = unpack(pixels);
  const auto channel = [&](std::size_t i) { return src[i] + (dst[i] * (1.0F - alpha)); };
  return pack({channel(0), channel(1), channel(2), channel(3)});
}

// Touches the chosen pixels only.
STENCILLAB_INLINE void write_colors(std::uint32_t* pixels, Mask chosen, Ints colors,
                                    std::uint32_t color_mask) {
  if (color_mask != 0xFFFFFFFF) [[unlikely]] {
    const Ints old = load_masked(pixels, chosen);
    colors = old ^ ((old ^ colors) & static_cast<std::int32_t>(color_mask));
  }
  store_masked(pixels, chosen, colors);
}

}  // namespace stencillab::STENCILLAB_ISA
