// The common immediate draw, through the plain C API: pybind11's dispatch alone would take longer
// than drawing a small shape. It declines whatever is unusual, and Python then takes the long way.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <exception>
#include <new>

#include "bindings/bindings.hpp"
#include "bindings/without_gil.hpp"
#include "core/render.hpp"

namespace stencillab::bindings {
namespace {

template <class T>
T* from_handle(PyObject* handle) {
  void* pointer = PyCapsule_GetPointer(handle, typeid(T).name());
  if (pointer == nullptr) throw py::error_already_set();
  return static_cast<T*>(pointer);
}

bool read_color(PyObject* tuple, glm::vec4& color) {
  if (!PyTuple_CheckExact(tuple)) return false;
  const Py_ssize_t size = PyTuple_GET_SIZE(tuple);
  if (size != 3 && size != 4) return false;
  for (int i = 0; i < size; ++i) {
    PyObject* item = PyTuple_GET_ITEM(tuple, i);
    double value = -1;
    int overflow = 0;
    if (PyFloat_CheckExact(item)) value = PyFloat_AS_DOUBLE(item);
    if (PyLong_CheckExact(item))
      value = static_cast<double>(PyLong_AsLongAndOverflow(item, &overflow));
    if (std::isnan(value) || value < 0 || value > 1) return false;
    color[i] = static_cast<float>(value);
  }
  return true;
}

template <class T>
bool read_matrix(py::handle object, glm::mat4& matrix) {
  if (!py::isinstance<py::array_t<T, py::array::c_style>>(object)) return false;
  const auto array = py::reinterpret_borrow<py::array>(object);
  if (array.ndim() != 2 || array.shape(0) != 4 || array.shape(1) != 4) return false;
  std::array<T, 16> rows;
  std::memcpy(rows.data(), array.data(), sizeof rows);
  matrix = to_matrix(rows.data());
  return std::ranges::all_of(rows, [](T value) { return std::abs(value) < 3e38; });
}

// Takes the handles of a framebuffer, a mesh and a pipeline, then a colour and a transform.
bool try_draw(std::span<PyObject* const> arguments) {
  if (arguments.size() != 5) return false;
  Draw draw{.mesh = from_handle<Mesh>(arguments[1]),
            .pipeline = from_handle<Pipeline>(arguments[2]),
            .transforms = {},
            .models = {}};
  if (!read_color(arguments[3], draw.color)) return false;
  glm::mat4 transform;
  if (PyObject* given = arguments[4]; given != Py_None) {
    if (!read_matrix<double>(given, transform) && !read_matrix<float>(given, transform))
      return false;
    draw.transforms = {&transform, 1};
  }
  Framebuffer& target = *from_handle<Framebuffer>(arguments[0]);
  const Step step = draw;
  const std::array steps{&step};
  without_gil([&](Interrupt& interrupt) { render(target, steps, interrupt); });
  return true;
}

PyObject* quick_draw(PyObject* /*module*/, PyObject* const* arguments, Py_ssize_t count) {
  try {
    return Py_NewRef(try_draw({arguments, static_cast<std::size_t>(count)}) ? Py_True : Py_False);
  } catch (py::error_already_set& error) {
    error.restore();
  } catch (const std::bad_alloc&) {
    report_lack_of_memory();
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_RuntimeError, error.what());
  }
  return nullptr;
}

}  // namespace

void bind_quick_draw(py::module_& module) {
  static std::array<PyMethodDef, 2> methods{
      {{.ml_name = "quick_draw",
        .ml_meth = reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(quick_draw)),
        .ml_flags = METH_FASTCALL,
        .ml_doc = nullptr},
       {}}};
  if (PyModule_AddFunctions(module.ptr(), methods.data()) != 0) throw py::error_already_set();
}

}  // namespace stencillab::bindings
