// Loads, stores and selections under a mask, which xsimd has no single instruction for. They are
// written for AVX-512, for AVX2 and in portable code. The first version of each says what it does.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/simd/gather.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

// Something that is true or false of each pixel of a window, a vector at a time.
using WindowFlags = std::array<Floats::batch_bool_type, 4>;

#if defined(__AVX512BW__)

// `chosen` where the mask has a bit, and `other` elsewhere.
inline Bytes select_bytes(Mask mask, Bytes chosen, Bytes other) {
  return _mm512_mask_blend_epi8(mask, other.data, chosen.data);  // a macro at -O0
}
// The flags as bits, and as bytes of all ones or zeros.
inline Mask joined(const WindowFlags& parts) {
  const auto pair = [&](std::size_t low) {
    return _mm512_kunpackw(static_cast<__mmask32>(mask_of(parts[low + 1])),
                           static_cast<__mmask32>(mask_of(parts[low])));
  };
  return _mm512_kunpackd(pair(2), pair(0));
}
inline Bytes as_bytes(const WindowFlags& parts) { return _mm512_movm_epi8(joined(parts)); }
// These two touch the chosen lanes' memory only.
inline Ints load_masked(const void* from, Mask mask) {
  return _mm512_maskz_loadu_epi32(static_cast<__mmask16>(mask), from);
}
inline void store_masked(void* to, Mask mask, Ints values) {
  _mm512_mask_storeu_epi32(to, static_cast<__mmask16>(mask), values);
}
// The same, but it may write back what the other lanes held. Masked stores are slow on AMD's AVX2.
inline void store_mixed(void* to, Mask mask, Ints values) { store_masked(to, mask, values); }
// Packs the chosen lanes together. May write a whole vector.
inline void store_packed(void* to, Mask mask, Ints values) {
  _mm512_storeu_si512(to, _mm512_maskz_compress_epi32(static_cast<__mmask16>(mask), values));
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
inline Bytes as_bytes(const WindowFlags& parts) {
  const auto pair = [&](std::size_t low) {
    return _mm256_packs_epi32(_mm256_castps_si256(parts[low]), _mm256_castps_si256(parts[low + 1]));
  };
  return _mm256_permutevar8x32_epi32(_mm256_packs_epi16(pair(0), pair(2)),
                                     _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}
inline Mask joined(const WindowFlags& parts) {
  return static_cast<std::uint32_t>(_mm256_movemask_epi8(as_bytes(parts)));
}
inline Ints load_masked(const void* from, Mask mask) {
  return _mm256_maskload_epi32(static_cast<const int*>(from), lanes_of(mask));
}
inline void store_masked(void* to, Mask mask, Ints values) {
  _mm256_maskstore_epi32(static_cast<int*>(to), lanes_of(mask), values);
}
inline void store_mixed(void* to, Mask mask, Ints values) {
  auto* words = static_cast<float*>(to);
  _mm256_storeu_ps(words, _mm256_blendv_ps(_mm256_loadu_ps(words), from_bits(values),
                                           _mm256_castsi256_ps(lanes_of(mask))));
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
inline Mask joined(const WindowFlags& parts) {
  const auto part = [&](int i) { return mask_of(parts[i]) << (i * kLanes); };
  return part(0) | part(1) | part(2) | part(3);
}
inline Bytes as_bytes(const WindowFlags& parts) {
  return select_bytes(joined(parts), Bytes(0xFF), Bytes(0));
}
inline Ints load_masked(const void* from, Mask mask) {
  if ((mask & kAllLanes) == kAllLanes) return Ints::load_unaligned(static_cast<const int*>(from));
  std::array<std::int32_t, kLanes> values{};
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    if (((mask >> lane) & 1U) == 0) continue;
    std::memcpy(&values[lane], static_cast<const char*>(from) + (4 * lane), 4);
  }
  return Ints::load_unaligned(values.data());
}
inline void store_masked(void* to, Mask mask, Ints values) {
  const auto spilled = spill(values);
  if ((mask & kAllLanes) == kAllLanes) {
    std::memcpy(to, spilled.data(), sizeof spilled);
    return;
  }
  for (Mask rest = mask & kAllLanes; rest != 0; rest &= rest - 1) {
    const std::size_t lane = std::countr_zero(rest);
    std::memcpy(static_cast<char*>(to) + (4 * lane), &spilled[lane], 4);
  }
}
inline void store_mixed(void* to, Mask mask, Ints values) {
  const Ints own_bit(1, 2, 4, 8);
  Ints old;
  std::memcpy(&old, to, sizeof old);
  const Ints mixed =
      xsimd::select((Ints(static_cast<std::int32_t>(mask)) & own_bit) == own_bit, values, old);
  std::memcpy(to, &mixed, sizeof mixed);
}
inline void store_packed(void* to, Mask mask, Ints values) {
  char* next = static_cast<char*>(to);
  for (const std::int32_t value : spill(values)) {
    std::memcpy(next, &value, 4);
    next += 4 * (mask & 1U);
    mask >>= 1U;
  }
}

#endif

// Stores the chosen words of a window, all of which the caller must have to itself.
template <class Word>
STENCILLAB_INLINE void store_window(Word* to, Mask chosen, const std::array<Ints, 4>& values) {
  if (kWindow < 64 && chosen == first_bits(kWindow)) {
    STENCILLAB_UNROLL(4)
    for (std::size_t part = 0; part < 4; ++part) {
      values[part].store_unaligned(reinterpret_cast<std::int32_t*>(to) + (part * kLanes));
    }
    return;
  }
  STENCILLAB_UNROLL(4)
  for (std::size_t part = 0; part < 4; ++part) {
    store_mixed(to + (part * kLanes), chosen >> (part * kLanes), values[part]);
  }
}

}  // namespace stencillab::STENCILLAB_ISA
