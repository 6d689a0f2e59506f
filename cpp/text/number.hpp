// Numbers as mesh files spell them. std::from_chars lacks floating point on macOS, and std::strtod
// follows the locale.
#pragma once

#include <optional>
#include <string_view>

namespace stencillab::text {

constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

// Takes a leading + or - off the word. True if it was a minus.
constexpr bool take_sign(std::string_view& word) {
  const bool is_negative = word.starts_with('-');
  if (is_negative || word.starts_with('+')) word.remove_prefix(1);
  return is_negative;
}

// Whether the word is `lower_case` in any letter case.
bool is_spelled(std::string_view word, std::string_view lower_case);

// A whole word such as -1.5e3, or a C library's spelling of NaN or infinity. The result is the
// nearest double for up to 15 digits within 22 places of the point, and a few steps off at worst.
std::optional<double> to_number(std::string_view word);

}  // namespace stencillab::text
