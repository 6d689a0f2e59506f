// Bin: what one thread has set up, in order, and which horizontal bands each piece touches.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/pipeline/samples.hpp"
#include "core/pipeline/step.hpp"
#include "core/platform/compiler.hpp"
#include "core/setup/triangle.hpp"
#include "core/support/box.hpp"
#include "core/support/buffer.hpp"

namespace stencillab {

// A loose fragment is its pixel's offset in the planes, with this bit set on a back face.
constexpr std::uint32_t kBackFaceBit = 1U << 30U;

struct Item {
  enum class Kind : std::uint8_t {
    clear,
    flat_triangle,
    shaded_triangle,
    fragments,
    shaded_fragments,
    held_triangles
  };

  const Step* step;
  Kind kind;
  std::uint8_t sample;  // a shaded triangle is for all samples, and has a Triangle for each
  std::uint16_t first_band, last_band;
  std::uint32_t first;   // in triangles, loose or shaded fragments, or held
  std::uint32_t detail;  // in interpolations or loose depths; or shaded fragments' instance
  std::uint32_t count;   // of loose fragments, or of held words
};

// How a frame is cut into jobs. Samples that are apart have bands of their own, one sample's after
// another's, which keeps a job in cache. They must be together to be shaded once.
struct Banding {
  int bits = 0;  // a band is 2^bits rows high
  int per_sample = 1;
  int samples_apart = 1;  // 1 if they are together

  [[nodiscard]] int count() const { return per_sample * samples_apart; }
  [[nodiscard]] std::uint16_t of(int y, int sample) const {
    return static_cast<std::uint16_t>((y >> bits) + ((sample & (samples_apart - 1)) * per_sample));
  }
};

struct LooseFragments {
  Buffer<std::uint32_t> pixels;
  Buffer<float> depths;
};

// Loose fragments that also say where on which triangle they lie.
struct ShadedFragments {
  template <class Word, class Float>
  struct Pointers {
    Word *pixels, *triangles;
    Float *depths, *seconds, *thirds;  // the last two are the weights of those corners
  };
  using Columns = Pointers<const std::uint32_t, const float>;
  using Room = Pointers<std::uint32_t, float>;

  [[nodiscard]] Columns from(std::size_t i) const {
    return {&words[0][i], &words[1][i], &floats[0][i], &floats[1][i], &floats[2][i]};
  }
  Room room_for(std::size_t count) {
    return {words[0].room_for(count), words[1].room_for(count), floats[0].room_for(count),
            floats[1].room_for(count), floats[2].room_for(count)};
  }
  template <class Self, class Visit>
  static void for_each_buffer(Self& self, Visit visit) {
    for (auto& buffer : self.words) visit(buffer);
    for (auto& buffer : self.floats) visit(buffer);
  }

  std::array<Buffer<std::uint32_t>, 2> words;
  std::array<Buffer<float>, 3> floats;
};

class alignas(kCacheLine) Bin {
 public:
  void reset(const Banding& banding);

  void add_clear(const Step& step, int sample, const Box& box) {
    pixels += box.area();
    items.push_back(item(step, Item::Kind::clear, sample, box));
    closed_items_ = items.size();
  }

  // Of the triangle and the interpolation that are added next.
  void add_triangle(const Step& step, Item::Kind kind, int sample, const Box& box) {
    pixels += box.area();
    Item& added = *items.extend(1) = item(step, kind, sample, box);
    added.first = static_cast<std::uint32_t>(triangles.size());
    added.detail = static_cast<std::uint32_t>(interpolations.size());
    closed_items_ = items.size();
  }

  // Of the `count` loose fragments, or words of held triangles, that are committed next.
  void add_small(const Step& step, Item::Kind kind, int sample, const Box& box, std::size_t count,
                 std::uint32_t instance = 0) {
    pixels += box.area();
    const bool is_shaded = kind == Item::Kind::shaded_fragments;
    if (const std::size_t after = latest_small_[sample]; after > closed_items_) {
      Item& last = items[after - 1];
      if (last.step == &step && last.first_band == banding_.of(box.top, sample) &&
          last.kind == kind && last.last_band == banding_.of(box.bottom - 1, sample) &&
          (!is_shaded || last.detail == instance)) {
        last.count += static_cast<std::uint32_t>(count);
        return;
      }
    }
    Item& added = *items.extend(1) = item(step, kind, sample, box);
    const bool is_held = kind == Item::Kind::held_triangles;
    added.first = static_cast<std::uint32_t>(is_held ? held.size() : loose[sample].pixels.size());
    added.detail = static_cast<std::uint32_t>(loose[sample].depths.size());
    if (is_shaded) {
      added.first = static_cast<std::uint32_t>(shaded[sample].words[0].size());
      added.detail = instance;
    }
    added.count = static_cast<std::uint32_t>(count);
    latest_small_[sample] = items.size();
  }

  // Sorts the items added since the last call by band. Returns the handle that `band` takes.
  std::size_t sort_into_bands();

  // The indices of one sorted batch's items in one band, in submission order.
  [[nodiscard]] std::span<const std::uint32_t> band(std::size_t batch, int band) const {
    const std::uint32_t* starts = band_starts_.data() + batch + band;
    return {by_band_.data() + starts[0], by_band_.data() + starts[1]};
  }

  [[nodiscard]] std::size_t bytes_used() const;
  [[nodiscard]] std::size_t bytes_held() const;

  Buffer<Item> items;
  Buffer<Triangle> triangles;
  Buffer<Interpolation> interpolations;
  std::array<LooseFragments, kMostSamples> loose;
  std::array<ShadedFragments, kMostSamples> shaded;
  Buffer<std::int32_t> held;  // small triangles, in the layout of the vector code
  std::int64_t pixels = 0;    // a rough measure of the drawing that lies ahead

 private:
  template <class Measure>
  std::size_t total(Measure measure) const;

  [[nodiscard]] Item item(const Step& step, Item::Kind kind, int sample, const Box& box) const {
    return {.step = &step,
            .kind = kind,
            .sample = static_cast<std::uint8_t>(sample),
            .first_band = banding_.of(box.top, sample),
            .last_band = banding_.of(box.bottom - 1, sample),
            .first = 0,
            .detail = 0,
            .count = 0};
  }

  Banding banding_;
  // Each sample's latest item of small triangles, which may grow until another kind comes.
  std::array<std::size_t, kMostSamples> latest_small_{};
  std::size_t closed_items_ = 0;
  std::size_t sorted_items_ = 0;
  Buffer<std::uint32_t> band_starts_, by_band_;
};

}  // namespace stencillab
