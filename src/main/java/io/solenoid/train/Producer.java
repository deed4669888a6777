package io.solenoid.train;

import io.solenoid.dataset.Dataset;
import io.solenoid.dataset.internal.Job;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Failures;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Seeds;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.internal.step.BlowUpDetector;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.ParticleArrays;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Tensors;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Resampling;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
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
  private final State before;
  private final State after;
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
      Fluid fluid = recipe.scene().adjustable(false).builder().build(tf, parameters);
      before =
          fluid.schema().placeholders(tf, type).withTime(tf.placeholder(TFloat64.class, perRun));
      after = fluid.step(tf, before, Value.of(recipe.dt()), Map.of());
      speed = BlowUpDetector.measure(tf, fluid.domain(), after.velocity());
      atRest =
          recipe.scene().isLiquid()
              ? List.of()
              : State.operands(fluid.start(tf, recipe.ownRuns().size(), type));
      names = Lists.join(before.schema().names(), List.of(Batch.TIME));
      coarse = resampled(tf, fluid.domain(), recipe.coarse());
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private List<Operand<?>> resampled(Ops tf, Domain domain, Grid grid) {
    Velocity<T> velocity =
        recipe.scene().isLiquid()
            ? before.velocity()
            : Resampling.resample(tf, domain, before.<T>velocity(), grid);
    List<Operand<?>> all = new ArrayList<>(velocity.components());
    List<String> averaged = recipe.scene().isLiquid() ? List.of() : before.schema().gridNames();
    before.<T>typedFields().entrySet().stream()
        .skip(grid.dims())
        .forEach(
            field ->
                all.add(
                    averaged.contains(field.getKey())
                        ? Resampling.resample(tf, domain, field.getValue(), grid)
                        : field.getValue()));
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
    List<Tensor> state = new ArrayList<>();
    BlowUpDetector runaway = new BlowUpDetector(recipe.fine());
    int step = 1;
    try (Feeds feeds = new Feeds()) {
      parameters.forEach(
          (name, placeholder) -> feeds.put(placeholder, Objects.requireNonNull(draws.get(name))));
      state = start(seeds, feeds);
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

  private List<Tensor> start(List<Long> seeds, Feeds feeds) {
    Scene scene = recipe.scene();
    if (scene.isLiquid()) {
      return startLiquid(seeds);
    }
    List<Map<String, FieldArray>> given = seeds.stream().map(scene::initialFields).toList();
    List<Tensor> state = Tensors.fetch(feeds.runner(session), atRest);
    for (String name : given.get(0).keySet()) {
      FieldArray field = FieldArray.stack(given.stream().map(fields -> fields.get(name)).toList());
      state.set(names.indexOf(name), field.toTensor(type)).close();
    }
    return state;
  }

  /** Each run has its own jitter, and its own number of particles. */
  private List<Tensor> startLiquid(List<Long> seeds) {
    List<Map<String, FieldArray>> runs = new ArrayList<>();
    for (long seed : seeds) {
      try (Simulation simulation = recipe.scene().start(seed)) {
        runs.add(
            simulation.fieldNames().stream()
                .collect(Collectors.toMap(name -> name, name -> simulation.get(name).entry(0))));
      }
    }
    List<Tensor> state = new ArrayList<>();
    before
        .schema()
        .names()
        .forEach(
            name ->
                state.add(
                    ParticleArrays.stackPadded(
                            runs.stream()
                                .map(run -> Objects.requireNonNull(run.get(name)))
                                .toList())
                        .toTensor(type)));
    state.add(TFloat64.vectorOf(new double[seeds.size()]));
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
