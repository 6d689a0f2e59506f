// Whole frames: every instruction set and thread count against fragments merged one by one.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <stdexcept>
#include <thread>
#include <variant>
#include <vector>

#include "core/fragment_stream.hpp"
#include "core/kernels/dispatch.hpp"
#include "core/threading/thread_pool.hpp"
#include "random_scene.hpp"
#include "support.hpp"

namespace stencillab::tests {
namespace {

void merge_one_by_one(Framebuffer& target, const Step& step) {
  const State& state = std::get<Draw>(step).state();
  const int samples = target.planes().samples;
  FragmentStream stream(step, target.planes().box(), samples, Box{});
  Interrupt interrupt;
  for (;;) {
    Buffer<Fragment> fragments;
    stream.read(1000, fragments, nullptr, interrupt);
    if (fragments.size() == 0) return;
    for (std::size_t i = 0; i < fragments.size(); ++i) {
      const float alpha = fragments[i].color.a;
      const int sample = fragments[i].sample;
      fragments[i].discarded =
          alpha < state.discard_below || alpha > state.discard_above ||
          ((state.sample_mask >> sample) & 1) == 0 ||
          (state.alpha_to_coverage && alpha <= coverage_threshold(sample, samples));
    }
    merge_fragments(target, state, {fragments.data(), fragments.size()}, {}, interrupt);
  }
}

void expect_same_bytes(unsigned seed, bool is_wild) {
  const RandomScene scene(seed, is_wild);
  use_kernels("baseline");
  Framebuffer expected(scene.width, scene.height, true, scene.samples);
  for (const Step& step : scene.steps) {
    if (std::holds_alternative<Draw>(step)) {
      merge_one_by_one(expected, step);
    } else {
      render_all(expected, {&step, 1});
    }
  }
  for (const Kernels* kernels : supported_kernels()) {
    for (const int threads : {1, 3}) {
      use_kernels(kernels->name);
      set_thread_count(threads);
      Framebuffer actual(scene.width, scene.height, true, scene.samples);
      render_all(actual, scene.steps);
      EXPECT_TRUE(same_bytes(actual, expected))
          << "seed " << seed << ", " << kernels->name << ", " << threads << " threads";
    }
  }
}

// With --gtest_shuffle and --gtest_repeat this is a fuzzer: each round has scenes of its own.
unsigned first_seed() {
  return GTEST_FLAG_GET(shuffle) ? 100U * testing::UnitTest::GetInstance()->random_seed() : 0;
}

TEST(Render, GivesTheSameBytesEveryWay) {
  for (unsigned i = 0; i < 40; ++i) expect_same_bytes(first_seed() + i, false);
}

TEST(Render, GivesTheSameBytesEveryWayOnExtremeNumbers) {
  for (unsigned i = 40; i < 52; ++i) expect_same_bytes(first_seed() + i, true);
}

Pipeline counting() {
  State state;
  state.front.pass_op = Op::increment_wrap;
  return Pipeline(state);
}

bool all_equal(const Framebuffer& target, int value) {
  const Planes& planes = target.planes();
  return std::count(planes.stencil, planes.stencil + planes.box().area(), value) ==
         planes.box().area();
}

TEST(Render, CallersThatShareATargetLoseNoDraw) {
  set_thread_count(3);
  Framebuffer target(333, 301);
  const Mesh mesh = grid(333, 301, 40, 9);
  const Pipeline pipeline = counting();
  const std::array steps{draw_of(mesh, pipeline)};
  std::vector<std::thread> callers(4);
  for (std::thread& caller : callers) {
    caller = std::thread([&] {
      for (int i = 0; i < 10; ++i) render_all(target, steps);
    });
  }
  for (std::thread& caller : callers) caller.join();
  EXPECT_TRUE(all_equal(target, 40));
}

TEST(Render, StopsWhenAskedAndLeavesTheTargetUsable) {
  set_thread_count(3);
  Framebuffer target(1000, 1000);
  const Mesh mesh = grid(1000, 1000, 1000, 1000);
  const Pipeline pipeline = counting();
  Step endless = draw_of(mesh, pipeline);
  std::get<Draw>(endless).instances = 1'000'000'000;
  EXPECT_THROW(render_all(target, {&endless, 1}, [] { return true; }), Interrupted);

  Clear clear;
  clear.stencil = 6;
  render_all(target, std::array{Step{clear}, draw_of(mesh, pipeline)});
  EXPECT_TRUE(all_equal(target, 7));
}

TEST(Render, RefusesWhatWouldReachOutsideMemory) {
  EXPECT_THROW(Framebuffer(kMaxSide + 1, 1), std::invalid_argument);
  EXPECT_THROW(Framebuffer(1, 1, true, 3), std::invalid_argument);
  EXPECT_THROW(Framebuffer(kMaxSide, kMaxSide, true, 2), std::invalid_argument);
  const std::array<float, 9> positions{};
  const std::array<std::uint32_t, 3> indices{0, 1, 3};
  EXPECT_THROW(
      Mesh({.positions = positions, .indices = indices, .colors = {}, .normals = {}, .uvs = {}}),
      std::invalid_argument);
}

}  // namespace
}  // namespace stencillab::tests
