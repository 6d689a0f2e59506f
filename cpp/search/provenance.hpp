// Who wrote each stencil value of a frame, for the checker.
//
// Each sample points at the last write that changed it, and each write at the one before. Samples
// with the same recent past share their writes, so a test meets only a few however long the frame.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/resources/framebuffer.hpp"
#include "core/support/box.hpp"

namespace stencillab::search {

// Writes are numbered in the order of their steps, and then of the writes before them.
struct Write {
  std::int32_t step;     // -1 for write 0, which is what a new buffer holds
  std::int32_t earlier;  // -1 for the same
  std::int32_t value;
};

// A test misses marks that `writer` made, because `destroyer` changed them.
struct Loss {
  std::int32_t writer, destroyer;
  std::int32_t bits;        // those of the marks that were lost
  std::int32_t needs_both;  // the test looks for them together with some bits written since
};

struct Reader {
  Box box;
  std::span<const std::uint8_t> covered;  // a flag for each sample of the box
  std::span<const std::uint8_t> sought;   // for each value, whether the test takes it for a mark
  std::uint8_t unmarked;                  // the value where there is no mark
  std::int32_t first_step;                // since the last full clear
};

struct Reading {
  // The last writes where it draws, in order; less those that were unmarked before `first_step`.
  std::vector<std::int32_t> found;
  std::vector<std::int32_t> mark_writers;  // the steps that wrote the marks among them, in order
  std::vector<Loss> losses;                // in the order of the first write that shows each
};

class Provenance {
 public:
  // A loss is looked for among this many of a sample's writes.
  static constexpr int kWritesRecalled = 8;

  // Starts from zeros, with the size of these planes.
  explicit Provenance(const Planes& like);

  // Notes what a step has changed within `box`. Samples whose last `recalled` writes are then the
  // same may be given one past. Steps must come in order.
  void write(std::int32_t step, const Planes& after, const Box& box, int recalled);
  [[nodiscard]] Reading read(const Reader& reader);
  [[nodiscard]] const std::vector<Write>& writes() const { return writes_; }

 private:
  template <class Visit>
  void for_each_row(const Box& box, Visit visit) const;
  [[nodiscard]] bool have_same_past(std::int32_t a, std::int32_t b, int depth) const;
  [[nodiscard]] std::optional<Loss> loss_at(const Reader& reader, const Write& last) const;

  int width_, height_, samples_;
  std::vector<std::uint8_t> values_;  // by sample
  std::vector<std::int32_t> latest_;  // by sample
  std::vector<Write> writes_{{.step = -1, .earlier = -1, .value = 0}};
  std::vector<std::uint8_t> is_met_;  // by write, and all false between calls
};

}  // namespace stencillab::search
