#include "core/resources/framebuffer.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <stdexcept>

#include "core/pipeline/samples.hpp"
#include "core/platform/compiler.hpp"

namespace stencillab {
namespace {

// An odd number of cache lines between the planes keeps one pixel's colour and depth out of the
// same cache set.
constexpr std::size_t kStagger = 17 * kCacheLine;

}  // namespace

Framebuffer::Framebuffer(int width, int height, bool has_stencil, int samples) {
  if (std::min(width, height) < 1 || std::max(width, height) > kMaxSide) {
    throw std::invalid_argument("a framebuffer's sides must be from 1 to 16384");
  }
  check_sample_count(samples);
  if (std::int64_t{width} * height * samples > kMostSamplesInAll) {
    throw std::invalid_argument("a framebuffer has at most 2^28 samples in all");
  }
  const auto pixels = static_cast<std::size_t>(std::int64_t{width} * height * samples);
  const std::size_t word_plane =
      (((pixels * 4) + kCacheLine - 1) / kCacheLine * kCacheLine) + kStagger;
  memory_ = allocate_aligned((2 * word_plane) + pixels);
  planes_ = {.stencil = reinterpret_cast<std::uint8_t*>(memory_.get() + (2 * word_plane)),
             .color = reinterpret_cast<std::uint32_t*>(memory_.get()),
             .depth = reinterpret_cast<float*>(memory_.get() + word_plane),
             .width = width,
             .height = height,
             .has_stencil = has_stencil,
             .samples = samples};
  std::fill_n(planes_.stencil, pixels, 0);
  std::fill_n(planes_.color, pixels, 0);
  std::fill_n(planes_.depth, pixels, 1.0F);
}

void resolve_colors(std::span<const std::uint32_t> colors, std::span<std::uint32_t> means) {
  constexpr std::size_t kChunk = 1024;
  constexpr std::uint32_t kEveryOther = 0x00FF00FF;  // two channels, with room for their sums
  const std::size_t samples = colors.size() / means.size();
  const int shift = std::countr_zero(samples);
  const std::uint32_t half = static_cast<std::uint32_t>(samples / 2) * 0x00010001U;
  for (std::size_t start = 0; start < means.size(); start += kChunk) {
    const std::size_t count = std::min(kChunk, means.size() - start);
    std::array<std::uint32_t, kChunk> even, odd;
    std::fill_n(even.begin(), count, half);
    std::fill_n(odd.begin(), count, half);
    for (std::size_t sample = 0; sample < samples; ++sample) {
      const std::uint32_t* from = &colors[(sample * means.size()) + start];
      for (std::size_t i = 0; i < count; ++i) {
        even[i] += from[i] & kEveryOther;
        odd[i] += (from[i] >> 8U) & kEveryOther;
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      means[start + i] =
          ((even[i] >> shift) & kEveryOther) | (((odd[i] >> shift) & kEveryOther) << 8U);
    }
  }
}

}  // namespace stencillab
