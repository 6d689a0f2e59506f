// World space, where lighting happens: what a draw's model matrix takes its mesh to.
#pragma once

#include <array>
#include <cstddef>
#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

#include "core/pipeline/step.hpp"

namespace stencillab {

struct WorldSpace {
  glm::mat4 model;
  glm::mat3 normal_matrix;
  bool has_model;
  bool is_affine;        // whether the model matrix leaves w alone
  float winding;         // -1 if the model matrix mirrors
  glm::vec4 eye, light;  // a position with w = 1, or a unit direction with w = 0

  // A primitive without area, as a line is, faces the light.
  [[nodiscard]] glm::vec3 face_normal(const std::array<glm::vec3, 3>& corners) const;
};

// The eye is found from the draw's transform, so no camera has to be passed beside it.
WorldSpace world_space_of(const Draw& draw, std::size_t instance);

}  // namespace stencillab
