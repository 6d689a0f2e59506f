#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <random>
#include <span>
#include <vector>

#include "core/render.hpp"
#include "core/resources/framebuffer.hpp"
#include "core/resources/mesh.hpp"

namespace stencillab::tests {

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  int below(int end) { return static_cast<int>(engine_() % static_cast<unsigned>(end)); }
  bool one_in(int count) { return below(count) == 0; }
  std::uint8_t byte() { return static_cast<std::uint8_t>(below(256)); }
  std::uint8_t mask() { return one_in(2) ? byte() : 0xFF; }
  float between(float low, float high) {
    return low + ((high - low) * static_cast<float>(below(1 << 20)) / (1 << 20));
  }
  template <class Enum>
  Enum of(int count) {
    return static_cast<Enum>(below(count));
  }
  Stencil stencil() {
    const auto op = [&] { return one_in(3) ? Op::keep : of<Op>(8); };
    return {.compare = one_in(3) ? Compare::always : of<Compare>(8),
            .ref = byte(),
            .fail_op = op(),
            .depth_fail_op = op(),
            .pass_op = op(),
            .read_mask = mask(),
            .write_mask = mask()};
  }

 private:
  std::mt19937 engine_;
};

// Cells of two triangles each, in pixels, all at depth 0.5.
inline Mesh grid(int width, int height, int cell_width, int cell_height) {
  std::vector<float> positions;
  std::vector<std::uint32_t> indices;
  constexpr std::array<std::array<int, 2>, 6> kCorners{
      {{0, 0}, {0, 1}, {1, 1}, {0, 0}, {1, 1}, {1, 0}}};
  for (int y = 0; y < height; y += cell_height) {
    for (int x = 0; x < width; x += cell_width) {
      for (const auto& [across, down] : kCorners) {
        indices.push_back(static_cast<std::uint32_t>(indices.size()));
        positions.insert(positions.end(), {static_cast<float>(x + (across * cell_width)),
                                           static_cast<float>(y + (down * cell_height)), 0.5F});
      }
    }
  }
  return Mesh({.positions = positions,
               .indices = indices,
               .in_pixels = true,
               .colors = {},
               .normals = {},
               .uvs = {}});
}

inline Step draw_of(const Mesh& mesh, const Pipeline& pipeline) {
  return Draw{.mesh = &mesh, .pipeline = &pipeline, .transforms = {}, .models = {}};
}

inline void render_all(Framebuffer& target, std::span<const Step> steps,
                       bool (*should_stop)() = nullptr) {
  std::vector<const Step*> pointers;
  for (const Step& step : steps) pointers.push_back(&step);
  Interrupt interrupt(should_stop);
  render(target, pointers, interrupt);
}

inline bool same_bytes(const Framebuffer& first, const Framebuffer& second) {
  const Planes& a = first.planes();
  const Planes& b = second.planes();
  const auto pixels = static_cast<std::size_t>(a.box().area() * a.samples);
  const auto same = [](const void* one, const void* other, std::size_t bytes) {
    return std::memcmp(one, other, bytes) == 0;
  };
  return same(a.stencil, b.stencil, pixels) && same(a.color, b.color, 4 * pixels) &&
         same(a.depth, b.depth, 4 * pixels);
}

}  // namespace stencillab::tests
