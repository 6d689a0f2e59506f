// The vector types of the instruction set being compiled.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <xsimd/xsimd.hpp>

#include "core/platform/compiler.hpp"

namespace stencillab::STENCILLAB_ISA {

#if defined(__AVX512BW__)
using Arch = xsimd::avx512bw;
#elif defined(__AVX2__)
using Arch = xsimd::avx2;
#else
using Arch = xsimd::default_arch;
#endif

using Bytes = xsimd::batch<std::uint8_t, Arch>;
using Shorts = xsimd::batch<std::uint16_t, Arch>;
using Ints = xsimd::batch<std::int32_t, Arch>;
using Words = xsimd::batch<std::uint32_t, Arch>;
using Longs = xsimd::batch<std::int64_t, Arch>;
using Floats = xsimd::batch<float, Arch>;
using Doubles = xsimd::batch<double, Arch>;

constexpr int kLanes = Floats::size;
constexpr int kWindow = Bytes::size;  // the pixels in a vector of stencil values

// One bit for each lane or pixel, the first lowest.
using Mask = std::uint64_t;

// `count` is from 0 to 64.
inline Mask first_bits(int count) {
#ifdef __BMI2__
  return _bzhi_u64(~Mask{0}, count);
#else
  return count >= 64 ? ~Mask{0} : (Mask{1} << count) - 1;
#endif
}

constexpr Mask kAllLanes = (Mask{1} << kLanes) - 1;

template <class Condition>
Mask mask_of(const Condition& condition) {
#ifdef __AVX512BW__
  if constexpr (Condition::size == 16) {
    // GCC 12 fuses a comparison with the widening of its mask, and may then spill only 16 of the
    // 64 bits. This keeps the two apart.
    auto bits = static_cast<__mmask16>(condition.mask());
    STENCILLAB_PIN_TO_MASK_REGISTER(bits);
    return bits;
  }
#endif
  // Not all of xsimd's back ends clear the bits past the last lane.
  return condition.mask() & (~Mask{0} >> (64 - Condition::size));
}

// 0, 1, 2, ...
template <class Vector>
Vector lane_numbers() {
  static constexpr auto kNumbers = [] {
    std::array<typename Vector::value_type, Vector::size> numbers{};
    for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = static_cast<std::uint8_t>(i);
    return numbers;
  }();
  return Vector::load_unaligned(kNumbers.data());
}

template <class Vector>
auto spill(const Vector& vector) {
  std::array<typename Vector::value_type, Vector::size> values;
  vector.store_unaligned(values.data());
  return values;
}

inline Floats to_floats(Ints values) { return xsimd::batch_cast<float>(values); }
inline Ints truncated(Floats values) { return xsimd::batch_cast<std::int32_t>(values); }
inline Ints bits_of(Floats values) { return xsimd::bitwise_cast<std::int32_t>(values); }
inline Floats from_bits(Ints bits) { return xsimd::bitwise_cast<float>(bits); }
inline Ints top_byte(Ints words) {
  return xsimd::bitwise_cast<std::int32_t>(xsimd::bitwise_cast<std::uint32_t>(words) >> 24);
}

// For lanes that may hold rubbish, which must not overflow where xsimd multiplies lane by lane.
inline Ints wrapping_product(Ints a, Ints b) {
  return xsimd::bitwise_cast<std::int32_t>(xsimd::bitwise_cast<std::uint32_t>(a) *
                                           xsimd::bitwise_cast<std::uint32_t>(b));
}

// NaN and -0 give `low` on every processor.
inline Floats clamped(Floats value, Floats low, Floats high) {
#if XSIMD_WITH_SSE2
  const Floats raised = xsimd::max(low, value);  // xsimd passes these to maxps in reverse
#else
  const Floats raised = xsimd::select(value > low, value, low);
#endif
  return xsimd::min(raised, high);
}

inline Floats saturated(Floats value) { return clamped(value, Floats(0.0F), Floats(1.0F)); }

}  // namespace stencillab::STENCILLAB_ISA
