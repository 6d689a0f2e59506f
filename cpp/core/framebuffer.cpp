#include "core/framebuffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <new>
#include <stdexcept>

namespace stencillab {
namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kHugePage = std::size_t{2} << 20U;

constexpr std::size_t round_up(std::size_t size, std::size_t step) {
  return (size + step - 1) / step * step;
}

// In a large plane every row lies on another small page, so a tall triangle would miss the TLB
// on each of them.
std::byte* allocate(std::size_t bytes) {
  const std::size_t alignment = bytes >= kHugePage ? kHugePage : kCacheLine;
  const std::size_t size = round_up(bytes, alignment);
  void* memory = std::aligned_alloc(alignment, size);
  if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == kHugePage) madvise(memory, size, MADV_HUGEPAGE);
#endif
  return static_cast<std::byte*>(memory);
}

}  // namespace

void Framebuffer::Free::operator()(std::byte* memory) const { std::free(memory); }

Framebuffer::Framebuffer(int width, int height, bool has_stencil) {
  if (std::min(width, height) < 1 || std::max(width, height) > kMaxSide) {
    throw std::invalid_argument("a framebuffer's sides must be from 1 to 16384");
  }
  const auto pixels = static_cast<std::size_t>(width) * static_cast<std::size_t>(height);
  // The stagger keeps one pixel's colour and depth out of the same cache set.
  const std::size_t word_plane = round_up(pixels * 4, kCacheLine) + (17 * kCacheLine);
  memory_.reset(allocate((2 * word_plane) + pixels));
  planes_ = {.stencil = reinterpret_cast<std::uint8_t*>(memory_.get() + (2 * word_plane)),
             .color = reinterpret_cast<std::uint32_t*>(memory_.get()),
             .depth = reinterpret_cast<float*>(memory_.get() + word_plane),
             .width = width,
             .height = height,
             .has_stencil = has_stencil};
  std::fill_n(planes_.stencil, pixels, 0);
  std::fill_n(planes_.color, pixels, 0);
  std::fill_n(planes_.depth, pixels, 1.0F);
}

}  // namespace stencillab
