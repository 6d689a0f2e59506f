// Sweeping, solving and provenance. States cross as rows of bytes, laid out in _search/fields.py.
#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include "bindings/bindings.hpp"
#include "bindings/records.hpp"
#include "bindings/without_gil.hpp"
#include "search/provenance.hpp"
#include "search/simplify.hpp"
#include "search/solver.hpp"
#include "search/sweep.hpp"

namespace stencillab::bindings {
namespace {

using search::Faces;
using search::Goal;
using search::Problem;
using search::Provenance;
using search::Recording;

static_assert(sizeof(Faces) == 14 && sizeof(search::Configuration) == 17,
              "change the rows in _search/fields.py too");

py::tuple sweep(const Recording& recording, const Bytes& rows) {
  const std::span configurations = records_in<search::Configuration>(rows);
  search::SweepTables tables;
  without_gil(
      [&](Interrupt& interrupt) { tables = search::sweep(recording, configurations, interrupt); });
  return py::make_tuple(as_bytes(std::move(tables.group_of_configuration)),
                        as_bytes(std::move(tables.class_of_pixel)),
                        as_bytes(std::move(tables.slot_of_pixel)),
                        as_bytes(std::move(tables.stencils)), as_bytes(std::move(tables.offsets)),
                        as_bytes(std::move(tables.samples)));
}

// A space is its options for each face's fields, which fields are tied, and rows of numbers.
search::PassSpace to_space(const Bytes& bytes) {
  search::PassSpace space;
  constexpr std::size_t kHead = sizeof(space.choices) + search::kFields;
  const std::span all = records_in<std::uint8_t>(bytes);
  if (all.size() < kHead + sizeof(Faces) || std::ranges::count(all.first(8), 0) != 0) {
    throw std::invalid_argument("a pass needs an option for every field");
  }
  std::memcpy(&space.choices, all.data(), sizeof(space.choices));
  std::ranges::copy(all.subspan(sizeof(space.choices), search::kFields), space.tied.begin());
  const auto* numbers = reinterpret_cast<const Faces*>(all.data() + kHead);
  space.numbers.assign(numbers, numbers + ((all.size() - kHead) / sizeof(Faces)));
  return space;
}

std::unique_ptr<Problem> make_problem(const Recording& recording, const py::list& packed,
                                      bool any_order) {
  std::vector<search::PassSpace> spaces;
  for (const py::handle space : packed) spaces.push_back(to_space(space.cast<Bytes>()));
  std::unique_ptr<Problem> problem;
  without_gil([&](Interrupt& interrupt) {
    problem = std::make_unique<Problem>(recording, spaces, any_order, interrupt);
  });
  return problem;
}

std::span<const Goal> to_goals(const Problem& problem, const Array<Goal>& array) {
  const std::span goals(array.data(), array.size());
  const std::size_t classes = problem.classes().histories.size();
  if (std::ranges::any_of(goals, [&](Goal goal) { return goal / 2 >= classes; })) {
    throw std::invalid_argument("a goal names no class");
  }
  return goals;
}

py::tuple solve(const Problem& problem, const Array<Goal>& goals, int most_cost,
                std::size_t most_solutions, bool ties_only, const py::function& goes_on) {
  const search::Query query{.goals = to_goals(problem, goals),
                            .most_cost = most_cost,
                            .most_solutions = most_solutions,
                            .ties_only = ties_only,
                            .goes_on = [&] {
                              const py::gil_scoped_acquire held;
                              return goes_on().cast<bool>();
                            }};
  search::Answer answer;
  without_gil([&](Interrupt& interrupt) { answer = search::solve(problem, query, interrupt); });
  py::list solutions;
  for (std::vector<Faces>& states : answer.solutions) solutions.append(as_bytes(std::move(states)));
  return py::make_tuple(solutions, answer.next_cost, answer.finished, answer.work);
}

std::optional<Goal> first_missed(const Problem& problem, const Bytes& rows,
                                 const Array<Goal>& goals) {
  const std::span states = records_in<Faces>(rows);
  if (states.size() != problem.passes().size()) {
    throw std::invalid_argument("each step needs a state");
  }
  return problem.first_missed(states, to_goals(problem, goals));
}

py::tuple read_marks(Provenance& provenance, const Rectangle& box, const Bytes& covered,
                     const Bytes& sought, std::uint8_t unmarked, std::int32_t first_step) {
  search::Reading reading = provenance.read({.box = to_box(box),
                                             .covered = records_in<std::uint8_t>(covered),
                                             .sought = records_in<std::uint8_t>(sought),
                                             .unmarked = unmarked,
                                             .first_step = first_step});
  return py::make_tuple(as_bytes(std::move(reading.found)),
                        as_bytes(std::move(reading.mark_writers)),
                        as_bytes(std::move(reading.losses)));
}

void bind_provenance(py::module_& module) {
  py::class_<Provenance>(module, "Provenance")
      .def(py::init([](Framebuffer& like) { return std::make_unique<Provenance>(like.planes()); }))
      .def("write",
           [](Provenance& provenance, std::int32_t step, Framebuffer& after, const Rectangle& box,
              int recalled) { provenance.write(step, after.planes(), to_box(box), recalled); })
      .def("read", read_marks)
      .def("writes", [](const Provenance& provenance) { return as_bytes(provenance.writes()); });
}

}  // namespace

void bind_search(py::module_& module) {
  bind_provenance(module);
  module.def("simplify", [](const Stencil& given, bool same_test) {
    return as_bytes(std::vector{search::simplify(given, same_test)});
  });
  py::class_<Recording>(module, "Recording")
      .def(py::init([](Framebuffer& start) { return std::make_unique<Recording>(start.planes()); }))
      .def("begin_step", [](Recording& recording, const Pipeline& pipeline,
                            bool is_clear) { recording.begin_step(pipeline.state(), is_clear); })
      .def("add",
           [](Recording& recording, const Bytes& records) {
             const std::span fragments = records_in<Fragment>(records);
             without_gil([&](Interrupt& interrupt) { recording.add(fragments, interrupt); });
           })
      .def("sweep", sweep);
  py::class_<Problem>(module, "Problem")
      .def(py::init(&make_problem))
      .def("class_of_pixel",
           [](const Problem& problem) { return as_bytes(problem.classes().of_pixel); })
      .def("solve", solve)
      .def("first_missed", first_missed);
}

}  // namespace stencillab::bindings
