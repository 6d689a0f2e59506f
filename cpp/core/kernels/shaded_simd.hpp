// The kernel for shaded draws. Short spans are queued end to end, so that the shader works on full
// vectors, and then merged one by one in order.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/depth_stencil/window_test_simd.hpp"
#include "core/merge/blend_simd.hpp"
#include "core/platform/compiler.hpp"
#include "core/raster/band.hpp"
#include "core/raster/scan_simd.hpp"
#include "core/shading/shader_simd.hpp"

namespace stencillab::STENCILLAB_ISA {

class ShadeQueue {
 public:
  ShadeQueue(const Band& band, Shader& shader) : shader_(shader), band_(band) {}

  // Makes `triangle` the one that `add` queues fragments of. Those of other samples follow it.
  void begin(const Draw& draw, const Triangle& triangle, const Interpolation& interpolation) {
    if (&draw != draw_ || interpolation.instance != instance_) {
      flush();
      draw_ = &draw;
      instance_ = interpolation.instance;
    }
    shader_.begin(draw, instance_, false);
    triangle_ = &triangle;
    unloaded_ = &interpolation;
  }

  // `chosen` is not empty.
  STENCILLAB_INLINE void add(int x, int y, Mask chosen) {
    if (unloaded_ != nullptr) load_triangle();
    const int skipped = std::countr_zero(chosen);
    x += skipped;
    chosen >>= skipped;
    const auto length = static_cast<int>(std::bit_width(chosen));
    add_run(x, y, 0, chosen, length);
    add_pixels(x, y, length);
    if (size_ >= kBatch) drain();
  }

  // A pixel is shaded once, however many of its samples are chosen.
  void add(int x, int y, const SampleMasks& chosen) {
    const int samples = band_.planes.samples;
    Mask any = 0;
    for (int sample = 0; sample < samples; ++sample) any |= chosen[sample];
    if (any == 0) return;
    if (unloaded_ != nullptr) load_triangle();
    const int skipped = std::countr_zero(any);
    const auto length = static_cast<int>(std::bit_width(any >> skipped));
    for (int sample = 0; sample < samples; ++sample) {
      if (chosen[sample] != 0) add_run(x + skipped, y, sample, chosen[sample] >> skipped, length);
    }
    add_pixels(x + skipped, y, length);
    if (size_ >= kBatch || run_count_ > kBatch - kMostSamples) drain();
  }

  void flush() {
    if (size_ != 0) drain();
    slots_ = 0;
  }

 private:
  // One sample of neighbouring pixels in a row, which are queued from `first` on.
  struct Run {
    const Triangle* triangle;
    Mask chosen;
    std::int16_t x, y, sample, length;
    int first;
  };

  STENCILLAB_INLINE void add_run(int x, int y, int sample, Mask chosen, int length) {
    const auto narrow = [](int value) { return static_cast<std::int16_t>(value); };
    runs_[run_count_++] = {.triangle = triangle_ + sample,
                           .chosen = chosen,
                           .x = narrow(x),
                           .y = narrow(y),
                           .sample = narrow(sample),
                           .length = narrow(length),
                           .first = size_};
  }

  STENCILLAB_INLINE void add_pixels(int x, int y, int length) {
    fragments_.set_row(size_, length, slots_ - 1, x - triangle_->origin_x, y - triangle_->origin_y);
    size_ += length;
  }

  // Put off until a fragment passes, since many triangles are wholly hidden.
  STENCILLAB_NOINLINE void load_triangle() {
    if (slots_ == kLanes) flush();
    shader_.load(slots_++, *unloaded_, triangle_->is_front);
    unloaded_ = nullptr;
  }

  STENCILLAB_NOINLINE void drain() {
    const State& state = draw_->state();
    shader_.shade(fragments_, size_);
    if (state.discards()) {
      for (int i = 0; i < run_count_; ++i) discard_and_test(runs_[i], state);
    }
    if (const Blend blend = state.blend.value_or(Blend{}); !state.blend) {
      merge_all([&](int at, Ints /*old*/)
                    STENCILLAB_INLINE_LAMBDA { return pack(shader_.colors(at)); });
    } else if (is_over(blend)) {
      merge_all([&](int at, Ints old) STENCILLAB_INLINE_LAMBDA {
        return blended_over(blend, shader_.colors(at), old);
      });
    } else {
      merge_all([&](int at, Ints old) { return blended(blend, shader_.colors(at), old); });
    }
    size_ = run_count_ = 0;
  }

  // A discarded fragment runs no op, so with discard on, the tests wait for the shader.
  void discard_and_test(Run& run, const State& state) const {
    run.chosen &= ~shader_.discarded(run.first, run.length, run.sample, band_.planes.samples);
    if (run.chosen == 0) return;
    const StencilProgram& program =
        draw_->pipeline->program(run.triangle->is_front, band_.planes.has_stencil);
    const Band band = band_.of_sample(run.sample);
    run.chosen =
        WindowTest<kAnyState>(band, state, program, *run.triangle)(run.x, run.y, run.chosen);
  }

  template <class Source>
  STENCILLAB_INLINE void merge_all(Source source) const {
    const std::uint32_t color_mask = draw_->state().color_mask;
    const Planes planes = band_.planes;
    const std::ptrdiff_t last_window = planes.offset(0, band_.bottom) - kWindow;
    const int runs = color_mask == 0 ? 0 : run_count_;
    for (int i = 0; i < runs; ++i) {
      const Run run = runs_[i];
      std::uint32_t* pixels = planes.color + planes.offset(run.x, run.y, run.sample);
      if (color_mask != 0xFFFFFFFF || planes.offset(run.x, run.y) > last_window) [[unlikely]] {
        merge_masked(run, pixels, source);
        continue;
      }
      const bool is_whole = run.chosen == first_bits(kWindow);
      for (int lane = 0; lane < run.length; lane += kLanes) {
        auto* words = reinterpret_cast<std::int32_t*>(pixels + lane);
        const Ints colors = source(run.first + lane, Ints::load_unaligned(words));
        is_whole ? colors.store_unaligned(words) : store_mixed(words, run.chosen >> lane, colors);
      }
    }
  }

  template <class Source>
  STENCILLAB_NOINLINE void merge_masked(Run run, std::uint32_t* pixels, Source source) const {
    for (int lane = 0; lane < run.length; lane += kLanes) {
      const Mask chosen = run.chosen >> lane;
      const Ints colors = source(run.first + lane, load_masked(pixels + lane, chosen));
      write_colors(pixels + lane, chosen, colors, draw_->state().color_mask);
    }
  }

  SlotFragments fragments_;
  std::array<Run, kBatch> runs_;
  Shader& shader_;
  const Band& band_;
  const Draw* draw_ = nullptr;
  const Triangle* triangle_ = nullptr;
  const Interpolation* unloaded_ = nullptr;
  std::uint32_t instance_ = 0;
  int slots_ = 0, size_ = 0, run_count_ = 0;
};

// Tests first, and queues only what passed.
template <KernelKey Key>
void test_and_queue(const Band& band, const State& state, const StencilProgram& program,
                    const Triangle& triangle, ShadeQueue& queue) {
  const WindowTest<Key> test(band, state, program, triangle);
  for_each_window<kLanes>(
      triangle, band.top, band.bottom,
      [&](int x, int y, Mask covered) STENCILLAB_INLINE_LAMBDA {
        if (const Mask passed = test(x, y, covered)) queue.add(x, y, passed);
      },
      test.skipper());
}

inline void queue_untested(const Band& band, const Triangle& triangle, ShadeQueue& queue) {
  for_each_window<kLanes>(
      triangle, band.top, band.bottom,
      [&](int x, int y, Mask covered) {
        if (covered != 0) queue.add(x, y, covered);
      },
      [](int x, int /*y*/, int /*end*/) { return x; });
}

// These two do the same for several samples, each with its Triangle.
template <KernelKey Key>
void test_and_queue_samples(std::span<const Band> bands, const State& state,
                            const StencilProgram& program, const Triangle* triangles,
                            ShadeQueue& queue) {
  WindowTest<Key> test(bands[0], state, program, *triangles);
  for_each_window<kLanes>({triangles, bands.size()}, bands[0].top, bands[0].bottom,
                          [&](int x, int y, SampleMasks masks) STENCILLAB_INLINE_LAMBDA {
                            for (std::size_t i = 0; i < bands.size(); ++i) {
                              if (masks[i] == 0) continue;
                              test.move_to_sample(bands[i], triangles[i]);
                              masks[i] = test(x, y, masks[i]);
                            }
                            queue.add(x, y, masks);
                          });
}

inline void queue_untested_samples(std::span<const Band> bands, const Triangle* triangles,
                                   ShadeQueue& queue) {
  for_each_window<kLanes>({triangles, bands.size()}, bands[0].top, bands[0].bottom,
                          [&](int x, int y, const SampleMasks& masks) { queue.add(x, y, masks); });
}

}  // namespace stencillab::STENCILLAB_ISA
