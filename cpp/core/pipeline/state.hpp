// The fixed-function state of a draw.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <glm/vec4.hpp>
#include <limits>
#include <optional>
#include <vector>

#include "core/pipeline/stencil.hpp"
#include "core/pipeline/stencil_program.hpp"
#include "core/support/box.hpp"

namespace stencillab {

constexpr std::size_t kMaxClipPlanes = 8;
constexpr int kSubpixelBits = 8;  // corners snap to 1/256 pixel, or to a State's coarser grid

enum class Cull : std::uint8_t { none, front, back, both };

constexpr bool is_culled(Cull cull, bool is_front) {
  return cull == Cull::both || cull == (is_front ? Cull::front : Cull::back);
}

enum class BlendFactor : std::uint8_t {
  zero,
  one,
  src,
  one_minus_src,
  src_alpha,
  one_minus_src_alpha,
  dst,
  one_minus_dst,
  dst_alpha,
  one_minus_dst_alpha,
  src_alpha_saturated,
  constant,
  one_minus_constant,
};

enum class BlendOperation : std::uint8_t { add, subtract, reverse_subtract, min, max };

struct BlendEquation {
  BlendFactor src = BlendFactor::one;
  BlendFactor dst = BlendFactor::zero;
  BlendOperation operation = BlendOperation::add;
};

struct Blend {
  BlendEquation color, alpha;
  glm::vec4 constant{0};
};

struct State {
  Stencil front, back;
  Compare depth_compare = Compare::always;
  bool depth_write = false;
  Cull cull = Cull::none;
  bool front_is_clockwise = false;
  std::uint32_t color_mask = 0xFFFFFFFF;  // the bits of a packed pixel that may change
  Box scissor;
  std::optional<Box> viewport;
  std::optional<Blend> blend;
  float discard_below = -std::numeric_limits<float>::infinity();
  float discard_above = std::numeric_limits<float>::infinity();
  float depth_bias = 0;
  float depth_bias_slope = 0;
  bool depth_clamp = false;
  std::vector<glm::vec4> clip_planes;
  float point_size = 1;
  float line_width = 1;
  float near_depth = 0, far_depth = 1;  // what clip z from 0 to w is spread over
  bool bottom_edge_wins = false;        // a pixel centre on a level edge goes to the triangle above
  int subpixel_bits = kSubpixelBits;
  bool clamps_bias = false;  // biased depth stays in the depth range
  bool multisample = true;   // if not, every sample is taken at its pixel's centre
  std::uint8_t sample_mask = 0xFF;
  bool alpha_to_coverage = false;

  [[nodiscard]] bool culls(bool is_front) const { return is_culled(cull, is_front); }
  [[nodiscard]] bool discards() const {
    return discard_below > 0 || discard_above < 1 || alpha_to_coverage;
  }
  [[nodiscard]] bool biases_depth() const { return depth_bias != 0 || depth_bias_slope != 0; }
  [[nodiscard]] bool has_depth_range() const { return near_depth != 0 || far_depth != 1; }
  // The vector set-up leaves these out, so that other draws do not pay for them.
  [[nodiscard]] bool needs_scalar_set_up() const {
    return has_depth_range() || bottom_edge_wins || subpixel_bits != kSubpixelBits;
  }
  // What a fragment's depth is clamped to.
  [[nodiscard]] float least_depth() const {
    return depth_clamp || clamps_bias ? std::min(near_depth, far_depth) : 0;
  }
  [[nodiscard]] float most_depth() const {
    return depth_clamp || clamps_bias ? std::max(near_depth, far_depth) : 1;
  }
  [[nodiscard]] bool uses_depth() const { return depth_write || depth_compare != Compare::always; }
};

// A State with its stencil programs, made once and shared by the draws that use it.
class Pipeline {
 public:
  explicit Pipeline(State settings);

  [[nodiscard]] const State& state() const { return state_; }

  // Without a stencil buffer the test always passes and writes nothing.
  [[nodiscard]] const StencilProgram& program(bool is_front, bool has_stencil) const {
    if (!has_stencil) return *inert_;
    return is_front ? front_ : back_;
  }

  // For fragments that are known to fail the depth test, in a kernel that leaves that test out.
  [[nodiscard]] const StencilProgram& hidden_program(bool is_front, bool has_stencil) const {
    if (!has_stencil) return *inert_;
    return is_front ? hidden_front_ : hidden_back_;
  }

  // Whether a back face undoes a front face, wherever they lie, and a fragment does nothing else.
  [[nodiscard]] bool only_counts_windings() const { return only_counts_windings_; }

 private:
  State state_;
  const StencilProgram* inert_;
  StencilProgram front_, back_, hidden_front_, hidden_back_;
  bool only_counts_windings_;
};

}  // namespace stencillab
