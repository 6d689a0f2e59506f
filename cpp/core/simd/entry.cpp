// Compiled once for each instruction set, into the namespace that STENCILLAB_ISA names.
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <variant>

#include "core/color.hpp"
#include "core/kernels.hpp"
#include "core/simd/clear.hpp"
#include "core/simd/cull.hpp"
#include "core/simd/flat.hpp"
#include "core/simd/list_fragments.hpp"
#include "core/simd/shaded.hpp"

namespace stencillab::STENCILLAB_ISA {
namespace {

// The kernels for one KernelKey.
struct Specialised {
  decltype(&draw_flat_triangle<kAnyState>) flat_triangle;
  decltype(&draw_flat_fragments<kAnyState>) flat_fragments;
  decltype(&test_and_queue<kAnyState>) shaded_triangle;
};

// Shading outweighs the stencil test, so shaded draws share the most general form of it.
constexpr KernelKey for_shading(KernelKey key) {
  if (!key.stencil_can_fail && key.writes == StencilWrites::none) return key;
  return {.depth = key.depth, .stencil_can_fail = true, .writes = StencilWrites::several_ops};
}

constexpr auto kSpecialised = []<std::size_t... Index>(std::index_sequence<Index...>) {
  return std::array{
      Specialised{.flat_triangle = draw_flat_triangle<KernelKey::from_index(Index)>,
                  .flat_fragments = draw_flat_fragments<KernelKey::from_index(Index)>,
                  .shaded_triangle = test_and_queue<for_shading(KernelKey::from_index(Index))>}...};
}(std::make_index_sequence<KernelKey::kCount>());

void draw_triangle(const Band& band, const Bin& bin, const Item& item, std::uint32_t color,
                   ShadeQueue& queue) {
  const Draw& draw = std::get<Draw>(*item.step);
  const State& state = draw.state();
  const Triangle& triangle = bin.triangles[item.first];
  const StencilProgram& program =
      draw.pipeline->program(triangle.is_front, band.planes.has_stencil);
  const Specialised& kernels = kSpecialised[KernelKey::index_for(state, triangle.needs_depth_clamp,
                                                                 program.can_fail, program.writes)];
  if (item.kind == Item::Kind::flat_triangle) {
    kernels.flat_triangle(band, state, program, triangle, color);
    return;
  }
  queue.begin(draw, triangle, bin.interpolations[item.detail]);
  if (state.discards()) {
    queue_untested(band, triangle, queue);
  } else {
    kernels.shaded_triangle(band, state, program, triangle, queue);
  }
}

void draw_fragments(const Band& band, const Bin& bin, const Item& item, std::uint32_t color) {
  const Pipeline& pipeline = *std::get<Draw>(*item.step).pipeline;
  const StencilProgram& front = pipeline.program(true, band.planes.has_stencil);
  const StencilProgram& back = pipeline.program(false, band.planes.has_stencil);
  // Loose fragments' depths are clamped before the test.
  kSpecialised[KernelKey::index_for(pipeline.state(), false, front.can_fail || back.can_fail,
                                    std::max(front.writes, back.writes))]
      .flat_fragments(band, pipeline, bin, item, color);
}

// Each of these is found through the one before, so they are asked for at different distances.
void prefetch_items(const Bin& bin, std::span<const std::uint32_t> ahead) {
  if (ahead.size() > 6) prefetch(&bin.items[ahead[6]]);
  if (ahead.size() > 4) {
    const Item& item = bin.items[ahead[4]];
    prefetch(item.step);
    prefetch(item.step, sizeof(Step) - 1);
    const bool is_loose = item.kind == Item::Kind::fragments;
    for (const std::size_t line : {0, 64}) {
      if (is_loose) prefetch(bin.fragments.data(), (item.first * sizeof(std::uint32_t)) + line);
      if (is_loose) prefetch(bin.fragment_depths.data(), (item.detail * sizeof(float)) + line);
      if (!is_loose) prefetch(bin.triangles.data(), (item.first * sizeof(Triangle)) + line);
    }
  }
  if (ahead.size() > 2 && bin.items[ahead[2]].step != bin.items[ahead[1]].step) {
    if (const Draw* draw = std::get_if<Draw>(bin.items[ahead[2]].step)) {
      prefetch(&draw->state());
      prefetch(&draw->pipeline->program(true, true));
    }
  }
}

void draw_items(const Band& band, const Bin& bin, std::span<const std::uint32_t> chosen,
                Interrupt& interrupt) {
  ShadeQueue queue(band);
  const Step* step = nullptr;
  std::uint32_t color = 0;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    if (i % 32 == 31 && interrupt.requested()) break;
    prefetch_items(bin, chosen.subspan(i));
    const Item& item = bin.items[chosen[i]];
    if (item.step != step) {
      queue.flush();
      step = item.step;
      if (const Draw* draw = std::get_if<Draw>(step)) color = pack_color(draw->color);
    }
    switch (item.kind) {
      case Item::Kind::clear: clear_band(band, std::get<Clear>(*step)); break;
      case Item::Kind::fragments: draw_fragments(band, bin, item, color); break;
      case Item::Kind::flat_triangle:
      case Item::Kind::shaded_triangle: draw_triangle(band, bin, item, color, queue); break;
    }
  }
  queue.flush();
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
                       .blend = blend_pixel};

}  // namespace stencillab::STENCILLAB_ISA
