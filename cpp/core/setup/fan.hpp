// A path is drawn as a fan of long slivers, and scanning costs by the row. Where faces only count
// windings, any triangles with the same outline leave the same stencil, and most can be small.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/geometry/clip.hpp"

namespace stencillab {

// Cuts a fan anew from its rim inwards: first between every other rim corner, then every fourth,
// and so on. It gives as many triangles as it takes. Snapped corners are kept, so it is exact.
class FanRecutter {
 public:
  template <class Emit>
  void add(const Corner& a, const Corner& b, const Corner& c, Emit emit) {
    if (depth_ == 0 || !coincide(a, apex_) || !coincide(b, rim_[depth_])) {
      finish(emit);
      apex_ = a;
      rim_[0] = b;
    }
    rim_[++depth_] = c;
    // As in counting in binary, each carry joins two stretches of the rim that are equally long.
    for (std::uint32_t carries = taken_++; (carries & 1U) != 0; carries >>= 1U) cut_corner(emit);
  }

  template <class Emit>
  void finish(Emit emit) {
    if (depth_ == 0) return;
    while (depth_ > 1) cut_corner(emit);
    emit(apex_, rim_[0], rim_[1]);
    depth_ = taken_ = 0;
  }

 private:
  static bool coincide(const Corner& a, const Corner& b) {
    return a.at.x == b.at.x && a.at.y == b.at.y;
  }

  template <class Emit>
  void cut_corner(Emit emit) {
    --depth_;
    emit(rim_[depth_ - 1], rim_[depth_], rim_[depth_ + 1]);
    rim_[depth_] = rim_[depth_ + 1];
  }

  Corner apex_;
  std::array<Corner, 34> rim_;  // the first corner, one for each bit of `taken_`, and the newest
  std::size_t depth_ = 0;
  std::uint32_t taken_ = 0;
};

}  // namespace stencillab
