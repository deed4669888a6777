package io.solenoid.internal.file;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.Supplier;

/** A bar that redraws itself on a terminal, and prints a line for each tenth in a log. */
public final class Progress implements AutoCloseable {
  private static final int WIDTH = 30;
  private static final long REDRAW_NANOS = 100_000_000;

  /** The launcher sets this: Java cannot tell whether standard error alone is a terminal. */
  private final boolean terminal = Boolean.getBoolean("solenoid.terminal");

  private final PrintWriter err;
  private final long total;
  private final long started = System.nanoTime();
  private long drawn = started - REDRAW_NANOS;
  private long done;

  public Progress(PrintWriter err, long total) {
    this.err = err;
    this.total = total;
  }

  public void advance() {
    advance(() -> "");
  }

  public void advanceTo(long count) {
    while (done < count) {
      advance();
    }
  }

  /** With a note after the bar. */
  public void advance(Supplier<String> note) {
    done++;
    long now = System.nanoTime();
    boolean due =
        terminal ? now - drawn >= REDRAW_NANOS : 10 * done / total > 10 * (done - 1) / total;
    if (due || done == total) {
      drawn = now;
      int filled = (int) (WIDTH * done / total);
      double seconds = (now - started) / 1e9;
      err.printf(
          Locale.ROOT,
          terminal
              ? "\r[%s%s] %d/%d  %.1f s, %.0f s left%s\033[K"
              : "[%s%s] %d/%d  %.1f s, %.0f s left%s%n",
          "#".repeat(filled),
          "-".repeat(WIDTH - filled),
          done,
          total,
          seconds,
          seconds / done * (total - done),
          note.get());
      err.flush();
    }
  }

  @Override
  public void close() {
    if (terminal && done > 0) {
      err.println();
    }
  }
}
