#include "core/draw_lock.hpp"

#include <pthread.h>

#include <chrono>
#include <stdexcept>
#include <thread>

namespace stencillab {
namespace {

std::atomic<std::uint32_t> forks{0};
[[maybe_unused]] const int kCountsForks = pthread_atfork(nullptr, nullptr, [] { ++forks; });

std::uint32_t thread_number() {
  static std::atomic<std::uint32_t> threads{0};
  thread_local const std::uint32_t number = ++threads;
  return number;
}

}  // namespace

std::uint32_t fork_generation() { return forks.load(std::memory_order_relaxed); }

DrawLock::Guard::Guard(DrawLock& lock, Interrupt& interrupt) : lock_(lock) {
  const std::uint64_t generation = fork_generation();
  const std::uint64_t self = (generation << 32U) | thread_number();
  for (;;) {
    std::uint64_t holder = lock.holder_.load(std::memory_order_relaxed);
    if (holder == self) {
      throw std::runtime_error(
          "a signal handler drew to a framebuffer that was being drawn to; use another one there");
    }
    const bool is_free = holder == 0 || (holder >> 32U) != generation;
    if (is_free && lock.holder_.compare_exchange_strong(holder, self, std::memory_order_acquire)) {
      return;
    }
    if (interrupt.requested()) throw Interrupted();
    std::this_thread::sleep_for(std::chrono::microseconds(20));
  }
}

}  // namespace stencillab
