// Sorts pixels into classes that no stencil state can tell apart: the same stored value, then the
// same steps and faces in the same order, with their depths in the same order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <glm/vec4.hpp>
#include <span>
#include <vector>

#include "core/pipeline/state.hpp"
#include "core/raster/fragment.hpp"
#include "core/resources/framebuffer.hpp"
#include "core/threading/interrupt.hpp"
#include "search/block_list.hpp"

namespace stencillab::search {

// A clear is a draw of one fragment a pixel, each with its own reference in `primitive`.
struct RecordedStep {
  State state;
  bool is_clear;
  std::size_t first_fragment;
  std::vector<glm::vec4> blend_sources;  // of each fragment, if the step blends
};

// One fragment of a history.
struct Event {
  std::uint32_t step;
  float depth;
  bool is_front;
  std::uint8_t clear_value;
};

// What all the pixels of a class go through. The depths are those of one of them.
struct History {
  std::uint8_t stencil;
  float depth;
  std::uint32_t opening;  // equal for histories that are alike to the end of step 0
  std::vector<Event> events;
};

struct Classes {
  std::vector<History> histories;
  std::vector<std::uint32_t> of_pixel;
};

// The colour and depth of a pixel or a fragment.
struct Sample {
  std::uint32_t color;
  float depth;
};

// Each sample counts as a pixel of its own, in the order of the planes.
class Recording {
 public:
  // Fragments are numbered from 1, and each pixel's are linked from last to first.
  struct Link {
    Sample sample;
    std::uint32_t previous;
    std::uint32_t step : 24;
    std::uint32_t face_or_value : 8;  // 1 for a front face, or the value of a clear
  };

  explicit Recording(const Planes& start);

  void begin_step(const State& state, bool is_clear);
  void add(std::span<const Fragment> fragments, Interrupt& interrupt);
  [[nodiscard]] Classes classes(Interrupt& interrupt) const;

  [[nodiscard]] const std::vector<RecordedStep>& steps() const { return steps_; }
  [[nodiscard]] std::size_t pixel_count() const { return pixels_.size(); }
  [[nodiscard]] std::uint8_t stencil(std::size_t pixel) const { return pixels_[pixel].stencil; }
  [[nodiscard]] Sample start(std::size_t pixel) const { return pixels_[pixel].start; }
  [[nodiscard]] std::uint32_t last(std::size_t pixel) const { return pixels_[pixel].last; }
  [[nodiscard]] const Link& link(std::uint32_t fragment) const { return links_[fragment]; }

 private:
  struct Pixel {
    Sample start;
    std::uint32_t last;
    std::uint8_t stencil;
  };

  int width_, height_, samples_;
  std::vector<RecordedStep> steps_;
  std::vector<Pixel> pixels_;
  BlockList<Link> links_;
};

}  // namespace stencillab::search
