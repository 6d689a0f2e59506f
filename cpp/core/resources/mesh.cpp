#include "core/resources/mesh.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace stencillab {
namespace {

std::size_t checked_vertex_count(const MeshData& data) {
  if (data.dimensions < 2 || data.dimensions > 4 || data.corners < 1 || data.corners > 3 ||
      data.indices.size() % data.corners != 0 ||
      data.indices.size() >= std::numeric_limits<std::int32_t>::max()) {
    throw std::invalid_argument("a mesh's positions or indices have the wrong shape");
  }
  const std::size_t count = data.positions.size() / data.dimensions;
  for (const std::size_t size : {data.colors.size(), data.normals.size(), data.uvs.size()}) {
    if (size != 0 && size != count) {
      throw std::invalid_argument("a mesh needs one attribute for each position");
    }
  }
  if (!data.indices.empty() && std::ranges::max(data.indices) >= count) {
    throw std::invalid_argument("a mesh's index is past its last position");
  }
  return count;
}

// Fills `groups`, and returns the source vertex of each group vertex.
std::vector<std::uint32_t> form_groups(const MeshData& data, std::vector<Group>& groups) {
  // One past the latest copy of each vertex, so that 0 means none.
  std::vector<std::uint32_t> latest_copy(checked_vertex_count(data), 0);
  std::vector<std::uint32_t> sources;
  const std::size_t primitives = data.indices.size() / data.corners;
  groups.resize((primitives + kGroupSize - 1) / kGroupSize);
  for (std::size_t primitive = 0; primitive < primitives; ++primitive) {
    Group& group = groups[primitive / kGroupSize];
    if (group.primitive_count == 0) group.first_vertex = static_cast<std::uint32_t>(sources.size());
    for (int corner = 0; corner < 3; ++corner) {
      // Points and lines repeat their last corner.
      const std::uint32_t vertex =
          data.indices[(primitive * data.corners) + std::min(corner, data.corners - 1)];
      if (latest_copy[vertex] <= group.first_vertex) {
        sources.push_back(vertex);
        latest_copy[vertex] = static_cast<std::uint32_t>(sources.size());
        ++group.vertex_count;
      }
      group.corners[corner][group.primitive_count] =
          static_cast<std::uint8_t>(latest_copy[vertex] - 1 - group.first_vertex);
    }
    ++group.primitive_count;
  }
  return sources;
}

template <class T>
std::vector<T> pick(std::span<const T> values, const std::vector<std::uint32_t>& sources) {
  if (values.empty()) return {};
  std::vector<T> picked(sources.size() + 1, T(0));
  for (std::size_t i = 0; i < sources.size(); ++i) picked[i] = values[sources[i]];
  return picked;
}

}  // namespace

Mesh::Mesh(const MeshData& data) : corners(data.corners), in_pixels(data.in_pixels) {
  const std::vector<std::uint32_t> sources = form_groups(data, groups);
  const auto coordinate = [&](int axis) {
    std::vector<float> values(sources.size() + kGroupSize, 0.0F);
    if (axis >= data.dimensions || sources.empty()) return values;
    // The padding repeats the last vertex, so that it needs clipping only if that does.
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::size_t source = sources[std::min(i, sources.size() - 1)];
      values[i] = data.positions[(source * data.dimensions) + axis];
    }
    return values;
  };
  x = coordinate(0);
  y = coordinate(1);
  z = coordinate(2);
  if (data.dimensions == 4) w = coordinate(3);
  colors = pick(data.colors, sources);
  normals = pick(data.normals, sources);
  uvs = pick(data.uvs, sources);
}

}  // namespace stencillab
