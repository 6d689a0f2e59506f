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
  explicit ShadeQueue(const Band& band) : band_(band) {}

  // Makes `triangle` the one that `add` queues fragments of. Those of other samples follow it.
  void begin(const Draw& draw, const Triangle& triangle, const Interpolation& interpolation) {
    if (&draw != draw_ || interpolation.instance != instance_) {
      flush();
      draw_ = &draw;
      instance_ = interpolation.instance;
      shader_.begin(draw, instance_, false);
    }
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
    if (size_ >= kCapacity) drain();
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
    if (size_ >= kCapacity || run_count_ > kCapacity - kMostSamples) drain();
  }

  void flush() {
    if (size_ != 0) drain();
    slots_ = 0;
  }

 private:
  static constexpr int kCapacity = 256;
  static constexpr int kRoom = kCapacity + (2 * kWindow);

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
    const Ints slot(slots_ - 1);
    const Floats dy(static_cast<float>(y - triangle_->origin_y));
    Floats dx = to_floats(lane_numbers<Ints>() + (x - triangle_->origin_x));
    for (int i = size_; i < size_ + length; i += kLanes, dx += Floats(kLanes)) {
      slot.store_unaligned(&slot_[i]);
      dx.store_unaligned(&dx_[i]);
      dy.store_unaligned(&dy_[i]);
    }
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
    shade_all(state.blend || state.discards());
    if (state.discards()) {
      for (int i = 0; i < run_count_; ++i) discard_and_test(runs_[i], state);
    }
    if (state.blend) {
      const Blend blend = *state.blend;
      const bool over = is_over(blend);
      merge_all([&](int at, const std::uint32_t* pixels, Mask chosen) STENCILLAB_INLINE_LAMBDA {
        const auto channel = [&](std::size_t i) { return Floats::load_unaligned(&colors_[i][at]); };
        const Colors src{channel(0), channel(1), channel(2), channel(3)};
        const Ints dst = load_masked(pixels, chosen);
        return over ? blended_over(blend, src, dst) : blended(blend, src, dst);
      });
    } else {
      merge_all([&](int at, const std::uint32_t* /*pixels*/, Mask /*chosen*/) {
        return Ints::load_unaligned(&packed_[at]);
      });
    }
    size_ = run_count_ = 0;
  }

  void shade_all(bool keep_floats) {
    // The last vector may reach past the queue's end; give it valid slots there.
    Ints(0).store_unaligned(&slot_[size_]);
    Floats(0.0F).store_unaligned(&dx_[size_]);
    Floats(0.0F).store_unaligned(&dy_[size_]);
    const bool varies = draw_->color_varies();
    const bool packs = !draw_->state().blend;
    for (int i = 0; i < size_; i += kLanes) {
      AttributeLanes attributes;
      const Colors colors = varies ? shader_.shade({.slot = Ints::load_aligned(&slot_[i]),
                                                    .dx = Floats::load_aligned(&dx_[i]),
                                                    .dy = Floats::load_aligned(&dy_[i])},
                                                   attributes)
                                   : broadcast(draw_->color);
      if (packs) pack(colors).store_aligned(&packed_[i]);
      if (!keep_floats) continue;
      for (std::size_t channel = 0; channel < 4; ++channel) {
        colors[channel].store_aligned(&colors_[channel][i]);
      }
    }
    // A run's last vector may reach further still. Old bits there could be slow denormals.
    const int end = (size_ + kLanes - 1) & -kLanes;
    for (auto& channel : colors_) Floats(0.0F).store_aligned(&channel[end]);
  }

  // A discarded fragment runs no op, so with discard on, the tests wait for the shader.
  void discard_and_test(Run& run, const State& state) const {
    const Floats threshold(
        state.alpha_to_coverage ? coverage_threshold(run.sample, band_.planes.samples) : -1.0F);
    Mask discarded = 0;
    for (int lane = 0; lane < run.length; lane += kLanes) {
      const Floats alpha = Floats::load_unaligned(&colors_[3][run.first + lane]);
      discarded |= mask_of((alpha < state.discard_below) | (alpha > state.discard_above) |
                           (alpha <= threshold))
                   << lane;
    }
    run.chosen &= ~discarded;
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
    for (int i = 0; i < run_count_ && color_mask != 0; ++i) {
      const Run run = runs_[i];
      std::uint32_t* pixels = planes.color + planes.offset(run.x, run.y, run.sample);
      for (int lane = 0; lane < run.length; lane += kLanes) {
        const Mask chosen = run.chosen >> lane;
        write_colors(pixels + lane, chosen, source(run.first + lane, pixels + lane, chosen),
                     color_mask);
      }
    }
  }

  Shader shader_;
  alignas(kCacheLine) std::array<std::int32_t, kRoom> slot_, packed_;
  alignas(kCacheLine) std::array<float, kRoom> dx_, dy_;
  alignas(kCacheLine) std::array<std::array<float, kRoom>, 4> colors_;
  std::array<Run, kCapacity> runs_;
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
