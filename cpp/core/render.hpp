#pragma once

#include <cstdint>
#include <span>

#include "core/kernels/dispatch.hpp"
#include "core/pipeline/step.hpp"
#include "core/resources/framebuffer.hpp"
#include "core/threading/interrupt.hpp"

namespace stencillab {

// Takes the place of `kernels.draw`. Threads call it together, each with a band of its own.
class ItemHandler {
 public:
  virtual ~ItemHandler() = default;
  virtual void handle(const Kernels& kernels, const Band& band, const Bin& bin,
                      std::span<const std::uint32_t> chosen, Interrupt& interrupt) = 0;
};

// Runs the steps in order. The bytes do not depend on the instruction set or the thread count.
// After Interrupted or std::bad_alloc the framebuffer is partly drawn, and usable.
void render(Framebuffer& target, std::span<const Step* const> steps, Interrupt& interrupt,
            ItemHandler* handler = nullptr);

}  // namespace stencillab
