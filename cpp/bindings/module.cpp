#include <atomic>
#include <exception>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "bindings/bindings.hpp"
#include "bindings/without_gil.hpp"
#include "core/kernels/dispatch.hpp"
#include "core/platform/system.hpp"
#include "core/threading/thread_pool.hpp"

namespace stencillab::bindings {
namespace {

std::atomic<unsigned long> main_thread{0};

void find_main_thread() {
  main_thread =
      py::module_::import("threading").attr("main_thread")().attr("ident").cast<unsigned long>();
  after_fork([] { main_thread = PyThread_get_thread_ident(); });
}

void translate_bad_alloc(std::exception_ptr failure) {
  try {
    if (failure) std::rethrow_exception(std::move(failure));
  } catch (const std::bad_alloc&) {
    report_lack_of_memory();
  }
}

void bind_settings(py::module_& module) {
  module.def("thread_count", thread_count);
  module.def("set_thread_count", set_thread_count);
  module.def("instruction_set", [] { return active_kernels().name; });
  module.def("set_instruction_set", use_kernels);
  module.def("instruction_sets", [] {
    std::vector<std::string> names;
    for (const Kernels* kernels : supported_kernels()) names.emplace_back(kernels->name);
    return names;
  });
}

}  // namespace

bool signal_handler_raised() {
  if (PyThread_get_thread_ident() != main_thread) return false;
  const PyGILState_STATE held = PyGILState_Ensure();
  const bool raised = PyErr_CheckSignals() != 0;
  PyGILState_Release(held);
  return raised;
}

void report_lack_of_memory() {
  PyErr_SetString(PyExc_MemoryError,
                  "the system refused stencillab more memory; free some, use a smaller scene or "
                  "mesh, or start with fewer threads, as in configure(threads=1)");
}

void bind_all(py::module_& module) {
  prepare_thread_to_throw();
  py::register_local_exception_translator(translate_bad_alloc);
  find_main_thread();
  bind_settings(module);
  bind_resources(module);
  bind_steps(module);
  bind_turn(module);
  bind_fragments(module);
  bind_quick_draw(module);
  bind_search(module);
  bind_probe(module);
  bind_text(module);
}

}  // namespace stencillab::bindings

PYBIND11_MODULE(_core, module) { stencillab::bindings::bind_all(module); }
