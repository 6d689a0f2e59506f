#include "core/setup/set_up.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace stencillab {
namespace {

// The first pixel whose centre is at or past a coordinate. As the start of a half-open range it
// takes in a centre on a top or left edge; as the end it leaves out one on a bottom or right edge.
constexpr int pixel_from(std::int32_t subpixels) {
  return (subpixels + kSubpixels - 1) >> kSubpixelBits;
}

Edge edge_between(const ScreenVertex& upper, const ScreenVertex& lower, bool is_left) {
  constexpr float kOffScreen = 1e9F;
  // The triangle's rows already end at a level edge, so move that edge out of the way.
  if (upper.y == lower.y) return {.x = is_left ? -kOffScreen : kOffScreen, .y = 0, .slope = 0};
  return {.x = static_cast<float>(upper.x) / kSubpixels,
          .y = static_cast<float>(upper.y) / kSubpixels,
          .slope = static_cast<double>(lower.x - upper.x) / (lower.y - upper.y)};
}

void find_edges(ScreenVertex top, ScreenVertex middle, ScreenVertex bottom, Triangle& triangle) {
  if (middle.y < top.y) std::swap(top, middle);
  if (bottom.y < middle.y) std::swap(middle, bottom);
  if (middle.y < top.y) std::swap(top, middle);
  const bool is_left = std::int64_t{middle.x - top.x} * (bottom.y - top.y) >
                       std::int64_t{bottom.x - top.x} * (middle.y - top.y);
  triangle.long_edge_is_left = is_left;
  triangle.long_edge = edge_between(top, bottom, is_left);
  triangle.upper_edge = edge_between(top, middle, !is_left);
  triangle.lower_edge = edge_between(middle, bottom, !is_left);
}

// The bias of a float depth buffer: one unit is the last bit of the largest depth.
float depth_bias(const State& state, const Gradient<float>& depth, float largest) {
  constexpr std::uint32_t kExponentBits = 0x7F800000;
  const float power_of_two =
      std::bit_cast<float>(std::bit_cast<std::uint32_t>(largest) & kExponentBits);
  const float steepest = std::max(std::abs(depth.per_x), std::abs(depth.per_y));
  return (state.depth_bias_slope * steepest) + (state.depth_bias * power_of_two * 0x1p-23F);
}

// Whether a fitted depth lies in 0..1 all over its triangle, however it rounds. The error grows
// with the rise and with how thin the triangle is; the factors are several times the worst case.
bool stays_in_range(const GradientFitter<float>& fitter, const Gradient<float>& depth, float a,
                    float b, float c) {
  constexpr float kRoundingError = 0x1p-19F;
  const float least = std::min({a, b, c});
  const float most = std::max({a, b, c});
  const float reach = std::abs(fitter.x1) + std::abs(fitter.y1) + std::abs(fitter.x2) +
                      std::abs(fitter.y2) + kSubpixels;
  const float thinness = reach * reach * std::abs(fitter.scale) / kSubpixels;
  const float error = most == least ? 0 : kRoundingError * (most + ((most - least) * thinness));
  const float overhang =
      (std::abs(depth.per_x) + std::abs(depth.per_y)) / kSubpixels;  // by snapping
  return least >= error + overhang && most + error + overhang <= 1 && !std::signbit(a);
}

Corner shifted(Corner corner, std::int32_t dx, std::int32_t dy) {
  corner.at.x += dx;
  corner.at.y += dy;
  return corner;
}

// The diamond-exit rule: a line draws the pixels whose inner diamond it leaves. So an end that
// lies in a diamond counts as lying just before that pixel, on the same line.
Corner line_end(Corner end, const Corner& from, const Corner& to, bool along_x) {
  const auto off_centre = [](std::int32_t value) {
    return ((value + (kSubpixels / 2)) & (kSubpixels - 1)) - (kSubpixels / 2);
  };
  const int off_x = off_centre(end.at.x);
  const int off_y = off_centre(end.at.y);
  const int length = along_x ? to.at.x - from.at.x : to.at.y - from.at.y;
  const int past_centre = (along_x ? off_x : off_y) * (length > 0 ? 1 : -1);
  if (std::abs(off_x) + std::abs(off_y) >= kSubpixels / 2 || past_centre < 0) return end;

  const float back = static_cast<float>(past_centre + 1) / static_cast<float>(std::abs(length));
  const auto part_of = [&](std::int32_t delta) {
    return static_cast<std::int32_t>(std::lrint(back * static_cast<float>(delta)));
  };
  end = shifted(end, part_of(from.at.x - to.at.x), part_of(from.at.y - to.at.y));
  end.at.z += back * (from.at.z - to.at.z);
  for (std::size_t i = 0; i < 3; ++i) end.weights[i] += back * (from.weights[i] - to.weights[i]);
  return end;
}

std::int32_t half_in_subpixels(float pixels) {
  return static_cast<std::int32_t>(std::lrint(std::min(pixels, kMostThickness) * kSubpixels / 2));
}

}  // namespace

// The pixels whose sample at `offset`, or any within `reach` of that, lies in a box of subpixels.
Box SetUp::pixels_within(const Box& extent, SampleOffset offset, int reach) const {
  return projection.bounds & Box{.left = pixel_from(extent.left - offset.x - reach),
                                 .top = pixel_from(extent.top - offset.y - reach),
                                 .right = pixel_from(extent.right - offset.x + reach),
                                 .bottom = pixel_from(extent.bottom - offset.y + reach)};
}

// Sampling off the centre is the same as moving the triangle the other way.
void SetUp::add_each_sample(const Triangle& centred, const Box& extent) {
  if (interpolates) bin.add_triangle(step, Item::Kind::shaded_triangle, 0, centred.box);
  for (int sample = 0; sample < samples.count; ++sample) {
    const SampleOffset offset = samples[sample];
    Box box = pixels_within(extent, offset);
    if (box.empty() || !samples.has(sample)) {
      if (!interpolates) continue;
      box = {.right = 0, .bottom = 0};
    }
    if (!interpolates) bin.add_triangle(step, Item::Kind::flat_triangle, sample, box);
    Triangle& moved = *bin.triangles.extend(1) = centred;
    moved.box = box;
    moved.depth = centred.depth.at_sample(offset);
    for (Edge* edge : {&moved.long_edge, &moved.upper_edge, &moved.lower_edge}) {
      edge->x -= static_cast<float>(offset.x) / kSubpixels;
      edge->y -= static_cast<float>(offset.y) / kSubpixels;
    }
  }
}

void SetUp::add_triangle(std::uint32_t primitive, const Corner& a, const Corner& b,
                         const Corner& c) {
  if (recuts_fans) {
    fan_.add(a, b, c, [this](const auto&... corners) { bin_triangle(0, corners...); });
  } else {
    bin_triangle(primitive, a, b, c);
  }
}

void SetUp::finish() {
  fan_.finish([this](const auto&... corners) { bin_triangle(0, corners...); });
}

void SetUp::bin_triangle(std::uint32_t primitive, const Corner& a, const Corner& b,
                         const Corner& c) {
  const State& state = draw.state();

  // Cull by facing. Rows count downwards, so a positive area is clockwise as seen.
  const std::int32_t x1 = b.at.x - a.at.x;
  const std::int32_t y1 = b.at.y - a.at.y;
  const std::int32_t x2 = c.at.x - a.at.x;
  const std::int32_t y2 = c.at.y - a.at.y;
  const std::int64_t area = (std::int64_t{x1} * y2) - (std::int64_t{x2} * y1);
  const bool has_faces = draw.mesh->corners == 3;
  const bool is_front = !has_faces || (area > 0) == state.front_is_clockwise;
  if (area == 0 || (has_faces && state.culls(is_front))) return;

  // Bound the pixels. Only a level edge has ties that its rows decide.
  const std::int32_t nudge = state.bottom_edge_wins ? 1 : 0;
  const Box extent{.left = std::min({a.at.x, b.at.x, c.at.x}),
                   .top = std::min({a.at.y, b.at.y, c.at.y}) + nudge,
                   .right = std::max({a.at.x, b.at.x, c.at.x}),
                   .bottom = std::max({a.at.y, b.at.y, c.at.y}) + nudge};
  const Box box = pixels_within(extent, {}, samples.reach());
  if (box.empty()) return;
  if (samples.count == 1) {
    bin.add_triangle(step, interpolates ? Item::Kind::shaded_triangle : Item::Kind::flat_triangle,
                     0, box);
  }
  Triangle centred;
  Triangle& triangle = samples.count == 1 ? *bin.triangles.extend(1) : centred;
  triangle.box = box;
  triangle.is_front = is_front;
  find_edges(a.at, b.at, c.at, triangle);

  // Fit depth and the vertices' weights.
  triangle.origin_x = a.at.x >> kSubpixelBits;
  triangle.origin_y = a.at.y >> kSubpixelBits;
  const auto real = [](auto whole) { return static_cast<float>(whole); };
  const GradientFitter<float> fitter(
      {.x1 = real(x1), .y1 = real(y1), .x2 = real(x2), .y2 = real(y2)}, real(area),
      {real(a.at.x & (kSubpixels - 1)), real(a.at.y & (kSubpixels - 1))},
      {a.at.slip_x, b.at.slip_x, c.at.slip_x}, {a.at.slip_y, b.at.slip_y, c.at.slip_y});
  triangle.depth = fitter.fit(a.at.z, b.at.z, c.at.z);
  const bool is_biased = has_faces && state.biases_depth();
  if (is_biased) {
    const float largest = std::max({std::abs(a.at.z), std::abs(b.at.z), std::abs(c.at.z)});
    triangle.depth.origin += depth_bias(state, triangle.depth, largest);
  }
  triangle.needs_depth_clamp =
      is_biased || ((state.depth_clamp || state.clamps_bias) && state.has_depth_range()) ||
      (state.uses_depth() && !stays_in_range(fitter, triangle.depth, a.at.z, b.at.z, c.at.z));
  if (samples.count > 1) add_each_sample(triangle, extent);
  if (!interpolates) return;
  Interpolation& interpolation = *bin.interpolations.extend(1);
  interpolation.centre_depth = triangle.depth.origin;
  interpolation.primitive = primitive;
  interpolation.instance = instance;
  for (std::size_t i = 0; i < 3; ++i) {
    interpolation.weights[i] = fitter.fit(a.weights[i], b.weights[i], c.weights[i]);
  }
}

// A line is a parallelogram, as thick as its width across the axis that it runs least along.
// Multisampled, it is a true rectangle.
void SetUp::add_line(std::uint32_t primitive, Corner from, Corner to) {
  if (from.at.x == to.at.x && from.at.y == to.at.y) return;
  const std::int32_t half = half_in_subpixels(draw.state().line_width);
  if (samples.reach() > 0) {
    const double run = to.at.x - from.at.x;
    const double fall = to.at.y - from.at.y;
    const double scale = half / std::sqrt((run * run) + (fall * fall));
    add_widened(primitive, from, to, static_cast<std::int32_t>(std::lrint(-fall * scale)),
                static_cast<std::int32_t>(std::lrint(run * scale)));
    return;
  }
  const bool along_x = std::abs(to.at.x - from.at.x) >= std::abs(to.at.y - from.at.y);
  const Corner start = line_end(from, from, to, along_x);
  const Corner end = line_end(to, from, to, along_x);
  add_widened(primitive, start, end, along_x ? 0 : half, along_x ? half : 0);
}

void SetUp::add_widened(std::uint32_t primitive, const Corner& start, const Corner& end,
                        std::int32_t dx, std::int32_t dy) {
  add_triangle(primitive, shifted(start, -dx, -dy), shifted(start, dx, dy), shifted(end, dx, dy));
  add_triangle(primitive, shifted(start, -dx, -dy), shifted(end, dx, dy), shifted(end, -dx, -dy));
}

void SetUp::add_point(std::uint32_t primitive, const Corner& centre) {
  const std::int32_t half = half_in_subpixels(draw.state().point_size);
  const Corner top_left = shifted(centre, -half, -half);
  const Corner bottom_right = shifted(centre, half, half);
  add_triangle(primitive, top_left, shifted(centre, -half, half), bottom_right);
  add_triangle(primitive, top_left, bottom_right, shifted(centre, half, -half));
}

void SetUp::clip_and_add(std::uint32_t primitive) {
  const Polygon polygon = clip_primitive(*draw.mesh, primitive, projection, draw.state());
  const auto& corners = polygon.corners;
  if (draw.mesh->corners == 1 && polygon.size == 1) add_point(primitive, corners[0]);
  if (draw.mesh->corners == 2 && polygon.size == 2) add_line(primitive, corners[0], corners[1]);
  for (std::size_t i = 2; i < polygon.size; ++i) {
    add_triangle(primitive, corners[0], corners[i - 1], corners[i]);
  }
}

}  // namespace stencillab
