// Set up: turns one primitive at a time into triangles that are ready to be scanned.
#pragma once

#include <cstdint>
#include <variant>

#include "core/geometry/clip.hpp"
#include "core/geometry/projection.hpp"
#include "core/pipeline/step.hpp"
#include "core/setup/bin.hpp"
#include "core/setup/fan.hpp"

namespace stencillab {

// Sets up the primitives of one instance of a draw into a bin.
class SetUp {
 public:
  SetUp(const Step& draw_step, std::uint32_t which_instance, const Box& screen, int sample_count,
        Bin& output)
      : step(draw_step),
        draw(std::get<Draw>(draw_step)),
        projection(draw, which_instance, screen),
        samples(sample_count, draw.state()),
        width(screen.right),
        interpolates(draw.is_shaded()),
        keeps_triangles(draw.state().discards() || (interpolates && draw.state().blend)),
        bin(output),
        instance(which_instance) {}

  // For a triangle that is known to need no clipping.
  void add_triangle(std::uint32_t primitive, const Corner& a, const Corner& b, const Corner& c);

  // For any triangle, line or point.
  void clip_and_add(std::uint32_t primitive);

  // Adds what `recuts_fans` has held back.
  void finish();

  const Step& step;
  const Draw& draw;
  Projection projection;
  SamplePattern samples;
  int width;
  bool interpolates;
  bool keeps_triangles;      // so that not even small ones become loose fragments
  bool recuts_fans = false;  // only the stencil's end values are then as the mesh would give them
  Bin& bin;
  std::uint32_t instance;

 private:
  void bin_triangle(std::uint32_t primitive, const Corner& a, const Corner& b, const Corner& c);
  [[nodiscard]] Box pixels_within(const Box& extent, SampleOffset offset, int reach = 0) const;
  void add_each_sample(const Triangle& centred, const Box& extent);
  void add_line(std::uint32_t primitive, Corner from, Corner to);
  void add_widened(std::uint32_t primitive, const Corner& start, const Corner& end, std::int32_t dx,
                   std::int32_t dy);
  void add_point(std::uint32_t primitive, const Corner& centre);

  FanRecutter fan_;
};

}  // namespace stencillab
