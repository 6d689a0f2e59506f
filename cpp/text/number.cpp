#include "text/number.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace stencillab::text {
namespace {

constexpr std::uint64_t kRoomForADigit = 1'000'000'000'000'000'000;
constexpr std::int64_t kHugeExponent = std::int64_t{1} << 40;  // more than a text has digits
constexpr std::int64_t kPastEveryDouble = 400;
constexpr std::int64_t kLastExactPower = 22;
constexpr auto kPowersOfTen = [] {
  std::array<double, kLastExactPower + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

double times_power_of_ten(double value, std::int64_t exponent) {
  exponent = std::clamp(exponent, -kPastEveryDouble, kPastEveryDouble);
  for (; exponent > kLastExactPower; exponent -= kLastExactPower) value *= kPowersOfTen.back();
  for (; exponent < -kLastExactPower; exponent += kLastExactPower) value /= kPowersOfTen.back();
  return exponent < 0 ? value / kPowersOfTen[-exponent] : value * kPowersOfTen[exponent];
}

// Nothing, or a word such as e-07.
std::optional<std::int64_t> to_exponent(std::string_view word) {
  if (word.empty()) return 0;
  if (word[0] != 'e' && word[0] != 'E') return std::nullopt;
  word.remove_prefix(1);
  const bool is_negative = take_sign(word);
  if (word.empty() || !std::ranges::all_of(word, is_digit)) return std::nullopt;
  std::int64_t value = 0;
  for (const char digit : word) value = std::min((10 * value) + (digit - '0'), kHugeExponent);
  return is_negative ? -value : value;
}

std::optional<double> to_decimal(std::string_view word) {
  std::uint64_t digits = 0;
  std::int64_t shift = 0;
  bool has_point = false;
  std::size_t at = 0;
  for (; at < word.size(); ++at) {
    if (word[at] == '.' && !has_point) {
      has_point = true;
    } else if (!is_digit(word[at])) {
      break;
    } else if (digits < kRoomForADigit) {
      digits = (10 * digits) + (word[at] - '0');
      shift -= has_point ? 1 : 0;
    } else {
      shift += has_point ? 0 : 1;
    }
  }
  const std::optional exponent = to_exponent(word.substr(at));
  if (!exponent || at == (has_point ? 1 : 0)) return std::nullopt;
  return times_power_of_ten(static_cast<double>(digits), shift + *exponent);
}

std::optional<double> to_non_finite(std::string_view word) {
  using Limits = std::numeric_limits<double>;
  const auto is = [&](std::string_view name) { return is_spelled(word, name); };
  if (is("inf") || is("infinity")) return Limits::infinity();
  if (is("nan") || (is_spelled(word.substr(0, 4), "nan(") && word.ends_with(')'))) {
    return Limits::quiet_NaN();
  }
  // Before 2015, MSVC printed a name as if it were decimals: padded with zeros, or even rounded.
  if (!word.starts_with("1.#")) return std::nullopt;
  const std::size_t name_end = std::min(word.find_first_of("0eE"), word.size());
  const std::size_t zeros_end = std::min(word.find_first_not_of('0', name_end), word.size());
  if (!to_exponent(word.substr(zeros_end))) return std::nullopt;
  word = word.substr(3, name_end - 3);
  if (is("inf")) return Limits::infinity();
  constexpr std::array kNames{"ind", "qnan", "snan", "qnb", "snb", "io", "qo", "so", "j", "r"};
  return std::ranges::any_of(kNames, is) ? std::optional(Limits::quiet_NaN()) : std::nullopt;
}

}  // namespace

bool is_spelled(std::string_view word, std::string_view lower_case) {
  return std::ranges::equal(word, lower_case, [](char letter, char wanted) {
    return (letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter) == wanted;
  });
}

std::optional<double> to_number(std::string_view word) {
  const bool is_negative = take_sign(word);
  std::optional<double> value = to_decimal(word);
  if (!value) value = to_non_finite(word);
  return value && is_negative ? -*value : value;
}

}  // namespace stencillab::text
