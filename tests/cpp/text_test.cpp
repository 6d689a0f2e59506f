// The readers of text mesh files.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "support.hpp"
#include "text/number.hpp"
#include "text/obj.hpp"
#include "text/rows.hpp"

namespace stencillab::tests {
namespace {

constexpr double kNone = -777;

std::string digits(Random& random, int most) {
  std::string word(random.below(most) + 1, '0');
  for (char& digit : word) digit = static_cast<char>('0' + random.below(10));
  return word;
}

TEST(Text, NumbersAreThoseOfTheCLibrary) {
  Random random(0);
  for (int round = 0; round < 20'000; ++round) {
    const std::string usual = digits(random, 7) + "." + digits(random, 8);
    ASSERT_EQ(text::to_number(usual), std::strtod(usual.c_str(), nullptr)) << usual;
    const std::string wide = digits(random, 30) + "." + digits(random, 30) +
                             (random.one_in(2) ? "e-" : "E") + digits(random, 2);
    const double expected = std::strtod(wide.c_str(), nullptr);
    ASSERT_NEAR(text::to_number(wide).value_or(kNone), expected, 2e-15 * expected) << wide;
  }
}

TEST(Text, OtherWordsAreNoNumbers) {
  for (const char* word : {"", "-", ".", "+.", "e5", ".e5", "1e", "1e+", "1.2.3", "1,5", "--1",
                           "0x1", "1f", "nan(", "infinit", "1.#", "1.#0", "1.#INDX", "2.#IND"}) {
    EXPECT_FALSE(text::to_number(word)) << word;
  }
  EXPECT_TRUE(std::isnan(text::to_number("-1.#IND00").value_or(kNone)));
  EXPECT_TRUE(std::isinf(text::to_number("1e99999999999999999999999").value_or(kNone)));
}

template <class Value>
bool adds_up(const text::Rows<Value>& rows) {
  return std::reduce(rows.lengths.begin(), rows.lengths.end()) == std::ssize(rows.values);
}

// The sanitizers see any read past the end, since the text has an allocation of its own size.
TEST(Text, AnyJumbleGivesWholeRowsOrNamesAFault) {
  constexpr std::array kPieces{"\nv 1 2 3", "\nvt 1", "\nvn 0 0 1", "\nf 1 2 3", "\nf",
                               " 1",        " -1",    "/",          "//",        "9999999999",
                               " ",         "\\",     "\n",         "#",         "1.#IND",
                               "e",         "-",      ".",          "\xC3\xA9"};
  Random random(0);
  Interrupt interrupt;
  std::size_t faces = 0;
  for (int round = 0; round < 20'000; ++round) {
    std::string joined;
    for (int left = random.below(12); left > 0; --left)
      joined += kPieces[random.below(kPieces.size())];
    const std::vector<char> exact(joined.begin(), joined.end());
    const std::string_view source(exact.data(), exact.size());
    ASSERT_TRUE(adds_up(text::read_rows(source, interrupt).rows)) << joined;
    const text::ObjStatements found = text::read_obj(source, interrupt);
    if (found.bad) continue;
    ASSERT_TRUE(adds_up(found.faces) && std::ranges::all_of(found.vertex_data, adds_up<double>));
    ASSERT_EQ(found.faces.lengths.size(), found.face_lines.size()) << joined;
    for (const text::Corner& corner : found.faces.values) {
      ASSERT_TRUE(corner[0] > 0 && corner[1] >= 0 && corner[2] >= 0) << joined;
    }
    faces += found.face_lines.size();
  }
  EXPECT_GT(faces, 500);
}

}  // namespace
}  // namespace stencillab::tests
