// Table look-ups with an index in each lane. They are written for AVX-512, for AVX2 and in portable
// code. The first version of each says what it does.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "core/platform/compiler.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

#if defined(__AVX512BW__)

// One byte for each lane.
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
  return _mm512_mask_permutexvar_epi32(low,
                                       _mm512_cmpge_epi32_mask(index.data, _mm512_set1_epi32(32)),
                                       index, _mm512_loadu_si512(table + 32));
}
// Each block of four lanes gets the four words at the table entry that its own lane `lane` names.
// Entries are `Stride` words apart.
template <std::size_t Stride>
Ints load_blocks(const std::int32_t* table, const std::uint32_t* lane) {
  const auto block = [&](int first) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(table + (Stride * lane[first])));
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

inline Ints load_widened(const std::uint8_t* from) {
  return _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(from)));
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
template <std::size_t Stride>
Ints load_blocks(const std::int32_t* table, const std::uint32_t* lane) {
  return _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(table + (Stride * lane[4])),
                             reinterpret_cast<const __m128i*>(table + (Stride * lane[0])));
}
inline std::array<Ints, 2> zip_blocks(Ints a, Ints b) {
  return {_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)};
}

#else

inline Ints load_widened(const std::uint8_t* from) { return {from[0], from[1], from[2], from[3]}; }
inline Floats shuffle(const float* table, Ints index) {
  const auto at = spill(index);
  return {table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}
inline Ints look_up(const std::int32_t* table, int /*size*/, Ints index) {
  const auto at = spill(index);
  return {table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}
template <std::size_t Stride>
Ints load_blocks(const std::int32_t* table, const std::uint32_t* lane) {
  return Ints::load_unaligned(table + (Stride * lane[0]));
}
inline std::array<Ints, 2> zip_blocks(Ints a, Ints b) { return {zip_lo(a, b), zip_hi(a, b)}; }

#endif

// table[at[lane]], by plain loads, since gather instructions are slow on many processors.
STENCILLAB_INLINE Floats gather(const float* table, const std::uint32_t* at) {
  return [&]<std::size_t... Lane>(std::index_sequence<Lane...>) {
    return Floats(table[at[Lane]]...);
  }(std::make_index_sequence<kLanes>());
}

// The four words from table[Stride * at[lane]] on: a load for each lane, and a transposition.
template <std::size_t Stride>
STENCILLAB_INLINE std::array<Ints, 4> gather_fours(const std::int32_t* table,
                                                   const std::uint32_t* at) {
  const auto blocks = [&](int lane) { return load_blocks<Stride>(table, at + lane); };
  const auto [even_low, even_high] = zip_blocks(blocks(0), blocks(2));
  const auto [odd_low, odd_high] = zip_blocks(blocks(1), blocks(3));
  const auto [first, second] = zip_blocks(even_low, odd_low);
  const auto [third, fourth] = zip_blocks(even_high, odd_high);
  return {first, second, third, fourth};
}

}  // namespace stencillab::STENCILLAB_ISA
