package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import java.io.IOException;
import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.Tensor;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/** A replica in one of a cluster's processes, which keeps it from step to step. */
final class Worker {
  /** A share that has not been asked for in so many steps has moved to another process. */
  private static final int STALE_STEPS = 8;

  private static final Map<Key, Worker> kept = new ConcurrentHashMap<>();

  private record Key(UUID run, int share) {}

  /** The values of some variables or gradients in their own precision, without their shapes. */
  @SuppressWarnings("serial") // The list and its arrays are serializable.
  record Values(List<Object> arrays) implements Serializable {
    static Values of(Collection<FieldArray> values) {
      return new Values(
          values.stream()
              .<Object>map(each -> each.isFloat64() ? each.toDoubles() : each.toFloats())
              .toList());
    }

    FieldArray get(int index, Operand<?> like) {
      long[] shape = like.shape().asArray();
      return arrays.get(index) instanceof float[] floats
          ? FieldArray.of(floats, shape)
          : FieldArray.of((double[]) arrays.get(index), shape);
    }
  }

  /** A share's mean loss and its gradients, over so many entries. */
  record Part(int entries, double loss, Values gradients) implements Serializable {}

  /** What the driver asks of every share in one step. */
  record Request(
      UUID id, ParallelTrainer.Model model, int shares, int phase, int index, Values weights)
      implements Cluster.Work<Part> {
    @Override
    public Part run(int share) throws IOException {
      release(
          each ->
              each.getKey().run.equals(id)
                  && each.getValue().latest < index - STALE_STEPS
                  && each.getKey().share != share);
      return kept.computeIfAbsent(new Key(id, share), key -> new Worker(index)).answer(this, share);
    }
  }

  /** Ends a run in the processes that it reaches. */
  record Release(UUID id) implements Cluster.Work<Boolean> {
    @Override
    public Boolean run(int share) {
      release(each -> each.getKey().run.equals(id));
      return true;
    }
  }

  private record Built(
      Replica replica,
      List<Operand<?>> weights,
      Variables variables,
      List<List<Operand<?>>> gradients) {}

  private volatile int latest;
  private @Nullable Built built;
  private int checkedPhase = -1;

  private Worker(int index) {
    latest = index;
  }

  private static void release(Predicate<Map.Entry<Key, Worker>> unwanted) {
    for (Map.Entry<Key, Worker> each : Map.copyOf(kept).entrySet()) {
      if (unwanted.test(each) && kept.remove(each.getKey(), each.getValue())) {
        each.getValue().close();
      }
    }
  }

  private synchronized void close() {
    if (built != null) {
      built.replica.close();
      built = null;
    }
  }

  private static Built build(Request request, int share) {
    Replica replica = Replica.of(request.model, new Share(share, request.shares));
    Ops tf = replica.tf();
    List<Operand<?>> weights = replica.weights();
    return new Built(
        replica,
        weights,
        new Variables(replica.session(), weights),
        replica.phases().stream()
            .map(
                phase ->
                    phase.objective().gradients().stream()
                        .<Operand<?>>map(pair -> tf.identity(pair.getGradient()))
                        .toList())
            .toList());
  }

  private synchronized Part answer(Request request, int share) throws IOException {
    latest = request.index;
    Built own = built == null ? build(request, share) : built;
    built = own;
    if (own.weights.size() != request.weights.arrays.size()) {
      throw new IllegalStateException(
          "The model has other variables on a worker than on the driver. Build the same graph in"
              + " each.");
    }
    Replica.Entries entries = own.replica.entries(request.index);
    try (Feeds feeds = entries.feeds()) {
      if (entries.count() == 0) {
        return new Part(0, 0, Values.of(List.of()));
      }
      own.variables.set(
          Lists.of(own.weights.size(), i -> request.weights.get(i, own.weights.get(i))));
      Part part = evaluate(own, request.phase, feeds, entries.count());
      if (checkedPhase != request.phase && entries.batch() != null) {
        requireMean(own, request.phase, entries.batch(), part.loss);
        checkedPhase = request.phase;
      }
      return part;
    }
  }

  private static Part evaluate(Built own, int phase, Feeds feeds, int entries) {
    Objective.Outcome outcome =
        own.replica
            .phases()
            .get(phase)
            .objective()
            .run(own.replica.session(), feeds, own.gradients.get(phase), List.of());
    try {
      return new Part(
          entries,
          outcome.loss(),
          Values.of(
              outcome.tensors().stream()
                  .map(tensor -> FieldArray.copyOf((TFloating) tensor))
                  .toList()));
    } finally {
      outcome.tensors().forEach(Tensor::close);
    }
  }

  /** The shares are weighted as means, so a sum would silently train at another scale. */
  private static void requireMean(Built own, int phase, Batch batch, double loss) {
    try (Feeds feeds = own.replica.stream().orElseThrow().feeds(batch.doubled())) {
      if (Math.abs(evaluate(own, phase, feeds, 0).loss / loss - 2) < 0.1) {
        throw new IllegalStateException(
            "The loss is a sum over the batch. Make it the mean, so that the shares can be"
                + " combined.");
      }
    }
  }
}
