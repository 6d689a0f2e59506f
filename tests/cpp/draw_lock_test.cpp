#include "core/threading/draw_lock.hpp"

#include <gtest/gtest.h>

#include <stdexcept>
#include <thread>

namespace stencillab::tests {
namespace {

TEST(DrawLock, AReservationLetsItsOwnThreadDrawAndKeepsOthersOut) {
  DrawLock lock;
  int count = 0;
  const auto add_in_two_draws = [&] {
    Interrupt interrupt;
    for (int round = 0; round < 300; ++round) {
      const DrawLock::Guard reserved(lock, interrupt, DrawLock::Use::reserve);
      int seen = 0;
      {
        const DrawLock::Guard first(lock, interrupt);
        seen = count;
      }
      std::this_thread::yield();
      const DrawLock::Guard second(lock, interrupt);
      count = seen + 1;
    }
  };
  std::thread other(add_in_two_draws);
  add_in_two_draws();
  other.join();
  EXPECT_EQ(count, 600);
}

TEST(DrawLock, ADrawInTheMiddleOfADrawIsRefusedEvenUnderAReservation) {
  DrawLock lock;
  Interrupt interrupt;
  const DrawLock::Guard reserved(lock, interrupt, DrawLock::Use::reserve);
  const DrawLock::Guard drawing(lock, interrupt);
  EXPECT_THROW(DrawLock::Guard(lock, interrupt), std::runtime_error);
}

}  // namespace
}  // namespace stencillab::tests
