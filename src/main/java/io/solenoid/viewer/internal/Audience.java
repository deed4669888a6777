package io.solenoid.viewer.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;

/** The open pages, and what they have said. Any thread may use it. */
final class Audience {
  private static final int MOST_TABS = 16;
  private static final int MOST_WAITING = 512;

  private final List<Tab> tabs = new CopyOnWriteArrayList<>();
  private final BlockingQueue<Command> commands = new ArrayBlockingQueue<>(MOST_WAITING);
  private final AtomicBoolean newcomer = new AtomicBoolean();

  synchronized boolean join(Tab tab) {
    newcomer.set(true);
    return tabs.size() < MOST_TABS && tabs.add(tab);
  }

  void leave(Tab tab) {
    tabs.remove(tab);
  }

  /** A flood loses its newest commands. */
  void hear(Command command) {
    boolean unused = commands.offer(command);
  }

  List<Command> takeCommands() {
    List<Command> taken = new ArrayList<>();
    commands.drainTo(taken);
    return taken;
  }

  /** Whether a page has joined since the last call. */
  boolean takeNewcomer() {
    return newcomer.getAndSet(false);
  }

  boolean isEmpty() {
    return tabs.isEmpty();
  }

  void tell(String state) {
    tabs.forEach(tab -> tab.offer(state));
  }

  void show(byte[] frame) {
    tabs.forEach(tab -> tab.offer(frame));
  }
}
