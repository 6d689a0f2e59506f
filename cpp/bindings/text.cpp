// The numbers in text mesh files. Rows cross as the bytes of their values and of their lengths.
#include <string_view>
#include <utility>

#include "bindings/bindings.hpp"
#include "bindings/records.hpp"
#include "bindings/without_gil.hpp"
#include "text/obj.hpp"
#include "text/rows.hpp"

namespace stencillab::bindings {
namespace {

// pybind11's own conversion would report a lack of memory as an argument of the wrong type.
std::string_view as_utf8(const py::str& source) {
  Py_ssize_t size = 0;
  const char* bytes = PyUnicode_AsUTF8AndSize(source.ptr(), &size);
  if (bytes == nullptr) throw py::error_already_set();
  return {bytes, static_cast<std::size_t>(size)};
}

template <class Value>
py::tuple to_arrays(text::Rows<Value>& rows) {
  return py::make_tuple(as_bytes(std::move(rows.values)), as_bytes(std::move(rows.lengths)));
}

py::tuple read_rows(const py::str& source) {
  const std::string_view bytes = as_utf8(source);
  text::NumberRows found;
  without_gil([&](Interrupt& interrupt) { found = text::read_rows(bytes, interrupt); });
  return py::make_tuple(to_arrays(found.rows), found.bad_word);
}

py::tuple read_obj(const py::str& source) {
  const std::string_view bytes = as_utf8(source);
  text::ObjStatements found;
  without_gil([&](Interrupt& interrupt) { found = text::read_obj(bytes, interrupt); });
  py::list vertex_data;
  for (text::Rows<double>& rows : found.vertex_data) vertex_data.append(to_arrays(rows));
  py::object bad = py::none();
  if (found.bad) bad = py::make_tuple(found.bad->line, found.bad->words, found.bad->bad_word);
  return py::make_tuple(vertex_data, to_arrays(found.faces), as_bytes(std::move(found.face_lines)),
                        bad);
}

}  // namespace

void bind_text(py::module_& module) {
  module.def("read_rows", read_rows);
  module.def("read_obj", read_obj);
}

}  // namespace stencillab::bindings
