// Text as lines of words. Lines end in "\n", and every control character is a space.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/threading/interrupt.hpp"

namespace stencillab::text {

class Lines {
 public:
  Lines(std::string_view text, Interrupt& interrupt) : rest_(text), interrupt_(interrupt) {}

  // Moves to the next line. False at the end of the text.
  bool advance() {
    constexpr std::uint32_t kLinesPerInterruptCheck = 4096;
    if (rest_.empty()) return false;
    if (++number_ % kLinesPerInterruptCheck == 0 && interrupt_.requested()) throw Interrupted();
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
    return true;
  }

  // The next word of this line, which is empty at the end of it.
  std::string_view take_word() {
    const auto is_space = [&](std::size_t at) {
      return static_cast<unsigned char>(line_[at]) <= ' ';
    };
    std::size_t start = 0;
    while (start < line_.size() && is_space(start)) ++start;
    std::size_t end = start;
    while (end < line_.size() && !is_space(end)) ++end;
    const std::string_view word = line_.substr(start, end - start);
    line_.remove_prefix(end);
    return word;
  }

  // Counted from 1.
  [[nodiscard]] std::uint32_t number() const { return number_; }

 private:
  std::string_view rest_, line_;
  std::uint32_t number_ = 0;
  Interrupt& interrupt_;
};

}  // namespace stencillab::text
