// Transform: puts a run of vertices on the screen, and notes those that may need clipping.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/mesh.hpp"
#include "core/projection.hpp"
#include "core/simd/lanes.hpp"

namespace stencillab::STENCILLAB_ISA {

constexpr std::size_t kGroupsPerRun = 16;

// Why a vertex may need clipping. A triangle whose corners share any bit but kFarOut is invisible.
enum Outcode : std::uint8_t { kFarOut = 1, kTooNear = 2, kTooFar = 4, kFirstUserPlane = 8 };

struct ScreenVertices {
  // Floats are held as their bits. The extra group is room for look_up to read into.
  using Column = std::array<std::int32_t, (kGroupsPerRun + 1) * kMaxGroupVertices>;

  alignas(64) Column x, y, z, inverse_w, outcode;
  bool any_outcode;
};

template <bool HasW>
void transform_vertices(const Mesh& mesh, const Projection& projection, std::size_t first,
                        int count, ScreenVertices& out) {
  // A little short of the clipper's guard band, so that rounding cannot make the two disagree.
  const Floats guard_centre((kGuardLow + kGuardHigh) / 2);
  const Floats guard_reach(((kGuardHigh - kGuardLow) / 2) - (4 * kSubpixels));
  const Floats zero(0.0F);
  Mask flagged = 0;
  for (int i = 0; i < count; i += kLanes) {
    const auto load = [&](const auto& values) {
      return Floats::load_unaligned(values.data() + first + i);
    };
    const std::array position{load(mesh.x), load(mesh.y), load(mesh.z),
                              HasW ? load(mesh.w) : Floats(1.0F)};
    const auto clip = projection.to_clip(position);
    const auto [x, y, z, inverse_w] = projection.to_window(clip);

    // Each comparison is false for NaN, which so ends up with the clipper.
    const auto is_ordinary = (xsimd::abs(x - guard_centre) < guard_reach) &
                             (xsimd::abs(y - guard_centre) < guard_reach) &
                             (inverse_w > Floats(1e-12F)) & (inverse_w < Floats(1e12F));
    const auto is_inside = is_ordinary & (clip[2] >= zero) & (clip[2] <= clip[3]);
    Ints outcode(0);
    if (projection.plane_count != 0 || mask_of(is_inside) != kAllLanes) {
      const auto bit_if = [](auto condition, int bit) {
        return bits_of(xsimd::select(condition, from_bits(Ints(bit)), Floats(0.0F)));
      };
      outcode = bit_if(~is_inside, kFarOut) | bit_if(clip[2] < zero, kTooNear) |
                bit_if(clip[2] > clip[3], kTooFar);
      for (std::size_t plane = 0; plane < projection.plane_count; ++plane) {
        const Floats distance = dot4(projection.planes[plane], position);
        outcode |= bit_if(distance < zero, kFirstUserPlane << plane) |
                   bit_if(~(distance >= zero), kFarOut);
      }
      flagged |= mask_of(outcode != Ints(0)) & first_bits(std::min(count - i, kLanes));
    }

    (xsimd::nearbyint_as_int(x) - kSubpixels / 2).store_aligned(&out.x[i]);
    (xsimd::nearbyint_as_int(y) - kSubpixels / 2).store_aligned(&out.y[i]);
    bits_of(z).store_aligned(&out.z[i]);
    bits_of(inverse_w).store_aligned(&out.inverse_w[i]);
    outcode.store_aligned(&out.outcode[i]);
  }
  out.any_outcode = flagged != 0;
}

}  // namespace stencillab::STENCILLAB_ISA
