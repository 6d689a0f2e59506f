#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/box.hpp"
#include "core/draw_lock.hpp"

namespace stencillab {

// Three row-major planes without padding. Does not own them.
struct Planes {
  std::uint8_t* stencil;
  std::uint32_t* color;
  float* depth;
  int width, height;
  bool has_stencil;

  [[nodiscard]] Box box() const { return {.left = 0, .top = 0, .right = width, .bottom = height}; }
  [[nodiscard]] std::ptrdiff_t offset(int x, int y) const {
    return (std::ptrdiff_t{y} * width) + x;
  }
};

class Framebuffer {
 public:
  Framebuffer(int width, int height, bool has_stencil = true);

  [[nodiscard]] const Planes& planes() const { return planes_; }
  DrawLock& lock() { return lock_; }

 private:
  struct Free {
    void operator()(std::byte* memory) const;
  };

  std::unique_ptr<std::byte, Free> memory_;
  Planes planes_{};
  DrawLock lock_;
};

}  // namespace stencillab
