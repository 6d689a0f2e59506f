// A triangle's fragments as records, with the depths and colours that the kernels would give them.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <variant>

#include "core/depth_stencil/window_test_simd.hpp"
#include "core/raster/fragment.hpp"
#include "core/raster/scan_simd.hpp"
#include "core/setup/bin.hpp"
#include "core/shading/shader_simd.hpp"

namespace stencillab::STENCILLAB_ISA {

inline void spill_attributes(const Shader& shader, Floats depths,
                             std::array<Attributes, kLanes>& out) {
  const Vectors normals = shader.vectors(kNormal, 0);
  const Floats per_normal = inverse_root(dot(normals, normals));
  const auto depth = spill(depths);
  for (int axis = 0; axis < 3; ++axis) {
    const auto position = spill(shader.channel(kPosition + axis, 0));
    const auto normal = spill(normals[axis] * per_normal);
    const auto uv = spill(shader.has_uvs() ? shader.channel(kUv + (axis % 2), 0) : Floats(0.0F));
    for (int i = 0; i < kLanes; ++i) {
      out[i].position[axis] = position[i];
      out[i].normal[axis] = normal[i];
      out[i].uv[axis % 2] = uv[i];
      out[i].depth = depth[i];
    }
  }
}

class FragmentLister {
 public:
  FragmentLister(const Bin& bin, const Item& item, int samples, Buffer<Fragment>& fragments,
                 Buffer<Attributes>* attributes)
      : draw_(std::get<Draw>(*item.step)),
        samples_(&bin.triangles[item.first], samples),
        interpolation_(bin.interpolations[item.detail]),
        fragments_(fragments),
        attributes_(attributes),
        shades_(attributes != nullptr || draw_.color_varies()) {
    if (!shades_) return;
    shader_.begin(draw_, interpolation_.instance, attributes != nullptr);
    shader_.load(0, interpolation_, samples_[0].is_front);
  }

  void list(int top, int bottom) {
    for_each_window<1>(samples_, top, bottom, [&](int x, int y, const SampleMasks& covered) {
      for (int lane = 0; lane < kWindow; lane += kLanes) list_lanes(x, y, covered, lane);
    });
  }

 private:
  void list_lanes(int x, int y, const SampleMasks& covered, int first) {
    Mask any = 0;
    for (std::size_t i = 0; i < samples_.size(); ++i) any |= (covered[i] >> first) & kAllLanes;
    if (any == 0) return;
    const Triangle& triangle = samples_[0];
    const Floats dx = to_floats(lane_numbers<Ints>() + (x + first - triangle.origin_x));
    const Floats dy(static_cast<float>(y - triangle.origin_y));
    if (shades_) {
      places_.set_row(0, kLanes, 0, x + first - triangle.origin_x, y - triangle.origin_y);
      shader_.shade(places_, kLanes);
    }
    const Colors colors = shades_ ? shader_.colors(0) : broadcast(draw_.color);
    const std::array rgba{spill(colors[0]), spill(colors[1]), spill(colors[2]), spill(colors[3])};
    std::array<Attributes, kLanes> attributes;
    if (attributes_ != nullptr) {
      spill_attributes(shader_, depths_at(dx, dy, interpolation_.centre_depth), attributes);
    }
    std::array<std::array<float, kLanes>, kMostSamples> depths;
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      depths[i] = spill(depths_at(dx, dy, samples_[i].depth.origin));
    }

    Fragment* const room = fragments_.room_for(kLanes * samples_.size());
    std::size_t count = 0;
    for (; any != 0; any &= any - 1) {
      const int i = std::countr_zero(any);
      for (std::size_t sample = 0; sample < samples_.size(); ++sample) {
        if (((covered[sample] >> (first + i)) & 1U) == 0) continue;
        room[count++] = {.x = x + first + i,
                         .y = y,
                         .depth = depths[sample][i],
                         .primitive = interpolation_.primitive,
                         .instance = interpolation_.instance,
                         .color = {rgba[0][i], rgba[1][i], rgba[2][i], rgba[3][i]},
                         .is_front = triangle.is_front,
                         .discarded = false,
                         .sample = static_cast<std::uint8_t>(sample)};
        if (attributes_ != nullptr) attributes_->push_back(attributes[i]);
      }
    }
    fragments_.commit(count);
  }

  [[nodiscard]] Floats depths_at(Floats dx, Floats dy, float origin) const {
    const Gradient<float>& depth = samples_[0].depth;
    const Gradient<Floats> wide{Floats(origin), Floats(depth.per_x), Floats(depth.per_y)};
    return clamped_depth(wide.at(dx, dy), draw_.state());
  }

  Shader shader_;
  SlotFragments places_;
  const Draw& draw_;
  std::span<const Triangle> samples_;
  const Interpolation& interpolation_;
  Buffer<Fragment>& fragments_;
  Buffer<Attributes>* attributes_;
  bool shades_;
};

inline void list_fragments(const Bin& bin, const Item& item, int samples, int top, int bottom,
                           Buffer<Fragment>& fragments, Buffer<Attributes>* attributes) {
  FragmentLister(bin, item, samples, fragments, attributes).list(top, bottom);
}

}  // namespace stencillab::STENCILLAB_ISA
