// Numbers sequences of words, so that equal sequences are stored once and compare as integers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace stencillab::search {

template <class Word>
class Interner {
 public:
  struct Added {
    std::uint32_t id;  // ids count up from 0
    bool is_new;
  };

  Added add(std::span<const Word> sequence) {
    if (2 * size() >= slots_.size()) grow();
    const std::uint32_t hash = hash_of(sequence);
    for (std::size_t at = hash;; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.id == kVacant) {
        words_.insert(words_.end(), sequence.begin(), sequence.end());
        starts_.push_back(words_.size());
        slot = {.hash = hash, .id = static_cast<std::uint32_t>(size() - 1)};
        return {.id = slot.id, .is_new = true};
      }
      if (slot.hash == hash && std::ranges::equal((*this)[slot.id], sequence)) {
        return {.id = slot.id, .is_new = false};
      }
    }
  }

  // Good until the next `add`.
  [[nodiscard]] std::span<const Word> operator[](std::size_t id) const {
    return {words_.data() + starts_[id], starts_[id + 1] - starts_[id]};
  }
  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] std::size_t start(std::size_t id) const { return starts_[id]; }
  [[nodiscard]] std::size_t word_count() const { return words_.size(); }
  void reserve(std::size_t words) { words_.reserve(words); }
  // All the sequences, end to end.
  [[nodiscard]] std::vector<Word> words() && { return std::move(words_); }

 private:
  static constexpr std::uint32_t kVacant = ~std::uint32_t{0};
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t id = kVacant;
  };

  static std::uint32_t hash_of(std::span<const Word> sequence) {
    std::uint64_t hash = sequence.size();
    for (const Word word : sequence) hash = ((hash >> 29) ^ hash ^ word) * 0x9E3779B97F4A7C15;
    return static_cast<std::uint32_t>(hash >> 32);
  }

  void grow() {
    std::vector<Slot> larger(std::max<std::size_t>(16, 2 * slots_.size()));
    for (const Slot& slot : slots_) {
      if (slot.id == kVacant) continue;
      std::size_t at = slot.hash;
      while (larger[at & (larger.size() - 1)].id != kVacant) ++at;
      larger[at & (larger.size() - 1)] = slot;
    }
    slots_ = std::move(larger);
  }

  std::vector<Word> words_;
  std::vector<std::size_t> starts_{0};
  std::vector<Slot> slots_;
};

}  // namespace stencillab::search
