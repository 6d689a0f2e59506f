// Counts what becomes of each draw's fragments, in about the time that drawing them takes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/pipeline/step.hpp"
#include "core/raster/tally.hpp"
#include "core/resources/framebuffer.hpp"
#include "core/threading/interrupt.hpp"

namespace stencillab {

// Runs the steps on stencil and depth, leaves colour alone, and returns each step's counts. A
// fragment counts once for each sample, and as discarded where the sample mask leaves it out.
// `furthest` is empty, or has a Stage for each sample, which every fragment raises to its own.
std::vector<StageCounts> tally(Framebuffer& target, std::span<const Step* const> steps,
                               std::span<std::uint8_t> furthest, Interrupt& interrupt);

}  // namespace stencillab
