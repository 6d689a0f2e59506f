// Lines of numbers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/threading/interrupt.hpp"

namespace stencillab::text {

template <class Value>
struct Rows {
  std::vector<Value> values;  // end to end
  std::vector<std::int64_t> lengths;
};

struct NumberRows {
  Rows<double> rows;
  std::optional<std::string> bad_word;  // which ended the reading, in the row after the last
};

// A row for each line that is not blank.
NumberRows read_rows(std::string_view text, Interrupt& interrupt);

}  // namespace stencillab::text
