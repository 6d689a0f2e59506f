#include "text/rows.hpp"

#include <cstddef>

#include "text/lines.hpp"
#include "text/number.hpp"

namespace stencillab::text {

NumberRows read_rows(std::string_view text, Interrupt& interrupt) {
  NumberRows found;
  auto& [values, lengths] = found.rows;
  for (Lines lines(text, interrupt); lines.advance();) {
    const std::size_t before = values.size();
    for (std::string_view word = lines.take_word(); !word.empty(); word = lines.take_word()) {
      const std::optional number = to_number(word);
      if (!number) {
        values.resize(before);
        found.bad_word = word;
        return found;
      }
      values.push_back(*number);
    }
    if (values.size() > before)
      lengths.push_back(static_cast<std::int64_t>(values.size() - before));
  }
  return found;
}

}  // namespace stencillab::text
