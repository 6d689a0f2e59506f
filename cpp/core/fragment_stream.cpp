#include "core/fragment_stream.hpp"

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <variant>

#include "core/kernels/dispatch.hpp"
#include "core/resources/color.hpp"
#include "core/setup/set_up.hpp"

namespace stencillab {
namespace {

// Small enough that one read never lists many more fragments than were wanted.
constexpr std::size_t kGroupsAtOnce = 256;
constexpr int kRowsPerTurn = 8;
constexpr std::size_t kTurnsPerInterruptCheck = 64;

Outcome merge(const Planes& planes, const State& state, const Fragment& fragment) {
  const std::ptrdiff_t pixel = planes.offset(fragment.x, fragment.y, fragment.sample);
  const Stencil& chosen = fragment.is_front ? state.front : state.back;
  const Stencil face = planes.has_stencil ? chosen : Stencil{};

  const bool depth_pass = holds(state.depth_compare, fragment.depth, planes.depth[pixel]);
  const Outcome outcome = face.outcome(planes.stencil[pixel], depth_pass);
  planes.stencil[pixel] = face.apply(planes.stencil[pixel], depth_pass);
  if (outcome != Outcome::passed) return outcome;

  if (state.depth_write) planes.depth[pixel] = fragment.depth;
  const std::uint32_t old = planes.color[pixel];
  const std::uint32_t color = state.blend
                                  ? active_kernels().blend(*state.blend, fragment.color, old)
                                  : pack_color(fragment.color);
  planes.color[pixel] = (old & ~state.color_mask) | (color & state.color_mask);
  return outcome;
}

}  // namespace

FragmentStream::FragmentStream(const Step& step, const Box& screen, int samples, const Box& region)
    : step_(&step), screen_(screen), region_(region), samples_(samples) {
  check_sample_count(samples);
  if (!std::holds_alternative<Draw>(step)) throw std::invalid_argument("a clear has no fragments");
}

bool FragmentStream::set_up_more() {
  const Draw& draw = std::get<Draw>(*step_);
  if (next_group_ == draw.group_count()) return false;
  const std::size_t groups = draw.mesh->groups.size();
  const std::size_t first = next_group_ % groups;
  const std::size_t last = std::min(first + kGroupsAtOnce, groups);
  bin_.reset({});
  next_item_ = 0;
  SetUp target(*step_, static_cast<std::uint32_t>(next_group_ / groups), screen_, samples_, bin_);
  target.samples.mask = ~0U;
  target.interpolates = target.keeps_triangles = true;
  target.projection.bounds = target.projection.bounds & region_;
  if (!target.projection.bounds.empty()) active_kernels().set_up(target, first, last);
  next_group_ += last - first;
  return true;
}

void FragmentStream::read(std::size_t wanted, Buffer<Fragment>& fragments,
                          Buffer<Attributes>* attributes, Interrupt& interrupt) {
  for (std::size_t turn = 1; fragments.size() < wanted; ++turn) {
    if (turn % kTurnsPerInterruptCheck == 0 && interrupt.requested()) throw Interrupted();
    if (next_item_ == bin_.items.size()) {
      if (!set_up_more()) return;
      continue;
    }
    const Item& item = bin_.items[next_item_];
    // The bin's bands are one row high.
    const int bottom = item.last_band + 1;
    const int top = std::max<int>(item.first_band, next_row_);
    next_row_ = std::min(top + kRowsPerTurn, bottom);
    active_kernels().list_fragments(bin_, item, samples_, top, next_row_, fragments, attributes);
    if (next_row_ == bottom) {
      next_row_ = 0;
      ++next_item_;
    }
  }
}

void merge_fragments(Framebuffer& target, const State& state, std::span<const Fragment> fragments,
                     std::span<Merged> merged, Interrupt& interrupt) {
  const Planes& planes = target.planes();
  if (std::ranges::any_of(fragments, [&](const Fragment& at) {
        return at.x < 0 || at.y < 0 || at.x >= planes.width || at.y >= planes.height ||
               at.sample >= planes.samples;
      })) {
    throw std::invalid_argument("a fragment lies outside the framebuffer");
  }
  const DrawLock::Guard guard(target.lock(), interrupt);
  for (std::size_t i = 0; i < fragments.size(); ++i) {
    const Fragment& fragment = fragments[i];
    const std::ptrdiff_t pixel = planes.offset(fragment.x, fragment.y, fragment.sample);
    Merged result{};
    result.depth_before = planes.depth[pixel];
    result.color_before = planes.color[pixel];
    result.stencil_before = planes.stencil[pixel];
    if (!fragment.discarded) result.outcome = merge(planes, state, fragment);
    result.depth_after = planes.depth[pixel];
    result.color_after = planes.color[pixel];
    result.stencil_after = planes.stencil[pixel];
    if (!merged.empty()) merged[i] = result;
  }
}

}  // namespace stencillab
