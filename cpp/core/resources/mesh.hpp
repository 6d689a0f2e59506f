// Geometry, laid out once so that vector code can set up sixteen primitives at a time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <span>
#include <vector>

namespace stencillab {

constexpr int kGroupSize = 16;
constexpr int kMaxGroupVertices = 3 * kGroupSize;

// Consecutive primitives with their own copy of the vertices they use. These few vertices fit in
// registers, so finding a corner is a shuffle and not a trip to memory.
struct Group {
  std::array<std::array<std::uint8_t, kGroupSize>, 3> corners;  // counted from first_vertex
  std::uint32_t first_vertex;
  std::uint8_t vertex_count, primitive_count;
};

struct MeshData {
  std::span<const float> positions;  // `dimensions` numbers for each vertex
  int dimensions = 3;
  std::span<const std::uint32_t> indices;  // `corners` for each primitive
  int corners = 3;                         // 1: points, 2: lines, 3: triangles
  bool in_pixels = false;
  std::span<const glm::vec4> colors;  // each empty, or one for each vertex
  std::span<const glm::vec3> normals;
  std::span<const glm::vec2> uvs;
};

struct Mesh {
  explicit Mesh(const MeshData& data);

  [[nodiscard]] std::uint32_t vertex_of(std::uint32_t primitive, int corner) const {
    const Group& group = groups[primitive / kGroupSize];
    return group.first_vertex + group.corners[corner][primitive % kGroupSize];
  }

  [[nodiscard]] glm::vec4 position(std::size_t vertex) const {
    return {x[vertex], y[vertex], z[vertex], w.empty() ? 1.0F : w[vertex]};
  }

  int corners;
  bool in_pixels;
  std::vector<Group> groups;
  // By group vertex, with a vector's worth of padding. `w` is empty when it is 1 throughout.
  std::vector<float> x, y, z, w;
  // These have one more entry, so that four numbers can be read from any vertex on.
  std::vector<glm::vec4> colors;
  std::vector<glm::vec3> normals;
  std::vector<glm::vec2> uvs;
};

}  // namespace stencillab
