#include "text/obj.hpp"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>

#include "text/lines.hpp"
#include "text/number.hpp"

namespace stencillab::text {
namespace {

constexpr std::array<std::string_view, 3> kVertexKeywords{"v", "vt", "vn"};
constexpr std::array<std::size_t, 3> kFewestNumbers{3, 1, 3};
constexpr std::size_t kFewestCorners = 3;
constexpr std::int64_t kHugeIndex = std::numeric_limits<std::int32_t>::max();

class ObjReader {
 public:
  ObjReader(std::string_view text, Interrupt& interrupt) : lines_(text, interrupt) {}

  ObjStatements read() && {
    while (!found_.bad && lines_.advance()) {
      words_.clear();
      gather_words();
      while (take_backslash() && lines_.advance()) gather_words();
      if (!words_.empty()) add_statement();
    }
    return std::move(found_);
  }

 private:
  // Up to a comment. The # in one of MSVC's NaNs starts none.
  void gather_words() {
    words_before_line_ = words_.size();
    for (std::string_view word = lines_.take_word(); !word.empty(); word = lines_.take_word()) {
      const auto hash = static_cast<std::size_t>(std::ranges::find(word, '#') - word.begin());
      if (hash < word.size() && !to_number(word)) {
        if (hash > 0) words_.push_back(word.substr(0, hash));
        return;
      }
      words_.push_back(word);
    }
  }

  // Whether the statement goes on in the next line.
  bool take_backslash() {
    if (words_.size() == words_before_line_ || !words_.back().ends_with('\\')) return false;
    words_.back().remove_suffix(1);
    if (words_.back().empty()) words_.pop_back();
    return true;
  }

  void add_statement() {
    if (is_spelled(words_[0], "f")) {
      add_row(found_.faces, kFewestCorners, [&](std::string_view word) { return to_corner(word); });
      found_.face_lines.push_back(lines_.number());
      return;
    }
    for (std::size_t kind = 0; kind < kVertexKeywords.size(); ++kind) {
      if (is_spelled(words_[0], kVertexKeywords[kind])) {
        add_row(found_.vertex_data[kind], kFewestNumbers[kind], to_number);
      }
    }
  }

  template <class Value, class Convert>
  void add_row(Rows<Value>& rows, std::size_t fewest, Convert convert) {
    const std::span arguments = std::span(words_).subspan(1);
    if (arguments.size() < fewest) return refuse("");
    for (const std::string_view word : arguments) {
      const std::optional<Value> value = convert(word);
      if (!value) return refuse(word);
      rows.values.push_back(*value);
    }
    rows.lengths.push_back(static_cast<std::int64_t>(arguments.size()));
  }

  void refuse(std::string_view word) {
    found_.bad = BadStatement{.line = lines_.number(),
                              .words = std::vector<std::string>(words_.begin(), words_.end()),
                              .bad_word = std::string(word)};
  }

  // Such as 7, 7/2, 7//5 or -1/-1/-1. A negative number counts back from the last so far.
  [[nodiscard]] std::optional<Corner> to_corner(std::string_view word) const {
    Corner corner{};
    for (std::size_t kind = 0; !word.empty(); ++kind) {
      const bool is_signed = !is_digit(word[0]) && word[0] != '/';
      const bool is_relative = take_sign(word);
      if (is_signed && (word.empty() || !is_digit(word[0]))) return std::nullopt;
      std::int64_t index = 0;
      for (; !word.empty() && is_digit(word[0]); word.remove_prefix(1)) {
        index = std::min((10 * index) + (word[0] - '0'), kHugeIndex);
      }
      if (kind < corner.size() && index != 0) {
        const std::int64_t so_far = std::ssize(found_.vertex_data[kind].lengths);
        if (is_relative) index = std::max<std::int64_t>(so_far + 1 - index, 0);
        corner[kind] = static_cast<std::int32_t>(index);
      }
      if (word.empty()) break;
      if (word[0] != '/') return std::nullopt;
      word.remove_prefix(1);
    }
    return corner[0] == 0 || corner[0] == kHugeIndex ? std::nullopt : std::optional(corner);
  }

  Lines lines_;
  std::vector<std::string_view> words_;  // of one statement
  std::size_t words_before_line_ = 0;
  ObjStatements found_;
};

}  // namespace

ObjStatements read_obj(std::string_view text, Interrupt& interrupt) {
  return ObjReader(text, interrupt).read();
}

}  // namespace stencillab::text
