#include "cpu/threads.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace solenoid {
namespace {

constexpr int kMaxThreads = 256;
// Further callers at once run alone.
constexpr int kSeats = 32;
constexpr int kNoSeat = -1;

// A sweep over a small grid takes microseconds, far less than waking a thread, so workers poll
// for this long before they sleep.
constexpr std::chrono::microseconds kPolling{300};

std::atomic<int> threads_aside{0};
thread_local bool is_aside = false;
thread_local bool in_task = false;
thread_local int own_seat = kNoSeat;

// Pauses briefly; now and then it offers the core to other threads, and then returns true.
bool relax(unsigned& spins) {
  if (++spins % 512 == 0) {
    std::this_thread::yield();
    return true;
  }
#if defined(__x86_64__)
  _mm_pause();
#endif
  return false;
}

using Task = void (*)(const void*, int);

// The workers from `first` on that help a caller.
struct Helpers {
  int first = 0;
  int count = 0;
};

// One caller's tasks. Nobody waits for a helper to come: the others take over its share.
class Job {
 public:
  void open(int count, Task task, const void* context, Helpers helpers) {
    const int team = helpers.count + 1;
    for (int t = 0; t < team; ++t) {
      shares_[t].next.store(static_cast<int>(std::int64_t{count} * t / team),
                            std::memory_order_relaxed);
      shares_[t].end = static_cast<int>(std::int64_t{count} * (t + 1) / team);
    }
    task_ = task;
    context_ = context;
    helpers_ = helpers;
    ++phase_;
  }

  // Does the caller's part, and returns the first failure once all tasks are done.
  std::exception_ptr finish() {
    drain(0);
    ++phase_;
    for (unsigned spins = 0; inside_ > 0;) relax(spins);
    return std::exchange(failure_, nullptr);
  }

  // Whether the worker took part. It looks once at each opening, the last of which it has `seen`.
  bool help(int worker, std::uint64_t& seen) {
    const std::uint64_t phase = phase_;
    if (phase % 2 == 0 || phase == seen) return false;
    seen = phase;
    ++inside_;
    const bool wanted =
        phase_ == seen && worker >= helpers_.first && worker < helpers_.first + helpers_.count;
    if (wanted) drain(worker - helpers_.first + 1);
    --inside_;
    return wanted;
  }

  [[nodiscard]] bool is_new(std::uint64_t seen) const {
    const std::uint64_t phase = phase_;
    return phase % 2 == 1 && phase != seen;
  }

 private:
  // A thread starts on the same share of a grid in every sweep, which keeps it in its own cache.
  struct alignas(64) Share {
    std::atomic<int> next{0};
    int end = 0;
  };

  // Does this member's share, then what is left of the others'.
  void drain(int member) {
    const int team = helpers_.count + 1;
    for (int k = 0; k < team; ++k) {
      Share& share = shares_[(member + k) % team];
      for (int i = share.next++; i < share.end; i = share.next++) {
        try {
          task_(context_, i);
        } catch (...) {
          const std::lock_guard<std::mutex> lock(mutex_);
          if (!failure_) failure_ = std::current_exception();
        }
      }
    }
  }

  std::array<Share, kMaxThreads> shares_;
  // Odd while it is open. A worker enters, then checks it; the caller closes it, then waits for
  // those inside. So the caller never waits for a worker that the system has not scheduled.
  alignas(64) std::atomic<std::uint64_t> phase_{0};
  Task task_ = nullptr;
  const void* context_ = nullptr;
  Helpers helpers_;
  alignas(64) std::atomic<int> inside_{0};
  std::exception_ptr failure_;
  std::mutex mutex_;
};

class Pool {
 public:
  std::atomic<int>& limit() { return limit_; }

  // The lowest free seat, or kNoSeat.
  int take_seat() {
    for (std::uint32_t seats = seats_; ~seats != 0;) {
      const int seat = __builtin_ctz(~seats);
      if (seats_.compare_exchange_weak(seats, seats | 1U << seat)) return seat;
    }
    return kNoSeat;
  }

  void leave_seat(int seat) { seats_ &= ~(1U << seat); }

  // The callers split the workers into ranges, in the order of their seats.
  [[nodiscard]] Helpers helpers(int seat) const {
    const std::uint32_t seats = seats_;
    const int callers = __builtin_popcount(seats);
    const int rank = __builtin_popcount(seats & ((1U << seat) - 1));
    const int workers = std::max(0, limit_ - threads_aside - callers);
    const int first = workers * rank / callers;
    return {first, workers * (rank + 1) / callers - first};
  }

  bool try_run(int seat, int count, Task task, const void* context) {
    Helpers team = helpers(seat);
    team.count = std::min(team.count, count - 1);
    if (team.count < 1) return false;
    hire(team.first + team.count);
    Job& job = jobs_[seat];
    job.open(count, task, context, team);
    for (int id = team.first; id < team.first + team.count; ++id) wake(workers_[id]);
    in_task = true;
    const std::exception_ptr failure = job.finish();
    in_task = false;
    if (failure) std::rethrow_exception(failure);
    return true;
  }

 private:
  using Seen = std::array<std::uint64_t, kSeats>;

  struct alignas(64) Worker {
    std::atomic<bool> asleep{false};
    std::mutex mutex;
    std::condition_variable woken;
  };

  // Starts workers as needed, and as far as the system allows.
  void hire(int count) {
    if (hired_ >= count) return;
    const std::lock_guard<std::mutex> lock(hiring_);
    try {
      for (; hired_ < count; ++hired_) std::thread([this, id = +hired_] { work(id); }).detach();
    } catch (const std::system_error&) {
      // The others do their shares.
    }
  }

  static void wake(Worker& worker) {
    if (!worker.asleep) return;
    const std::lock_guard<std::mutex> lock(worker.mutex);
    worker.asleep = false;
    worker.woken.notify_one();
  }

  template <class F>
  bool any_job(const F& test) {
    for (std::uint32_t seats = seats_; seats != 0; seats &= seats - 1) {
      if (test(__builtin_ctz(seats))) return true;
    }
    return false;
  }

  void work(int id) {
    const FlushDenormals flush;
    in_task = true;
    Seen seen{};
    auto deadline = std::chrono::steady_clock::now() + kPolling;
    for (unsigned spins = 0;;) {
      if (!any_job([&](int seat) { return jobs_[seat].help(id, seen[seat]); })) {
        if (!relax(spins) || std::chrono::steady_clock::now() < deadline) continue;
        sleep(workers_[id], seen);
      }
      deadline = std::chrono::steady_clock::now() + kPolling;
    }
  }

  void sleep(Worker& worker, const Seen& seen) {
    std::unique_lock<std::mutex> lock(worker.mutex);
    worker.asleep = true;
    // A caller that opened its job just before would not have seen it asleep.
    if (any_job([&](int seat) { return jobs_[seat].is_new(seen[seat]); })) worker.asleep = false;
    worker.woken.wait(lock, [&] { return !worker.asleep; });
  }

  std::array<Job, kSeats> jobs_;
  std::array<Worker, kMaxThreads> workers_;
  alignas(64) std::atomic<std::uint32_t> seats_{0};
  std::atomic<int> limit_{1};
  std::atomic<int> hired_{0};
  std::mutex hiring_;
};

// Never destroyed: TensorFlow's threads may still run ops while the process exits.
Pool& pool() {
  static Pool* const instance = new Pool;
  return *instance;
}

std::uint64_t float_mode() {
  std::uint64_t mode = 0;
#if defined(__x86_64__)
  mode = _mm_getcsr();
#elif defined(__aarch64__)
  asm volatile("mrs %0, fpcr" : "=r"(mode));
#endif
  return mode;
}

void set_float_mode([[maybe_unused]] std::uint64_t mode, [[maybe_unused]] bool flush) {
#if defined(__x86_64__)
  _mm_setcsr(static_cast<unsigned>(mode) | (flush ? 0x8040U : 0U));
#elif defined(__aarch64__)
  asm volatile("msr fpcr, %0" : : "r"(mode | (flush ? 1U << 24U : 0U)));
#endif
}

}  // namespace

void set_threads(int count) { pool().limit() = std::clamp(count, 1, kMaxThreads); }

int threads() {
  const Seat seat;
  return own_seat == kNoSeat || in_task ? 1 : pool().helpers(own_seat).count + 1;
}

Seat::Seat() {
  if (own_seat == kNoSeat && !is_aside && !in_task) {
    own_seat = pool().take_seat();
    taken_ = own_seat != kNoSeat;
  }
}

Seat::~Seat() {
  if (taken_) pool().leave_seat(std::exchange(own_seat, kNoSeat));
}

void set_aside(bool aside) {
  if (std::exchange(is_aside, aside) != aside) threads_aside += aside ? 1 : -1;
}

void run_tasks(int count, void (*task)(const void*, int), const void* context) {
  if (count > 1 && !in_task) {
    const Seat seat;
    if (own_seat != kNoSeat && pool().try_run(own_seat, count, task, context)) return;
  }
  for (int i = 0; i < count; ++i) task(context, i);
}

FlushDenormals::FlushDenormals() : saved_(float_mode()) { set_float_mode(saved_, true); }

FlushDenormals::~FlushDenormals() { set_float_mode(saved_, false); }

}  // namespace solenoid
