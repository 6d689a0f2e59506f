#include "core/kernels.hpp"

#include <atomic>
#include <stdexcept>

namespace stencillab {

namespace baseline {
extern const Kernels kKernels;
}
#ifdef STENCILLAB_X86
namespace avx2 {
extern const Kernels kKernels;
}
namespace avx512 {
extern const Kernels kKernels;
}
#endif

namespace {

std::atomic<const Kernels*> chosen{nullptr};

}  // namespace

std::vector<const Kernels*> supported_kernels() {
  std::vector<const Kernels*> supported;
#ifdef STENCILLAB_X86
  // These must name every extension that CMakeLists.txt turns on.
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
  if (has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512vl")) {
    supported.push_back(&avx512::kKernels);
  }
  if (has_avx2) supported.push_back(&avx2::kKernels);
#endif
  supported.push_back(&baseline::kKernels);
  return supported;
}

const Kernels& active_kernels() {
  if (chosen.load() == nullptr) chosen = supported_kernels().front();
  return *chosen.load();
}

void use_kernels(std::string_view name) {
  for (const Kernels* kernels : supported_kernels()) {
    if (name == kernels->name) {
      chosen = kernels;
      return;
    }
  }
  throw std::invalid_argument("this processor lacks that instruction set");
}

}  // namespace stencillab
