#include "core/pipeline/state.hpp"

#include <cstddef>
#include <stdexcept>
#include <utility>

namespace stencillab {
namespace {

const StencilProgram& inert_program() {
  static const StencilProgram program{Stencil{}};
  return program;
}

StencilProgram when_hidden(Stencil face) {
  face.pass_op = face.depth_fail_op;
  return StencilProgram(face);
}

bool undoes(const StencilProgram& second, const StencilProgram& first) {
  for (std::size_t stored = 0; stored < 256; ++stored) {
    if (second.after[1][first.after[1][stored]] != stored) return false;
  }
  return true;
}

}  // namespace

Pipeline::Pipeline(State settings)
    : state_(std::move(settings)),
      inert_(&inert_program()),
      front_(state_.front),
      back_(state_.back == state_.front ? front_ : StencilProgram(state_.back)),
      hidden_front_(when_hidden(state_.front)),
      hidden_back_(state_.back == state_.front ? hidden_front_ : when_hidden(state_.back)),
      only_counts_windings_(state_.color_mask == 0 && state_.cull == Cull::none &&
                            !state_.uses_depth() && !state_.discards() && undoes(back_, front_)) {
  state_.clamps_bias = state_.clamps_bias && state_.biases_depth();
  if (state_.clip_planes.size() > kMaxClipPlanes) {
    throw std::invalid_argument("a state has at most 8 clip planes");
  }
  if (state_.subpixel_bits < 0 || state_.subpixel_bits > kSubpixelBits) {
    throw std::invalid_argument("a state has from 0 to 8 subpixel bits");
  }
}

}  // namespace stencillab
