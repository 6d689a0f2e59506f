#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <vector>

#include "core/pipeline/step.hpp"
#include "support.hpp"

namespace stencillab::tests {

// Every feature of the pipeline, mixed. A wild scene also has numbers from the ends of float.
class RandomScene {
 public:
  RandomScene(unsigned seed, bool is_wild) : random_(seed), is_wild_(is_wild) {
    width = 1 + random_.below(random_.one_in(4) ? 5 : 300);
    height = 1 + random_.below(random_.one_in(4) ? 5 : 300);
    samples = random_.one_in(2) ? 2 << random_.below(3) : 1;
    is_flat_ = random_.one_in(3);
    for (int i = 0; i < 6; ++i) {
      if (random_.one_in(6)) steps.emplace_back(clear());
      steps.emplace_back(draw());
    }
  }

  int width, height, samples;
  std::vector<Step> steps;

 private:
  bool shades(int one_in) { return !is_flat_ && random_.one_in(one_in); }

  float number(float low, float high) {
    constexpr std::array kExtremes{0.0F, 1.0F, 1e-44F, 1e-30F, 1e6F, 1e30F, 3e38F};
    if (!is_wild_ || !random_.one_in(6)) return random_.between(low, high);
    return kExtremes[random_.below(kExtremes.size())] * (random_.one_in(2) ? 1.0F : -1.0F);
  }

  glm::vec4 vector(float low, float high) {
    return {number(low, high), number(low, high), number(low, high), number(low, high)};
  }

  Box box() {
    const int left = random_.below(width + 40) - 30;
    const int top = random_.below(height + 40) - 30;
    return {.left = left,
            .top = top,
            .right = left + random_.below(400),
            .bottom = top + random_.below(400)};
  }

  Clear clear() {
    return {.color = 0x80402010,
            .depth = 0.9F,
            .stencil = random_.byte(),
            .stencil_write_mask = random_.mask(),
            .scissor = random_.one_in(2) ? box() : Box{}};
  }

  Mesh mesh() {
    const float size = std::array{0.01F, 0.04F, 0.3F, 3.0F}[random_.below(4)];
    const int corners = random_.one_in(5) ? 1 + random_.below(2) : 3;
    const int primitives = 1 + random_.below(size < 0.1F ? 700 : 12);
    std::vector<float> positions;
    std::vector<std::uint32_t> indices;
    std::vector<glm::vec4> colors;
    std::vector<glm::vec3> normals;
    std::vector<glm::vec2> uvs;
    for (int i = 0; i < primitives; ++i) {
      const glm::vec4 centre{number(-1, 1), number(-1, 1), number(0.1F, 0.9F), 1};
      for (int corner = 0; corner < corners; ++corner) {
        const glm::vec4 at = (centre * 0.5F) + (vector(-size, size) * 0.5F);
        positions.insert(positions.end(), {at.x, at.y, at.z, at.w});
        indices.push_back(static_cast<std::uint32_t>(indices.size()));
        colors.push_back(vector(0, 1));
        normals.emplace_back(vector(-1, 1));
        uvs.emplace_back(vector(-2, 2));
      }
    }
    if (!shades(5)) colors.clear();
    if (random_.one_in(2)) normals.clear();
    return Mesh({.positions = positions,
                 .dimensions = 4,
                 .indices = indices,
                 .corners = corners,
                 .colors = colors,
                 .normals = normals,
                 .uvs = uvs});
  }

  State state() {
    State state;
    state.front = random_.stencil();
    state.back = random_.stencil();
    state.depth_compare = random_.of<Compare>(8);
    state.depth_write = random_.one_in(2);
    state.cull = random_.of<Cull>(3);
    state.depth_clamp = random_.one_in(4);
    state.point_size = state.line_width = random_.between(1, 6);
    if (random_.one_in(4)) state.color_mask = 0xFF00FF00 * random_.below(2);
    if (random_.one_in(4)) state.scissor = box();
    if (random_.one_in(6)) state.viewport = box();
    if (shades(6)) state.discard_above = 0.6F;
    if (random_.one_in(6)) state.sample_mask = random_.byte();
    state.alpha_to_coverage = shades(8);
    state.multisample = !random_.one_in(8);
    state.bottom_edge_wins = random_.one_in(8);
    if (random_.one_in(6)) state.depth_bias_slope = 2;
    if (random_.one_in(6)) state.clip_planes = {vector(-1, 1), vector(0, 1)};
    if (shades(5)) {
      const BlendEquation equation{.src = random_.of<BlendFactor>(13),
                                   .dst = random_.of<BlendFactor>(13),
                                   .operation = random_.of<BlendOperation>(5)};
      state.blend = Blend{.color = equation, .alpha = {}, .constant = glm::vec4(0.3F)};
    }
    return state;
  }

  Texture texture() {
    const int across = 1 + random_.below(9);
    const int down = 1 + random_.below(9);
    std::vector<std::uint32_t> image(static_cast<std::size_t>(across) * down);
    std::ranges::generate(image, [&] { return 0x01030507U * random_.byte(); });
    return {image, across, down, random_.one_in(2), random_.one_in(2)};
  }

  Draw draw() {
    auto& models = models_.emplace_back(random_.below(3), glm::mat4(1));
    for (glm::mat4& model : models) model[random_.below(4)] += vector(-0.2F, 0.2F);
    const float shininess = random_.one_in(2) ? 20.0F : 7.5F;
    light_.push_back(
        {.light = {}, .specular = glm::vec3(0.5F), .shininess = shininess, .two_sided = true});
    return {.mesh = &meshes_.emplace_back(mesh()),
            .pipeline = &pipelines_.emplace_back(state()),
            .color = glm::vec4(random_.between(0, 1)),
            .transforms = {},
            .models = models,
            .instances = std::max<std::size_t>(models.size(), 1),
            .texture = shades(5) ? &textures_.emplace_back(texture()) : nullptr,
            .lighting = shades(5) ? &light_.back() : nullptr};
  }

  Random random_;
  bool is_wild_;
  bool is_flat_ = false;  // the samples of a frame with no shading are drawn apart
  std::deque<Mesh> meshes_;
  std::deque<Pipeline> pipelines_;
  std::deque<Texture> textures_;
  std::deque<Phong> light_;
  std::deque<std::vector<glm::mat4>> models_;
};

}  // namespace stencillab::tests
