// Runs the threads of a block as fibers, which wait for each other at barriers and shuffles.
//
// A warp runs as far as it can before the next one starts, so a missing barrier changes the result
// in one of the two orders. SOLENOID_STAND_IN_ORDER=reversed turns blocks, warps and lanes round.
#include <sanitizer/asan_interface.h>
#include <ucontext.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "cuda-host/stand_in.h"

// The kernels declare this as their dynamic shared memory.
double shared_memory[stand_in::kMostSharedBytes / sizeof(double)];

namespace stand_in {

Place place;

namespace {

constexpr unsigned kWarp = 32;
constexpr std::size_t kStackBytes = std::size_t{256} << 10U;

// For __builtin_setjmp, which unlike swapcontext makes no system call.
using Registers = std::array<void*, 5>;

struct Fiber {
  enum Wait : std::uint8_t { kNothing, kShuffle, kBarrier, kNextBlock };
  Wait wait = kNextBlock;
  bool started = false;
  int line = 0;  // at which it waits
  unsigned source_lane = 0;
  std::uint64_t offered = 0;
  std::uint64_t received = 0;
  Dim index;
  Registers registers{};
  std::unique_ptr<char[]> stack;
};

std::vector<Fiber>& fibers = *new std::vector<Fiber>(1024);
Fiber* current = nullptr;
Registers scheduler;
const std::function<void()>* running_kernel = nullptr;
Result first_fault = kSuccess;

// NOLINTNEXTLINE(concurrency-mt-unsafe)
const char* const kOrder = std::getenv("SOLENOID_STAND_IN_ORDER");
const bool kReversed = kOrder != nullptr && std::strcmp(kOrder, "reversed") == 0;

std::uint64_t nth(std::uint64_t i, std::uint64_t count) { return kReversed ? count - 1 - i : i; }

Dim unravel(std::uint64_t i, const Dim& size) {
  return {static_cast<unsigned>(i % size.x), static_cast<unsigned>(i / size.x % size.y),
          static_cast<unsigned>(i / size.x / size.y)};
}

[[gnu::noinline, gnu::no_sanitize_address]] void jump(Registers& to) {
  __builtin_longjmp(to.data(), 1);
}

[[gnu::noinline, gnu::no_sanitize_address]] void hand_over(Registers& from, Registers& to) {
  if (__builtin_setjmp(from.data()) == 0) jump(to);
}

[[gnu::noinline, gnu::no_sanitize_address]] void hand_over(Registers& from, const ucontext_t& to) {
  if (__builtin_setjmp(from.data()) == 0) setcontext(&to);
}

void wait_for(Fiber::Wait what, int line) {
  current->wait = what;
  current->line = line;
  hand_over(current->registers, scheduler);
}

void live() {
  while (true) {
    (*running_kernel)();
    wait_for(Fiber::kNextBlock, 0);
  }
}

void start(Fiber& fiber) {
  if (!fiber.stack) fiber.stack.reset(new char[kStackBytes]);
  ASAN_UNPOISON_MEMORY_REGION(fiber.stack.get(), kStackBytes);
  ucontext_t context;
  getcontext(&context);
  // Stacks that all end at one offset in a page would compete for the same cache sets.
  context.uc_stack = {fiber.stack.get(), 0, kStackBytes - (&fiber - fibers.data()) * 448 % 65536};
  makecontext(&context, live, 0);
  fiber.started = true;
  hand_over(scheduler, context);
}

void report(Result result, const char* what) {
  first_fault = result;
  static_cast<void>(
      std::fprintf(stderr, "Stand-in CUDA driver: %s, in block %u\n", what, place.block.x));
}

bool all_wait_alike(const Fiber* first, unsigned count) {
  return std::all_of(first, first + count, [&](const Fiber& fiber) {
    return fiber.wait == first->wait && fiber.line == first->line;
  });
}

// Until each lane is at a barrier or done.
void run_warp(Fiber* lanes, unsigned count) {
  while (true) {
    for (unsigned i = 0; i < count && first_fault == kSuccess; ++i) {
      current = &lanes[nth(i, count)];
      place.thread = current->index;
      current->started ? hand_over(scheduler, current->registers) : start(*current);
    }
    if (lanes->wait != Fiber::kShuffle || count != kWarp || !all_wait_alike(lanes, count) ||
        first_fault != kSuccess)
      return;
    for (unsigned i = 0; i < count; ++i) lanes[i].received = lanes[lanes[i].source_lane].offered;
  }
}

void run_block(unsigned threads) {
  const unsigned warps = (threads + kWarp - 1) / kWarp;
  do {
    for (unsigned i = 0; i < warps; ++i) {
      const auto first = static_cast<unsigned>(kWarp * nth(i, warps));
      run_warp(&fibers[first], std::min(kWarp, threads - first));
    }
    if (first_fault == kSuccess &&
        (fibers[0].wait == Fiber::kShuffle || !all_wait_alike(fibers.data(), threads))) {
      report(kLaunchFailed, "not all threads reached the same barrier or shuffle");
    }
  } while (first_fault == kSuccess && fibers[0].wait == Fiber::kBarrier);
}

}  // namespace

Result run_grid(Dim grid, Dim block, std::size_t shared_bytes,
                const std::function<void()>& kernel) {
  running_kernel = &kernel;
  first_fault = kSuccess;
  place.grid_size = grid;
  place.block_size = block;
  const auto threads = static_cast<unsigned>(block.volume());
  for (unsigned i = 0; i < threads; ++i) fibers[i].index = unravel(i, block);
  ASAN_POISON_MEMORY_REGION(shared_memory, kMostSharedBytes);
  ASAN_UNPOISON_MEMORY_REGION(shared_memory, shared_bytes);
  for (std::uint64_t i = 0; i < grid.volume() && first_fault == kSuccess; ++i) {
    place.block = unravel(nth(i, grid.volume()), grid);
    std::memset(shared_memory, 0xff, shared_bytes);
    run_block(threads);
  }
  return first_fault;
}

// A fault ends the context, so no fiber runs again.
void fault(Result result, const char* what) {
  report(result, what);
  jump(scheduler);
  std::abort();
}

void barrier(int line) { wait_for(Fiber::kBarrier, line); }

unsigned lane() { return static_cast<unsigned>(current - fibers.data()) % kWarp; }

std::uint64_t shuffle(unsigned mask, std::uint64_t value, unsigned source_lane, int line) {
  if (mask != 0xffffffffU) fault(kLaunchFailed, "a shuffle of part of a warp is not supported");
  current->offered = value;
  current->source_lane = source_lane < kWarp ? source_lane : lane();
  wait_for(Fiber::kShuffle, line);
  return current->received;
}

}  // namespace stand_in
