package io.solenoid.viewer.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.internal.Failures;
import io.solenoid.internal.file.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The thread that runs a show: it obeys the pages, advances, and offers them a frame. */
final class Player implements AutoCloseable {
  /** A little over 60 a second, so that a screen never waits. */
  private static final long TICK_NANOS = 16_000_000;

  final Audience audience = new Audience();
  private final Show show;
  private final Encoder encoder = new Encoder();
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          work -> {
            Thread daemon = new Thread(work, "solenoid-viewer");
            daemon.setDaemon(true);
            return daemon;
          });
  private String told = "";
  private String notice = "";
  private int notices;
  private long due = System.nanoTime();

  Player(Show show) {
    this.show = show;
  }

  void start() {
    thread.execute(this::tick);
  }

  private void tick() {
    boolean newcomer = audience.takeNewcomer();
    List<Command> commands = audience.takeCommands();
    for (int i = 0; i < commands.size(); i++) {
      Command command = commands.get(i);
      // A slider sends faster than a graph is built.
      boolean outdated =
          command.kind() == Command.Kind.SET
              && commands.stream()
                  .skip(i + 1L)
                  .anyMatch(
                      later ->
                          later.kind() == command.kind() && later.name().equals(command.name()));
      if (!outdated) {
        attempt(() -> obey(command));
      }
    }
    told = newcomer ? "" : told;
    attempt(
        () -> {
          if ((show.advance() || newcomer || !commands.isEmpty()) && !audience.isEmpty()) {
            tell("");
            audience.show(encoder.encode(show.panes(), show.figures()));
          }
        });
    tell("");
    due = Math.max(due + TICK_NANOS, System.nanoTime() - TICK_NANOS);
    if (!thread.isShutdown()) {
      Future<?> unused = thread.schedule(this::tick, due - System.nanoTime(), TimeUnit.NANOSECONDS);
    }
  }

  private void obey(Command command) {
    notice =
        command.kind() == Command.Kind.RESET || command.kind() == Command.Kind.SCENE ? "" : notice;
    encoder.obey(command);
    show.obey(command, this::tell);
  }

  /** A failure becomes a notice on the page, and the show goes on. */
  private void attempt(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException | OutOfMemoryError | LinkageError e) {
      notice = Failures.describe(e).replaceFirst("^scene:\\d+: ", "");
      notices++;
    }
  }

  private void tell(String busy) {
    Map<String, Object> state = new LinkedHashMap<>(show.state());
    state.putAll(encoder.state(show.panes()));
    state.putAll(Map.of("busy", busy, "notice", notice, "notices", notices));
    String text = new String(Json.encode(state), UTF_8);
    if (!text.equals(told)) {
      told = text;
      audience.tell(text);
    }
  }

  Optional<byte[]> save(String name) throws ExecutionException, InterruptedException {
    return thread.submit(() -> show.save(name)).get();
  }

  /** Waits for the step that it is in. */
  @Override
  public void close() {
    if (!thread.isShutdown()) {
      CompletableFuture.runAsync(
              () -> {
                thread.shutdownNow();
                show.close();
              },
              thread)
          .join();
    }
  }
}
