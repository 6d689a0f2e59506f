#pragma once

#include <pybind11/pybind11.h>

#include <exception>

#include "core/platform/system.hpp"
#include "core/threading/interrupt.hpp"

namespace stencillab::bindings {

// Runs Python's signal handlers, on the one thread that has them. True if one raised.
bool signal_handler_raised();

// Calls work(interrupt) with the GIL released, and lets Ctrl-C stop it.
template <class Work>
void without_gil(Work&& work) {
  prepare_thread_to_throw();
  Interrupt interrupt(signal_handler_raised);
  std::exception_ptr failure;
  // No scope guard: at interpreter exit, taking the GIL back ends a daemon thread by unwinding
  // it, which must not start inside a destructor.
  PyThreadState* thread = PyEval_SaveThread();
  try {
    work(interrupt);
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  PyEval_RestoreThread(thread);
  if (PyErr_Occurred() != nullptr) throw pybind11::error_already_set();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace stencillab::bindings
