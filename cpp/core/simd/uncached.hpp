// Stores that go round the cache, and so need not read the memory that they overwrite.
#pragma once

#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

// `to` is aligned.
inline void store_uncached(float* to, Floats values) {
#if defined(__AVX512BW__)
  _mm512_stream_ps(to, values);
#elif defined(__AVX2__)
  _mm256_stream_ps(to, values);
#else
  values.store_aligned(to);
#endif
}

// Other threads may see them only after this.
inline void finish_uncached_stores() {
#ifdef __AVX2__
  _mm_sfence();
#endif
}

}  // namespace stencillab::STENCILLAB_ISA
