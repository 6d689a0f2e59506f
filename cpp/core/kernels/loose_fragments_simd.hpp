// The kernel for the fragments of small flat triangles, which are merged one by one.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <variant>

#include "core/depth_stencil/window_test_simd.hpp"
#include "core/platform/compiler.hpp"
#include "core/raster/band.hpp"
#include "core/raster/small_triangles_simd.hpp"
#include "core/setup/bin.hpp"

namespace stencillab::STENCILLAB_ISA {

// Fragments that all lie in one band. Both arrays have a vector of room after the last.
struct FragmentChunk {
  static constexpr std::size_t kEnough = 256;
  static constexpr std::size_t kRoom = kEnough + ((kMostTurns + 2) * kLanes);

  std::array<std::uint32_t, kRoom> pixels;
  std::array<float, kRoom> depths;
  std::size_t count = 0;
};

template <KernelKey Key>
void merge_chunk(const Planes& target, const Pipeline& pipeline, FragmentChunk& chunk,
                 std::uint32_t color) {
  constexpr bool kUsesDepth = Key.depth != DepthUse::none;
  const Planes planes = target;
  const std::array programs{&pipeline.program(true, planes.has_stencil),
                            &pipeline.program(false, planes.has_stencil)};
  const Compare depth_compare = pipeline.state().depth_compare;
  const bool depth_write = pipeline.state().depth_write;
  const std::uint32_t color_mask = pipeline.state().color_mask;
  const std::size_t count = chunk.count;
  for (std::size_t i = 0; kUsesDepth && i < count; i += kLanes) {
    saturated(Floats::load_unaligned(&chunk.depths[i])).store_unaligned(&chunk.depths[i]);
  }
  Words(0).store_unaligned(&chunk.pixels[count]);  // to prefetch

  const auto draw_each = [&](auto paint) STENCILLAB_INLINE_LAMBDA {
    for (std::size_t i = 0; i < count; ++i) {
      if constexpr (kUsesDepth) {
        const std::uint32_t bytes_ahead = chunk.pixels[i + kLanes] << 2U;  // drops the face's bit
        prefetch(planes.depth, bytes_ahead);
        prefetch(planes.color, bytes_ahead);
      }
      const std::uint32_t pixel = chunk.pixels[i] & (kBackFaceBit - 1);
      if (test_pixel<Key>(planes, *programs[chunk.pixels[i] / kBackFaceBit], depth_compare,
                          depth_write, pixel, kUsesDepth ? chunk.depths[i] : 0)) {
        paint(planes.color[pixel]);
      }
    }
  };
  if (color_mask == 0xFFFFFFFF) {
    draw_each([&](std::uint32_t& pixel) { pixel = color; });
  } else {
    draw_each([&](std::uint32_t& pixel) {
      if (color_mask != 0) pixel ^= (pixel ^ color) & color_mask;
    });
  }
}

// How far ahead loose fragments are asked for. Another core may have written them.
constexpr std::uint32_t kFragmentsAhead = 384;

// Gathers one draw's fragments from item to item, and merges them a chunk at a time.
class FragmentQueue {
 public:
  using Merge = decltype(&merge_chunk<kAnyState>);

  [[nodiscard]] bool is_for(const Item& item) const {
    return item.step == step_ && item.sample == sample_;
  }

  void begin(const Band& band, const Item& item, Merge merge, std::uint32_t color) {
    flush();
    band_ = &band;
    step_ = item.step;
    sample_ = item.sample;
    pipeline_ = std::get<Draw>(*step_).pipeline;
    uses_depth_ = pipeline_->state().uses_depth();
    merge_ = merge;
    color_ = color;
  }

  // Picks out those in the band. The bin keeps a vector of room after the last.
  void add_loose(const Bin& bin, const Item& item) {
    const LooseFragments& loose = bin.loose[item.sample];
    const Ints band_start(static_cast<std::int32_t>(band_->planes.offset(0, band_->top)));
    const Ints band_end(static_cast<std::int32_t>(band_->planes.offset(0, band_->bottom)));
    const auto* fragments = reinterpret_cast<const std::int32_t*>(&loose.pixels[item.first]);
    const float* depths = uses_depth_ ? &loose.depths[item.detail] : nullptr;
    const std::uint32_t total = item.count;
    std::size_t count = chunk_.count;
    for (std::uint32_t i = 0; i < total; i += kLanes) {
      prefetch(fragments + i, kFragmentsAhead * sizeof(float));
      const Ints some = Ints::load_unaligned(fragments + i);
      const Ints pixels = some & Ints(kBackFaceBit - 1);
      const Mask here = mask_of((pixels >= band_start) & (pixels < band_end)) &
                        first_bits(std::min<int>(static_cast<int>(total - i), kLanes));
      store_packed(&chunk_.pixels[count], here, some);
      if (depths != nullptr) {
        prefetch(depths + i, kFragmentsAhead * sizeof(float));
        store_packed(&chunk_.depths[count], here, bits_of(Floats::load_unaligned(depths + i)));
      }
      count = merged_if_enough(count + std::popcount(here));
    }
    chunk_.count = count;
  }

  void add_held(const Bin& bin, const Item& item) {
    uses_depth_ ? rasterize<true>(bin, item) : rasterize<false>(bin, item);
  }

  void flush() {
    if (chunk_.count != 0) merge_(band_->planes, *pipeline_, chunk_, color_);
    chunk_.count = 0;
  }

 private:
  template <bool UsesDepth>
  STENCILLAB_NOINLINE void rasterize(const Bin& bin, const Item& item) {
    constexpr std::size_t kWords = held_words(UsesDepth);
    const State& state = pipeline_->state();
    const SamplePattern samples(band_->planes.samples, state);
    const StencilProgram* gate = stencil_gate();
    for (std::size_t at = item.first; at < item.first + item.count; at += kWords) {
      const std::int32_t* words = &bin.held[at];
      prefetch(words, 2 * kWords * sizeof *words);
      const Box box = held_box(words) & Box{.top = band_->top, .bottom = band_->bottom};
      if (gate != nullptr && all_fail_stencil(*band_, *gate, box)) continue;
      for (std::size_t i = 0; i < kWords; i += kWordsPerLine) {
        prefetch(words, (kWords + i) * sizeof *words);
      }
      SmallTriangles lanes;
      load_held(words, UsesDepth, lanes);
      Boxes boxes = pixels_within(lanes.extents(), box, samples[sample_]);
      const Footprint size = footprint(boxes, lanes.area);
      if (size.columns == 0) continue;
      const SmallRasterizer<UsesDepth> rasterizer(lanes, boxes, size, band_->planes.width,
                                                  state.front_is_clockwise);
      const std::size_t count = chunk_.count;
      chunk_.count = merged_if_enough(
          count + rasterizer.list(samples, sample_, &chunk_.pixels[count], &chunk_.depths[count]));
    }
  }

  // The test of a draw that changes no stencil value, and whose faces test alike; or else null.
  [[nodiscard]] const StencilProgram* stencil_gate() const {
    const State& state = pipeline_->state();
    const StencilProgram& program =
        pipeline_->program(!state.culls(true), band_->planes.has_stencil);
    const bool is_gate = program.can_fail && program.writes == StencilWrites::none;
    return is_gate && (state.cull != Cull::none || state.front == state.back) ? &program : nullptr;
  }

  // Returns how many are left.
  STENCILLAB_INLINE std::size_t merged_if_enough(std::size_t count) {
    if (count < FragmentChunk::kEnough) return count;
    chunk_.count = count;
    flush();
    return 0;
  }

  FragmentChunk chunk_;
  const Band* band_ = nullptr;
  const Step* step_ = nullptr;
  const Pipeline* pipeline_ = nullptr;
  Merge merge_ = nullptr;
  std::uint32_t color_ = 0;
  int sample_ = 0;
  bool uses_depth_ = false;
};

}  // namespace stencillab::STENCILLAB_ISA
