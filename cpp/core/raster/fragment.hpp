// Fragments one at a time, for everything that wants to look at them.
#pragma once

#include <cstdint>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

#include "core/pipeline/stencil.hpp"

namespace stencillab {

// The layouts in this file are NumPy record types too.

// With several samples there is one of these for each covered sample. Those of one pixel come
// together, and have the same colour.
struct Fragment {
  std::int32_t x, y;
  float depth;
  std::uint32_t primitive, instance;
  glm::vec4 color;
  bool is_front;
  bool discarded;
  std::uint8_t sample;
};

// What a NumPy shader is told of a fragment besides. Position and normal are in world space.
struct Attributes {
  glm::vec3 position, normal;
  glm::vec2 uv;
  float depth;  // at the pixel's centre
};

// What one fragment found at its pixel, and what it left there.
struct Merged {
  float depth_before, depth_after;
  std::uint32_t color_before, color_after;
  std::uint8_t stencil_before, stencil_after;
  Outcome outcome;  // meaningless for a discarded fragment
};

}  // namespace stencillab
