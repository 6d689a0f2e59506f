// The vector types of the instruction set being compiled, and the few masked and shuffling moves
// that xsimd has no single instruction for. No other file names an instruction set.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <xsimd/xsimd.hpp>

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
  // Not all of xsimd's back ends clear the bits past the last lane.
  return condition.mask() & (~Mask{0} >> (64 - Condition::size));
}

// Asks for memory that will be wanted soon. Any address is safe, within an array or not.
[[gnu::always_inline]] inline void prefetch(const void* from, std::uintptr_t bytes_ahead = 0) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave its array
  __builtin_prefetch(reinterpret_cast<void*>(reinterpret_cast<std::uintptr_t>(from) + bytes_ahead));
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

// Written as selections, so that NaN and -0 give `low` on every processor.
inline Floats clamped(Floats value, Floats low, Floats high) {
#ifdef __SSE2__
  const Floats raised = xsimd::max(low, value);  // xsimd passes these to maxps in reverse
#else
  const Floats raised = xsimd::select(value > low, value, low);
#endif
  return xsimd::min(raised, high);
}

inline Floats saturated(Floats value) { return clamped(value, Floats(0.0F), Floats(1.0F)); }

#if defined(__AVX512BW__)

inline Bytes select_bytes(Mask mask, Bytes chosen, Bytes other) {
  return _mm512_mask_blend_epi8(mask, other, chosen);
}
inline Mask joined(const std::array<Mask, 4>& parts) {
  const auto pair = [&](std::size_t low) {
    return _mm512_kunpackw(static_cast<__mmask32>(parts[low + 1]),
                           static_cast<__mmask32>(parts[low]));
  };
  return _mm512_kunpackd(pair(2), pair(0));
}
inline Ints load_masked(const void* from, Mask mask) {
  return _mm512_maskz_loadu_epi32(static_cast<__mmask16>(mask), from);
}
inline void store_masked(void* to, Mask mask, Ints values) {
  _mm512_mask_storeu_epi32(to, static_cast<__mmask16>(mask), values);
}
// Packs the chosen lanes together. May write a whole vector.
inline void store_packed(void* to, Mask mask, Ints values) {
  _mm512_storeu_si512(to, _mm512_maskz_compress_epi32(static_cast<__mmask16>(mask), values));
}
inline Ints load_widened(const std::uint8_t* from) {
  return _mm512_cvtepu8_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(from)));
}
// table[index] for an index under kLanes.
inline Floats shuffle(const float* table, Ints index) {
  return _mm512_permutexvar_ps(index, _mm512_loadu_ps(table));
}
// table[index] for an index under `size`, which is at most 48. May read all 48.
inline Ints look_up(const std::int32_t* table, int size, Ints index) {
  const __m512i low =
      _mm512_permutex2var_epi32(_mm512_loadu_si512(table), index, _mm512_loadu_si512(table + 16));
  if (size <= 32) return low;
  return _mm512_mask_permutexvar_epi32(low, _mm512_cmpge_epi32_mask(index, Ints(32)), index,
                                       _mm512_loadu_si512(table + 32));
}

#elif defined(__AVX2__)

inline __m256i lanes_of(Mask mask) {
  return _mm256_sllv_epi32(Ints(static_cast<std::int32_t>(mask)), Ints(31) - lane_numbers<Ints>());
}
inline Bytes select_bytes(Mask mask, Bytes chosen, Bytes other) {
  const __m256i spread = _mm256_shuffle_epi8(
      Ints(static_cast<std::int32_t>(mask)),
      _mm256_setr_epi64x(0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303));
  const __m256i own_bit = _mm256_set1_epi64x(static_cast<std::int64_t>(0x8040201008040201));
  return _mm256_blendv_epi8(other, chosen,
                            _mm256_cmpeq_epi8(_mm256_and_si256(spread, own_bit), own_bit));
}
inline Ints load_masked(const void* from, Mask mask) {
  return _mm256_maskload_epi32(static_cast<const int*>(from), lanes_of(mask));
}
inline void store_masked(void* to, Mask mask, Ints values) {
  _mm256_maskstore_epi32(static_cast<int*>(to), lanes_of(mask), values);
}
inline Ints load_widened(const std::uint8_t* from) {
  return _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(from)));
}
inline void store_packed(void* to, Mask mask, Ints values) {
  static constexpr auto kChosenLanes = [] {
    std::array<std::array<std::uint8_t, 8>, 256> table{};
    for (unsigned bits = 0; bits < 256; ++bits) {
      for (unsigned rest = bits, count = 0; rest != 0; rest &= rest - 1) {
        table[bits][count++] = static_cast<std::uint8_t>(std::countr_zero(rest));
      }
    }
    return table;
  }();
  const Ints order = load_widened(kChosenLanes[mask].data());
  _mm256_storeu_si256(static_cast<__m256i*>(to), _mm256_permutevar8x32_epi32(values, order));
}
inline Floats shuffle(const float* table, Ints index) {
  return _mm256_permutevar8x32_ps(_mm256_loadu_ps(table), index);
}
inline Ints look_up(const std::int32_t* table, int size, Ints index) {
  if (size > 24) return Ints::gather(table, index);
  const auto part = [&](int first) -> Ints {
    return _mm256_permutevar8x32_epi32(Ints::load_unaligned(table + first), index);
  };
  return xsimd::select(index > Ints(15), part(16),
                       xsimd::select(index > Ints(7), part(8), part(0)));
}

#else

inline Bytes select_bytes(Mask mask, Bytes chosen, Bytes other) {
  constexpr std::int64_t kEveryByte = 0x0101010101010101;
  const auto spread = [](Mask bits) {
    return static_cast<std::int64_t>((bits & 0xFFU) * kEveryByte);
  };
  const auto own_bit =
      xsimd::bitwise_cast<std::uint8_t>(Longs(static_cast<std::int64_t>(0x8040201008040201)));
  const auto bits = xsimd::bitwise_cast<std::uint8_t>(Longs(spread(mask), spread(mask >> 8U)));
  return xsimd::select((bits & own_bit) == own_bit, chosen, other);
}
inline Ints load_masked(const void* from, Mask mask) {
  if ((mask & kAllLanes) == kAllLanes) return Ints::load_unaligned(static_cast<const int*>(from));
  std::array<std::int32_t, kLanes> values{};
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    if (((mask >> lane) & 1U) == 0) continue;
    __builtin_memcpy(&values[lane], static_cast<const char*>(from) + (4 * lane), 4);
  }
  return Ints::load_unaligned(values.data());
}
inline void store_masked(void* to, Mask mask, Ints values) {
  const auto spilled = spill(values);
  if ((mask & kAllLanes) == kAllLanes) {
    __builtin_memcpy(to, spilled.data(), sizeof spilled);
    return;
  }
  for (Mask rest = mask & kAllLanes; rest != 0; rest &= rest - 1) {
    const std::size_t lane = std::countr_zero(rest);
    __builtin_memcpy(static_cast<char*>(to) + (4 * lane), &spilled[lane], 4);
  }
}
inline void store_packed(void* to, Mask mask, Ints values) {
  char* next = static_cast<char*>(to);
  for (const std::int32_t value : spill(values)) {
    __builtin_memcpy(next, &value, 4);
    next += 4 * (mask & 1U);
    mask >>= 1U;
  }
}
inline Ints load_widened(const std::uint8_t* from) { return {from[0], from[1], from[2], from[3]}; }
inline Floats shuffle(const float* table, Ints index) {
  const auto at = spill(index);
  return {table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}
inline Ints look_up(const std::int32_t* table, int /*size*/, Ints index) {
  const auto at = spill(index);
  return {table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}

#endif

#ifndef __AVX512BW__
// Four vectors' masks as one window's.
inline Mask joined(const std::array<Mask, 4>& parts) {
  return parts[0] | (parts[1] << kLanes) | (parts[2] << (2 * kLanes)) | (parts[3] << (3 * kLanes));
}
#endif

}  // namespace stencillab::STENCILLAB_ISA
