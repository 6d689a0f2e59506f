// A triangle that is ready to be scanned.
#pragma once

#include <array>
#include <cstdint>

#include "core/box.hpp"
#include "core/projection.hpp"

namespace stencillab {

// A value that varies linearly across the screen, measured from a triangle's origin pixel. It is
// evaluated afresh at each pixel, never stepped, so it cannot depend on where a band begins.
template <class T>
struct Gradient {
  T origin, per_x, per_y;

  [[nodiscard]] T on_row(T dy) const { return origin + (per_y * dy); }
  [[nodiscard]] T at(T dx, T dy) const { return on_row(dy) + (per_x * dx); }
};

// Fits gradients to one triangle, or to a vector of them with the same rounding.
template <class T>
struct GradientFitter {
  T x1, y1, x2, y2;      // the second and third corner from the first, in subpixels
  T within_x, within_y;  // the first corner from its pixel, the origin, in subpixels
  T scale;               // kSubpixels / (x1 * y2 - x2 * y1)

  [[nodiscard]] Gradient<T> fit(T first, T second, T third) const {
    const T rise1 = second - first;
    const T rise2 = third - first;
    const T per_x = ((rise1 * y2) - (rise2 * y1)) * scale;
    const T per_y = ((rise2 * x1) - (rise1 * x2)) * scale;
    const T lead = ((per_x * within_x) + (per_y * within_y)) * T(1.0F / kSubpixels);
    return {first - lead, per_x, per_y};
  }
};

// Crosses row r at x + slope * (r - y), in pixels.
struct Edge {
  float x, y;
  double slope;
};

struct Triangle {
  Edge long_edge, upper_edge, lower_edge;
  Box box;  // the pixels that it may cover, within the scissor
  Gradient<float> depth;
  std::int32_t origin_x, origin_y;
  bool long_edge_is_left;
  bool is_front;
  bool needs_depth_clamp;  // false only if `depth` is sure to stay in 0..1
};

// What a shaded triangle needs besides.
struct Interpolation {
  std::array<Gradient<float>, 3> weights;  // see Weights
  std::uint32_t primitive, instance;
};

}  // namespace stencillab
