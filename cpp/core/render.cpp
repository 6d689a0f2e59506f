// A frame is drawn in waves. In each, all threads first set up consecutive tasks into bins of
// their own; then each takes bands, and runs the whole wave in one band while that is in cache.
#include "core/render.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

#include "core/kernels/dispatch.hpp"
#include "core/platform/compiler.hpp"
#include "core/setup/bin.hpp"
#include "core/setup/set_up.hpp"
#include "core/threading/thread_pool.hpp"

namespace stencillab {
namespace {

// These two bound the working memory, whatever the size of the scene.
constexpr std::size_t kWaveBytes = std::size_t{24} << 20U;
constexpr std::size_t kWaveTasks = 2048;
// A larger workspace is not kept for the next frame.
constexpr std::size_t kMostBytesKept = 2 * kWaveBytes;
constexpr std::size_t kSpareWorkspaces = 4;  // for callers on several threads

// Below this much work, other threads would not arrive in time to help.
constexpr std::int64_t kFewPixels = 1 << 16;
constexpr std::size_t kFewUnits = 16;

// Each thread gets several tasks, so that all finish together.
constexpr std::size_t kTasksPerThread = 8;
constexpr std::size_t kMostUnitsPerTask = 128;
constexpr std::size_t kTasksPerInterruptCheck = 8;

// Taller bands cut fewer triangles in two. But what a band touches should stay near its core,
// and each thread should get several bands.
constexpr int kFewestBandBits = 4, kMostBandBits = 6;  // 16 to 64 rows
constexpr int kPixelsInCache = 80'000;
// Small triangles are cut a vector at a time, so a frame of many gains from twice the height.
constexpr std::int64_t kPixelsPerSmallTriangle = 32;
constexpr int kBandsPerThread = 4;

// Planes with more than this do not stay in any cache from one frame to the next.
constexpr std::int64_t kSamplesOutOfCache = 4'000'000;

template <class Condition>
bool any_draw(std::span<const Step* const> steps, Condition holds_for) {
  return std::ranges::any_of(steps, [&](const Step* step) {
    const Draw* draw = std::get_if<Draw>(step);
    return draw != nullptr && holds_for(*draw);
  });
}

Banding banding_for(const Planes& planes, std::span<const Step* const> steps, int threads) {
  const auto is_shaded = [](const Draw& draw) { return draw.is_shaded(); };
  const int apart = planes.samples > 1 && !any_draw(steps, is_shaded) ? planes.samples : 1;
  const bool is_dense = any_draw(steps, [&](const Draw& draw) {
    const auto triangles = static_cast<std::int64_t>(draw.group_count() * kGroupSize);
    return triangles * kPixelsPerSmallTriangle > planes.box().area();
  });
  const int most_pixels = is_dense ? 2 * kPixelsInCache : kPixelsInCache;
  const auto is_too_tall = [&](int bits) {
    return ((planes.width * planes.samples / apart) << bits) > most_pixels ||
           ((planes.height * apart) >> bits) < kBandsPerThread * threads;
  };
  int bits = kMostBandBits;
  while (bits > kFewestBandBits && is_too_tall(bits)) --bits;
  return {.bits = bits, .per_sample = ((planes.height - 1) >> bits) + 1, .samples_apart = apart};
}

// A unit of set-up is a clear, or one group of one instance of a draw.
std::size_t unit_count(const Step& step) {
  const Draw* draw = std::get_if<Draw>(&step);
  return draw == nullptr ? 1 : draw->group_count();
}

// A small draw spends longer waiting for its parts than being set up. Each part is found through
// the one before, so they are asked for at different distances.
STENCILLAB_INLINE void prefetch_draws(std::span<const Step* const> ahead) {
  if (ahead.size() <= 2) return;
  const auto fetch = [](const void* object, std::size_t size) STENCILLAB_INLINE_LAMBDA {
    for (std::size_t at = 0; at < size; at += kCacheLine) prefetch(object, at);
  };
  if (const Draw* draw = std::get_if<Draw>(ahead[2])) {
    fetch(draw->mesh, sizeof(Mesh));
    fetch(&draw->state(), sizeof(State));
  }
  if (const Draw* draw = std::get_if<Draw>(ahead[1])) {
    const Mesh& mesh = *draw->mesh;
    fetch(mesh.groups.data(), 1);
    for (const auto* axis : {&mesh.x, &mesh.y, &mesh.z}) fetch(axis->data(), 1);
  }
}

// Where a task left its items.
struct TaskOutput {
  const Bin* bin;
  std::size_t batch;
};

// Memory that is used again by the next frame, since fresh pages are slow. No content is.
struct Workspace {
  std::vector<Bin> bins;
  std::vector<TaskOutput> tasks;
  std::vector<std::size_t> units_before;  // by step, and the total last
};

class Frame {
 public:
  Frame(const Planes& planes, std::span<const Step* const> steps, Workspace& workspace,
        Interrupt& interrupt, ItemHandler* handler)
      : planes_(planes),
        steps_(steps),
        workspace_(workspace),
        interrupt_(interrupt),
        handler_(handler),
        banding_(banding_for(planes, steps, threads_)),
        depth_is_idle_(
            planes.box().area() * planes.samples > kSamplesOutOfCache &&
            !any_draw(steps, [](const Draw& draw) { return draw.state().uses_depth(); })) {
    if (workspace.bins.size() < static_cast<std::size_t>(threads_)) workspace.bins.resize(threads_);
    workspace.units_before.assign(1, 0);
    for (const Step* step : steps) workspace.units_before.push_back(units_ += unit_count(*step));
  }

  void draw() {
    if (units_ <= kFewUnits && draw_if_small()) return;
    for (std::size_t done = 0; done < units_;) {
      done = set_up_wave(done);
      interrupt_.throw_if_stopped();
      draw_wave();
      interrupt_.throw_if_stopped();
    }
  }

 private:
  void set_up_units(std::size_t first, std::size_t last, Bin& bin) const {
    const auto& before = workspace_.units_before;
    auto index = static_cast<std::size_t>(std::ranges::upper_bound(before, first) - before.begin());
    for (--index; before[index] < last; ++index) {
      prefetch_draws(steps_.subspan(index));
      const Step& step = *steps_[index];
      if (const Clear* clear = std::get_if<Clear>(&step)) {
        const Box box = clear->scissor & planes_.box();
        for (int sample = 0; sample < planes_.samples && !box.empty(); ++sample) {
          bin.add_clear(step, sample, box);
        }
      } else {
        set_up_draw(step, std::max(first, before[index]) - before[index],
                    std::min(last, before[index + 1]) - before[index], bin);
      }
    }
  }

  void set_up_draw(const Step& step, std::size_t first, std::size_t last, Bin& bin) const {
    const std::size_t groups = std::get<Draw>(step).mesh->groups.size();
    while (first < last) {
      const std::size_t instance = first < groups ? 0 : first / groups;
      const std::size_t start = instance * groups;
      const std::size_t end = std::min(last, start + groups);
      SetUp target(step, static_cast<std::uint32_t>(instance), planes_.box(), planes_.samples, bin);
      if (!target.projection.bounds.empty() && target.samples.mask != 0) {
        target.recuts_fans = handler_ == nullptr && target.draw.only_counts_windings();
        kernels_.set_up(target, first - start, end - start);
        target.finish();
      }
      first = end;
    }
  }

  // A small job is drawn as one band, with no sorting and no other thread.
  bool draw_if_small() {
    Bin& bin = workspace_.bins[0];
    bin.reset(banding_);
    set_up_units(0, units_, bin);
    std::array<std::uint32_t, kFewUnits * kGroupSize> in_order;
    if (bin.pixels > kFewPixels || bin.items.size() > in_order.size()) return false;
    const std::span chosen(in_order.data(), bin.items.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    draw_items({.planes = planes_,
                .top = 0,
                .bottom = planes_.height,
                .depth_bounds = nullptr,
                .depth_is_idle = false},
               bin, chosen);
    return true;
  }

  void draw_items(const Band& band, const Bin& bin, std::span<const std::uint32_t> chosen) {
    if (handler_ != nullptr) {
      handler_->handle(kernels_, band, bin, chosen, interrupt_);
    } else {
      kernels_.draw(band, bin, chosen, interrupt_);
    }
  }

  // Sets up units from `first` until the bins are full. Returns the first unit left over.
  std::size_t set_up_wave(std::size_t first) {
    const std::size_t left = units_ - first;
    const std::size_t per_task =
        std::clamp<std::size_t>(left / threads_ / kTasksPerThread, kFewUnits, kMostUnitsPerTask);
    const std::size_t tasks = std::min((left + per_task - 1) / per_task, kWaveTasks);
    workspace_.tasks.resize(tasks);
    for (Bin& bin : workspace_.bins) bin.reset(banding_);

    std::atomic<std::size_t> next_task{0};
    std::atomic<std::size_t> bytes{0};
    run_on_threads(tasks > 1 ? threads_ : 1, interrupt_, [&](int seat) {
      Bin& bin = workspace_.bins[seat];
      while (bytes < kWaveBytes && !interrupt_.requested()) {
        const std::size_t task = next_task++;
        if (task >= tasks) return;
        const std::size_t start = first + (task * per_task);
        const std::size_t used = bin.bytes_used();
        set_up_units(start, std::min(start + per_task, units_), bin);
        workspace_.tasks[task] = {.bin = &bin, .batch = bin.sort_into_bands()};
        bytes += bin.bytes_used() - used;
      }
    });
    workspace_.tasks.resize(std::min(next_task.load(), tasks));
    return std::min(first + (workspace_.tasks.size() * per_task), units_);
  }

  void draw_wave() {
    std::int64_t pixels = 0;
    for (const Bin& bin : workspace_.bins) pixels += bin.pixels;
    const int bands = banding_.count();
    std::atomic<int> next_band{0};
    const int threads = pixels > kFewPixels ? std::min(threads_, bands) : 1;
    run_on_threads(threads, interrupt_, [&](int /*seat*/) {
      for (int index = next_band++; index < bands; index = next_band++) draw_band(index);
    });
  }

  void draw_band(int index) {
    std::array<DepthBounds, kMostSamples> depth_bounds;
    const int top = (index % banding_.per_sample) << banding_.bits;
    const Band band{.planes = planes_,
                    .top = top,
                    .bottom = std::min(top + (1 << banding_.bits), planes_.height),
                    .depth_bounds = depth_bounds.data(),
                    .depth_is_idle = depth_is_idle_};
    std::size_t since_asking = 0;
    if (interrupt_.requested()) return;
    for (const TaskOutput& task : workspace_.tasks) {
      const std::span<const std::uint32_t> chosen = task.bin->band(task.batch, index);
      if (chosen.empty()) continue;
      if (++since_asking % kTasksPerInterruptCheck == 0 && interrupt_.requested()) return;
      draw_items(band, *task.bin, chosen);
    }
  }

  const Planes& planes_;
  std::span<const Step* const> steps_;
  Workspace& workspace_;
  Interrupt& interrupt_;
  ItemHandler* handler_;
  const Kernels& kernels_ = active_kernels();
  int threads_ = thread_count();
  Banding banding_;
  bool depth_is_idle_;
  std::size_t units_ = 0;
};

// Workspaces that no frame is using. They are not thread_local, since MinGW destroys such objects
// after it has freed them. They take no lock, since a fork could leave one held.
std::array<std::atomic<Workspace*>, kSpareWorkspaces> spare_workspaces{};

std::unique_ptr<Workspace> take_workspace() {
  for (std::atomic<Workspace*>& slot : spare_workspaces) {
    if (Workspace* spare = slot.exchange(nullptr)) return std::unique_ptr<Workspace>(spare);
  }
  return std::make_unique<Workspace>();
}

void keep_workspace(std::unique_ptr<Workspace> workspace) {
  for (std::atomic<Workspace*>& slot : spare_workspaces) {
    if (workspace) workspace.reset(slot.exchange(workspace.release()));
  }
}

}  // namespace

void render(Framebuffer& target, std::span<const Step* const> steps, Interrupt& interrupt,
            ItemHandler* handler) {
  const DrawLock::Guard guard(target.lock(), interrupt);
  std::unique_ptr<Workspace> workspace = take_workspace();
  Frame(target.planes(), steps, *workspace, interrupt, handler).draw();
  interrupt.throw_if_stopped();

  std::size_t held = 0;
  for (const Bin& bin : workspace->bins) held += bin.bytes_held();
  if (held <= kMostBytesKept) keep_workspace(std::move(workspace));
}

}  // namespace stencillab
