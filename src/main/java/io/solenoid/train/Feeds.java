package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.tf.Tensors;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import java.util.function.Supplier;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.proto.RunOptions;
import org.tensorflow.types.family.TFloating;

/**
 * Values for placeholders, for any number of runs. They are native memory, so close them. {@link
 * #put} and {@link #close} wait for the runs that Solenoid makes with them on other threads.
 */
public final class Feeds implements AutoCloseable {
  private static final RunOptions IN_ORDER =
      RunOptions.newBuilder().setInterOpThreadPool(-1).build();

  private final Map<Output<?>, Tensor> tensors = new LinkedHashMap<>();

  /** Runs share it, and whatever frees a tensor holds it alone. */
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  private boolean closed;

  /** No values yet. */
  public Feeds() {}

  /** Adds or replaces a value, in the placeholder's precision. */
  public Feeds put(Operand<? extends TFloating> placeholder, FieldArray values) {
    if (!placeholder.shape().isCompatibleWith(Shape.of(values.shape()))) {
      throw new IllegalArgumentException(
          "The placeholder %s has shape %s, but its values are %s. Axes run [batch, z, y, x]; FieldArray.stack adds the batch."
              .formatted(placeholder.op().name(), placeholder.shape(), values));
    }
    return whileOpen(
        lock.writeLock(),
        () -> {
          Tensor before = tensors.put(placeholder.asOutput(), values.toTensor(placeholder.type()));
          if (before != null) {
            before.close();
          }
          return this;
        });
  }

  /**
   * A new runner that feeds these values. It runs one op after another, each on all threads. That
   * makes training repeatable: the framework's Adam reads and updates its bias correction in ops
   * that nothing else orders. The runner borrows the values, so let its run end before you replace
   * or close them.
   */
  public Session.Runner runner(Session session) {
    return run(session, runner -> runner);
  }

  /** Uses a new {@link #runner}, while no other thread can free the values. */
  <R> R run(Session session, Function<Session.Runner, R> use) {
    return whileOpen(
        lock.readLock(),
        () -> {
          Session.Runner runner = session.runner().setOptions(IN_ORDER);
          tensors.forEach(runner::feed);
          return use.apply(runner);
        });
  }

  /**
   * Runs the graph with these values, and gives an operand's value: as float32 if it has that type,
   * and otherwise as float64.
   */
  public FieldArray fetch(Session session, Operand<?> operand) {
    Output<?> wanted = Tensors.floating(operand);
    return run(
        session,
        runner -> {
          if (tensors.get(wanted) instanceof TFloating fed) {
            return FieldArray.copyOf(fed);
          }
          try (Tensor tensor = Tensors.fetch(runner, List.of(wanted)).get(0)) {
            return FieldArray.copyOf((TFloating) tensor);
          }
        });
  }

  private <R> R whileOpen(Lock held, Supplier<R> work) {
    held.lock();
    try {
      if (closed) {
        throw new IllegalStateException("These feeds are closed. Make new ones.");
      }
      return work.get();
    } finally {
      held.unlock();
    }
  }

  @Override
  public void close() {
    lock.writeLock().lock();
    try {
      closed = true;
      tensors.values().forEach(Tensor::close);
      tensors.clear();
    } finally {
      lock.writeLock().unlock();
    }
  }
}
