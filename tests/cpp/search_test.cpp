// Sweeping, solving and probing, each against drawing the same steps.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <limits>
#include <span>
#include <stdexcept>
#include <variant>
#include <vector>

#include "core/fragment_stream.hpp"
#include "search/probe.hpp"
#include "search/simplify.hpp"
#include "search/solver.hpp"
#include "search/sweep.hpp"
#include "support.hpp"

namespace stencillab::tests {
namespace {

constexpr int kWidth = 13, kHeight = 9;
constexpr std::uint32_t kArea = kWidth * kHeight;

// Draws of a few large triangles, at few enough depths that some are level. Only the last is white.
class Layers {
 public:
  Layers(Random& random, int draws, int triangles) {
    for (int i = 0; i < draws; ++i) {
      std::vector<float> positions;
      std::vector<std::uint32_t> indices;
      for (int triangle = 0; triangle < triangles; ++triangle) {
        const float depth = static_cast<float>(random.below(5)) / 4;
        for (int corner = 0; corner < 3; ++corner) {
          positions.insert(positions.end(), {random.between(-2, 2), random.between(-2, 2), depth});
          indices.push_back(static_cast<std::uint32_t>(indices.size()));
        }
      }
      meshes_.emplace_back(MeshData{
          .positions = positions, .indices = indices, .colors = {}, .normals = {}, .uvs = {}});
      State& state = states.emplace_back();
      state.front = random.stencil();
      state.back = random.stencil();
      state.depth_compare = random.one_in(3) ? Compare::always : random.of<Compare>(8);
      state.depth_write = random.one_in(2);
    }
  }

  void draw(Framebuffer& target, const std::vector<State>& chosen) const {
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      const Pipeline pipeline(chosen[i]);
      render_all(target, std::array{step(i, pipeline)});
    }
  }

  [[nodiscard]] std::vector<Fragment> fragments(std::size_t index, int samples = 1) const {
    const Pipeline pipeline({});
    const Step listed = step(index, pipeline);
    Buffer<Fragment> found;
    Interrupt interrupt;
    FragmentStream(listed, {.left = 0, .top = 0, .right = kWidth, .bottom = kHeight}, samples, {})
        .read(std::numeric_limits<std::size_t>::max(), found, nullptr, interrupt);
    return {found.data(), found.data() + found.size()};
  }

  [[nodiscard]] search::Recording recorded(int samples = 1) const {
    search::Recording recording(Framebuffer(kWidth, kHeight, true, samples).planes());
    Interrupt interrupt;
    for (std::size_t i = 0; i < states.size(); ++i) {
      recording.begin_step(states[i], false);
      recording.add(fragments(i, samples), interrupt);
    }
    return recording;
  }

  std::vector<State> states;

 private:
  [[nodiscard]] Step step(std::size_t index, const Pipeline& pipeline) const {
    Step made = draw_of(meshes_[index], pipeline);
    const float red = static_cast<float>(index + 1) / static_cast<float>(meshes_.size());
    std::get<Draw>(made).color = {red, 1, 1, 1};
    return made;
  }

  std::deque<Mesh> meshes_;
};

void expect_drawn_alike(const search::SweepTables& tables, std::size_t configuration,
                        const Planes& drawn) {
  const std::size_t classes = std::ranges::max(tables.class_of_pixel) + 1;
  const std::size_t row = tables.group_of_configuration.at(configuration) * classes;
  for (std::size_t pixel = 0; pixel < std::size_t{kArea} * drawn.samples; ++pixel) {
    const std::size_t entry = row + tables.class_of_pixel.at(pixel);
    const auto sample = std::bit_cast<search::Sample>(
        tables.samples.at(tables.offsets.at(entry) + tables.slot_of_pixel.at(pixel)));
    ASSERT_EQ(tables.stencils.at(entry), drawn.stencil[pixel]);
    ASSERT_EQ(sample.color, drawn.color[pixel]);
    ASSERT_EQ(sample.depth, drawn.depth[pixel]);
  }
}

TEST(Sweep, GivesWhatDrawingEachConfigurationGives) {
  Interrupt interrupt;
  for (unsigned seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Layers layers(random, 3, seed % 8 == 0 ? 200 : 5);  // some pixels get over 64 fragments
    if (seed % 3 == 0) layers.states[1].blend = Blend{{.dst = BlendFactor::src}, {}, {}};
    const int samples = seed % 2 == 0 ? 1 : 4;
    std::vector<search::Configuration> configurations(12);
    for (search::Configuration& each : configurations) {
      each = {.front = random.stencil(),
              .back = random.stencil(),
              .depth_compare = random.of<Compare>(8),
              .depth_write = static_cast<std::uint8_t>(random.below(2)),
              .cull = random.of<Cull>(4)};
    }
    // The swept step is recorded as one that may test and write depth.
    layers.states[0].depth_write = true;
    const search::SweepTables tables =
        search::sweep(layers.recorded(samples), configurations, interrupt);
    for (std::size_t i = 0; i < configurations.size(); ++i) {
      State& state = layers.states[0];
      state.front = configurations[i].front;
      state.back = configurations[i].back;
      state.depth_compare = configurations[i].depth_compare;
      state.depth_write = configurations[i].depth_write != 0;
      state.cull = configurations[i].cull;
      Framebuffer drawn(kWidth, kHeight, true, samples);
      layers.draw(drawn, layers.states);
      expect_drawn_alike(tables, i, drawn.planes());
    }
  }
}

TEST(Sweep, RefusesFragmentsWithoutAStepOrOutsideTheFramebuffer) {
  Interrupt interrupt;
  search::Recording recording(Framebuffer(kWidth, kHeight).planes());
  Fragment outside{};
  outside.x = kWidth;
  EXPECT_THROW(recording.add({&outside, 1}, interrupt), std::invalid_argument);
  EXPECT_THROW(search::sweep(recording, {}, interrupt), std::invalid_argument);
  recording.begin_step({}, false);
  EXPECT_THROW(recording.add({&outside, 1}, interrupt), std::invalid_argument);
}

// Every comparison and op, with a reference of 0 or 1.
search::PassSpace open_space() {
  search::PassSpace space;
  for (auto& face : space.choices.faces) face.fill(0xFF);
  space.numbers = {{}, {Stencil{.ref = 1}, Stencil{.ref = 1}}};
  return space;
}

std::vector<bool> where_the_last_shows(const Layers& layers, std::span<const search::Faces> faces) {
  std::vector<State> states = layers.states;
  for (std::size_t i = 0; i < states.size(); ++i) {
    states[i].front = faces[i][0];
    states[i].back = faces[i][1];
  }
  Framebuffer drawn(kWidth, kHeight);
  layers.draw(drawn, states);
  std::vector<bool> shows(kArea);
  for (std::uint32_t i = 0; i < kArea; ++i) shows[i] = drawn.planes().color[i] == ~0U;
  return shows;
}

TEST(Solver, FindsStatesThatDrawWhatKnownStatesDraw) {
  Interrupt interrupt;
  std::size_t unlike_the_default = 0;
  for (unsigned seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Layers layers(random, 2, 4);
    for (State& state : layers.states) {
      state.depth_compare = Compare::less_equal;
      state.depth_write = false;
    }
    // Counting that wraps gives the same in any order of the fragments.
    const std::array<search::Faces, 2> known{
        {{Stencil{.pass_op = Op::increment_wrap}, Stencil{.pass_op = Op::decrement_wrap}},
         {Stencil{.compare = Compare::not_equal}, Stencil{.compare = Compare::not_equal}}}};
    const std::vector<bool> wanted = where_the_last_shows(layers, known);

    const std::vector spaces(2, open_space());
    const search::Problem problem(layers.recorded(), spaces, seed % 2 == 0, interrupt);
    std::vector<search::Goal> goals(kArea);
    for (std::uint32_t i = 0; i < kArea; ++i) {
      goals[i] = (2 * problem.classes().of_pixel[i]) + (wanted[i] ? 1 : 0);
    }
    std::ranges::sort(goals);
    goals.erase(std::ranges::unique(goals).begin(), goals.end());
    EXPECT_FALSE(problem.first_missed(known, goals));
    const std::array<search::Faces, 2> plain{};
    const bool plain_misses = where_the_last_shows(layers, plain) != wanted;
    EXPECT_EQ(problem.first_missed(plain, goals).has_value(), plain_misses);
    unlike_the_default += plain_misses ? 1 : 0;

    const search::Answer answer = search::solve(
        problem,
        {.goals = goals, .most_cost = 3, .most_solutions = 4, .goes_on = [] { return true; }},
        interrupt);
    ASSERT_FALSE(answer.solutions.empty());
    for (const auto& faces : answer.solutions)
      EXPECT_EQ(where_the_last_shows(layers, faces), wanted);
  }
  EXPECT_GT(unlike_the_default, 10);
}

TEST(Simplify, KeepsWhatAStateWritesAndIfAskedWhatItPasses) {
  Random random(0);
  for (int round = 0; round < 6; ++round) {
    const Stencil given = random.stencil();
    const bool same_test = round % 2 == 0;
    const Stencil simple = search::simplify(given, same_test);
    for (int value = 0; value < 256; ++value) {
      const auto stored = static_cast<std::uint8_t>(value);
      ASSERT_EQ(simple.apply(stored, true), given.apply(stored, true));
      ASSERT_EQ(simple.apply(stored, false), given.apply(stored, false));
      ASSERT_TRUE(!same_test || simple.test(stored) == given.test(stored));
    }
  }
}

search::StepSettings settings_of(const State& state) {
  search::StepSettings settings{};
  settings.front = state.front;
  settings.back = state.back;
  settings.depth_compare = state.depth_compare;
  settings.depth_write = state.depth_write;
  settings.writes_color = true;
  return settings;
}

search::Probe probe_of(const Layers& layers) {
  std::vector<search::ProbedStep> steps;
  std::vector<const State*> states;
  std::vector<std::vector<search::ProbedFragment>> by_place(kArea);
  for (std::uint32_t step = 0; step < layers.states.size(); ++step) {
    states.push_back(&layers.states[step]);
    steps.push_back({.settings = settings_of(*states.back()),
                     .if_enabled = {},
                     .has_faces = true,
                     .is_clear = false});
    for (const Fragment& fragment : layers.fragments(step)) {
      const auto place = static_cast<std::uint32_t>((fragment.y * kWidth) + fragment.x);
      by_place[place].push_back({.place = place,
                                 .step = step,
                                 .depth = fragment.depth,
                                 .color = fragment.color,
                                 .is_front = fragment.is_front,
                                 .exists_clipped = true,
                                 .exists_unclipped = true,
                                 .ref = 0});
    }
  }
  std::vector<search::ProbedFragment> fragments;
  for (const auto& some : by_place) fragments.insert(fragments.end(), some.begin(), some.end());
  return {steps, states, true, kArea, 1, fragments};
}

TEST(Probe, SeesInAnEditWhatDrawingTheEditedStepsShows) {
  Interrupt interrupt;
  for (unsigned seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Layers layers(random, 4, 3);
    const auto step = static_cast<std::uint32_t>(random.below(4));
    std::vector<State> edited = layers.states;
    edited[step].front = random.stencil();
    edited[step].depth_compare = random.of<Compare>(8);
    Framebuffer before(kWidth, kHeight), after(kWidth, kHeight);
    layers.draw(before, layers.states);
    layers.draw(after, edited);
    std::vector<search::Wish> wishes;
    std::vector<std::uint32_t> changed;
    for (std::uint32_t pixel = 0; pixel < kArea; ++pixel) {
      const std::uint32_t color = after.planes().color[pixel];
      wishes.push_back({pixel, color, ~0U, search::kNothing, 0});
      if (color != before.planes().color[pixel]) changed.push_back(pixel);
    }

    search::Patch patch{};
    patch.mask.fill(0xFF);
    patch.bytes = std::bit_cast<decltype(patch.bytes)>(settings_of(edited[step]));
    const search::EditList list{
        .edits = {{static_cast<std::uint32_t>(search::Action::change), 0, search::kNothing, 0}},
        .patches = {patch},
        .groups = {{step}}};
    const std::vector<search::Trial> trials{{0, search::kNothing}};
    const search::Probe probe = probe_of(layers);
    EXPECT_EQ(probe.missed(wishes), changed);
    EXPECT_EQ(probe.granting(list, trials, wishes, interrupt), trials);
    EXPECT_EQ(probe.measure(list, trials, interrupt).at(0).changed, changed.size());
  }
}

}  // namespace
}  // namespace stencillab::tests
