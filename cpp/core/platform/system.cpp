#include "core/platform/system.hpp"

#include <atomic>
#include <cstdlib>
#include <new>
#include <thread>
#include <xsimd/config/xsimd_cpuid.hpp>

#include "core/platform/compiler.hpp"

#ifdef _WIN32
#include <malloc.h>  // and not windows.h, whose macros take words such as `near` and `small`
#else
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#endif

namespace stencillab {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20U;

std::atomic<std::uint32_t> forks{0};
[[maybe_unused]] const bool kCountsForks = (after_fork([] { ++forks; }), true);

}  // namespace

void FreeAligned::operator()(std::byte* memory) const {
#ifdef _WIN32
  _aligned_free(memory);
#else
  std::free(memory);
#endif
}

// In a large plane every row lies on another small page, so a tall triangle would miss the TLB
// on each of them.
AlignedMemory allocate_aligned(std::size_t bytes) {
  const std::size_t alignment = bytes >= kHugePage ? kHugePage : kCacheLine;
  const std::size_t size = (bytes + alignment - 1) / alignment * alignment;
#ifdef _WIN32
  void* memory = _aligned_malloc(size, kCacheLine);  // huge pages take a privilege there
#else
  void* memory = nullptr;  // macOS has std::aligned_alloc only in newer versions
  if (posix_memalign(&memory, alignment, size) != 0) memory = nullptr;
#endif
  if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == kHugePage) madvise(memory, size, MADV_HUGEPAGE);
#endif
  return AlignedMemory(static_cast<std::byte*>(memory));
}

void prepare_thread_to_throw() {
  thread_local bool is_prepared = false;
  if (is_prepared) return;
  try {
    throw std::bad_alloc();  // the one way to reach that record in every C++ runtime
  } catch (const std::bad_alloc&) {
    is_prepared = true;
  }
}

int usable_processors() noexcept {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::thread::hardware_concurrency());
}

// xsimd also asks whether the operating system saves the wide registers.
bool processor_has_avx2() {
  const xsimd::x86_cpu_features has;
  return has.avx2() && has.bmi1() && has.bmi2() && has.popcnt();
}

// xsimd cannot be asked about VL, but every processor with BW has it.
bool processor_has_avx512() {
  const xsimd::x86_cpu_features has;
  return processor_has_avx2() && has.avx512f() && has.avx512cd() && has.avx512dq() &&
         has.avx512bw();
}

void after_fork([[maybe_unused]] void (*handler)()) {
#ifndef _WIN32
  pthread_atfork(nullptr, nullptr, handler);
#endif
}

std::uint32_t fork_generation() { return forks.load(std::memory_order_relaxed); }

}  // namespace stencillab
