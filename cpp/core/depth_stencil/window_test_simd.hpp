// Test: the stencil and depth tests with their writes, for one pixel or a window of them.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "core/depth_stencil/kernel_key.hpp"
#include "core/pipeline/state.hpp"
#include "core/platform/compiler.hpp"
#include "core/raster/band.hpp"
#include "core/setup/triangle.hpp"
#include "core/simd/lanes.hpp"
#include "core/simd/masked.hpp"

namespace stencillab::STENCILLAB_ISA {

inline Floats::batch_bool_type depth_passes(Compare compare, Floats incoming, Floats stored) {
  switch (compare) {
    case Compare::less: return incoming < stored;
    case Compare::equal: return incoming == stored;
    case Compare::less_equal: return incoming <= stored;
    case Compare::greater: return incoming > stored;
    case Compare::not_equal: return ~(incoming == stored);
    case Compare::greater_equal: return incoming >= stored;
    case Compare::never:
    case Compare::always: break;
  }
  return {compare == Compare::always};
}

template <DepthUse Use>
Compare depth_compare_for(Compare in_state) {
  if constexpr (Use == DepthUse::none) return Compare::always;
  if constexpr (Use == DepthUse::less) return Compare::less;
  if constexpr (Use == DepthUse::less_equal) return Compare::less_equal;
  return in_state;
}

inline Floats clamped_depth(Floats depth, const State& state) {
  return clamped(depth, Floats(state.least_depth()), Floats(state.most_depth()));
}

// Tests one fragment and writes stencil and depth. Returns whether it passed.
template <KernelKey Key>
STENCILLAB_INLINE bool test_pixel(const Planes& planes, const StencilProgram& program,
                                  Compare depth_compare, bool depth_write, std::ptrdiff_t pixel,
                                  float depth) {
  const std::uint8_t stored = planes.stencil[pixel];
  if (!holds(depth_compare_for<Key.depth>(depth_compare), depth, planes.depth[pixel])) {
    if constexpr (Key.writes != StencilWrites::none)
      planes.stencil[pixel] = program.after[0][stored];
    return false;
  }
  if constexpr (Key.writes != StencilWrites::none) planes.stencil[pixel] = program.after[1][stored];
  if (Key.stencil_can_fail && !program.passes[stored]) return false;
  if (Key.depth != DepthUse::none && depth_write) planes.depth[pixel] = depth;
  return true;
}

// A window that would reach out of its band, whose next rows another thread may be writing.
STENCILLAB_COLD inline Mask test_at_band_end(const Band& band, const State& state,
                                             const StencilProgram& program,
                                             const Triangle& triangle, int x, int y, Mask covered) {
  Mask passed = 0;
  for (; covered != 0; covered &= covered - 1) {
    const int lane = std::countr_zero(covered);
    const float depth = triangle.depth.at(static_cast<float>(x + lane - triangle.origin_x),
                                          static_cast<float>(y - triangle.origin_y));
    if (test_pixel<kAnyState>(band.planes, program, state.depth_compare, state.depth_write,
                              band.planes.offset(x + lane, y),
                              clamped_depth(Floats(depth), state).get(0))) {
      passed |= Mask{1} << lane;
    }
  }
  return passed;
}

struct VectorOp {
  explicit VectorOp(const OpFormula& op) : low(op.low), high(op.high), flip(op.flip), add(op.add) {}
  Bytes operator()(Bytes stored) const { return (min(max(stored, low), high) ^ flip) + add; }
  Bytes low, high, flip, add;
};

STENCILLAB_INLINE Mask stencil_passes(const std::uint8_t* stencil, Bytes read_mask, Bytes first,
                                      Bytes extent) {
  const Bytes into_range = (Bytes::load_unaligned(stencil) & read_mask) - first;
  return mask_of(min(into_range, extent) == into_range);
}

// Whether no pixel of a box passes. It gives up, and says no, on a box that would take long.
inline bool all_fail_stencil(const Band& band, const StencilProgram& program, const Box& box) {
  constexpr int kWidest = 64;
  const Planes& planes = band.planes;
  if (box.width() > kWidest || box.left + kWidest > planes.width) return false;
  const Bytes read_mask(program.test.mask);
  const Bytes first(program.test.first);
  const Bytes extent(program.test.extent);
  for (int x = box.left; x < box.right; x += kWindow) {
    Mask passed = 0;
    for (int y = box.top; y < box.bottom; ++y) {
      passed |= stencil_passes(planes.stencil + planes.offset(x, y), read_mask, first, extent);
    }
    if ((passed & first_bits(std::min(box.right - x, kWindow))) != 0) return false;
  }
  return true;
}

// Tests one triangle's fragments, a window at a time. It copies what it needs, so that the
// compiler can keep that in registers across stores to the planes.
template <KernelKey Key>
class WindowTest {
 public:
  STENCILLAB_INLINE WindowTest(const Band& band, const State& state, const StencilProgram& program,
                               const Triangle& triangle)
      : band_(&band),
        state_(state),
        program_(program),
        triangle_(&triangle),
        planes_(band.planes),
        last_window_(band.planes.offset(0, band.bottom) - kWindow),
        depth_compare_(state.depth_compare),
        depth_write_(state.depth_write),
        least_depth_(state.least_depth()),
        most_depth_(state.most_depth()),
        origin_x_(triangle.origin_x),
        origin_y_(triangle.origin_y),
        depth_(triangle.depth),
        read_mask_(program.test.mask),
        range_first_(program.test.first),
        range_extent_(program.test.extent),
        write_mask_(program.write_mask),
        only_op_(program.only_op) {
    for (std::size_t i = 0; i < 3; ++i) changes_[i] = program.changes[i] ? ~Mask{0} : 0;
  }

  // Goes on with another sample of the same triangle.
  STENCILLAB_INLINE void move_to_sample(const Band& band, const Triangle& triangle) {
    band_ = &band;
    triangle_ = &triangle;
    planes_.stencil = band.planes.stencil;
    planes_.depth = band.planes.depth;
    depth_.origin = triangle.depth.origin;
  }

  // Passes over windows that wholly fail the stencil test, where that changes nothing.
  [[nodiscard]] STENCILLAB_INLINE auto skipper() const {
    return [&](int x, int y, int end) STENCILLAB_INLINE_LAMBDA {
      if constexpr (Key.stencil_can_fail) {
        if (Key.writes != StencilWrites::none && changes_[0] != 0) return x;
        const std::uint8_t* row = planes_.stencil + planes_.offset(0, y);
        const auto into_range = [&](int at) {
          return (Bytes::load_unaligned(row + at) & read_mask_) - range_first_;
        };
        for (; end - x > 2 * kWindow; x += 2 * kWindow) {
          const Bytes least = min(into_range(x), into_range(x + kWindow));
          if (mask_of(min(least, range_extent_) == least) != 0) break;
        }
      }
      return x;
    };
  }

  // Writes stencil and depth, and returns the pixels that passed.
  STENCILLAB_INLINE Mask operator()(int x, int y, Mask covered) const {
    const std::ptrdiff_t pixel = planes_.offset(x, y);
    if (pixel > last_window_) [[unlikely]] {
      return test_at_band_end(*band_, state_, program_, *triangle_, x, y, covered);
    }
    std::uint8_t* stencil = planes_.stencil + pixel;
    Mask stencil_passed = covered;
    if constexpr (Key.stencil_can_fail) {
      stencil_passed &= stencil_passes(stencil, read_mask_, range_first_, range_extent_);
    }
    Mask passed = stencil_passed;
    if constexpr (Key.depth != DepthUse::none) {
      if (!Key.stencil_can_fail || passed != 0) passed = test_depth(pixel, x, y, stencil_passed);
    }
    if constexpr (Key.writes != StencilWrites::none) {
      run_ops(stencil, {covered ^ stencil_passed, stencil_passed ^ passed, passed});
    }
    return passed;
  }

 private:
  STENCILLAB_INLINE Mask test_depth(std::ptrdiff_t pixel, int x, int y, Mask tested) const {
    const Floats on_row(depth_.on_row(static_cast<float>(y - origin_y_)));
    const Floats dx(static_cast<float>(x - origin_x_));
    std::array<Floats, 4> incoming;
    WindowFlags passes;
    STENCILLAB_UNROLL(4)
    for (int part = 0; part < 4; ++part) {
      const int lane = part * kLanes;
      incoming[part] =
          on_row + (depth_.per_x * (dx + (lane_numbers<Floats>() + static_cast<float>(lane))));
      if constexpr (Key.depth == DepthUse::other)
        incoming[part] = clamped(incoming[part], Floats(least_depth_), Floats(most_depth_));
      passes[part] = depth_passes(depth_compare_for<Key.depth>(depth_compare_), incoming[part],
                                  Floats::load_unaligned(planes_.depth + pixel + lane));
    }
    const Mask passed = joined(passes) & tested;
    if (depth_write_) {
      store_window(
          planes_.depth + pixel, passed,
          {bits_of(incoming[0]), bits_of(incoming[1]), bits_of(incoming[2]), bits_of(incoming[3])});
    }
    return passed;
  }

  STENCILLAB_INLINE void run_ops(std::uint8_t* stencil,
                                 const std::array<Mask, 3>& by_outcome) const {
    const Mask changed = (by_outcome[0] & changes_[0]) | (by_outcome[1] & changes_[1]) |
                         (by_outcome[2] & changes_[2]);
    if (Key.depth != DepthUse::none && changed == 0) return;
    const Bytes stored = Bytes::load_unaligned(stencil);
    Bytes result = stored;
    if constexpr (Key.writes == StencilWrites::one_op) {
      result = select_bytes(changed, only_op_(stored), stored);
    } else {
      for (std::size_t i = 0; i < 3; ++i) {
        result = select_bytes(by_outcome[i], VectorOp(program_.ops[i])(stored), result);
      }
    }
    (stored ^ ((stored ^ result) & write_mask_)).store_unaligned(stencil);
  }

  const Band* band_;
  const State& state_;
  const StencilProgram& program_;
  const Triangle* triangle_;
  Planes planes_;
  std::ptrdiff_t last_window_;
  Compare depth_compare_;
  bool depth_write_;
  float least_depth_, most_depth_;
  int origin_x_, origin_y_;
  Gradient<float> depth_;
  Bytes read_mask_, range_first_, range_extent_, write_mask_;
  VectorOp only_op_;
  std::array<Mask, 3> changes_;
};

}  // namespace stencillab::STENCILLAB_ISA
