package io.solenoid.testing;

import io.solenoid.internal.runtime.NativeLibrary;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Runs test code under other settings of the native kernels. */
public final class Kernels {
  private Kernels() {}

  /** On each instruction set that this processor runs. */
  public static void onEachInstructionSet(Consumer<String> body) {
    String usual = NativeLibrary.instructionSet();
    try {
      for (String set : List.of("baseline", "avx2", "avx512")) {
        if (NativeLibrary.useInstructionSet(set)) {
          body.accept(set);
        }
      }
    } finally {
      NativeLibrary.useInstructionSet(usual);
    }
  }

  /** On this many threads, with the solver's set-up done afresh. */
  public static <R> R onThreads(int count, Supplier<R> body) {
    int usual = NativeLibrary.threads();
    NativeLibrary.useThreads(count);
    NativeLibrary.releaseCaches();
    try {
      return body.get();
    } finally {
      NativeLibrary.useThreads(usual);
    }
  }
}
