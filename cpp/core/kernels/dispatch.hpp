// The vector code, in the files named *_simd, is compiled once for each instruction set, and
// reached through here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <glm/vec4.hpp>
#include <span>
#include <string_view>
#include <vector>

#include "core/raster/band.hpp"
#include "core/raster/fragment.hpp"
#include "core/raster/tally.hpp"
#include "core/resources/framebuffer.hpp"
#include "core/setup/bin.hpp"
#include "core/setup/set_up.hpp"
#include "core/support/buffer.hpp"
#include "core/threading/interrupt.hpp"

namespace stencillab {

struct Kernels {
  const char* name;

  // Transforms, culls and sets up groups [first, last) of a mesh.
  void (*set_up)(SetUp& target, std::size_t first, std::size_t last);

  // Scans, tests, shades and merges the chosen items of a bin.
  void (*draw)(const Band& band, const Bin& bin, std::span<const std::uint32_t> chosen,
               Interrupt& interrupt);

  // Lists a shaded triangle's fragments in rows [top, bottom). `attributes` may be null.
  void (*list_fragments)(const Bin& bin, const Item& item, int samples, int top, int bottom,
                         Buffer<Fragment>& fragments, Buffer<Attributes>* attributes);

  // Counts the fragments of a draw's item, which is flat or else discards. Returns whether the item
  // must still be drawn, to bring stencil and depth up to date.
  bool (*tally)(const Band& band, const Bin& bin, const Item& item, Tally& tally);

  std::uint32_t (*blend)(const Blend& blend, const glm::vec4& source, std::uint32_t destination);
};

// Those that this processor can run, the best first.
std::vector<const Kernels*> supported_kernels();

const Kernels& active_kernels();
void use_kernels(std::string_view name);

}  // namespace stencillab
