// Phong lighting. It uses no approximate instruction, since those differ between processors.
#pragma once

#include <array>
#include <cstddef>

#include "core/pipeline/step.hpp"
#include "core/platform/compiler.hpp"
#include "core/platform/quotient.hpp"
#include "core/simd/colors.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

using Vectors = std::array<Floats, 3>;

STENCILLAB_INLINE Floats dot(const Vectors& a, const Vectors& b) {
  return (a[0] * b[0]) + (a[1] * b[1]) + (a[2] * b[2]);
}

// 1 / sqrt to five digits: a guess from the exponent's bits, then two Newton steps.
STENCILLAB_INLINE Floats inverse_root(Floats square) {
  const Floats half = square * 0.5F;
  constexpr std::int32_t kFirstGuess = 0x5F375A86;
  Floats guess = from_bits(Ints(kFirstGuess) - (bits_of(square) >> 1));
  guess *= Floats(1.5F) - (half * guess * guess);
  return guess * (Floats(1.5F) - (half * guess * guess));
}

// base ^ exponent, for a base in 0..1.
STENCILLAB_INLINE Floats whole_power(Floats base, unsigned exponent) {
  constexpr float kTooFaint = 1e-4F;
  Floats result(1.0F);
  for (unsigned rest = exponent; rest != 0; rest >>= 1U) {
    // Dropping what cannot show keeps the products clear of denormals, which are slow.
    base = select(base > Floats(kTooFaint), base, Floats(0.0F));
    if ((rest & 1U) != 0) result *= base;
    base *= base;
  }
  return result;
}

STENCILLAB_INLINE Floats power(Floats base, float exponent) {
  // log2 by the series of atanh, on a mantissa between sqrt(1/2) and sqrt(2).
  constexpr std::int32_t kBitsOfRootHalf = 0x3F3504F3;
  const Ints octave = (bits_of(base) - kBitsOfRootHalf) >> 23;
  const Floats mantissa = from_bits(bits_of(base) - (octave << 23));
  const Floats s = quotient(mantissa - 1.0F, mantissa + 1.0F);
  const Floats s2 = s * s;
  const Floats log2 = to_floats(octave) + (s * (2.8853901F + s2 * (0.9617967F + s2 * 0.5770780F)));
  // exp2 by Taylor's series, on a fraction between -1/2 and 1/2.
  const Floats scaled = clamped(log2 * exponent, Floats(-60.0F), Floats(0.0F));
  const Ints octaves = xsimd::nearbyint_as_int(scaled);
  const Floats f = scaled - to_floats(octaves);
  const Floats rest =
      1.0F + f * (0.6931472F + f * (0.2402265F + f * (0.0555041F + f * 0.0096181F)));
  return from_bits(bits_of(rest) + (octaves << 23));
}

// The exponent is not negative, and the bases are aligned and fill whole vectors.
inline void raise_each(float* bases, int count, float exponent) {
  const auto whole = static_cast<unsigned>(exponent);
  const bool is_whole = static_cast<float>(whole) == exponent;
  for (int i = 0; i < count; i += kLanes) {
    const Floats base = Floats::load_aligned(bases + i);
    (is_whole ? whole_power(base, whole) : power(base, exponent)).store_aligned(bases + i);
  }
}

// From `position` towards a homogeneous point. Not normalised.
STENCILLAB_INLINE Vectors towards(const glm::vec4& target, const Vectors& position) {
  if (target.w == 0) return {Floats(target.x), Floats(target.y), Floats(target.z)};
  return {target.x - position[0], target.y - position[1], target.z - position[2]};
}

// Of the normal N, the way to the light L and the way to the eye E: NN, LL, EE, NL, NE and LE.
using DotProducts = std::array<Floats, 6>;

STENCILLAB_INLINE DotProducts dot_products(const glm::vec4& light, const glm::vec4& eye,
                                           const Vectors& position, const Vectors& n) {
  const Vectors l = towards(light, position);
  const Vectors e = towards(eye, position);
  return {dot(n, n), dot(l, l), dot(e, e), dot(n, l), dot(n, e), dot(l, e)};
}

// Between the normal and the light; and, kept in 0..1, between the reflection and the eye.
STENCILLAB_INLINE std::array<Floats, 2> cosines(const DotProducts& products, bool is_point_light) {
  const auto& [nn, ll, ee, nl, ne, le] = products;
  const Floats per_normal = inverse_root(nn);
  const Floats per_light = is_point_light ? inverse_root(ll) : Floats(1.0F);
  const Floats facing = nl * per_normal * per_light;
  // The reflection is 2 (N.L) N - L.
  const Floats glint = ((facing + facing) * ne * per_normal) - (le * per_light);
  return {facing, saturated(glint * inverse_root(ee))};
}

// `glint` is already raised to the shininess.
STENCILLAB_INLINE Colors lit(const Phong& phong, const Colors& surface, Floats facing,
                             Floats glint) {
  const Floats diffuse = saturated(facing);
  const Floats specular = select(facing > Floats(0.0F), glint, Floats(0.0F));
  const auto channel = [&](int i) {
    return (surface[i] * (phong.ambient[i] + (diffuse * phong.diffuse[i]))) +
           (specular * phong.specular[i]);
  };
  return {channel(0), channel(1), channel(2), surface[3]};
}

}  // namespace stencillab::STENCILLAB_ISA
