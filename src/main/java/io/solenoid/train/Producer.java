package io.solenoid.train;

import io.solenoid.dataset.Dataset;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Failures;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Seeds;
import io.solenoid.internal.dataset.Job;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.internal.step.Runaway;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Tensors;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Resampling;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** Makes a stream's rounds in a graph of its own: it simulates each as one batch, or reads it. */
final class Producer<T extends TFloating> implements AutoCloseable {
  private final Recipe recipe;
  private final Class<T> type;
  private final Graph graph = new Graph();
  private final Session session = new Session(graph, false, Backend.sessionConfig());
  private final Map<String, Operand<TFloat64>> parameters = new LinkedHashMap<>();
  private final SmokeState<T> before;
  private final SmokeState<T> after;
  private final Operand<?> speed;
  private final List<Operand<?>> atRest;
  private final List<Operand<?>> coarse;
  private final List<String> names;
  private volatile boolean awaited;

  Producer(Recipe recipe, Class<T> type) {
    this.recipe = recipe;
    this.type = type;
    try {
      Ops tf = Ops.create(graph);
      Placeholder.Options perRun = Placeholder.shape(Shape.of(-1));
      recipe
          .scene()
          .parameters(0)
          .keySet()
          .forEach(name -> parameters.put(name, tf.placeholder(TFloat64.class, perRun)));
      Smoke smoke = recipe.scene().smoke(tf, recipe.fine(), parameters);
      before = smoke.placeholders(tf, type).withTime(tf.placeholder(TFloat64.class, perRun));
      after = smoke.step(tf, before, recipe.dt());
      speed = Runaway.measure(tf, smoke.domain(), after.velocity());
      atRest = State.operands(smoke.start(tf, recipe.ownRuns().size(), type));
      names = Lists.join(List.copyOf(before.fields().keySet()), List.of(Batch.TIME));
      coarse = resampled(tf, smoke.domain(), recipe.coarse());
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private List<Operand<?>> resampled(Ops tf, Domain domain, Grid grid) {
    Velocity<T> velocity = Resampling.resample(tf, domain, before.velocity(), grid);
    List<Operand<?>> all = new ArrayList<>(velocity.components());
    before.fields().values().stream()
        .skip(grid.dims())
        .forEach(field -> all.add(Resampling.resample(tf, domain, field, grid)));
    all.add(before.time());
    return Lists.of(all.size(), i -> tf.identity(all.get(i)));
  }

  Round make(long round) {
    Dataset dataset = recipe.dataset();
    try {
      return dataset == null ? simulate(round) : read(dataset, round);
    } finally {
      NativeLibrary.runAside(false);
    }
  }

  /** While training waits for a round, the simulation takes all threads; and otherwise one. */
  Round waitFor(Future<Round> round) throws ExecutionException, InterruptedException {
    awaited = true;
    try {
      return round.get();
    } finally {
      awaited = false;
    }
  }

  /** A run's frames are resampled as one batch. */
  private Round read(Dataset dataset, long round) {
    List<Integer> runs =
        recipe.ownRuns().stream()
            .map(i -> (int) ((round * recipe.runs() + i) % dataset.runs()))
            .toList();
    List<Map<String, FieldArray>> small = new ArrayList<>();
    List<Map<String, FieldArray>> fine = new ArrayList<>();
    for (int run : runs) {
      Map<String, FieldArray> stored = dataset.read(run);
      try (Feeds feeds = new Feeds()) {
        for (int i = 0; i < names.size(); i++) {
          @SuppressWarnings("unchecked")
          Operand<? extends TFloating> field =
              (Operand<? extends TFloating>) State.operands(before).get(i);
          feeds.put(field, Objects.requireNonNull(stored.get(names.get(i))));
        }
        List<Tensor> tensors = Tensors.fetch(feeds.runner(session), coarse);
        small.add(frame(tensors));
        tensors.forEach(Tensor::close);
      }
      if (recipe.pairs()) {
        fine.add(stored);
      }
    }
    return new Round(
        recipe,
        round,
        new Batch(
            draws(runs.stream().map(dataset::parameters).toList()),
            byFrame(dataset.job(), small),
            byFrame(dataset.job(), fine)));
  }

  private List<Map<String, FieldArray>> byFrame(Job job, List<Map<String, FieldArray>> runs) {
    return Lists.of(
        runs.isEmpty() ? 0 : recipe.frames(),
        number -> {
          int stored =
              (recipe.warmUp() + (number + 1) * recipe.every() - job.warmUp()) / job.every();
          Map<String, FieldArray> frame = new LinkedHashMap<>();
          names.forEach(
              name ->
                  frame.put(
                      name,
                      FieldArray.stack(
                          runs.stream()
                              .map(run -> Objects.requireNonNull(run.get(name)).entry(stored))
                              .toList())));
          return frame;
        });
  }

  /** Gives up between two steps if the thread is interrupted. */
  private Round simulate(long round) {
    List<Long> seeds =
        recipe.ownRuns().stream()
            .map(run -> Seeds.of(recipe.seed(), round * recipe.runs() + run))
            .toList();
    Map<String, FieldArray> draws = draws(seeds.stream().map(recipe.scene()::parameters).toList());
    List<Map<String, FieldArray>> frames = new ArrayList<>();
    List<Map<String, FieldArray>> fineFrames = new ArrayList<>();
    List<Tensor> state = start(seeds);
    Runaway runaway = new Runaway(recipe.fine());
    int step = 1;
    try (Feeds feeds = new Feeds()) {
      parameters.forEach(
          (name, placeholder) -> feeds.put(placeholder, Objects.requireNonNull(draws.get(name))));
      for (; frames.size() < recipe.frames(); step++) {
        if (Thread.currentThread().isInterrupted()) {
          throw new CancellationException();
        }
        NativeLibrary.runAside(!awaited);
        List<Tensor> next = run(feeds, state, Lists.join(State.operands(after), List.of(speed)));
        state.forEach(Tensor::close);
        state = next;
        try (Tensor measure = state.remove(state.size() - 1)) {
          runaway.check(measure, recipe.dt());
        }
        if (step > recipe.warmUp() && (step - recipe.warmUp()) % recipe.every() == 0) {
          List<Tensor> small = run(feeds, state, coarse);
          frames.add(frame(small));
          small.forEach(Tensor::close);
          if (recipe.pairs()) {
            fineFrames.add(frame(state));
          }
        }
      }
    } catch (CancellationException e) {
      throw e;
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new IllegalStateException(
          "The data stream failed in step %s of round %s. %s The entries drew %s."
              .formatted(
                  step,
                  round,
                  Failures.describe(e),
                  seeds.stream().map(recipe.scene()::parameters).toList()),
          e);
    } finally {
      state.forEach(Tensor::close);
    }
    return new Round(recipe, round, new Batch(draws, frames, fineFrames));
  }

  private Map<String, FieldArray> draws(List<Map<String, Double>> each) {
    Map<String, FieldArray> draws = new LinkedHashMap<>();
    for (String name : parameters.keySet()) {
      draws.put(
          name,
          FieldArray.of(
              each.stream().mapToDouble(run -> run.getOrDefault(name, 0.0)).toArray(),
              each.size()));
    }
    return draws;
  }

  private List<Tensor> start(List<Long> seeds) {
    Scene scene = recipe.scene();
    List<Map<String, FieldArray>> given = seeds.stream().map(scene::initialFields).toList();
    List<Tensor> state = Tensors.fetch(session.runner(), atRest);
    for (String name : given.get(0).keySet()) {
      FieldArray field = FieldArray.stack(given.stream().map(fields -> fields.get(name)).toList());
      state.set(names.indexOf(name), field.toTensor(type)).close();
    }
    return state;
  }

  private List<Tensor> run(Feeds feeds, List<Tensor> state, List<Operand<?>> fetched) {
    return Tensors.fetch(
        Tensors.feed(feeds.runner(session), State.operands(before), state), fetched);
  }

  private Map<String, FieldArray> frame(List<Tensor> tensors) {
    Map<String, FieldArray> frame = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      frame.put(names.get(i), FieldArray.copyOf((TFloating) tensors.get(i)));
    }
    return frame;
  }

  @Override
  public void close() {
    session.close();
    graph.close();
  }
}
