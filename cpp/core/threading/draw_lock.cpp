#include "core/threading/draw_lock.hpp"

#include <chrono>
#include <stdexcept>
#include <thread>

#include "core/platform/system.hpp"

namespace stencillab {
namespace {

constexpr std::chrono::microseconds kRetryAfter{20};

std::uint32_t thread_number() {
  static std::atomic<std::uint32_t> threads{0};
  thread_local const std::uint32_t number = ++threads;
  return number;
}

}  // namespace

DrawLock::Guard::Guard(DrawLock& lock, Interrupt& interrupt, Use use)
    : lock_(lock), is_outermost_(lock.acquire(interrupt)) {
  lock.use_ = use;
}

DrawLock::Guard::~Guard() {
  lock_.use_ = Use::reserve;
  if (is_outermost_) lock_.holder_.store(0, std::memory_order_release);
}

bool DrawLock::acquire(Interrupt& interrupt) {
  const std::uint64_t generation = fork_generation();
  const std::uint64_t self = (generation << 32U) | thread_number();
  for (;;) {
    std::uint64_t holder = holder_.load(std::memory_order_relaxed);
    if (holder == self) {
      if (use_ == Use::reserve) return false;
      throw std::runtime_error(
          "a signal handler drew to a framebuffer that was being drawn to; use another one there");
    }
    const bool is_free = holder == 0 || (holder >> 32U) != generation;
    if (is_free && holder_.compare_exchange_strong(holder, self, std::memory_order_acquire)) {
      return true;
    }
    if (interrupt.requested()) throw Interrupted();
    std::this_thread::sleep_for(kRetryAfter);
  }
}

}  // namespace stencillab
