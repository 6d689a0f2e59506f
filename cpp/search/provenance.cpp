#include "search/provenance.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "search/interner.hpp"

namespace stencillab::search {
namespace {

// Neighbouring samples that change from one past to one value.
struct ChangedRun {
  std::size_t first, end;
  std::uint32_t change;
};

// Where the run of equal numbers that starts at `at` ends.
std::size_t end_of_run(std::span<const std::int32_t> numbers, std::size_t at) {
  constexpr std::size_t kBlock = 16;  // compared without branches, so as vectors
  const std::int32_t number = numbers[at];
  for (; at + kBlock <= numbers.size(); at += kBlock) {
    std::int32_t differences = 0;
    for (std::size_t i = 0; i < kBlock; ++i) differences |= numbers[at + i] ^ number;
    if (differences != 0) break;
  }
  while (at < numbers.size() && numbers[at] == number) ++at;
  return at;
}

}  // namespace

Provenance::Provenance(const Planes& like)
    : width_(like.width),
      height_(like.height),
      samples_(like.samples),
      values_(like.box().area() * like.samples),
      latest_(values_.size()) {}

// Calls visit(first, end) with the offsets of each row of each sample.
template <class Visit>
void Provenance::for_each_row(const Box& box, Visit visit) const {
  if (box.left < 0 || box.top < 0 || box.right > width_ || box.bottom > height_ ||
      box.width() < 0 || box.height() < 0) {
    throw std::invalid_argument("a box lies outside the framebuffer");
  }
  for (int sample = 0; sample < samples_; ++sample) {
    for (int y = box.top; y < box.bottom; ++y) {
      const std::size_t row = static_cast<std::size_t>((sample * height_) + y) * width_;
      visit(row + box.left, row + box.right);
    }
  }
}

bool Provenance::have_same_past(std::int32_t a, std::int32_t b, int depth) const {
  for (; depth > 0 && a != b; --depth) {
    if (writes_[a].step != writes_[b].step || writes_[a].value != writes_[b].value) return false;
    a = writes_[a].earlier;
    b = writes_[b].earlier;
  }
  return true;
}

void Provenance::write(std::int32_t step, const Planes& after, const Box& box, int recalled) {
  if (after.width != width_ || after.height != height_ || after.samples != samples_) {
    throw std::invalid_argument("the framebuffer has another size");
  }
  if (step <= writes_.back().step) throw std::invalid_argument("steps must come in order");

  // Find the distinct changes: each is the write before, and below it a byte for the new value.
  Interner<std::uint64_t> changes;
  std::vector<ChangedRun> runs;
  for_each_row(box, [&](std::size_t at, std::size_t end) {
    if (std::equal(after.stencil + at, after.stencil + end, values_.data() + at)) return;
    while (at < end) {
      const std::size_t first = at++;
      const std::uint8_t value = after.stencil[first];
      if (value == values_[first]) continue;
      while (at < end && after.stencil[at] == value && latest_[at] == latest_[first]) ++at;
      const std::uint64_t change = (static_cast<std::uint64_t>(latest_[first]) << 8U) | value;
      runs.push_back({.first = first, .end = at, .change = changes.add({&change, 1}).id});
    }
  });
  if (writes_.size() + changes.size() > std::numeric_limits<std::int32_t>::max()) {
    throw std::length_error("the scene changes too many pixels to check; use fewer steps");
  }

  // Make a write of each. In order, those with much the same past come together.
  const std::vector<std::uint64_t> distinct = std::move(changes).words();
  std::vector<std::uint32_t> order(distinct.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::uint32_t id) { return distinct[id]; });
  std::vector<std::int32_t> numbers(distinct.size());
  for (const std::uint32_t id : order) {
    const Write made{.step = step,
                     .earlier = static_cast<std::int32_t>(distinct[id] >> 8U),
                     .value = static_cast<std::int32_t>(distinct[id] & 0xFFU)};
    const Write& last = writes_.back();
    if (last.step != step || last.value != made.value ||
        !have_same_past(last.earlier, made.earlier, recalled - 1)) {
      writes_.push_back(made);
    }
    numbers[id] = static_cast<std::int32_t>(writes_.size() - 1);
  }

  for (const auto [first, end, change] : runs) {
    std::fill(latest_.data() + first, latest_.data() + end, numbers[change]);
    std::fill(values_.data() + first, values_.data() + end, after.stencil[first]);
  }
}

std::optional<Loss> Provenance::loss_at(const Reader& reader, const Write& last) const {
  const Write* write = &last;
  for (int recalled = 1; recalled < kWritesRecalled && write->earlier >= 0; ++recalled) {
    const Write& earlier = writes_[write->earlier];
    const std::int32_t marks = earlier.value ^ reader.unmarked;
    const std::int32_t taken = marks & ~(write->value ^ reader.unmarked);
    if (reader.sought[earlier.value] != 0) {
      return Loss{.writer = earlier.step, .destroyer = write->step, .bits = marks, .needs_both = 0};
    }
    if (reader.sought[((last.value ^ reader.unmarked) | taken) ^ reader.unmarked] != 0) {
      return Loss{.writer = earlier.step, .destroyer = write->step, .bits = taken, .needs_both = 1};
    }
    write = &earlier;
  }
  return std::nullopt;
}

Reading Provenance::read(const Reader& reader) {
  constexpr std::size_t kValues = 256;
  if (reader.sought.size() != kValues ||
      std::cmp_not_equal(reader.covered.size(), reader.box.area() * samples_)) {
    throw std::invalid_argument("a reader needs a flag for each value and each sample");
  }
  std::vector<std::int32_t> met;
  is_met_.resize(writes_.size());
  const std::uint8_t* covered = reader.covered.data();
  for_each_row(reader.box, [&](std::size_t first, std::size_t end) {
    const std::span row(latest_.data() + first, end - first);
    for (std::size_t at = 0, next = 0; at < row.size(); at = next) {
      next = end_of_run(row, at);
      if (is_met_[row[at]] == 0 &&
          std::any_of(covered + at, covered + next, [](std::uint8_t flag) { return flag != 0; })) {
        met.push_back(row[at]);
        is_met_[row[at]] = 1;
      }
    }
    covered += row.size();
  });
  for (const std::int32_t number : met) is_met_[number] = 0;
  std::ranges::sort(met);

  Reading reading;
  Interner<std::uint32_t> known;
  for (const std::int32_t number : met) {
    const Write& last = writes_[number];
    if (last.step >= reader.first_step || last.value != reader.unmarked) {
      reading.found.push_back(number);
    }
    if (reader.sought[last.value] != 0) {
      if (reading.mark_writers.empty() || reading.mark_writers.back() != last.step) {
        reading.mark_writers.push_back(last.step);
      }
    } else if (const std::optional<Loss> loss = loss_at(reader, last)) {
      const auto words = std::bit_cast<std::array<std::uint32_t, 4>>(*loss);
      if (known.add(words).is_new) reading.losses.push_back(*loss);
    }
  }
  return reading;
}

}  // namespace stencillab::search
