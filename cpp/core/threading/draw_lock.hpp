// One thread draws to a framebuffer at a time. Unlike a mutex, this lock can be waited for
// interruptibly, and a child process does not inherit it held.
#pragma once

#include <atomic>
#include <cstdint>

#include "core/threading/interrupt.hpp"

namespace stencillab {

class DrawLock {
 public:
  // A thread that has only reserved the lock may take it again, to draw.
  enum class Use : std::uint8_t { draw, reserve };

  class Guard {
   public:
    Guard(DrawLock& lock, Interrupt& interrupt, Use use = Use::draw);
    ~Guard();
    Guard(const Guard&) = delete;
    Guard& operator=(const Guard&) = delete;

   private:
    DrawLock& lock_;
    bool is_outermost_;
  };

 private:
  // False if this thread had reserved it already.
  bool acquire(Interrupt& interrupt);

  std::atomic<std::uint64_t> holder_{0};  // fork generation above, thread number below; 0 if free
  Use use_ = Use::draw;                   // the holder's
};

}  // namespace stencillab
