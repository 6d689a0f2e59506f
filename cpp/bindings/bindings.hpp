// The private module stencillab._core. Python validates arguments and words the errors; this
// layer checks only what memory safety needs.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>
#include <cstddef>
#include <glm/mat4x4.hpp>
#include <glm/vec4.hpp>
#include <memory>
#include <span>
#include <vector>

#include "core/pipeline/step.hpp"
#include "core/support/box.hpp"

namespace stencillab::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

// x, y, width, height.
using Rectangle = std::array<int, 4>;

inline Box to_box(const Rectangle& box) {
  return {.left = box[0], .top = box[1], .right = box[0] + box[2], .bottom = box[1] + box[3]};
}

inline glm::vec4 to_vec4(const std::array<float, 4>& v) { return {v[0], v[1], v[2], v[3]}; }

// NumPy stores rows together, and glm columns.
template <class T>
glm::mat4 to_matrix(const T* rows) {
  glm::mat4 matrix;
  for (int i = 0; i < 16; ++i) matrix[i % 4][i / 4] = static_cast<float>(rows[i]);
  return matrix;
}

// A step, with everything that it points at.
struct OwnedStep {
  Step step;
  std::shared_ptr<const Mesh> mesh;
  std::shared_ptr<const Pipeline> pipeline;
  std::shared_ptr<const Texture> texture;
  std::shared_ptr<const Phong> lighting;
  std::vector<glm::mat4> transforms, models;
};

// A bare pointer for quick_draw, which has no time for pybind11's casts. It keeps nothing alive.
template <class T>
py::capsule handle_of(T& object) {
  return py::capsule(&object, typeid(T).name());
}

// Sets Python's MemoryError, for a std::bad_alloc.
void report_lack_of_memory();

void bind_resources(py::module_& module);
void bind_steps(py::module_& module);
void bind_turn(py::module_& module);
void bind_fragments(py::module_& module);
void bind_quick_draw(py::module_& module);
void bind_search(py::module_& module);
void bind_probe(py::module_& module);
void bind_text(py::module_& module);

}  // namespace stencillab::bindings
