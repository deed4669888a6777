// Checks how the pool divides its threads among callers. .ci/sanitize runs it under
// ThreadSanitizer.
#include "cpu/threads.h"

#include <atomic>
#include <chrono>
#include <cstdio>
#include <mutex>
#include <set>
#include <stdexcept>
#include <thread>
#include <vector>

namespace {

using solenoid::parallel_for;

// False if the count is not reached within a minute.
bool meet(std::atomic<int>& arrived, int count) {
  ++arrived;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (arrived < count && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
  return arrived >= count;
}

template <class F>
void on_threads(int count, const F& body) {
  std::vector<std::thread> all;
  all.reserve(count);
  for (int i = 0; i < count; ++i) all.emplace_back(body);
  for (std::thread& each : all) each.join();
}

// The tasks of all callers wait for each other, so they end only if each has a thread of its own.
bool callers_get_equal_shares(int callers, int share) {
  solenoid::set_threads(callers * share);
  std::atomic<int> seated{0};
  std::atomic<int> running{0};
  std::atomic<bool> right{true};
  on_threads(callers, [&] {
    const solenoid::Seat seat;
    if (!meet(seated, callers) || solenoid::threads() != share) right = false;
    parallel_for(share, [&](int) {
      if (!meet(running, callers * share)) right = false;
    });
  });
  return right;
}

bool a_caller_keeps_within_the_limit() {
  solenoid::set_threads(3);
  std::mutex mutex;
  std::set<std::thread::id> used;
  for (int sweep = 0; sweep < 200; ++sweep) {
    parallel_for(16, [&](int) {
      std::this_thread::yield();
      const std::lock_guard<std::mutex> lock(mutex);
      used.insert(std::this_thread::get_id());
    });
  }
  return used.size() <= 3;
}

// Callers come and go, nest their loops and fail.
bool every_task_runs_once(int callers) {
  solenoid::set_threads(7);
  std::atomic<bool> right{true};
  on_threads(callers, [&] {
    for (int sweep = 0; sweep < 300; ++sweep) {
      std::vector<int> runs(36);
      bool failed = false;
      try {
        parallel_for(12, [&](int i) {
          parallel_for(3, [&](int k) { ++runs[3 * i + k]; });
          if (i == 11 && sweep % 5 == 0) throw std::runtime_error("on purpose");
        });
      } catch (const std::runtime_error&) {
        failed = true;
      }
      if (failed != (sweep % 5 == 0) || runs != std::vector<int>(36, 1)) right = false;
    }
  });
  return right;
}

int check(const char* name, bool passed) {
  std::printf("%s: %s\n", name, passed ? "passed" : "FAILED");
  return passed ? 0 : 1;
}

}  // namespace

int main() {
  return check("one caller gets all threads", callers_get_equal_shares(1, 4)) +
         check("two callers get three each", callers_get_equal_shares(2, 3)) +
         check("four callers get two each", callers_get_equal_shares(4, 2)) +
         check("a caller keeps within the limit", a_caller_keeps_within_the_limit()) +
         check("every task runs once", every_task_runs_once(3)) +
         check("also with more callers than seats", every_task_runs_once(40));
}
