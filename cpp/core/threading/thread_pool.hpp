// The process's worker threads. They start on first use and sleep when there is no work.
#pragma once

#include <functional>

#include "core/threading/interrupt.hpp"

namespace stencillab {

constexpr int kMaxThreads = 256;

// By default, the processors that this process may run on, up to 16.
int thread_count();
void set_thread_count(int count);

// Calls work(0) here, and work(1) ... work(threads - 1) on those workers that turn up before
// work(0) returns. So `work` must take its tasks from a shared queue until that is empty.
// A worker that the system has no room for is done without.
// The first exception from any of them is rethrown once all have returned.
void run_on_threads(int threads, Interrupt& interrupt, const std::function<void(int)>& work);

}  // namespace stencillab
