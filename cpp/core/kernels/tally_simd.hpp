// The kernels that count how far fragments get.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <variant>

#include "core/depth_stencil/early_depth_simd.hpp"
#include "core/depth_stencil/window_test_simd.hpp"
#include "core/platform/compiler.hpp"
#include "core/raster/band.hpp"
#include "core/raster/scan_simd.hpp"
#include "core/raster/small_triangles_simd.hpp"
#include "core/raster/tally.hpp"
#include "core/setup/bin.hpp"
#include "core/shading/shader_simd.hpp"

namespace stencillab::STENCILLAB_ISA {

// One sample's part of a tally's plane, if it has one.
inline std::uint8_t* furthest_of_sample(const Tally& tally, const Planes& planes, int sample) {
  return tally.furthest == nullptr ? nullptr : tally.furthest + planes.offset(0, 0, sample);
}

// Counts one sample of a triangle, and writes nothing. That is exact, since no two of a triangle's
// fragments share a pixel.
class TriangleTally {
 public:
  // `shader` has the triangle in slot 0, or is null if the draw discards nothing.
  TriangleTally(const Band& band, const Draw& draw, const Triangle& triangle, int sample,
                Shader* shader, const Tally& tally)
      : band_(band.of_sample(sample)),
        state_(draw.state()),
        program_(draw.pipeline->program(triangle.is_front, band.planes.has_stencil)),
        triangle_(triangle),
        shader_(shader),
        least_depth_(state_.least_depth()),
        most_depth_(state_.most_depth()),
        sample_(sample),
        depth_(state_.depth_compare == Compare::always ? EarlyDepth::all_pass
                                                       : early_depth(band_, state_, triangle)),
        furthest_(furthest_of_sample(tally, band.planes, sample)) {}

  // Returns whether drawing the triangle could change a plane.
  bool count(StageCounts& totals) {
    const bool is_decided = shader_ == nullptr && depth_ != EarlyDepth::undecided;
    for_each_span(triangle_, band_.top, band_.bottom, [&](int first, int end, int y) {
      if (is_decided && furthest_ == nullptr) first = count_stencil_passes(first, end, y);
      if (first != end) count_by_window(first, end, y);
    });
    totals[Stage::discarded] += covered_ - kept_;
    totals[Stage::stencil_failed] += kept_ - tested_;
    totals[Stage::depth_failed] += tested_ - passed_;
    totals[Stage::passed] += passed_;
    return (kept_ != tested_ && program_.can_change(Outcome::stencil_failed)) ||
           (tested_ != passed_ && program_.can_change(Outcome::depth_failed)) ||
           (passed_ != 0 && (program_.can_change(Outcome::passed) || state_.depth_write));
  }

 private:
  // For fragments that the stencil alone tells apart. Returns the first pixel that it leaves.
  int count_stencil_passes(int first, int end, int y) {
    int tested = end - first;
    if (program_.can_fail) {
      const std::uint8_t* row = band_.planes.stencil + band_.planes.offset(0, y);
      const Bytes read_mask(program_.test.mask);
      const Bytes range_first(program_.test.first);
      const Bytes range_extent(program_.test.extent);
      end -= (end - first) % kWindow;
      tested = 0;
      STENCILLAB_UNROLL(4)
      for (int x = first; x < end; x += kWindow) {
        tested += std::popcount(stencil_passes(row + x, read_mask, range_first, range_extent));
      }
    }
    covered_ += end - first;
    kept_ += end - first;
    tested_ += tested;
    passed_ += depth_ == EarlyDepth::all_pass ? tested : 0;
    return end;
  }

  void count_by_window(int first, int end, int y) {
    const Planes planes = band_.planes;
    const std::ptrdiff_t last_window = planes.offset(0, band_.bottom) - kWindow;
    const Bytes read_mask(program_.test.mask);
    const Bytes range_first(program_.test.first);
    const Bytes range_extent(program_.test.extent);
    covered_ += end - first;
    for (int x = first; x < end; x += kWindow) {
      const std::ptrdiff_t pixel = planes.offset(x, y);
      const Mask covered = first_bits(std::min(end - x, kWindow));
      const Mask kept = shader_ == nullptr ? covered : covered & ~discarded(x, y, covered);
      const bool fits = pixel <= last_window;
      const Mask tested = kept & (fits ? stencil_passes(planes.stencil + pixel, read_mask,
                                                        range_first, range_extent)
                                       : stencil_passes_at_band_end(pixel, kept));
      Mask passed = depth_ == EarlyDepth::all_fail ? 0 : tested;
      if (depth_ == EarlyDepth::undecided && tested != 0) {
        passed &= fits ? window_depth_passes(planes.depth + pixel, x, y)
                       : depth_passes_at_band_end(pixel, x, y, tested);
      }
      kept_ += std::popcount(kept);
      tested_ += std::popcount(tested);
      passed_ += std::popcount(passed);
      if (furthest_ != nullptr) {
        raise_stages(pixel, fits, {covered ^ kept, kept ^ tested, tested ^ passed, passed});
      }
    }
  }

  // From the triangle's origin, for a vector of pixels.
  [[nodiscard]] Floats dx_at(int x) const {
    return to_floats(lane_numbers<Ints>() + (x - triangle_.origin_x));
  }
  [[nodiscard]] Floats dy_at(int y) const { return {static_cast<float>(y - triangle_.origin_y)}; }

  [[nodiscard]] STENCILLAB_NOINLINE Mask discarded(int x, int y, Mask covered) const {
    const auto length = static_cast<int>(std::bit_width(covered));
    SlotFragments places;
    places.set_row(0, length, 0, x - triangle_.origin_x, y - triangle_.origin_y);
    shader_->shade(places, length);
    return shader_->discarded(0, length, sample_, band_.planes.samples);
  }

  STENCILLAB_INLINE Mask window_depth_passes(const float* stored, int x, int y) const {
    const Gradient<float>& depth = triangle_.depth;
    const Gradient<Floats> wide{Floats(depth.origin), Floats(depth.per_x), Floats(depth.per_y)};
    const auto part = [&](int lane) STENCILLAB_INLINE_LAMBDA {
      return depth_passes(state_.depth_compare,
                          clamped(wide.at(dx_at(x + lane), dy_at(y)), least_depth_, most_depth_),
                          Floats::load_unaligned(stored + lane));
    };
    return joined({part(0), part(kLanes), part(2 * kLanes), part(3 * kLanes)});
  }

  // A window may not reach out of its band, whose next rows another thread may be writing.
  [[nodiscard]] STENCILLAB_COLD Mask stencil_passes_at_band_end(std::ptrdiff_t pixel,
                                                                Mask chosen) const {
    Mask passed = 0;
    for (; chosen != 0; chosen &= chosen - 1) {
      const int lane = std::countr_zero(chosen);
      if (program_.passes[band_.planes.stencil[pixel + lane]]) passed |= Mask{1} << lane;
    }
    return passed;
  }

  [[nodiscard]] STENCILLAB_COLD Mask depth_passes_at_band_end(std::ptrdiff_t pixel, int x, int y,
                                                              Mask chosen) const {
    std::array<float, kWindow> stored{};
    std::copy_n(band_.planes.depth + pixel, std::bit_width(chosen), stored.begin());
    return window_depth_passes(stored.data(), x, y);
  }

  void raise_stages(std::ptrdiff_t pixel, bool fits,
                    const std::array<Mask, StageCounts::kStages>& by_stage) const {
    for (std::size_t i = 0; i < by_stage.size(); ++i) {
      if (by_stage[i] == 0) continue;
      (fits ? raise_window : raise_pixels)(furthest_ + pixel, by_stage[i],
                                           static_cast<Stage>(i + 1));
    }
  }

  static void raise_window(std::uint8_t* stages, Mask chosen, Stage stage) {
    const Bytes old = Bytes::load_unaligned(stages);
    select_bytes(chosen, max(old, Bytes(static_cast<std::uint8_t>(stage))), old)
        .store_unaligned(stages);
  }

  static void raise_pixels(std::uint8_t* stages, Mask chosen, Stage stage) {
    for (; chosen != 0; chosen &= chosen - 1) {
      const int lane = std::countr_zero(chosen);
      stages[lane] = std::max(stages[lane], static_cast<std::uint8_t>(stage));
    }
  }

  Band band_;
  const State& state_;
  const StencilProgram& program_;
  const Triangle& triangle_;
  Shader* shader_;
  Floats least_depth_, most_depth_;
  int sample_;
  EarlyDepth depth_;
  std::uint8_t* furthest_;
  // The fragments that got as far as each stage: discarding, the two tests, and the end.
  std::uint64_t covered_ = 0, kept_ = 0, tested_ = 0, passed_ = 0;
};

inline bool tally_triangle(const Band& band, const Bin& bin, const Item& item, Tally& tally) {
  const Draw& draw = std::get<Draw>(*item.step);
  const Triangle* triangles = &bin.triangles[item.first];
  if (item.kind == Item::Kind::flat_triangle) {
    return TriangleTally(band, draw, *triangles, item.sample, nullptr, tally).count(tally.counts);
  }
  const Interpolation& interpolation = bin.interpolations[item.detail];
  Shader shader;
  shader.begin(draw, interpolation.instance, false);
  shader.load(0, interpolation, triangles->is_front);
  bool can_change = false;
  for (int sample = 0; sample < band.planes.samples; ++sample) {
    TriangleTally counter(band, draw, triangles[sample], sample, &shader, tally);
    can_change = counter.count(tally.counts) || can_change;
  }
  return can_change;
}

// The fragments of small triangles may share a pixel, so each is merged as it is counted.
template <bool UsesDepth>
void tally_and_merge(const Band& band, const Pipeline& pipeline, const std::uint32_t* fragments,
                     const float* depths, std::size_t count, Tally& tally) {
  constexpr KernelKey kKey{.depth = UsesDepth ? DepthUse::other : DepthUse::none,
                           .stencil_can_fail = true,
                           .writes = StencilWrites::several_ops};
  const Planes planes = band.planes;
  const std::array programs{&pipeline.program(true, planes.has_stencil),
                            &pipeline.program(false, planes.has_stencil)};
  const Compare depth_compare = pipeline.state().depth_compare;
  const bool depth_write = pipeline.state().depth_write;
  const std::ptrdiff_t start = planes.offset(0, band.top);
  const std::ptrdiff_t end = planes.offset(0, band.bottom);
  std::uint8_t* furthest = tally.furthest;
  std::uint64_t kept_count = 0;
  std::uint64_t tested_count = 0;
  std::uint64_t passed_count = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::ptrdiff_t pixel = fragments[i] & (kBackFaceBit - 1);
    if (pixel < start || pixel >= end) continue;
    const StencilProgram& program = *programs[fragments[i] / kBackFaceBit];
    const float depth = UsesDepth ? saturated(Floats(depths[i])).get(0) : 0;
    const int tested = program.passes[planes.stencil[pixel]] ? 1 : 0;
    const int passed =
        test_pixel<kKey>(planes, program, depth_compare, depth_write, pixel, depth) ? 1 : 0;
    kept_count += 1;
    tested_count += tested;
    passed_count += passed;
    if (furthest == nullptr) continue;
    const int stage = static_cast<int>(Stage::stencil_failed) + tested + passed;
    furthest[pixel] = std::max(furthest[pixel], static_cast<std::uint8_t>(stage));
  }
  tally.counts[Stage::stencil_failed] += kept_count - tested_count;
  tally.counts[Stage::depth_failed] += tested_count - passed_count;
  tally.counts[Stage::passed] += passed_count;
}

template <bool UsesDepth>
void tally_small(const Band& band, const Bin& bin, const Item& item, Tally& tally) {
  const Pipeline& pipeline = *std::get<Draw>(*item.step).pipeline;
  if (item.kind == Item::Kind::fragments) {
    const LooseFragments& loose = bin.loose[item.sample];
    tally_and_merge<UsesDepth>(band, pipeline, &loose.pixels[item.first],
                               UsesDepth ? &loose.depths[item.detail] : nullptr, item.count, tally);
    return;
  }
  constexpr std::size_t kRoom = std::size_t{kMostTurns + 2} * kLanes;
  std::array<std::uint32_t, kRoom> fragments;
  std::array<float, kRoom> depths;
  const SamplePattern samples(band.planes.samples, pipeline.state());
  for (std::size_t at = item.first; at < item.first + item.count; at += held_words(UsesDepth)) {
    const Box box = held_box(&bin.held[at]) & Box{.top = band.top, .bottom = band.bottom};
    SmallTriangles lanes;
    load_held(&bin.held[at], UsesDepth, lanes);
    Boxes boxes = pixels_within(lanes.extents(), box, samples[item.sample]);
    const Footprint size = footprint(boxes, lanes.area);
    if (size.columns == 0) continue;
    const SmallRasterizer<UsesDepth> rasterizer(lanes, boxes, size, band.planes.width,
                                                pipeline.state().front_is_clockwise);
    const std::size_t count =
        rasterizer.list(samples, item.sample, fragments.data(), depths.data());
    tally_and_merge<UsesDepth>(band, pipeline, fragments.data(), depths.data(), count, tally);
  }
}

inline bool tally_item(const Band& band, const Bin& bin, const Item& item, Tally& tally) {
  if (item.kind == Item::Kind::flat_triangle || item.kind == Item::Kind::shaded_triangle) {
    return tally_triangle(band, bin, item, tally);
  }
  const Band own_band = band.of_sample(item.sample);
  Tally own{.counts = tally.counts,
            .furthest = furthest_of_sample(tally, band.planes, item.sample)};
  const State& state = std::get<Draw>(*item.step).state();
  (state.uses_depth() ? tally_small<true> : tally_small<false>)(own_band, bin, item, own);
  if (state.depth_write && own_band.depth_bounds != nullptr)
    own_band.depth_bounds->is_known.reset();
  tally.counts = own.counts;
  return false;
}

}  // namespace stencillab::STENCILLAB_ISA
