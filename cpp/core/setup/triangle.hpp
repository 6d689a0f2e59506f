// A triangle that is ready to be scanned.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "core/geometry/projection.hpp"
#include "core/pipeline/samples.hpp"
#include "core/platform/compiler.hpp"
#include "core/platform/quotient.hpp"
#include "core/support/box.hpp"

namespace stencillab {

// A value that varies linearly across the screen, measured from a triangle's origin pixel. It is
// evaluated afresh at each pixel, never stepped, so it cannot depend on where a band begins.
template <class T>
struct Gradient {
  T origin, per_x, per_y;

  [[nodiscard]] T on_row(T dy) const { return origin + (per_y * dy); }
  [[nodiscard]] T at(T dx, T dy) const { return on_row(dy) + (per_x * dx); }

  // The same, for the point of each pixel that a sample lies at.
  [[nodiscard]] Gradient at_sample(SampleOffset offset) const {
    const auto pixels = [](std::int32_t value) {
      return T(static_cast<float>(value) / kSubpixels);
    };
    return {origin + ((per_x * pixels(offset.x)) + (per_y * pixels(offset.y))), per_x, per_y};
  }
};

// A triangle's second and third corner, from its first.
template <class T>
struct Sides {
  T x1, y1, x2, y2;
};

// Fits gradients to one triangle, or to a vector of them with the same rounding. Lengths are in
// subpixels. It uses the corners as they lay before snapping, as llvmpipe does, so that triangles
// in one plane agree about depth; but not for a sliver that snapping has changed by half or more.
template <class T>
struct GradientFitter {
  // `area` is x1 * y2 - x2 * y1 of the snapped sides, and `within` is where in its pixel, the
  // origin, the first snapped corner lies.
  STENCILLAB_INLINE GradientFitter(const Sides<T>& snapped, T area, const std::array<T, 2>& within,
                                   const std::array<T, 3>& slip_x, const std::array<T, 3>& slip_y) {
    using std::abs;
    const Sides<T> slip{slip_x[1] - slip_x[0], slip_y[1] - slip_y[0], slip_x[2] - slip_x[0],
                        slip_y[2] - slip_y[0]};
    const T area_slip = ((snapped.x1 * slip.y2) + (slip.x1 * (snapped.y2 + slip.y2))) -
                        ((snapped.x2 * slip.y1) + (slip.x2 * (snapped.y1 + slip.y1)));
    const T share(abs(area_slip + area_slip) < abs(area));  // 1 or 0
    x1 = snapped.x1 + (share * slip.x1);
    y1 = snapped.y1 + (share * slip.y1);
    x2 = snapped.x2 + (share * slip.x2);
    y2 = snapped.y2 + (share * slip.y2);
    within_x = within[0] + (share * slip_x[0]);
    within_y = within[1] + (share * slip_y[0]);
    scale = quotient(T(kSubpixels), area + (share * area_slip));
  }

  [[nodiscard]] Gradient<T> fit(T first, T second, T third) const {
    const T rise1 = second - first;
    const T rise2 = third - first;
    const T per_x = ((rise1 * y2) - (rise2 * y1)) * scale;
    const T per_y = ((rise2 * x1) - (rise1 * x2)) * scale;
    const T lead = ((per_x * within_x) + (per_y * within_y)) * T(1.0F / kSubpixels);
    return {first - lead, per_x, per_y};
  }

  T x1, y1, x2, y2, within_x, within_y, scale;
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
  float centre_depth;  // the depth gradient's origin, before any sample moved it
  std::uint32_t primitive, instance;
};

}  // namespace stencillab
