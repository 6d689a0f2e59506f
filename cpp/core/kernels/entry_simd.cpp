// Compiled once for each instruction set, into the namespace that STENCILLAB_ISA names.
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <variant>

#include "core/depth_stencil/early_depth_simd.hpp"
#include "core/kernels/dispatch.hpp"
#include "core/kernels/flat_simd.hpp"
#include "core/kernels/list_fragments_simd.hpp"
#include "core/kernels/loose_fragments_simd.hpp"
#include "core/kernels/shaded_fragments_simd.hpp"
#include "core/kernels/shaded_simd.hpp"
#include "core/kernels/tally_simd.hpp"
#include "core/merge/clear_simd.hpp"
#include "core/platform/compiler.hpp"
#include "core/resources/color.hpp"
#include "core/setup/cull_simd.hpp"

namespace stencillab::STENCILLAB_ISA {
namespace {

// The kernels for one KernelKey.
struct Specialised {
  decltype(&draw_flat_triangle<kAnyState>) flat_triangle;
  FragmentQueue::Merge flat_fragments;
  decltype(&PassedFragments::add<kAnyState>) shaded_fragments;
  decltype(&test_and_queue<kAnyState>) shaded_triangle;
  decltype(&test_and_queue_samples<kAnyState>) shaded_samples;
};

// Shading outweighs the stencil test, so shaded draws share the most general form of it.
constexpr KernelKey for_shading(KernelKey key) {
  if (!key.stencil_can_fail && key.writes == StencilWrites::none) return key;
  return {.depth = key.depth, .stencil_can_fail = true, .writes = StencilWrites::several_ops};
}

// Loose fragments look their new value up in a table, however many ops there are.
constexpr KernelKey for_fragments(KernelKey key) {
  if (key.writes == StencilWrites::one_op) key.writes = StencilWrites::several_ops;
  return key;
}

constexpr auto kSpecialised = []<std::size_t... Index>(std::index_sequence<Index...>) {
  return std::array{Specialised{
      .flat_triangle = draw_flat_triangle<KernelKey::from_index(Index)>,
      .flat_fragments = merge_chunk<for_fragments(KernelKey::from_index(Index))>,
      .shaded_fragments = &PassedFragments::add<for_shading(KernelKey::from_index(Index))>,
      .shaded_triangle = test_and_queue<for_shading(KernelKey::from_index(Index))>,
      .shaded_samples = test_and_queue_samples<for_shading(KernelKey::from_index(Index))>}...};
}(std::make_index_sequence<KernelKey::kCount>());

// Draws a triangle whose depth test is already decided.
void draw_decided(const Band& band, const Pipeline& pipeline, const Triangle& triangle, bool passes,
                  std::uint32_t color) {
  const bool has_stencil = band.planes.has_stencil;
  const StencilProgram& program = passes ? pipeline.program(triangle.is_front, has_stencil)
                                         : pipeline.hidden_program(triangle.is_front, has_stencil);
  const std::uint32_t color_mask = passes ? pipeline.state().color_mask : 0;
  if (color_mask == 0 && !program.can_change(Outcome::stencil_failed) &&
      !program.can_change(Outcome::passed))
    return;
  const KernelKey key{
      .depth = DepthUse::none, .stencil_can_fail = program.can_fail, .writes = program.writes};
  kSpecialised[key.index()].flat_triangle(band, pipeline.state(), program, triangle, color,
                                          color_mask);
}

// `bands` has one for each sample.
void draw_triangle(std::span<const Band> bands, const Bin& bin, const Item& item,
                   std::uint32_t color, ShadeQueue& queue) {
  const Band& band = bands[item.sample];
  const Draw& draw = std::get<Draw>(*item.step);
  const State& state = draw.state();
  const Triangle& triangle = bin.triangles[item.first];
  const StencilProgram& program =
      draw.pipeline->program(triangle.is_front, band.planes.has_stencil);
  const KernelKey key{.depth = depth_use(state, triangle.needs_depth_clamp),
                      .stencil_can_fail = program.can_fail,
                      .writes = program.writes};
  if (item.kind == Item::Kind::shaded_triangle) {
    queue.begin(draw, triangle, bin.interpolations[item.detail]);
    if (bands.size() > 1 && state.discards()) {
      queue_untested_samples(bands, &triangle, queue);
    } else if (bands.size() > 1) {
      kSpecialised[key.index()].shaded_samples(bands, state, program, &triangle, queue);
    } else if (state.discards()) {
      queue_untested(band, triangle, queue);
    } else {
      kSpecialised[key.index()].shaded_triangle(band, state, program, triangle, queue);
    }
  } else if (const EarlyDepth early = early_depth(band, state, triangle);
             early != EarlyDepth::undecided) {
    draw_decided(band, *draw.pipeline, triangle, early == EarlyDepth::all_pass, color);
  } else {
    kSpecialised[key.index()].flat_triangle(band, state, program, triangle, color,
                                            state.color_mask);
  }
}

const Specialised& for_loose(const Band& band, const Item& item) {
  const Pipeline& pipeline = *std::get<Draw>(*item.step).pipeline;
  const StencilProgram& front = pipeline.program(true, band.planes.has_stencil);
  const StencilProgram& back = pipeline.program(false, band.planes.has_stencil);
  // Loose fragments' depths are clamped before the test.
  const KernelKey key{.depth = depth_use(pipeline.state(), false),
                      .stencil_can_fail = front.can_fail || back.can_fail,
                      .writes = std::max(front.writes, back.writes)};
  return kSpecialised[key.index()];
}

constexpr std::size_t kItemsPerInterruptCheck = 32;

// Each part of an item is found through the one before, so they are asked for at different
// distances, counted in items.
constexpr std::size_t kItemAhead = 6, kTriangleAhead = 4, kStateAhead = 2;

STENCILLAB_INLINE void prefetch_items(const Bin& bin, std::span<const std::uint32_t> ahead) {
  if (ahead.size() > kItemAhead) prefetch(&bin.items[ahead[kItemAhead]]);
  if (ahead.size() > kTriangleAhead) {
    const Item& item = bin.items[ahead[kTriangleAhead]];
    prefetch(item.step);
    prefetch(item.step, sizeof(Step) - 1);
    if (item.kind == Item::Kind::held_triangles) {
      for (std::size_t at = 0; at < held_words(true); at += kWordsPerLine) {
        prefetch(bin.held.data(), (item.first + at) * sizeof(std::int32_t));
      }
    } else if (item.kind == Item::Kind::flat_triangle || item.kind == Item::Kind::shaded_triangle) {
      prefetch(bin.triangles.data(), item.first * sizeof(Triangle));
      prefetch(bin.triangles.data(), ((item.first + 1) * sizeof(Triangle)) - 1);
    }
  }
  if (ahead.size() > 1 && bin.items[ahead[1]].kind == Item::Kind::fragments) {
    const Item& item = bin.items[ahead[1]];
    for (std::uint32_t i = 0; i < std::min(item.count + kWordsPerLine - 1, kFragmentsAhead);
         i += kWordsPerLine) {
      prefetch(bin.loose[item.sample].pixels.data(), (item.first + i) * sizeof(std::uint32_t));
      prefetch(bin.loose[item.sample].depths.data(), (item.detail + i) * sizeof(float));
    }
  }
  if (ahead.size() > kStateAhead &&
      bin.items[ahead[kStateAhead]].step != bin.items[ahead[kStateAhead - 1]].step) {
    if (const Draw* draw = std::get_if<Draw>(bin.items[ahead[kStateAhead]].step)) {
      prefetch(&draw->state());
      prefetch(&draw->pipeline->program(true, true));
    }
  }
}

void draw_items(const Band& band, const Bin& bin, std::span<const std::uint32_t> chosen,
                Interrupt& interrupt) {
  for (const std::uint32_t index : chosen.first(std::min(chosen.size(), kItemAhead + 1)))
    prefetch(&bin.items[index]);
  std::array<Band, kMostSamples> by_sample;
  const std::span bands(by_sample.data(), band.planes.samples);
  for (int sample = 0; sample < band.planes.samples; ++sample)
    bands[sample] = band.of_sample(sample);
  Shader shader;
  ShadeQueue queue(band, shader);
  PassedFragments passed(shader);
  FragmentQueue fragments;
  const Step* step = nullptr;
  std::uint32_t color = 0;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    if ((i + 1) % kItemsPerInterruptCheck == 0 && interrupt.requested()) break;
    prefetch_items(bin, chosen.subspan(i));
    const Item& item = bin.items[chosen[i]];
    if (item.step != step) {
      queue.flush();
      step = item.step;
      const Draw* draw = std::get_if<Draw>(step);
      if (draw != nullptr) color = pack_color(draw->color);
      const bool may_write_depth = draw == nullptr || draw->state().depth_write;
      if (may_write_depth && band.depth_bounds != nullptr) {
        for (const Band& each : bands) each.depth_bounds->is_known.reset();
      }
    }
    item.kind == Item::Kind::shaded_fragments ? queue.flush() : passed.flush();
    if (item.kind != Item::Kind::fragments && item.kind != Item::Kind::held_triangles) {
      fragments.flush();
    } else if (!fragments.is_for(item)) {
      fragments.begin(bands[item.sample], item, for_loose(band, item).flat_fragments, color);
    }
    switch (item.kind) {
      case Item::Kind::clear: clear_band(bands[item.sample], std::get<Clear>(*step)); break;
      case Item::Kind::fragments: fragments.add_loose(bin, item); break;
      case Item::Kind::held_triangles: fragments.add_held(bin, item); break;
      case Item::Kind::shaded_fragments:
        (passed.*for_loose(band, item).shaded_fragments)(bands[item.sample], bin, item);
        break;
      case Item::Kind::flat_triangle:
      case Item::Kind::shaded_triangle: draw_triangle(bands, bin, item, color, queue); break;
    }
  }
  queue.flush();
  passed.flush();
  fragments.flush();
}

std::uint32_t blend_pixel(const Blend& blend, const glm::vec4& source, std::uint32_t destination) {
  const Ints pixels(static_cast<std::int32_t>(destination));
  return static_cast<std::uint32_t>(blended(blend, broadcast(source), pixels).get(0));
}

}  // namespace

extern const Kernels kKernels;
const Kernels kKernels{.name = STENCILLAB_ISA_NAME,
                       .set_up = set_up_groups,
                       .draw = draw_items,
                       .list_fragments = list_fragments,
                       .tally = tally_item,
                       .blend = blend_pixel};

}  // namespace stencillab::STENCILLAB_ISA
