// What draws are made from, and drawn to. Enums arrive as their positions in Python's lists.
#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include "bindings/bindings.hpp"
#include "core/pipeline/samples.hpp"
#include "core/resources/framebuffer.hpp"

namespace stencillab::bindings {
namespace {

using py::literals::operator""_a;
using Byte = std::uint8_t;

void bind_stencil(py::module_& module) {
  py::class_<Stencil>(module, "Stencil")
      .def(py::init([](Byte compare, Byte ref, Byte fail_op, Byte depth_fail_op, Byte pass_op,
                       Byte read_mask, Byte write_mask) {
        return Stencil{.compare = Compare{compare},
                       .ref = ref,
                       .fail_op = Op{fail_op},
                       .depth_fail_op = Op{depth_fail_op},
                       .pass_op = Op{pass_op},
                       .read_mask = read_mask,
                       .write_mask = write_mask};
      }))
      .def("test",
           py::vectorize([](const Stencil* face, Byte stored) { return face->test(stored); }))
      .def("apply", py::vectorize([](const Stencil* face, Byte stored, bool depth_pass) {
             return face->apply(stored, depth_pass);
           }));
}

void bind_pipeline(py::module_& module) {
  using Equation = std::array<Byte, 3>;
  py::class_<Blend>(module, "Blend")
      .def(py::init([](Equation color, Equation alpha, const std::array<float, 4>& constant) {
        const auto equation = [](Equation parts) -> BlendEquation {
          return {.src = BlendFactor{parts[0]},
                  .dst = BlendFactor{parts[1]},
                  .operation = BlendOperation{parts[2]}};
        };
        return Blend{
            .color = equation(color), .alpha = equation(alpha), .constant = to_vec4(constant)};
      }));

  py::class_<Pipeline, std::shared_ptr<Pipeline>>(module, "Pipeline")
      .def(py::init([](const Stencil& front, const Stencil& back, Byte depth_compare,
                       bool depth_write, Byte cull, bool front_is_clockwise,
                       std::uint32_t color_mask, std::optional<Rectangle> scissor,
                       std::optional<Rectangle> viewport, std::optional<Blend> blend,
                       float discard_below, float discard_above, float depth_bias,
                       float depth_bias_slope, bool depth_clamp,
                       const std::vector<std::array<float, 4>>& clip_planes, float point_size,
                       float line_width, const std::array<float, 2>& depth_range,
                       bool bottom_edge_wins, int subpixel_bits, bool clamps_bias, bool multisample,
                       Byte sample_mask, bool alpha_to_coverage) {
             State state{.front = front,
                         .back = back,
                         .depth_compare = Compare{depth_compare},
                         .depth_write = depth_write,
                         .cull = Cull{cull},
                         .front_is_clockwise = front_is_clockwise,
                         .color_mask = color_mask,
                         .scissor = scissor ? to_box(*scissor) : Box{},
                         .viewport = viewport ? std::optional(to_box(*viewport)) : std::nullopt,
                         .blend = blend,
                         .discard_below = discard_below,
                         .discard_above = discard_above,
                         .depth_bias = depth_bias,
                         .depth_bias_slope = depth_bias_slope,
                         .depth_clamp = depth_clamp,
                         .clip_planes = {},
                         .point_size = point_size,
                         .line_width = line_width,
                         .near_depth = depth_range[0],
                         .far_depth = depth_range[1],
                         .bottom_edge_wins = bottom_edge_wins,
                         .subpixel_bits = subpixel_bits,
                         .clamps_bias = clamps_bias,
                         .multisample = multisample,
                         .sample_mask = sample_mask,
                         .alpha_to_coverage = alpha_to_coverage};
             for (const auto& plane : clip_planes) state.clip_planes.push_back(to_vec4(plane));
             return std::make_shared<Pipeline>(std::move(state));
           }),
           "front"_a, "back"_a, "depth_compare"_a, "depth_write"_a, "cull"_a,
           "front_is_clockwise"_a, "color_mask"_a, "scissor"_a, "viewport"_a, "blend"_a,
           "discard_below"_a, "discard_above"_a, "depth_bias"_a, "depth_bias_slope"_a,
           "depth_clamp"_a, "clip_planes"_a, "point_size"_a, "line_width"_a, "depth_range"_a,
           "bottom_edge_wins"_a, "subpixel_bits"_a, "clamps_bias"_a, "multisample"_a,
           "sample_mask"_a, "alpha_to_coverage"_a)
      .def("handle", handle_of<Pipeline>);
}

template <class Vector>
std::span<const Vector> rows_of(const std::optional<Array<float>>& values) {
  if (!values) return {};
  return {reinterpret_cast<const Vector*>(values->data()),
          static_cast<std::size_t>(values->size() / Vector::length())};
}

void bind_mesh(py::module_& module) {
  using Attribute = std::optional<Array<float>>;
  py::class_<Mesh, std::shared_ptr<Mesh>>(module, "Mesh")
      .def(py::init([](const Array<float>& positions, const Array<std::uint32_t>& indices,
                       bool in_pixels, const Attribute& colors, const Attribute& normals,
                       const Attribute& uvs) {
        return std::make_shared<Mesh>(
            MeshData{.positions = {positions.data(), static_cast<std::size_t>(positions.size())},
                     .dimensions = static_cast<int>(positions.shape(1)),
                     .indices = {indices.data(), static_cast<std::size_t>(indices.size())},
                     .corners = static_cast<int>(indices.shape(1)),
                     .in_pixels = in_pixels,
                     .colors = rows_of<glm::vec4>(colors),
                     .normals = rows_of<glm::vec3>(normals),
                     .uvs = rows_of<glm::vec2>(uvs)});
      }))
      .def("handle", handle_of<Mesh>);
}

void bind_materials(py::module_& module) {
  py::class_<Texture, std::shared_ptr<Texture>>(module, "Texture")
      .def(py::init([](const Array<std::uint32_t>& texels, bool bilinear, bool repeats) {
        return std::make_shared<Texture>(std::span(texels.data(), texels.size()),
                                         static_cast<int>(texels.shape(1)),
                                         static_cast<int>(texels.shape(0)), bilinear, repeats);
      }));

  using Rgb = std::array<float, 3>;
  py::class_<Phong, std::shared_ptr<Phong>>(module, "Phong")
      .def(py::init([](const std::optional<std::array<float, 4>>& light, Rgb ambient, Rgb diffuse,
                       Rgb specular, float shininess, bool two_sided) {
        const auto vector = [](Rgb rgb) { return glm::vec3(rgb[0], rgb[1], rgb[2]); };
        return std::make_shared<Phong>(
            Phong{.light = light ? std::optional(to_vec4(*light)) : std::nullopt,
                  .ambient = vector(ambient),
                  .diffuse = vector(diffuse),
                  .specular = vector(specular),
                  .shininess = shininess,
                  .two_sided = two_sided});
      }));
}

void bind_framebuffer(py::module_& module) {
  py::class_<Framebuffer>(module, "Framebuffer")
      .def(py::init<int, int, bool, int>())
      .def("handle", handle_of<Framebuffer>)
      // Each view's base is the owner, which it so keeps alive.
      .def("planes", [](const py::object& self) {
        const Planes& planes = self.cast<Framebuffer&>().planes();
        const py::ssize_t samples = planes.samples;
        const py::ssize_t height = planes.height;
        const py::ssize_t width = planes.width;
        return py::make_tuple(py::array_t<Byte>({samples, height, width}, planes.stencil, self),
                              py::array_t<Byte>({samples, height, width, py::ssize_t{4}},
                                                reinterpret_cast<Byte*>(planes.color), self),
                              py::array_t<float>({samples, height, width}, planes.depth, self));
      });

  // In pixels, from the top left corner.
  module.def("sample_positions", [](int samples, const Pipeline& pipeline) {
    check_sample_count(samples);
    const SamplePattern pattern(samples, pipeline.state());
    std::vector<std::array<double, 2>> positions(samples);
    for (int i = 0; i < samples; ++i) {
      const double subpixel = 1.0 / (1 << kSubpixelBits);
      positions[i] = {0.5 + (pattern[i].x * subpixel), 0.5 + (pattern[i].y * subpixel)};
    }
    return positions;
  });

  // From (samples, ...) packed colours.
  module.def("resolve", [](const Array<std::uint32_t>& colors) {
    check_sample_count(colors.size() == 0 ? 0 : colors.shape(0));
    Array<std::uint32_t> means(std::vector(colors.shape() + 1, colors.shape() + colors.ndim()));
    resolve_colors({colors.data(), static_cast<std::size_t>(colors.size())},
                   {means.mutable_data(), static_cast<std::size_t>(means.size())});
    return means;
  });
}

}  // namespace

void bind_resources(py::module_& module) {
  bind_stencil(module);
  bind_pipeline(module);
  bind_mesh(module);
  bind_materials(module);
  bind_framebuffer(module);
}

}  // namespace stencillab::bindings
