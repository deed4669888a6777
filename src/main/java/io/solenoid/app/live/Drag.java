package io.solenoid.app.live;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.Schema;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import io.solenoid.simulation.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.tensorflow.EagerSession;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TBool;
import org.tensorflow.types.TFloat64;

/**
 * An obstacle in a person's hand. Its place and velocity are dials, so it pushes the fluid and
 * rebuilds nothing.
 */
final class Drag {
  private static final double MOST_CELLS_A_STEP = 2;

  /** The sketch with a range for each dial. */
  final Sketch adjustable;

  private final Sketch start;
  private final Grid grid;
  private final int index;

  /** An obstacle with a motion of its own, or a hinge, keeps it, and is only shifted. */
  private final boolean still;

  private final double[] grip;
  private final double[] offset;
  private double[] hand;

  private record Place(String path, int axis, double value) {}

  private final List<Place> places = new ArrayList<>();

  Drag(Sketch start, Grid grid, int index, double[] grip) {
    this.start = start;
    this.grid = grid;
    this.index = index;
    this.grip = grip;
    hand = grip;
    offset = new double[grid.dims()];
    adjustable =
        start.withPlaces(
            index,
            (path, axis, value) -> {
              places.add(new Place(path, axis, value));
              return dial(value);
            });
    boolean hinged =
        start.obstacle(index).get("free") instanceof JsonObject free && free.has("hinge");
    still =
        !hinged
            && (!(start.obstacle(index).get("velocity") instanceof JsonArray given)
                || given.asList().stream().allMatch(part -> part.getAsDouble() == 0));
    if (still) {
      JsonArray velocity = new JsonArray();
      Arrays.stream(grip).forEach(unused -> velocity.add(dial(0)));
      adjustable.obstacle(index).add("velocity", velocity);
    }
  }

  private static JsonObject dial(double value) {
    JsonObject range = new JsonObject();
    range.add("uniform", Sketch.vector(value, value));
    return range;
  }

  /** The last obstacle that covers a place now. */
  static OptionalInt obstacleAt(Simulation simulation, double[] place) {
    Fluid fluid = simulation.engine().fluid();
    try (EagerSession session = EagerSession.create()) {
      Ops tf = Ops.create(session);
      Map<String, Operand<TFloat64>> bodies = new HashMap<>();
      BodyFields.NAMES.stream()
          .filter(simulation.fieldNames()::contains)
          .forEach(name -> bodies.put(name, simulation.get(name).toOperand(tf, TFloat64.class)));
      Grid grid = simulation.grid();
      State state =
          new Schema("bodies", grid, BodyFields.schema(fluid.domain().geometry()))
              .state(
                  new FieldFactory(tf, DataType.DT_DOUBLE, grid.dims()),
                  Expr.of(tf, tf.constant(1)),
                  bodies);
      Geometry now =
          fluid
              .domain()
              .at(
                  BodyFields.posed(
                      Clock.START.at(Quantity.of(simulation.time())),
                      fluid.domain().geometry(),
                      state))
              .geometry();
      List<Expr> point =
          Lists.of(place.length, a -> Expr.of(tf, tf.constant(new double[][][] {{{place[a]}}})));
      return IntStream.range(0, now.solids().size())
          .filter(
              i ->
                  ((TBool)
                          Points.measure(now.cells(), point, now.solids().get(i)::contains)
                              .reshape()
                              .output()
                              .asTensor())
                      .getBoolean())
          .max();
    }
  }

  void moveTo(double[] place) {
    hand = place;
  }

  /**
   * Sets the dials for a step in which the obstacle follows the hand. With a dt of 0 it jumps
   * there.
   */
  void follow(Simulation simulation, double dt) {
    double[] velocity = new double[offset.length];
    double[] before = offset.clone();
    for (int a = 0; a < offset.length; a++) {
      double way = hand[a] - grip[a] - offset[a];
      double most = dt > 0 ? MOST_CELLS_A_STEP * grid.spacing(a) : Double.POSITIVE_INFINITY;
      offset[a] += Math.max(-most, Math.min(way, most));
      velocity[a] = still && dt > 0 ? (offset[a] - before[a]) / dt : 0;
      if (still) {
        simulation.engine().adjust("obstacles." + index + ".velocity." + a, velocity[a]);
      }
    }
    // A shape is placed at time 0, and has moved at its velocity since.
    for (Place place : places) {
      simulation
          .engine()
          .adjust(
              place.path,
              place.value + offset[place.axis] - velocity[place.axis] * (simulation.time() + dt));
    }
  }

  boolean hasArrived() {
    return IntStream.range(0, offset.length)
        .allMatch(a -> Math.abs(hand[a] - grip[a] - offset[a]) < 1e-6 * grid.spacing(a));
  }

  /** The sketch with the obstacle where it is now. */
  Sketch dropped() {
    return start.withPlaces(index, (path, axis, value) -> new JsonPrimitive(value + offset[axis]));
  }
}
