// Finds the classes of a recording's pixels. A pixel with n fragments takes at most n log n steps.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "search/histories.hpp"
#include "search/interner.hpp"

namespace stencillab::search {
namespace {

constexpr std::size_t kEventsPerInterruptCheck = 100'000;

// Counts marked places below a given one: a Fenwick tree.
class PlaceCounts {
 public:
  void reset(std::size_t places) { sums_.assign(places + 1, 0); }

  void mark(std::size_t place) {
    for (++place; place < sums_.size(); place += place & (~place + 1)) ++sums_[place];
  }

  [[nodiscard]] std::uint32_t below(std::size_t place) const {
    std::uint32_t count = 0;
    for (; place != 0; place &= place - 1) count += sums_[place];
    return count;
  }

 private:
  std::vector<std::uint32_t> sums_;
};

// What one pixel goes through. Entry 0 is its start, and the rest are its fragments in order.
class PixelPast {
 public:
  static constexpr std::size_t kWordsPerEntry = 2;

  void read(const Recording& recording, std::size_t pixel) {
    labels_.clear();
    depths_.clear();
    for (std::uint32_t at = recording.last(pixel); at != 0;) {
      const Recording::Link& link = recording.link(at);
      labels_.push_back((std::uint32_t{link.step} << 8U) | link.face_or_value);
      depths_.push_back(link.sample.depth);
      at = link.previous;
    }
    labels_.push_back(recording.stencil(pixel));
    depths_.push_back(recording.start(pixel).depth);
    std::ranges::reverse(labels_);
    std::ranges::reverse(depths_);
  }

  [[nodiscard]] std::size_t size() const { return labels_.size(); }

  // A quick test that neighbours mostly pass. `sorted` must have had its key made.
  [[nodiscard]] bool is_ordered_as(const PixelPast& sorted) const {
    if (labels_ != sorted.labels_) return false;
    for (std::size_t i = 1; i < sorted.by_depth_.size(); ++i) {
      const auto [near_depth, nearer] = sorted.by_depth_[i - 1];
      const auto [far_depth, farther] = sorted.by_depth_[i];
      if (near_depth == far_depth ? depths_[nearer] != depths_[farther]
                                  : depths_[nearer] >= depths_[farther]) {
        return false;
      }
    }
    return true;
  }

  // Equal exactly for the pixels of one class. Each entry has its step and face, and the place of
  // its depth among all those that the depth buffer could hold by then.
  std::span<const std::uint32_t> make_key(std::span<const RecordedStep> steps) {
    const auto state_of = [&](std::size_t entry) -> const State& {
      return steps[labels_[entry] >> 8U].state;
    };
    by_depth_.clear();
    for (std::uint32_t entry = 0; entry < size(); ++entry) {
      if (entry == 0 || state_of(entry).uses_depth()) by_depth_.emplace_back(depths_[entry], entry);
    }
    std::ranges::sort(by_depth_, {}, &Entry::first);
    ranks_.assign(size(), kNoRank);
    std::uint32_t rank = 0;
    for (std::size_t i = 0; i < by_depth_.size(); ++i) {
      if (i != 0 && by_depth_[i].first != by_depth_[i - 1].first) ++rank;
      ranks_[by_depth_[i].second] = rank;
    }

    written_.reset(rank + 1);
    is_written_.assign(rank + 1, 0);
    key_.clear();
    for (std::size_t entry = 0; entry < size(); ++entry) {
      const std::uint32_t own = ranks_[entry];
      key_.push_back(labels_[entry]);
      key_.push_back(own == kNoRank ? 0 : (2 * written_.below(own)) + is_written_[own]);
      if ((entry == 0 || state_of(entry).depth_write) && std::exchange(is_written_[own], 1) == 0) {
        written_.mark(own);
      }
    }
    return key_;
  }

  // The start, and the fragments of step 0.
  [[nodiscard]] std::size_t opening_size() const {
    const auto is_later = [](std::uint32_t label) { return (label >> 8U) != 0; };
    return std::ranges::find_if(labels_, is_later) - labels_.begin();
  }

  [[nodiscard]] History history(std::span<const RecordedStep> steps, std::uint32_t opening) const {
    History history{.stencil = static_cast<std::uint8_t>(labels_[0]),
                    .depth = depths_[0],
                    .opening = opening,
                    .events = {}};
    history.events.reserve(size() - 1);
    for (std::size_t entry = 1; entry < size(); ++entry) {
      const std::uint32_t step = labels_[entry] >> 8U;
      const auto face_or_value = static_cast<std::uint8_t>(labels_[entry]);
      const bool is_clear = steps[step].is_clear;
      history.events.push_back({.step = step,
                                .depth = depths_[entry],
                                .is_front = is_clear || face_or_value != 0,
                                .clear_value = is_clear ? face_or_value : std::uint8_t{0}});
    }
    return history;
  }

 private:
  using Entry = std::pair<float, std::uint32_t>;  // a depth, and whose it is
  static constexpr std::uint32_t kNoRank = ~0U;

  std::vector<std::uint32_t> labels_;  // the step, and below it a byte for the face or value
  std::vector<float> depths_;
  std::vector<Entry> by_depth_;  // the entries whose depth matters
  std::vector<std::uint32_t> ranks_, key_;
  std::vector<std::uint8_t> is_written_;  // by rank
  PlaceCounts written_;
};

struct FirstMember {
  std::size_t pixel;
  std::uint32_t opening;
};

// Numbers each pixel's class, and returns one pixel of each.
std::vector<FirstMember> number_classes(const Recording& recording,
                                        std::vector<std::uint32_t>& of_pixel,
                                        Interrupt& interrupt) {
  std::vector<FirstMember> firsts;
  Interner<std::uint32_t> keys;
  Interner<std::uint32_t> openings;
  PixelPast past;
  PixelPast sorted;
  std::size_t work = 0;
  of_pixel.reserve(recording.pixel_count());
  for (std::size_t pixel = 0; pixel < recording.pixel_count(); ++pixel) {
    past.read(recording, pixel);
    work += past.size();
    if (work > kEventsPerInterruptCheck) {
      work = 0;
      if (interrupt.requested()) throw Interrupted();
    }
    if (past.is_ordered_as(sorted)) {
      of_pixel.push_back(of_pixel.back());
      continue;
    }
    std::swap(past, sorted);
    const std::span key = sorted.make_key(recording.steps());
    const auto [number, is_new] = keys.add(key);
    of_pixel.push_back(number);
    if (!is_new) continue;
    const std::span opening = key.first(PixelPast::kWordsPerEntry * sorted.opening_size());
    firsts.push_back({.pixel = pixel, .opening = openings.add(opening).id});
  }
  return firsts;
}

}  // namespace

Classes Recording::classes(Interrupt& interrupt) const {
  Classes classes;
  PixelPast past;
  // The histories are made once the keys have been freed.
  for (const auto [pixel, opening] : number_classes(*this, classes.of_pixel, interrupt)) {
    if (interrupt.requested()) throw Interrupted();
    past.read(*this, pixel);
    classes.histories.push_back(past.history(steps_, opening));
  }
  return classes;
}

}  // namespace stencillab::search
