// Shade: interpolates the attributes of a batch of fragments, and colours them. Each stage goes
// through the whole batch before the next starts, since the processor can overlap the turns of a
// short loop but not of a long one.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "core/pipeline/samples.hpp"
#include "core/pipeline/step.hpp"
#include "core/platform/compiler.hpp"
#include "core/platform/quotient.hpp"
#include "core/setup/triangle.hpp"
#include "core/shading/corners_simd.hpp"
#include "core/shading/phong_simd.hpp"
#include "core/shading/texture_simd.hpp"
#include "core/simd/colors.hpp"
#include "core/simd/gather.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

constexpr int kBatch = 256;  // fragments; a batch may end up to two windows later
template <class T>
using Column = std::array<T, kBatch + (2 * kWindow)>;

// Fragments of up to kLanes triangles: which one's slot, and how far from its origin pixel. The
// slots must not go down.
struct SlotFragments {
  // Neighbouring pixels of one triangle, from `first` on. It writes whole vectors.
  STENCILLAB_INLINE void set_row(int first, int length, int own_slot, int left, int down) {
    Floats across = to_floats(lane_numbers<Ints>() + left);
    for (int i = first; i < first + length; i += kLanes, across += Floats(kLanes)) {
      Ints(own_slot).store_unaligned(&slot[i]);
      across.store_unaligned(&dx[i]);
      Floats(static_cast<float>(down)).store_unaligned(&dy[i]);
    }
  }

  alignas(kCacheLine) Column<std::int32_t> slot;
  Column<float> dx, dy;
};

// Fragments that each name their triangle, with the weights of its second and third corner.
struct WeightedFragments {
  alignas(kCacheLine) Column<std::uint32_t> triangle;
  Column<float> second, third;
};

class Shader {
 public:
  // With `all_attributes`, positions, normals and UVs are found even if the colour needs none.
  void begin(const Draw& draw, std::uint32_t instance, bool all_attributes) {
    if (&draw == draw_ && instance == instance_) return;
    draw_ = &draw;
    instance_ = instance;
    corners_.begin(draw, instance, all_attributes);
  }

  // Slots are filled in order, from 0 to at most kLanes - 1.
  void load(int slot, const Interpolation& triangle, bool is_front) {
    for (std::size_t i = 0; i < 3; ++i) {
      weights_[i][0][slot] = triangle.weights[i].origin;
      weights_[i][1][slot] = triangle.weights[i].per_x;
      weights_[i][2][slot] = triangle.weights[i].per_y;
    }
    const std::uint32_t name = triangle.primitive | (is_front ? 0 : kSeenFromBehind);
    if (slot == 0) triangles_.fill(name);
    triangles_[slot] = name;
    unread_slots_ = slot + 1;
  }

  // Both of these fill the rest of the last vector with copies of the last fragment.
  STENCILLAB_NOINLINE void shade(SlotFragments& fragments, int count) {
    pad(count, fragments.slot, fragments.dx, fragments.dy);
    if (corners_.has_colors || corners_.has_uvs || corners_.has_geometry) {
      if (unread_slots_ != 0) corners_.load(triangles_.data(), unread_slots_);
      unread_slots_ = 0;
      for (int i = 0; i < count; i += kLanes) {
        const Floats dx = Floats::load_aligned(&fragments.dx[i]);
        const Floats dy = Floats::load_aligned(&fragments.dy[i]);
        if (const int slot = fragments.slot[i]; slot == fragments.slot[i + kLanes - 1]) {
          weigh(i, dx, dy, [&](const ByLane& values) { return Floats(values[slot]); });
        } else {
          const Ints slots = Ints::load_aligned(&fragments.slot[i]);
          weigh(i, dx, dy, [&](const ByLane& values) { return shuffle(values.data(), slots); });
        }
      }
    }
    color(count);
  }

  STENCILLAB_NOINLINE void shade(WeightedFragments& fragments, int count) {
    pad(count, fragments.triangle, fragments.second, fragments.third);
    for (int i = 0; i < count; i += kLanes) {
      corners_.load(&fragments.triangle[i], kLanes);
      interpolate(i, Floats::load_aligned(&fragments.second[i]),
                  Floats::load_aligned(&fragments.third[i]),
                  [](const ByLane& values) { return Floats::load_aligned(values.data()); });
    }
    color(count);
  }

  // These are of the vector of fragments from `first` on. Colours lie in 0..1.
  [[nodiscard]] STENCILLAB_INLINE Floats channel(std::size_t which, int first) const {
    return Floats::load_unaligned(&channels_[which][first]);
  }
  [[nodiscard]] STENCILLAB_INLINE Vectors vectors(std::size_t which, int first) const {
    return {channel(which, first), channel(which + 1, first), channel(which + 2, first)};
  }
  [[nodiscard]] STENCILLAB_INLINE Colors colors(int first) const {
    return {channel(kColor, first), channel(kColor + 1, first), channel(kColor + 2, first),
            channel(kColor + 3, first)};
  }

  // Which of up to kWindow fragments lose one of their samples to their alpha.
  [[nodiscard]] Mask discarded(int first, int length, int sample, int samples) const {
    const State& state = draw_->state();
    const Floats threshold(state.alpha_to_coverage ? coverage_threshold(sample, samples) : -1.0F);
    Mask found = 0;
    for (int lane = 0; lane < length; lane += kLanes) {
      const Floats alpha = channel(kColor + 3, first + lane);
      found |= mask_of((alpha < state.discard_below) | (alpha > state.discard_above) |
                       (alpha <= threshold))
               << lane;
    }
    return found;
  }

  [[nodiscard]] bool has_uvs() const { return corners_.has_uvs; }

 private:
  template <class... T>
  STENCILLAB_INLINE static void pad(int count, Column<T>&... columns) {
    (xsimd::batch<T, Arch>(columns[count - 1]).store_unaligned(&columns[count]), ...);
  }

  // `pick` gives each lane its own triangle's entry of a table.
  template <class Pick>
  STENCILLAB_INLINE void weigh(int first, Floats dx, Floats dy, Pick pick) {
    const auto weight = [&](const Table& table) STENCILLAB_INLINE_LAMBDA {
      return Gradient<Floats>{pick(table[0]), pick(table[1]), pick(table[2])}.at(dx, dy);
    };
    const Floats w = quotient(Floats(1.0F), weight(weights_[0]));
    interpolate(first, weight(weights_[1]) * w, weight(weights_[2]) * w, pick);
  }

  template <class Pick>
  STENCILLAB_INLINE void interpolate(int first, Floats second, Floats third, Pick pick) {
    const auto some = [&](std::size_t from, std::size_t to) STENCILLAB_INLINE_LAMBDA {
      STENCILLAB_UNROLL(6)
      for (std::size_t i = from; i < to; ++i) {
        const Table& table = corners_.tables[i];
        (pick(table[0]) + (pick(table[1]) * second) + (pick(table[2]) * third))
            .store_aligned(&channels_[i][first]);
      }
    };
    const bool has_uvs = corners_.has_uvs;
    const bool has_geometry = corners_.has_geometry;
    if (corners_.has_colors) some(kColor, kUv);
    if (has_uvs) some(kUv, kPosition);
    if (has_geometry) some(kPosition, kChannels);
  }

  template <class Make>
  STENCILLAB_INLINE void set_colors(int count, Make make) {
    for (int i = 0; i < count; i += kLanes) {
      const Colors made = make(i);
      STENCILLAB_UNROLL(4)
      for (std::size_t c = 0; c < 4; ++c) made[c].store_aligned(&channels_[kColor + c][i]);
    }
  }

  void color(int count) {
    const Colors own = broadcast(draw_->color);
    if (draw_->texture != nullptr) look_up_texels(count);
    if (!corners_.has_colors && draw_->texture == nullptr) {
      finish(count, true, [&](int /*first*/) STENCILLAB_INLINE_LAMBDA { return own; });
    } else if (!corners_.has_colors) {
      finish(count, true, [&](int i) STENCILLAB_INLINE_LAMBDA { return own * texels(i); });
    } else if (draw_->texture == nullptr) {
      finish(count, false, [&](int i) STENCILLAB_INLINE_LAMBDA { return own * colors(i); });
    } else {
      finish(count, false,
             [&](int i) STENCILLAB_INLINE_LAMBDA { return own * colors(i) * texels(i); });
    }
    // A read may start anywhere, and so reach a vector further. Old bits could be slow denormals.
    const int end = (count + kLanes - 1) & -kLanes;
    for (std::size_t c = 0; c < 4; ++c) Floats(0.0F).store_aligned(&channels_[kColor + c][end]);
  }

  template <class Surface>
  STENCILLAB_INLINE void finish(int count, bool is_in_range, Surface surface) {
    if (draw_->lighting != nullptr) {
      light(count);
      const Phong phong = *draw_->lighting;
      set_colors(count, [&](int i) STENCILLAB_INLINE_LAMBDA {
        const auto at = [&](const Column<float>& of) { return Floats::load_aligned(&of[i]); };
        return saturated(lit(phong, surface(i), at(facing_), at(glint_)));
      });
    } else if (is_in_range) {
      set_colors(count, surface);
    } else {
      set_colors(count, [&](int i) STENCILLAB_INLINE_LAMBDA { return saturated(surface(i)); });
    }
  }

  [[nodiscard]] STENCILLAB_INLINE Colors texels(int first) const {
    return unpack(Ints::load_aligned(&texels_[first]));
  }

  STENCILLAB_NOINLINE void look_up_texels(int count) {
    const Sampler sampler(*draw_->texture);
    if (!draw_->texture->bilinear) {
      for (int i = 0; i < count; i += kLanes) {
        sampler.nearest(channel(kUv, i), channel(kUv + 1, i)).store_aligned(&texels_[i]);
      }
      return;
    }
    alignas(kCacheLine) Column<std::uint32_t> places;
    for (int i = 0; i < count; i += kLanes) {
      const auto [place, fractions] = sampler.locate(channel(kUv, i), channel(kUv + 1, i));
      xsimd::bitwise_cast<std::uint32_t>(place).store_aligned(&places[i]);
      fractions.store_aligned(&texels_[i]);
    }
    for (int i = 0; i < count; i += kLanes) {
      sampler.filter(&places[i], Ints::load_aligned(&texels_[i])).store_aligned(&texels_[i]);
    }
  }

  STENCILLAB_NOINLINE void light(int count) {
    const glm::vec4 light = corners_.world.light;
    const glm::vec4 eye = corners_.world.eye;
    alignas(kCacheLine) std::array<Column<float>, 6> products;
    for (int i = 0; i < count; i += kLanes) {
      const DotProducts found =
          dot_products(light, eye, vectors(kPosition, i), vectors(kNormal, i));
      STENCILLAB_UNROLL(6)
      for (std::size_t n = 0; n < 6; ++n) found[n].store_aligned(&products[n][i]);
    }
    for (int i = 0; i < count; i += kLanes) {
      const auto at = [&](std::size_t n) { return Floats::load_aligned(&products[n][i]); };
      const auto [facing, glint] =
          cosines({at(0), at(1), at(2), at(3), at(4), at(5)}, light.w != 0);
      facing.store_aligned(&facing_[i]);
      glint.store_aligned(&glint_[i]);
    }
    raise_each(glint_.data(), count, draw_->lighting->shininess);
  }

  alignas(kCacheLine) std::array<Column<float>, kChannels> channels_;
  Column<float> facing_, glint_;
  Column<std::int32_t> texels_;
  std::array<Table, 3> weights_;
  std::array<std::uint32_t, kLanes> triangles_;
  Corners corners_;
  const Draw* draw_ = nullptr;
  std::uint32_t instance_ = 0;
  int unread_slots_ = 0;
};

}  // namespace stencillab::STENCILLAB_ISA
