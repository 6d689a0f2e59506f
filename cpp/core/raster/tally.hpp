// How far fragments got.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace stencillab {

// In the order of how far a fragment gets. A plane of stages holds 0 where there was none.
enum class Stage : std::uint8_t { discarded = 1, stencil_failed, depth_failed, passed };

struct StageCounts {
  static constexpr std::size_t kStages = 4;

  std::uint64_t& operator[](Stage stage) { return by_stage[static_cast<std::size_t>(stage) - 1]; }

  std::array<std::uint64_t, kStages> by_stage{};
};

struct Tally {
  StageCounts counts;
  std::uint8_t* furthest;  // null, or a plane like the stencil's: the last stage of each sample
};

}  // namespace stencillab
