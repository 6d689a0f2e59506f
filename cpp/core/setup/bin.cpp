#include "core/setup/bin.hpp"

#include <algorithm>

namespace stencillab {

void Bin::reset(const Banding& banding) {
  banding_ = banding;
  sorted_items_ = closed_items_ = 0;
  latest_small_ = {};
  pixels = 0;
  items.clear();
  triangles.clear();
  interpolations.clear();
  held.clear();
  for (LooseFragments& each : loose) {
    each.pixels.clear();
    each.depths.clear();
  }
  for (ShadedFragments& each : shaded) {
    ShadedFragments::for_each_buffer(each, [](auto& buffer) { buffer.clear(); });
  }
  band_starts_.clear();
  by_band_.clear();
}

std::size_t Bin::sort_into_bands() {
  const int band_count = banding_.count();
  const std::size_t batch = band_starts_.size();
  std::uint32_t* starts = band_starts_.extend(band_count + 1);

  // Count each band's items, as the change from the band above.
  std::fill_n(starts, band_count + 1, 0);
  for (std::size_t i = sorted_items_; i < items.size(); ++i) {
    ++starts[items[i].first_band];
    --starts[items[i].last_band + 1];
  }

  // Turn the counts into the end of each band's list.
  auto end = static_cast<std::uint32_t>(by_band_.size());
  std::uint32_t count = 0;
  for (int band = 0; band <= band_count; ++band) {
    count += starts[band];
    end += count;
    starts[band] = end;
  }
  by_band_.extend(end - by_band_.size());

  // Fill the lists backwards, which leaves each entry at its list's start.
  for (std::size_t i = items.size(); i-- > sorted_items_;) {
    const Item item = items[i];
    for (int band = item.first_band; band <= item.last_band; ++band) {
      by_band_[--starts[band]] = static_cast<std::uint32_t>(i);
    }
  }
  sorted_items_ = closed_items_ = items.size();
  return batch;
}

template <class Measure>
std::size_t Bin::total(Measure measure) const {
  std::size_t sum = measure(items) + measure(triangles) + measure(interpolations) + measure(held) +
                    measure(band_starts_) + measure(by_band_);
  for (const LooseFragments& each : loose) sum += measure(each.pixels) + measure(each.depths);
  for (const ShadedFragments& each : shaded) {
    ShadedFragments::for_each_buffer(each, [&](const auto& buffer) { sum += measure(buffer); });
  }
  return sum;
}

std::size_t Bin::bytes_used() const {
  return total([](const auto& buffer) { return buffer.bytes_used(); });
}

std::size_t Bin::bytes_held() const {
  return total([](const auto& buffer) { return buffer.bytes_held(); });
}

}  // namespace stencillab
