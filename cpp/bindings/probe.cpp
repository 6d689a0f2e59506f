// Trying edits on a few pixels. The records are laid out in _fix/records.py.
#include "search/probe.hpp"

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "bindings/bindings.hpp"
#include "bindings/records.hpp"
#include "bindings/without_gil.hpp"

namespace stencillab::bindings {
namespace {

using search::EditList;
using search::Probe;
using search::Trial;
using search::Wish;

static_assert(sizeof(search::StepSettings) == 32 && sizeof(search::ProbedStep) == 48 &&
                  sizeof(search::ProbedFragment) == 32 && sizeof(search::Measure) == 16,
              "change the records in _fix/records.py too");

template <class Record>
std::vector<Record> copied(const Bytes& bytes) {
  const std::span records = records_in<Record>(bytes);
  return {records.begin(), records.end()};
}

std::unique_ptr<Probe> make_probe(const Bytes& steps, const py::list& pipelines, bool has_stencil,
                                  std::size_t pixels, std::uint32_t samples,
                                  const Bytes& fragments) {
  std::vector<const State*> states;
  for (const py::handle each : pipelines) states.push_back(&each.cast<const Pipeline&>().state());
  return std::make_unique<Probe>(records_in<search::ProbedStep>(steps), states, has_stencil, pixels,
                                 samples, records_in<search::ProbedFragment>(fragments));
}

}  // namespace

void bind_probe(py::module_& module) {
  py::class_<EditList>(module, "EditList")
      .def(py::init([](const Bytes& edits, const Bytes& patches,
                       std::vector<std::vector<std::uint32_t>> groups) {
        return EditList{.edits = copied<search::Edit>(edits),
                        .patches = copied<search::Patch>(patches),
                        .groups = std::move(groups)};
      }));
  py::class_<Probe>(module, "Probe")
      .def(py::init(&make_probe))
      .def("missed",
           [](const Probe& probe, const Bytes& wishes) {
             return as_bytes(probe.missed(records_in<Wish>(wishes)));
           })
      .def("granting",
           [](const Probe& probe, const EditList& list, const Bytes& trials, const Bytes& wishes) {
             std::vector<Trial> found;
             without_gil([&](Interrupt& interrupt) {
               found = probe.granting(list, records_in<Trial>(trials), records_in<Wish>(wishes),
                                      interrupt);
             });
             return as_bytes(std::move(found));
           })
      .def("measure", [](const Probe& probe, const EditList& list, const Bytes& trials) {
        std::vector<search::Measure> measures;
        without_gil([&](Interrupt& interrupt) {
          measures = probe.measure(list, records_in<Trial>(trials), interrupt);
        });
        return as_bytes(std::move(measures));
      });
}

}  // namespace stencillab::bindings
