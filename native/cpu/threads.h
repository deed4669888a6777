// The thread pool that every kernel shares.
//
// Kernels cut their work into tasks whose bounds depend only on the grid, and add partial sums in
// task order. That is why results do not depend on the number of threads.
#pragma once

#include <cstdint>

namespace solenoid {

// Sets how many threads all kernels may use together, their callers included.
void set_threads(int count);

// How many threads the calling thread's next kernel gets.
int threads();

// While it lives, the calling thread is one of the callers among whom the threads are divided
// evenly. An op holds one throughout, so that the shares do not change between its sweeps.
class Seat {
 public:
  Seat();
  ~Seat();
  Seat(const Seat&) = delete;
  Seat& operator=(const Seat&) = delete;

 private:
  bool taken_ = false;
};

// While it is set aside, the calling thread runs its kernels alone, and all others leave it a core.
void set_aside(bool aside);

// Runs task(context, 0..count-1) on the caller's share of the threads, and rethrows the first
// exception. A call from within a task does all its work itself.
void run_tasks(int count, void (*task)(const void*, int), const void* context);

template <class F>
void parallel_for(int count, const F& body) {
  run_tasks(
      count, [](const void* f, int i) { (*static_cast<const F*>(f))(i); }, &body);
}

// Runs body(entry) for a batch. Small grids go one to a thread; large ones share the threads.
template <class F>
void for_entries(int batch, std::int64_t cells, const F& body) {
  constexpr std::int64_t kSmall = 1 << 15;
  constexpr std::int64_t kFitsCache = 1 << 19;
  if (cells < kSmall || (cells <= kFitsCache && batch % threads() == 0)) {
    parallel_for(batch, body);
  } else {
    for (int entry = 0; entry < batch; ++entry) body(entry);
  }
}

// Treats denormals as zero on this thread while it lives. Fading smoke is full of them, and they
// are slow.
class FlushDenormals {
 public:
  FlushDenormals();
  ~FlushDenormals();
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  std::uint64_t saved_ = 0;
};

}  // namespace solenoid
