// The masked and shuffling moves that xsimd has no single instruction for, written for AVX-512,
// for AVX2, and in portable code. The first version of each says what it does.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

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
// Each block of four lanes gets the four words at the table entry that its own lane `lane` names.
inline Ints load_blocks(const std::int32_t* table, const std::uint32_t* lane) {
  const auto block = [&](int first) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(table + lane[first]));
  };
  const __m512i two =
      _mm512_mask_broadcast_i32x4(_mm512_broadcast_i32x4(block(0)), 0x00F0, block(4));
  return _mm512_mask_broadcast_i32x4(_mm512_mask_broadcast_i32x4(two, 0x0F00, block(8)), 0xF000,
                                     block(12));
}
// Interleaves the low halves, and the high halves, of each block of four lanes.
inline std::array<Ints, 2> zip_blocks(Ints a, Ints b) {
  return {_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b)};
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
inline Ints load_blocks(const std::int32_t* table, const std::uint32_t* lane) {
  return _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(table + lane[4]),
                             reinterpret_cast<const __m128i*>(table + lane[0]));
}
inline std::array<Ints, 2> zip_blocks(Ints a, Ints b) {
  return {_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)};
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
inline Ints load_blocks(const std::int32_t* table, const std::uint32_t* lane) {
  return Ints::load_unaligned(table + lane[0]);
}
inline std::array<Ints, 2> zip_blocks(Ints a, Ints b) { return {zip_lo(a, b), zip_hi(a, b)}; }

#endif

// table[index], table[index + 1], table[index + 2] and table[index + 3]. A load for each lane and
// a transposition take a fraction of the time of four gather instructions.
[[gnu::always_inline]] inline std::array<Ints, 4> gather_fours(const std::int32_t* table,
                                                               Ints index) {
  auto at = spill(xsimd::bitwise_cast<std::uint32_t>(index));
  asm("" : "+m"(at));  // Reading lanes back from memory is cheaper than extracting them.
  const auto [even_low, even_high] =
      zip_blocks(load_blocks(table, at.data()), load_blocks(table, &at[2]));
  const auto [odd_low, odd_high] =
      zip_blocks(load_blocks(table, &at[1]), load_blocks(table, &at[3]));
  const auto [first, second] = zip_blocks(even_low, odd_low);
  const auto [third, fourth] = zip_blocks(even_high, odd_high);
  return {first, second, third, fourth};
}

#ifndef __AVX512BW__
// Four vectors' masks as one window's.
inline Mask joined(const std::array<Mask, 4>& parts) {
  return parts[0] | (parts[1] << kLanes) | (parts[2] << (2 * kLanes)) | (parts[3] << (3 * kLanes));
}
#endif

}  // namespace stencillab::STENCILLAB_ISA
