#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/kernels.hpp"
#include "core/simd/merge.hpp"

namespace stencillab::STENCILLAB_ISA {

inline void fill_words(std::uint32_t* words, std::ptrdiff_t count, std::uint32_t value,
                       std::uint32_t mask) {
#ifdef __x86_64__
  // A string store claims whole cache lines without reading them from memory first.
  if (mask == 0xFFFFFFFF && count >= 1024) {
    asm volatile("rep stosl" : "+D"(words), "+c"(count) : "a"(value) : "memory");
    return;
  }
#endif
  const Ints values(static_cast<std::int32_t>(value));
  for (std::ptrdiff_t i = 0; i < count; i += kLanes) {
    const auto lanes = static_cast<int>(std::min<std::ptrdiff_t>(count - i, kLanes));
    write_colors(words + i, first_bits(lanes), values, mask);
  }
}

inline void clear_run(const Planes& planes, const Clear& clear, std::ptrdiff_t first,
                      std::ptrdiff_t count) {
  if (clear.color) fill_words(planes.color + first, count, *clear.color, clear.color_mask);
  if (clear.depth) {
    fill_words(reinterpret_cast<std::uint32_t*>(planes.depth + first), count,
               std::bit_cast<std::uint32_t>(*clear.depth), 0xFFFFFFFF);
  }
  if (!clear.stencil || !planes.has_stencil) return;
  std::uint8_t* stencil = planes.stencil + first;
  const std::uint8_t value = *clear.stencil;
  const std::uint8_t mask = clear.stencil_write_mask;
  if (mask == 0xFF) {
    std::memset(stencil, value, count);
    return;
  }
  for (std::ptrdiff_t i = 0; i < count; ++i) stencil[i] = masked_write(stencil[i], value, mask);
}

inline void clear_band(const Band& band, const Clear& clear) {
  const Planes& planes = band.planes;
  const Box box =
      clear.scissor & Box{.left = 0, .top = band.top, .right = planes.width, .bottom = band.bottom};
  if (box.width() == planes.width) {
    clear_run(planes, clear, planes.offset(0, box.top), box.area());
    return;
  }
  for (int y = box.top; y < box.bottom; ++y) {
    clear_run(planes, clear, planes.offset(box.left, y), box.width());
  }
}

}  // namespace stencillab::STENCILLAB_ISA
