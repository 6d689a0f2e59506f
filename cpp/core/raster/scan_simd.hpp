// Scan: the exact span of pixels that a triangle covers on each row.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/platform/compiler.hpp"
#include "core/setup/triangle.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

constexpr int kMostRows = 32;

// Row top + i covers first[i] <= x < end[i], with first[i] <= end[i].
struct Spans {
  alignas(kCacheLine) std::array<std::int64_t, kMostRows> first, end;
};

// Where an edge crosses some rows, moved so that rounding to nearest gives the first pixel at or
// past the crossing.
//
// Error budget. A crossing is a multiple of 1 / (256 * dy) with dy < 2^24, so it is a whole number
// or over 2^-32 from one. Computed in doubles it is off by under 2^-35 wherever it is on screen.
// Taking off 2^-33 therefore decides every tie as exact arithmetic would.
inline Doubles crossings(const Edge& edge, Doubles rows) {
  return Doubles(edge.x + (0.5 - 0x1p-33)) + (Doubles(edge.slope) * (rows - Doubles(edge.y)));
}

inline Longs rounded(Doubles pixels) {
  const Doubles shift(0x1.8p52);  // leaves the nearest integer in the low bits
  return xsimd::bitwise_cast<std::int64_t>(pixels + shift) -
         xsimd::bitwise_cast<std::int64_t>(shift);
}

// `rows` is at most kMostRows.
inline void scan(const Triangle& triangle, int top, int rows, Spans& spans) {
  const Doubles box_left(triangle.box.left);
  const Doubles box_right(triangle.box.right);
  Doubles y = Doubles(top) + lane_numbers<Doubles>();
  for (int row = 0; row < rows; row += Doubles::size, y += Doubles(Doubles::size)) {
    const Doubles along = crossings(triangle.long_edge, y);
    const Doubles upper = crossings(triangle.upper_edge, y);
    const Doubles lower = crossings(triangle.lower_edge, y);
    const Doubles left = triangle.long_edge_is_left ? along : max(upper, lower);
    const Doubles right = triangle.long_edge_is_left ? min(upper, lower) : along;
    const Doubles first = min(max(left, box_left), box_right);
    rounded(first).store_aligned(&spans.first[row]);
    rounded(max(min(right, box_right), first)).store_aligned(&spans.end[row]);
  }
}

// Calls visit(first, end, y) for the triangle's span, which may be empty, on rows [top, bottom).
template <class Visit>
STENCILLAB_INLINE void for_each_span(const Triangle& triangle, int top, int bottom, Visit visit) {
  top = std::max(top, triangle.box.top);
  bottom = std::min(bottom, triangle.box.bottom);
  Spans spans;
  for (; top < bottom; top += kMostRows) {
    const int rows = std::min(bottom - top, kMostRows);
    scan(triangle, top, rows, spans);
    for (int row = 0; row < rows; ++row) {
      visit(static_cast<int>(spans.first[row]), static_cast<int>(spans.end[row]), top + row);
    }
  }
}

// Calls visit(x, y, covered) for windows of kWindow pixels that together hold the triangle's
// pixels in rows [top, bottom), each once. Windows start at multiples of Alignment. Within a row,
// skip(x, y, end) gives the next window that needs a visit, which must start before `end`.
template <int Alignment, class Visit, class Skip>
STENCILLAB_INLINE void for_each_window(const Triangle& triangle, int top, int bottom, Visit visit,
                                       Skip skip) {
  for_each_span(triangle, top, bottom, [&](int first, int end, int y) STENCILLAB_INLINE_LAMBDA {
    int x = first & -Alignment;
    Mask covered = ~Mask{0} << (first - x);
    for (; end - x > kWindow; x = skip(x + kWindow, y, end), covered = ~Mask{0}) {
      visit(x, y, covered & first_bits(kWindow));
    }
    visit(x, y, covered & first_bits(end - x));
  });
}

// Which pixels of a window each sample is chosen in.
using SampleMasks = std::array<Mask, kMostSamples>;

// The same for a triangle's samples, which each have a Triangle. Windows where no sample is covered
// are left out.
template <int Alignment, class Visit>
STENCILLAB_INLINE void for_each_window(std::span<const Triangle> samples, int top, int bottom,
                                       Visit visit) {
  int first_row = kMaxSide;
  int end_row = 0;
  for (const Triangle& each : samples) {
    if (each.box.empty()) continue;
    first_row = std::min(first_row, each.box.top);
    end_row = std::max(end_row, each.box.bottom);
  }
  bottom = std::min(bottom, end_row);
  std::array<Spans, kMostSamples> spans;
  for (top = std::max(top, first_row); top < bottom; top += kMostRows) {
    const int rows = std::min(bottom - top, kMostRows);
    for (std::size_t i = 0; i < samples.size(); ++i) scan(samples[i], top, rows, spans[i]);
    for (int row = 0; row < rows; ++row) {
      std::array<int, kMostSamples> first, end;
      int left = kMaxSide;
      int right = 0;
      for (std::size_t i = 0; i < samples.size(); ++i) {
        const Box& box = samples[i].box;
        const bool is_empty = top + row < box.top || top + row >= box.bottom ||
                              spans[i].first[row] == spans[i].end[row];
        first[i] = is_empty ? kMaxSide : static_cast<int>(spans[i].first[row]);
        end[i] = is_empty ? 0 : static_cast<int>(spans[i].end[row]);
        left = std::min(left, first[i]);
        right = std::max(right, end[i]);
      }
      for (int x = left & -Alignment; x < right; x += kWindow) {
        const auto before = [&](int at) { return first_bits(std::clamp(at - x, 0, kWindow)); };
        SampleMasks covered;
        Mask any = 0;
        for (std::size_t i = 0; i < samples.size(); ++i) {
          any |= covered[i] = before(end[i]) & ~before(first[i]);
        }
        if (any != 0) visit(x, top + row, covered);
      }
    }
  }
}

}  // namespace stencillab::STENCILLAB_ISA
