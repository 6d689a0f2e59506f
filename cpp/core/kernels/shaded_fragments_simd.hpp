// The kernel for the fragments of small shaded triangles. They are tested one by one, and those
// that pass are shaded a batch at a time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <variant>

#include "core/depth_stencil/window_test_simd.hpp"
#include "core/platform/compiler.hpp"
#include "core/raster/band.hpp"
#include "core/setup/bin.hpp"
#include "core/shading/shader_simd.hpp"

namespace stencillab::STENCILLAB_ISA {

class PassedFragments {
 public:
  // The shader is shared with a ShadeQueue. Flush each before the other is used.
  explicit PassedFragments(Shader& shader) : shader_(shader) {}

  template <KernelKey Key>
  void add(const Band& band, const Bin& bin, const Item& item) {
    const Draw& draw = std::get<Draw>(*item.step);
    if (&draw != draw_ || item.detail != instance_) flush();
    draw_ = &draw;
    instance_ = item.detail;

    const Planes planes = band.planes;
    const std::array programs{&draw.pipeline->program(true, planes.has_stencil),
                              &draw.pipeline->program(false, planes.has_stencil)};
    const Compare depth_compare = draw.state().depth_compare;
    const bool depth_write = draw.state().depth_write;
    const auto start = static_cast<std::uint32_t>(planes.offset(0, band.top));
    const auto extent = static_cast<std::uint32_t>(planes.offset(0, band.bottom)) - start;
    const ShadedFragments::Columns from = bin.shaded[item.sample].from(item.first);
    const std::size_t total = item.count;
    int count = count_;
    for (std::size_t i = 0; i < total; ++i) {
      const std::uint32_t pixel = from.pixels[i] & (kBackFaceBit - 1);
      const std::uint32_t is_back = from.pixels[i] / kBackFaceBit;
      if (pixel - start >= extent || !test_pixel<Key>(planes, *programs[is_back], depth_compare,
                                                      depth_write, pixel, from.depths[i])) {
        continue;
      }
      targets_[count] = planes.color + pixel;
      prefetch(planes.color + pixel);
      fragments_.triangle[count] = from.triangles[i] | (is_back * kSeenFromBehind);
      fragments_.second[count] = from.seconds[i];
      fragments_.third[count] = from.thirds[i];
      if (++count == kBatch) {
        count_ = count;
        flush();
        count = 0;
      }
    }
    count_ = count;
  }

  void flush() {
    if (count_ != 0) paint();
  }

 private:
  STENCILLAB_NOINLINE void paint() {
    shader_.begin(*draw_, instance_, false);
    shader_.shade(fragments_, count_);
    alignas(kCacheLine) std::array<std::int32_t, kBatch> colors;
    for (int i = 0; i < count_; i += kLanes) pack(shader_.colors(i)).store_aligned(&colors[i]);
    const std::uint32_t color_mask = draw_->state().color_mask;
    const int count = count_;
    for (int i = 0; i < count; ++i) {
      *targets_[i] ^= (*targets_[i] ^ static_cast<std::uint32_t>(colors[i])) & color_mask;
    }
    count_ = 0;
  }

  WeightedFragments fragments_;
  std::array<std::uint32_t*, kBatch> targets_;
  Shader& shader_;
  const Draw* draw_ = nullptr;
  std::uint32_t instance_ = 0;
  int count_ = 0;
};

}  // namespace stencillab::STENCILLAB_ISA
