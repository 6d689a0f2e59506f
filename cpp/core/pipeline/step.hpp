// What a scene is made of: clears and draws.
#pragma once

#include <cstddef>
#include <cstdint>
#include <glm/mat4x4.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <optional>
#include <span>
#include <variant>

#include "core/pipeline/state.hpp"
#include "core/resources/mesh.hpp"
#include "core/resources/texture.hpp"
#include "core/support/box.hpp"

namespace stencillab {

struct Clear {
  std::optional<std::uint32_t> color;
  std::optional<float> depth;
  std::optional<std::uint8_t> stencil;
  std::uint32_t color_mask = 0xFFFFFFFF;
  std::uint8_t stencil_write_mask = 0xFF;
  Box scissor;
};

struct Phong {
  // In world space: a position if w is 1, the way to the light if w is 0. None follows the camera.
  std::optional<glm::vec4> light;
  glm::vec3 ambient{0}, diffuse{1}, specular{0};
  float shininess = 1;
  bool two_sided = false;
};

// Points at its parts; whoever makes it keeps them alive.
struct Draw {
  const Mesh* mesh = nullptr;
  const Pipeline* pipeline = nullptr;
  glm::vec4 color{1};
  // clip = transform * model * position. Each list is empty (the identity), or has one matrix
  // for all instances, or one for each.
  std::span<const glm::mat4> transforms, models;
  std::size_t instances = 1;
  const Texture* texture = nullptr;
  const Phong* lighting = nullptr;

  [[nodiscard]] const State& state() const { return pipeline->state(); }
  [[nodiscard]] std::size_t group_count() const { return mesh->groups.size() * instances; }
  [[nodiscard]] glm::mat4 transform(std::size_t instance) const { return at(transforms, instance); }
  [[nodiscard]] glm::mat4 model(std::size_t instance) const { return at(models, instance); }

  [[nodiscard]] bool color_varies() const {
    return texture != nullptr || lighting != nullptr || !mesh->colors.empty();
  }

  // A draw that is not shaded is flat: every fragment writes the same colour, or none.
  [[nodiscard]] bool is_shaded() const {
    return state().discards() || (state().color_mask != 0 && (color_varies() || state().blend));
  }

  [[nodiscard]] bool only_counts_windings() const {
    return pipeline->only_counts_windings() && mesh->corners == 3;
  }

 private:
  static glm::mat4 at(std::span<const glm::mat4> matrices, std::size_t instance) {
    if (matrices.empty()) return glm::mat4{1};
    return matrices[matrices.size() == 1 ? 0 : instance];
  }
};

using Step = std::variant<Clear, Draw>;

}  // namespace stencillab
