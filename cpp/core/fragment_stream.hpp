// The plain way to draw: list a draw's fragments, then merge them by the scalar rule. It gives the
// bytes that render() gives, and shows each fragment to whoever explains, checks or shades it.
#pragma once

#include <cstddef>
#include <span>

#include "core/pipeline/step.hpp"
#include "core/raster/fragment.hpp"
#include "core/resources/framebuffer.hpp"
#include "core/setup/bin.hpp"
#include "core/support/buffer.hpp"
#include "core/threading/interrupt.hpp"

namespace stencillab {

class FragmentStream {
 public:
  // Lists the fragments within `region` of a draw on a screen. `step` must outlive the stream.
  FragmentStream(const Step& step, const Box& screen, int samples, const Box& region);

  // Appends the next fragments in submission order: about `wanted`, and none only at the end.
  // Alpha discard, alpha-to-coverage and the sample mask are left to the caller, who may shade
  // them first. `attributes` may be null.
  void read(std::size_t wanted, Buffer<Fragment>& fragments, Buffer<Attributes>* attributes,
            Interrupt& interrupt);

 private:
  bool set_up_more();

  const Step* step_;
  Box screen_, region_;
  int samples_;
  Bin bin_;
  std::size_t next_group_ = 0, next_item_ = 0;
  int next_row_ = 0;
};

// Tests and merges fragments in order. `merged` is empty, or receives what became of each.
void merge_fragments(Framebuffer& target, const State& state, std::span<const Fragment> fragments,
                     std::span<Merged> merged, Interrupt& interrupt);

}  // namespace stencillab
