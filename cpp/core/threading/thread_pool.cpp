#include "core/threading/thread_pool.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <thread>
#include <utility>

#include "core/platform/system.hpp"

namespace stencillab {
namespace {

constexpr int kMostDefaultThreads = 16;
// Waking a thread costs about as much as a phase of a small frame, so threads wait briefly awake.
constexpr std::chrono::microseconds kSpinTime{200};
constexpr std::chrono::milliseconds kWaitBetweenInterruptChecks{20};
// Under a cap on memory, the workers' stacks must leave this much for the work itself.
constexpr std::size_t kRoomToWork = std::size_t{192} << 20U;

template <class Condition>
void spin_until(Condition done) {
  const auto deadline = std::chrono::steady_clock::now() + kSpinTime;
  while (!done() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
}

class Pool {
 public:
  [[nodiscard]] bool survived_fork() const { return generation_ != fork_generation(); }
  bool try_claim() { return !claimed_.exchange(true, std::memory_order_acquire); }

  // Runs a job on a claimed pool, and gives up the claim.
  void run(int threads, Interrupt& interrupt, const std::function<void(int)>& work) {
    hire(threads - 1);
    {
      const std::scoped_lock lock(mutex_);
      work_ = &work;
      threads_ = threads;
      next_seat_ = 1;
      ++job_;
    }
    for (int seat = 1; seat < threads; ++seat) job_posted_.notify_one();
    attempt(work, 0);
    const std::exception_ptr failure = finish(interrupt);
    claimed_.store(false, std::memory_order_release);
    if (failure) std::rethrow_exception(failure);
  }

 private:
  void hire(int wanted) {
    try {
      while (workers_ < wanted) hire_one();
    } catch (const std::exception&) {
      return;  // The system is out of threads or memory; those that exist do the work.
    }
  }

  // A new thread cannot survive a lack of memory until it is prepared. So it is handed some to
  // free, and nothing else starts meanwhile.
  void hire_one() {
    std::thread([this, room = allocate_aligned(kRoomToWork)]() mutable {
      room.reset();
      prepare_thread_to_throw();
      report_for_work();
      serve();
    }).detach();
    std::unique_lock lock(mutex_);
    ++workers_;
    worker_ready_.wait(lock, [this] { return ready_ == workers_; });
  }

  void report_for_work() {
    const std::scoped_lock lock(mutex_);
    ++ready_;
    worker_ready_.notify_one();
  }

  void attempt(const std::function<void(int)>& work, int seat) {
    try {
      work(seat);
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
    }
  }

  std::exception_ptr finish(Interrupt& interrupt) {
    std::unique_lock lock(mutex_);
    next_seat_ = threads_;
    lock.unlock();
    const auto idle = [this] { return busy_ == 0; };
    spin_until(idle);
    lock.lock();
    while (!all_left_.wait_for(lock, kWaitBetweenInterruptChecks, idle)) {
      lock.unlock();
      interrupt.requested();  // Only this thread can ask; the workers see the answer.
      lock.lock();
    }
    return std::exchange(failure_, nullptr);
  }

  [[noreturn]] void serve() {
    for (std::uint64_t served = 0;;) {
      const auto posted = [&] { return job_ != served; };
      spin_until(posted);
      std::unique_lock lock(mutex_);
      job_posted_.wait(lock, posted);
      served = job_;
      if (next_seat_ == threads_) continue;
      const int seat = next_seat_++;
      ++busy_;
      lock.unlock();
      attempt(*work_, seat);
      lock.lock();
      if (--busy_ == 0) all_left_.notify_one();
    }
  }

  std::uint32_t generation_ = fork_generation();
  std::atomic<bool> claimed_{false};
  int workers_ = 0;

  std::mutex mutex_;
  std::condition_variable worker_ready_, job_posted_, all_left_;
  std::atomic<std::uint64_t> job_{0};
  std::atomic<int> busy_{0};
  const std::function<void(int)>* work_ = nullptr;
  int ready_ = 0, threads_ = 0, next_seat_ = 0;
  std::exception_ptr failure_;
};

// Never destroyed: its threads outlive static destructors, and after a fork they do not exist.
Pool& pool() {
  static std::atomic<Pool*> current{nullptr};
  Pool* existing = current.load();
  if (existing != nullptr && !existing->survived_fork()) return *existing;
  auto fresh = std::make_unique<Pool>();
  return current.compare_exchange_strong(existing, fresh.get()) ? *fresh.release() : *existing;
}

std::atomic<int> chosen_threads{std::clamp(usable_processors(), 1, kMostDefaultThreads)};

}  // namespace

int thread_count() { return chosen_threads.load(std::memory_order_relaxed); }

void set_thread_count(int count) {
  if (count < 1 || count > kMaxThreads) {
    throw std::invalid_argument("the thread count must be from 1 to 256");
  }
  chosen_threads = count;
}

void run_on_threads(int threads, Interrupt& interrupt, const std::function<void(int)>& work) {
  if (threads > 1) {
    // When another caller has the workers, the processors are busy anyway.
    if (Pool& workers = pool(); workers.try_claim()) {
      workers.run(threads, interrupt, work);
      return;
    }
  }
  work(0);
}

}  // namespace stencillab
