// A few pixels of a scene, each with the fragments that could reach it. An edit is tried by merging
// those again, which is thousands of times quicker than drawing the edited scene.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <glm/vec4.hpp>
#include <optional>
#include <span>
#include <vector>

#include "core/pipeline/state.hpp"
#include "core/threading/interrupt.hpp"

namespace stencillab::search {

// The layouts in this file are NumPy record types in _fix/records.py too.

// All that an edit can change in a step. A clear is a draw of one fragment a pixel.
struct StepSettings {
  Stencil front, back;
  Compare depth_compare;
  bool depth_write;
  Cull cull;
  bool front_is_clockwise;
  bool writes_color;
  bool is_unclipped;      // a draw's depth is clamped, or a clear has no scissor
  bool has_own_refs;      // each fragment brings its reference, as in a clear to an array
  bool has_forced_depth;  // every fragment lies at `forced_depth`
  std::array<std::uint8_t, 2> unused;
  float forced_depth;
  float discard_below;
};

struct ProbedStep {
  StepSettings settings;
  std::array<Stencil, 2> if_enabled;  // the faces that were set while the test was off
  bool has_faces;
  bool is_clear;
};

struct ProbedFragment {
  std::uint32_t place;  // pixel * samples + sample
  std::uint32_t step;
  float depth;
  glm::vec4 color;
  bool is_front;
  bool exists_clipped, exists_unclipped;
  std::uint8_t ref;
};

// The bytes of a StepSettings to replace, and their new values.
struct Patch {
  std::array<std::uint8_t, sizeof(StepSettings)> mask, bytes;
};

enum class Action : std::uint8_t { change, enable_test, add_buffer, add_clear, move, draw_again };

struct Edit {
  std::uint32_t action, group, before, patch;
};

struct EditList {
  std::vector<Edit> edits;
  std::vector<Patch> patches;
  std::vector<std::vector<std::uint32_t>> groups;  // of steps, each in order
};

// One edit or two, by their numbers.
using Trial = std::array<std::uint32_t, 2>;
constexpr std::uint32_t kNothing = 0xFFFFFFFF;

// A pixel must resolve to this colour; or, if a step is named, that step must pass at some sample
// there, or at none.
struct Wish {
  std::uint32_t pixel, color, color_mask, step, must_pass;
};

struct Measure {
  std::uint64_t signature;   // a hash of the pixels' colours
  std::uint32_t changed;     // pixels whose colour is not what it was
  std::uint32_t idle_steps;  // that show nothing, write nothing, or test and keep nothing out
};

class Probe {
 public:
  // The fragments come by pixel, then by sample, and then in submission order.
  Probe(std::span<const ProbedStep> steps, std::span<const State* const> states, bool has_stencil,
        std::size_t pixels, std::uint32_t samples, std::span<const ProbedFragment> fragments);

  // Which of the wishes the scene misses as it is.
  [[nodiscard]] std::vector<std::uint32_t> missed(std::span<const Wish> wishes) const;

  // The trials that grant every wish.
  [[nodiscard]] std::vector<Trial> granting(const EditList& list, std::span<const Trial> trials,
                                            std::span<const Wish> wishes,
                                            Interrupt& interrupt) const;

  [[nodiscard]] std::vector<Measure> measure(const EditList& list, std::span<const Trial> trials,
                                             Interrupt& interrupt) const;

 private:
  class Replay;

  struct Output {
    std::optional<Blend> blend;
    std::uint32_t color_mask;
  };

  // One step's fragments at one sample.
  struct Run {
    std::uint32_t step, first, last;
  };

  void check(std::span<const Wish> wishes) const;

  std::vector<ProbedStep> steps_;
  std::vector<Output> outputs_;
  bool has_stencil_;
  std::size_t pixels_;
  std::uint32_t samples_;
  std::vector<ProbedFragment> fragments_;
  std::vector<std::vector<Run>> runs_;  // by place
};

}  // namespace stencillab::search
