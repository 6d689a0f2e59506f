#include "search/simplify.hpp"

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

#include "search/choices.hpp"

namespace stencillab::search {
namespace {

using Values = std::bitset<256>;  // a set of stored values

template <class Predicate>
Values values_where(Predicate predicate) {
  Values values;
  for (unsigned stored = 0; stored < 256; ++stored) {
    values[stored] = predicate(static_cast<std::uint8_t>(stored));
  }
  return values;
}

// For each op, the stored values for which it would not leave what the given state does.
using Misses = std::array<Values, 8>;

struct Writer {
  std::uint8_t write_mask;
  Misses fail, depth_fail, pass;
};

Writer writer_for(const Stencil& given, std::uint8_t ref, std::uint8_t write_mask) {
  Writer writer{.write_mask = write_mask, .fail = {}, .depth_fail = {}, .pass = {}};
  for (unsigned value = 0; value < 256; ++value) {
    const auto stored = static_cast<std::uint8_t>(value);
    const std::uint8_t if_hidden = given.apply(stored, false);
    const std::uint8_t if_seen = given.apply(stored, true);
    for (std::size_t op = 0; op < 8; ++op) {
      const auto left = masked_write(stored, operate(static_cast<Op>(op), stored, ref), write_mask);
      if (left != if_hidden) writer.depth_fail[op].set(value);
      if (left != if_seen) writer.pass[op].set(value);
    }
  }
  for (std::size_t op = 0; op < 8; ++op) writer.fail[op] = writer.depth_fail[op] | writer.pass[op];
  return writer;
}

// An op that is right for all of `values`: keep if that is, else the given one if that is.
std::optional<Op> op_for(const Values& values, const Misses& misses, Op given) {
  const auto fits = [&](Op op) { return (values & misses[static_cast<std::size_t>(op)]).none(); };
  if (fits(Op::keep)) return Op::keep;
  if (fits(given)) return given;
  for (std::size_t op = 1; op < 8; ++op) {
    if (fits(static_cast<Op>(op))) return static_cast<Op>(op);
  }
  return std::nullopt;
}

std::optional<Stencil> completed(Stencil test, const Values& passing, const Writer& writer,
                                 const Stencil& given) {
  const auto pass_op = op_for(passing, writer.pass, given.pass_op);
  if (!pass_op) return std::nullopt;
  const auto fail_op = op_for(~passing, writer.fail, given.fail_op);
  if (!fail_op) return std::nullopt;
  const auto depth_fail_op = op_for(passing, writer.depth_fail, given.depth_fail_op);
  if (!depth_fail_op) return std::nullopt;
  test.fail_op = *fail_op;
  test.depth_fail_op = *depth_fail_op;
  test.pass_op = *pass_op;
  test.write_mask = writer.write_mask;
  return test;
}

int differences(const Stencil& a, const Stencil& b) {
  int count = 0;
  for (const bool same : {a.compare == b.compare, a.ref == b.ref, a.fail_op == b.fail_op,
                          a.depth_fail_op == b.depth_fail_op, a.pass_op == b.pass_op,
                          a.read_mask == b.read_mask, a.write_mask == b.write_mask}) {
    count += same ? 0 : 1;
  }
  return count;
}

std::size_t writes_of(const Stencil& state, std::size_t passing) {
  const auto writes = [](Op op, std::size_t values) { return op == Op::keep ? 0 : values; };
  return writes(state.fail_op, 2 * (256 - passing)) + writes(state.depth_fail_op, passing) +
         writes(state.pass_op, passing);
}

auto score_of(const Stencil& state, const Values& passing, const Stencil& given) {
  return std::tuple(writes_of(state, passing.count()), state.fail_op != Op::keep,
                    differences(state, Stencil{}), differences(state, given),
                    oddness({state, state}));
}

// Whatever works with some write mask also works with just the bits that ever change. The other
// two masks are there to be preferred.
std::array<std::uint8_t, 3> write_masks_for(const Stencil& given) {
  unsigned changed = 0;
  for (unsigned value = 0; value < 256; ++value) {
    const auto stored = static_cast<std::uint8_t>(value);
    changed |= (stored ^ given.apply(stored, true)) | (stored ^ given.apply(stored, false));
  }
  return {0xFF, given.write_mask, static_cast<std::uint8_t>(changed)};
}

}  // namespace

Stencil simplify(const Stencil& given, bool same_test) {
  std::vector<std::vector<Writer>> writers(256);  // by reference
  for (const std::uint8_t mask : write_masks_for(given)) {
    for (unsigned ref = 0; ref < 256; ++ref) writers[ref].push_back(writer_for(given, ref, mask));
  }
  const Values given_passing = values_where([&](std::uint8_t value) { return given.test(value); });
  Stencil best = given;
  auto best_score = score_of(given, given_passing, given);

  // Tries a test with every reference that has the same bits under the read mask.
  const auto consider = [&](Stencil test) {
    const Values passing = values_where([&](std::uint8_t value) { return test.test(value); });
    if (same_test && passing != given_passing) return;
    const unsigned read_bits = test.ref;
    for (unsigned ref = read_bits; ref < 256; ++ref) {
      if ((ref & test.read_mask) != read_bits) continue;
      test.ref = static_cast<std::uint8_t>(ref);
      for (const Writer& writer : writers[ref]) {
        const std::optional<Stencil> state = completed(test, passing, writer, given);
        if (!state || score_of(*state, passing, given) >= best_score) continue;
        best = *state;
        best_score = score_of(best, passing, given);
      }
    }
  };
  for (unsigned number = 0; number < 8; ++number) {
    const auto compare = static_cast<Compare>(number);
    const bool reads = compare != Compare::never && compare != Compare::always;
    for (unsigned read_mask = reads ? 1 : 0xFF; read_mask < 256; ++read_mask) {
      for (unsigned ref = 0; ref < 256; ++ref) {
        if ((ref & ~read_mask) != 0) continue;
        consider({.compare = compare,
                  .ref = static_cast<std::uint8_t>(ref),
                  .read_mask = static_cast<std::uint8_t>(read_mask)});
      }
    }
  }
  return best;
}

}  // namespace stencillab::search
