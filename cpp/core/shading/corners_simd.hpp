// The attributes at the corners of a vector of triangles, in world space.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <glm/vec3.hpp>
#include <vector>

#include "core/platform/compiler.hpp"
#include "core/platform/quotient.hpp"
#include "core/resources/mesh.hpp"
#include "core/shading/phong_simd.hpp"
#include "core/shading/world_space.hpp"
#include "core/simd/gather.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

// A triangle is named by its number in the mesh, with this bit set if its back shows.
constexpr std::uint32_t kSeenFromBehind = 1U << 31U;

// Where each attribute's first number lies among all of them.
constexpr std::size_t kColor = 0, kUv = 4, kPosition = 6, kNormal = 9, kChannels = 12;

using ByLane = std::array<float, kLanes>;
// A gradient; or a number at the first corner, and its rise to the second and to the third.
using Table = std::array<ByLane, 3>;

struct Corners {
  void begin(const Draw& draw, std::uint32_t instance, bool all_attributes) {
    mesh = draw.mesh;
    has_colors = !mesh->colors.empty();
    has_uvs = !mesh->uvs.empty() && (all_attributes || draw.texture != nullptr);
    has_geometry = all_attributes || draw.lighting != nullptr;
    is_two_sided = draw.lighting != nullptr && draw.lighting->two_sided;
    if (has_geometry) world = world_space_of(draw, instance);
  }

  // There must be a triangle for every lane. Only the first `count` matter.
  STENCILLAB_NOINLINE void load(const std::uint32_t* triangles, int count) {
    Vertices vertices;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const std::uint32_t triangle = triangles[lane] & ~kSeenFromBehind;
      for (int corner = 0; corner < 3; ++corner) {
        vertices[corner][lane] = mesh->vertex_of(triangle, corner);
      }
    }
    STENCILLAB_PIN_TO_MEMORY(vertices);
    if (has_colors) put<4>(kColor, fetch(mesh->colors.data(), vertices));
    if (has_uvs) put<2>(kUv, fetch(mesh->uvs.data(), vertices));
    if (!has_geometry) return;

    const std::array positions{place(vertices[0]), place(vertices[1]), place(vertices[2])};
    put<3>(kPosition, positions);
    std::array<Vectors, 3> normals;
    if (mesh->normals.empty()) {
      normals.fill(face_normals(positions, count));
    } else {
      const auto given = fetch(mesh->normals.data(), vertices);
      normals = {turn(given[0]), turn(given[1]), turn(given[2])};
    }
    if (is_two_sided) {
      const Ints flip = xsimd::bitwise_cast<std::int32_t>(Words::load_unaligned(triangles) &
                                                          Words(kSeenFromBehind));
      for (Vectors& normal : normals) {
        for (Floats& axis : normal) axis = from_bits(bits_of(axis) ^ flip);
      }
    }
    put<3>(kNormal, normals);
  }

  alignas(kCacheLine) std::array<Table, kChannels> tables;
  const Mesh* mesh;
  WorldSpace world;
  bool has_colors, has_uvs, has_geometry, is_two_sided;

 private:
  using Indices = std::array<std::uint32_t, kLanes>;
  using Vertices = std::array<Indices, 3>;
  using Fours = std::array<Floats, 4>;

  // Four numbers for each corner, of which the last may be the next vertex's.
  template <class Attribute>
  STENCILLAB_INLINE static std::array<Fours, 3> fetch(const Attribute* values,
                                                      const Vertices& vertices) {
    const auto corner = [&](const Indices& at) STENCILLAB_INLINE_LAMBDA {
      const auto [a, b, c, d] = gather_fours<sizeof(Attribute) / sizeof(float)>(
          reinterpret_cast<const std::int32_t*>(values), at.data());
      return Fours{from_bits(a), from_bits(b), from_bits(c), from_bits(d)};
    };
    return {corner(vertices[0]), corner(vertices[1]), corner(vertices[2])};
  }

  [[nodiscard]] STENCILLAB_INLINE Vectors place(const Indices& at) const {
    const auto axis = [&](const std::vector<float>& of)
                          STENCILLAB_INLINE_LAMBDA { return gather(of.data(), at.data()); };
    Fours point{axis(mesh->x), axis(mesh->y), axis(mesh->z), Floats(1.0F)};
    if (!mesh->w.empty()) point[3] = axis(mesh->w);
    if (world.has_model) {
      const glm::mat4& m = world.model;
      const auto row = [&](int i) STENCILLAB_INLINE_LAMBDA {
        return ((point[0] * m[0][i]) + (point[1] * m[1][i])) +
               ((point[2] * m[2][i]) + (point[3] * m[3][i]));
      };
      point = {row(0), row(1), row(2), world.is_affine ? point[3] : row(3)};
    }
    if (mesh->w.empty() && world.is_affine) return {point[0], point[1], point[2]};
    const Floats w = xsimd::select(point[3] == Floats(0.0F), Floats(1.0F), point[3]);
    return {quotient(point[0], w), quotient(point[1], w), quotient(point[2], w)};
  }

  [[nodiscard]] STENCILLAB_INLINE Vectors turn(const Fours& normal) const {
    if (!world.has_model) return {normal[0], normal[1], normal[2]};
    const glm::mat3& m = world.normal_matrix;
    const auto row = [&](int i) STENCILLAB_INLINE_LAMBDA {
      return (normal[0] * m[0][i]) + (normal[1] * m[1][i]) + (normal[2] * m[2][i]);
    };
    return {row(0), row(1), row(2)};
  }

  [[nodiscard]] Vectors face_normals(const std::array<Vectors, 3>& positions, int count) const {
    std::array<Table, 3> at;
    for (std::size_t i = 0; i < 9; ++i) at[i / 3][i % 3] = spill(positions[i / 3][i % 3]);
    Table normals{};
    for (int lane = 0; lane < count; ++lane) {
      const auto corner = [&](const Table& of) {
        return glm::vec3(of[0][lane], of[1][lane], of[2][lane]);
      };
      const glm::vec3 normal = world.face_normal({corner(at[0]), corner(at[1]), corner(at[2])});
      for (int axis = 0; axis < 3; ++axis) normals[axis][lane] = normal[axis];
    }
    const auto axis = [&](std::size_t i) { return Floats::load_unaligned(normals[i].data()); };
    return {axis(0), axis(1), axis(2)};
  }

  template <std::size_t Count, class Numbers>
  STENCILLAB_INLINE void put(std::size_t first, const std::array<Numbers, 3>& corners) {
    STENCILLAB_UNROLL(4)
    for (std::size_t i = 0; i < Count; ++i) {
      Table& table = tables[first + i];
      corners[0][i].store_aligned(table[0].data());
      (corners[1][i] - corners[0][i]).store_aligned(table[1].data());
      (corners[2][i] - corners[0][i]).store_aligned(table[2].data());
    }
  }
};

}  // namespace stencillab::STENCILLAB_ISA
