// All that the core asks of the operating system and the processor.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace stencillab {

struct FreeAligned {
  void operator()(std::byte* memory) const;
};
using AlignedMemory = std::unique_ptr<std::byte, FreeAligned>;

// Uninitialised memory that starts on a cache line, in huge pages if it is large enough.
AlignedMemory allocate_aligned(std::size_t bytes);

// A thread's own variables, and the record of its exceptions, are allocated on first use, and the
// process is aborted if that fails. After this call the thread can throw with no memory left.
void prepare_thread_to_throw();

// How many processors this process may run on, or 0 if that is not known.
int usable_processors() noexcept;

// Each covers every extension that CMakeLists.txt turns on for the kernels of that name.
bool processor_has_avx2();
bool processor_has_avx512();

// Has `handler` called in the child process after each fork.
void after_fork(void (*handler)());

// Counts the forks between the first process and this one.
std::uint32_t fork_generation();

}  // namespace stencillab
