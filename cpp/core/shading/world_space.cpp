#include "core/shading/world_space.hpp"

#include <cmath>
#include <glm/geometric.hpp>
#include <glm/gtc/matrix_access.hpp>
#include <glm/matrix.hpp>

namespace stencillab {
namespace {

glm::dvec3 unit(const glm::dvec3& vector) {
  const double length = glm::length(vector);
  return length > 0 ? vector / length : vector;
}

// The eye is the one point with clip x, y and w all zero. A parallel projection has it at infinity.
glm::vec4 find_eye(const glm::dmat4& transform) {
  const glm::dvec4 x = glm::row(transform, 0);
  const glm::dvec4 y = glm::row(transform, 1);
  const glm::dvec4 w = glm::row(transform, 3);
  const glm::dmat3 rows = glm::transpose(glm::dmat3(glm::dvec3(x), glm::dvec3(y), glm::dvec3(w)));
  if (glm::determinant(rows) != 0) return {glm::inverse(rows) * -glm::dvec3(x.w, y.w, w.w), 1};
  const glm::dvec3 along = unit(glm::cross(glm::dvec3(x), glm::dvec3(y)));
  return {glm::dot(along, glm::dvec3(glm::row(transform, 2))) > 0 ? -along : along, 0};
}

// Over the viewer's left shoulder, which shows shape better than a light at the eye does.
glm::vec4 camera_light(const glm::dmat4& transform, const glm::vec4& eye, bool y_is_down) {
  const glm::dvec3 right = unit(glm::row(transform, 0));
  const glm::dvec3 up = unit(glm::row(transform, 1)) * (y_is_down ? -1.0 : 1.0);
  const glm::dvec3 back = eye.w == 0 ? glm::dvec3(eye) : -unit(glm::row(transform, 3));
  constexpr double kAbove = 0.7, kLeft = 0.5;
  return {unit(back + (kAbove * up) - (kLeft * right)), 0};
}

}  // namespace

glm::vec3 WorldSpace::face_normal(const std::array<glm::vec3, 3>& corners) const {
  const glm::dvec3 normal =
      glm::cross(glm::dvec3(corners[1] - corners[0]), glm::dvec3(corners[2] - corners[0]));
  if (normal == glm::dvec3(0)) return glm::vec3(light) - (light.w * corners[0]);
  return winding * glm::vec3(unit(normal));
}

WorldSpace world_space_of(const Draw& draw, std::size_t instance) {
  const glm::dmat4 transform = draw.transform(instance);
  WorldSpace world{.model = draw.model(instance),
                   .normal_matrix = glm::mat3(1),
                   .has_model = !draw.models.empty(),
                   .is_affine = glm::row(draw.model(instance), 3) == glm::vec4(0, 0, 0, 1),
                   .winding = 1,
                   .eye = find_eye(transform),
                   .light = {}};
  if (world.has_model) {
    // The cofactors point normals as the inverse transpose does, and exist for a flattened model.
    const glm::dmat3 linear(world.model);
    const glm::dmat3 cofactors(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                               glm::cross(linear[0], linear[1]));
    const double size =
        glm::length(cofactors[0]) + glm::length(cofactors[1]) + glm::length(cofactors[2]);
    world.winding = glm::determinant(linear) < 0 ? -1 : 1;
    world.normal_matrix = cofactors * (size > 0 ? world.winding / size : 0);
  }
  world.light = camera_light(transform, world.eye, draw.mesh->in_pixels);
  if (draw.lighting != nullptr && draw.lighting->light) {
    const glm::vec4 light = *draw.lighting->light;
    world.light = light.w == 0 ? glm::vec4(unit(glm::dvec3(light)), 0) : light;
  }
  return world;
}

}  // namespace stencillab
