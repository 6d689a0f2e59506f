// The statements of a Wavefront OBJ file that describe faces.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/threading/interrupt.hpp"
#include "text/rows.hpp"

namespace stencillab::text {

// The numbers of a position, a UV and a normal, counted from 1. One that is left out is 0. They
// may lie past the end of their lists.
using Corner = std::array<std::int32_t, 3>;

struct BadStatement {
  std::uint32_t line;              // on which it ends
  std::vector<std::string> words;  // the keyword first
  std::string bad_word;            // empty if there are too few
};

struct ObjStatements {
  std::array<Rows<double>, 3> vertex_data;  // v, vt and vn
  Rows<Corner> faces;
  std::vector<std::uint32_t> face_lines;
  std::optional<BadStatement> bad;  // which ended the reading
};

ObjStatements read_obj(std::string_view text, Interrupt& interrupt);

}  // namespace stencillab::text
