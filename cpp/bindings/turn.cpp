// A `with` block in which no other thread draws to a framebuffer.
#include <optional>

#include "bindings/bindings.hpp"
#include "bindings/without_gil.hpp"
#include "core/resources/framebuffer.hpp"
#include "core/threading/draw_lock.hpp"

namespace stencillab::bindings {
namespace {

class Turn {
 public:
  explicit Turn(Framebuffer& target) : lock_(target.lock()) {}

  void begin() {
    without_gil(
        [&](Interrupt& interrupt) { guard_.emplace(lock_, interrupt, DrawLock::Use::reserve); });
  }
  void end() { guard_.reset(); }

 private:
  DrawLock& lock_;
  std::optional<DrawLock::Guard> guard_;
};

}  // namespace

void bind_turn(py::module_& module) {
  py::class_<Turn>(module, "Turn")
      .def(py::init<Framebuffer&>(), py::keep_alive<1, 2>())
      .def("__enter__", &Turn::begin)
      .def("__exit__", [](Turn& turn, const py::args& /*error*/) { turn.end(); });
}

}  // namespace stencillab::bindings
