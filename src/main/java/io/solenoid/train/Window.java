package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.step.State;
import io.solenoid.liquid.Liquid;
import io.solenoid.liquid.LiquidState;
import io.solenoid.physics.FluidState;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** A stream's batch inside a graph: its frames as states, and the fluid that each entry drew. */
public final class Window<T extends TFloating> {
  private final Ops tf;
  private final DataStream stream;
  private final Recipe recipe;
  private final Class<T> type;
  private final Map<String, Operand<TFloat64>> parameters = new LinkedHashMap<>();
  private final Map<Integer, Frame> frames = new HashMap<>();
  private final Map<Integer, Frame> fineFrames = new HashMap<>();
  private @Nullable Smoke smoke;
  private @Nullable Liquid liquid;

  /** A run cannot fetch what it feeds, so a user sees copies of the placeholders. */
  private record Frame(FluidState<?> fed, FluidState<?> shown) {}

  Window(Ops tf, DataStream stream, Class<T> type) {
    this.tf = tf.withSubScope("window");
    this.stream = stream;
    this.recipe = stream.recipe();
    this.type = type;
    recipe.scene().parameters(0).keySet().forEach(name -> parameters.put(name, perEntry()));
  }

  private Operand<TFloat64> perEntry() {
    return tf.placeholder(TFloat64.class, Placeholder.shape(Shape.of(-1)));
  }

  /** The scene's physics on the frames' grid, with each entry's own draws. */
  public Smoke smoke() {
    if (smoke == null) {
      smoke = recipe.scene().smoke(tf, recipe.coarse(), parameters);
    }
    return smoke;
  }

  /** The same in a stream of a liquid. */
  public Liquid liquid() {
    if (liquid == null) {
      liquid = recipe.scene().liquid(tf, parameters);
    }
    return liquid;
  }

  /**
   * A frame of a liquid. Its entries are filled up to one count with particles that are not
   * present.
   */
  public LiquidState<T> liquidFrame(int index) {
    Liquid of = liquid();
    return placeholders(frames, index, () -> of.placeholders(tf, type));
  }

  /** The time from one frame to the next: {@link #stepsPerFrame} times {@link #stepDt}. */
  public double dt() {
    return stepDt() * stepsPerFrame();
  }

  /** The scene's own time step. */
  public double stepDt() {
    return recipe.dt();
  }

  /** The scene's steps from one frame to the next, as {@link DataStream.Builder#every} set them. */
  public int stepsPerFrame() {
    return recipe.every();
  }

  /** A frame of the window, counted from 0. */
  public SmokeState<T> frame(int index) {
    Smoke of = smoke();
    return placeholders(frames, index, () -> of.placeholders(tf, type));
  }

  /** The same moment on the scene's own grid, in a stream of pairs. */
  public SmokeState<T> fineFrame(int index) {
    if (!recipe.pairs()) {
      throw new IllegalStateException(
          "This stream keeps no fine frames. Open it with pairs(factor).");
    }
    return placeholders(fineFrames, index, () -> recipe.scene().smoke().placeholders(tf, type));
  }

  @SuppressWarnings("unchecked") // A stream has one kind of fluid.
  private <S extends FluidState<S>> S placeholders(
      Map<Integer, Frame> made, int index, Supplier<S> fresh) {
    if (index < 0 || index >= recipe.window()) {
      throw new IllegalArgumentException(
          "There is no frame %s in a window of %s. Open the stream with a longer window."
              .formatted(index, recipe.window()));
    }
    return (S)
        made.computeIfAbsent(
                index,
                unused -> {
                  S fed = fresh.get().withTime(perEntry());
                  List<Operand<?>> operands = State.operands(fed);
                  return new Frame(
                      fed,
                      State.withOperands(
                          fed, Lists.of(operands.size(), i -> tf.identity(operands.get(i)))));
                })
            .shown;
  }

  /** Each entry's draw from the range at this path of the scene: {@code [batch]}. */
  public Operand<T> parameter(String path) {
    Operand<TFloat64> parameter = parameters.get(path);
    if (parameter == null) {
      throw new IllegalArgumentException(
          "The scene has no range at '" + path + "'. Its ranges are " + parameters.keySet() + ".");
    }
    return tf.dtypes.cast(parameter, type);
  }

  /** The values of a batch for all frames asked for so far. The caller closes them. */
  public Feeds feeds(Batch batch) {
    Feeds feeds = new Feeds();
    parameters.forEach(
        (name, placeholder) -> feeds.put(placeholder, array(batch.parameters(), name)));
    frames.forEach((index, frame) -> put(feeds, frame.fed, batch.frames().get(index)));
    fineFrames.forEach((index, frame) -> put(feeds, frame.fed, batch.fineFrames().get(index)));
    return feeds;
  }

  private void put(Feeds feeds, FluidState<?> state, Map<String, FieldArray> frame) {
    state.fields().forEach((name, field) -> feeds.put(field, array(frame, name)));
    feeds.put(state.time(), array(frame, Batch.TIME));
  }

  private static FieldArray array(Map<String, FieldArray> arrays, String name) {
    return Objects.requireNonNull(
        arrays.get(name), () -> "The batch has no " + name + ". Is it from another scene?");
  }

  DataStream stream() {
    return stream;
  }
}
