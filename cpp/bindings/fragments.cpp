// Fragments as NumPy record arrays. Python has the record types, and this sees only their bytes.
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "bindings/bindings.hpp"
#include "bindings/records.hpp"
#include "bindings/without_gil.hpp"
#include "core/fragment_stream.hpp"
#include "core/tally.hpp"

namespace stencillab::bindings {
namespace {

static_assert(sizeof(Fragment) == 40 && sizeof(Attributes) == 36 && sizeof(Merged) == 20,
              "change the record types in _render/fragments.py too");

template <class Record>
Bytes to_bytes(Buffer<Record> records) {
  auto owned = std::make_unique<Buffer<Record>>(std::move(records));
  const py::capsule owner(owned.get(),
                          [](void* held) { delete static_cast<Buffer<Record>*>(held); });
  const Buffer<Record>& kept = *owned.release();
  return Bytes(static_cast<py::ssize_t>(kept.bytes_used()),
               reinterpret_cast<const std::uint8_t*>(kept.data()), owner);
}

py::tuple read(FragmentStream& stream, std::size_t wanted, bool with_attributes) {
  Buffer<Fragment> fragments;
  Buffer<Attributes> attributes;
  without_gil([&](Interrupt& interrupt) {
    stream.read(wanted, fragments, with_attributes ? &attributes : nullptr, interrupt);
  });
  return py::make_tuple(to_bytes(std::move(fragments)), to_bytes(std::move(attributes)));
}

Bytes merge(Framebuffer& target, const Pipeline& pipeline, const Bytes& records) {
  const std::span fragments(reinterpret_cast<const Fragment*>(records.data()),
                            records.size() / sizeof(Fragment));
  Buffer<Merged> merged;
  const std::span results(merged.extend(fragments.size()), fragments.size());
  without_gil([&](Interrupt& interrupt) {
    merge_fragments(target, pipeline.state(), fragments, results, interrupt);
  });
  return to_bytes(std::move(merged));
}

using Stages = py::array_t<std::uint8_t, py::array::c_style>;

Bytes tally_steps(Framebuffer& target, const std::vector<std::shared_ptr<OwnedStep>>& owned,
                  std::optional<Stages> plane) {
  std::vector<const Step*> steps;
  for (const std::shared_ptr<OwnedStep>& one : owned) {
    if (!one) throw std::invalid_argument("None is not a step");
    steps.push_back(&one->step);
  }
  std::span<std::uint8_t> furthest;
  if (plane) furthest = {plane->mutable_data(), static_cast<std::size_t>(plane->size())};
  std::vector<StageCounts> counts;
  without_gil([&](Interrupt& interrupt) { counts = tally(target, steps, furthest, interrupt); });
  return as_bytes(std::move(counts));
}

}  // namespace

void bind_fragments(py::module_& module) {
  py::class_<FragmentStream>(module, "FragmentStream")
      .def(py::init([](const OwnedStep& draw, int width, int height, int samples,
                       const Rectangle& region) {
             return std::make_unique<FragmentStream>(
                 draw.step, Box{} & to_box({0, 0, width, height}), samples, to_box(region));
           }),
           py::keep_alive<1, 2>())
      .def("read", read);
  module.def("merge", merge);
  module.def("tally", tally_steps);
}

}  // namespace stencillab::bindings
